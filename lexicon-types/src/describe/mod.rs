//! From Rust types back to schemas.
//!
//! A macro sees only how a field's type is spelt, and cannot tell what an alias or a path stands for.
//! So each type describes itself in constants (`wire/ty.rs`), and this module reads them:
//!
//! | Module | Runs | Does |
//! |---|---|---|
//! | `check/` | While compiling | Refuses types and attributes that no schema can express |
//! | `drift/` | While compiling | Compares a type with its `schema = "…"` file |
//! | `gather.rs` | At run time | Builds the document of a derived type |
//! | `reach.rs` | At run time | Finds the documents that a type refers to |
//! | `export/` | In a test | Keeps an `export = "…"` file up to date |

pub mod check;
pub mod drift;
pub(crate) mod error_text;
pub(crate) mod export;
pub(crate) mod gather;
pub(crate) mod reach;

use lexicon_schema::model::{DefKind, Permission};

use lexicon_schema::Document;

use crate::wire::outline::Outline;
use crate::wire::ty::Origin;

/// A type that stands for a def of a schema.
///
/// [`lexicon!`](crate::lexicon) implements it for the types that it generates, and
/// [`#[derive(Lexicon)]`](derive@crate::Lexicon) for a type with an `id`. It cannot be implemented
/// by hand.
///
/// # Examples
///
/// A [`Document`] is written as a schema file by any serde format:
///
/// ```
/// use lexicon_types::prelude::*;
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.status", record, key = "tid")]
/// struct Status {
///     #[lexicon(max_graphemes = 80)]
///     text: String,
/// }
///
/// let document = Status::document();
/// assert_eq!(document.id(), "com.example.status");
///
/// let json = serde_json::to_value(&document).unwrap();
/// assert_eq!(json["defs"]["main"]["record"]["properties"]["text"]["maxGraphemes"], 80);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a def of any schema",
    note = "give it `#[derive(Lexicon)]` and `#[lexicon(id = \"…\")]`"
)]
pub trait Lexicon {
    #[doc(hidden)]
    const __ORIGIN: Origin;

    #[doc(hidden)]
    const __OUTLINE: &'static Outline = Outline::OPAQUE;

    /// The whole document that defines this type.
    ///
    /// For a type from `lexicon!`, or one with `schema = "…"`, it is equal to the file. For another
    /// derived type it contains each def of the same NSID that the type refers to, directly or not.
    ///
    /// # Panics
    /// If two of those derived types have the same id, or one without an id contains itself. For a
    /// document's main type these are compile errors, down to twelve levels.
    fn document() -> Document {
        gather::document(Self::__ORIGIN)
    }
}

/// A bundle of permissions, for use as an OAuth scope.
pub trait PermissionSet: Lexicon {
    /// The NSID of the permission set.
    const NSID: &'static str;

    /// The permissions that the set grants. Its titles are in its [`document`](Lexicon::document).
    fn permissions() -> Vec<Permission> {
        match Self::document().def("main").map(|def| &def.kind) {
            Some(DefKind::PermissionSet(set)) => set.permissions.clone(),
            _ => Vec::new(),
        }
    }
}
