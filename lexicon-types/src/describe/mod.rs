//! From Rust types back to schemas.
//!
//! A macro sees only the spelling of a field's type. So each type describes itself in a constant,
//! and the checks that need to know what a type *is* run here, in `const fn`s that the compiler
//! evaluates.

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

/// A type that has a schema. It cannot be implemented by hand.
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
    /// derived type it holds each def of the same NSID that the type reaches.
    ///
    /// # Panics
    /// If two derived types that it reaches claim one id, or one without an id holds itself. For a
    /// document's main type these are compile errors, down to twelve levels.
    fn document() -> Document {
        gather::document(Self::__ORIGIN)
    }
}

/// A bundle of permissions, for use as an OAuth scope.
pub trait PermissionSet: Lexicon {
    /// The set's name.
    const NSID: &'static str;

    /// What it grants. Its titles are in its [`document`](Lexicon::document).
    fn permissions() -> Vec<Permission> {
        match Self::document().def("main").map(|def| &def.kind) {
            Some(DefKind::PermissionSet(set)) => set.permissions.clone(),
            _ => Vec::new(),
        }
    }
}
