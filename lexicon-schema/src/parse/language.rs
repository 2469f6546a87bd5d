//! The points at which the parser treats Flexicon differently from Lexicon.

use super::entries::Entries;
use crate::model::{Def, DefId, Nsid, SchemaKind};
use crate::syntax::Format;

/// What a language may change. Each default method is the behaviour of Lexicon.
pub(super) trait Language {
    fn name(&self) -> &'static str {
        "Lexicon"
    }

    /// The top-level key whose value is the language's version.
    fn key(&self) -> &'static str {
        "lexicon"
    }

    /// The document's own version.
    fn version(&self, _top: &Entries<'_>) -> Option<String> {
        None
    }

    /// The defs that are written outside `defs`. `None` if they need the id, and it is invalid.
    fn top_level_defs(&self, _top: &Entries<'_>, _id: Option<&Nsid>) -> Option<Vec<Def>> {
        Some(Vec::new())
    }

    /// Whether a document must have the key `defs`.
    fn needs_defs(&self) -> bool {
        true
    }

    /// Whether a def may be a `ref`, a `union` or `unknown`.
    fn names_any_type(&self) -> bool {
        false
    }

    /// The id of the def that `def` was copied from, if it is a copy.
    fn original(&self, _def: &Entries<'_>, _base: &Nsid) -> Option<DefId> {
        None
    }

    /// A ref as Lexicon would write it, with no version. `None` after reporting a malformed one.
    fn plain_ref(&self, _entries: &Entries<'_>, text: &str, _pointer: &str) -> Option<String> {
        Some(text.to_owned())
    }

    fn has_format(&self, format: Format) -> bool {
        format.is_standard()
    }

    /// How to read a schema whose `type` only this language has.
    fn own_type(&self, _name: &str) -> Option<fn(&Entries<'_>) -> Option<SchemaKind>> {
        None
    }

    /// What to write in place of another language's `type`.
    fn hint_for_type(&self, _name: &str) -> Option<&'static str> {
        None
    }
}

pub(super) struct Lexicon;

impl Language for Lexicon {}
