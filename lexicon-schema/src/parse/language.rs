//! The one place where the parser lets a relative of Lexicon differ from it.

use super::entries::Entries;
use crate::model::{Def, DefId, Nsid, SchemaKind};
use crate::syntax::Format;

/// What a language may add. Each default is Lexicon's own answer.
pub(super) trait Language {
    fn name(&self) -> &'static str {
        "Lexicon"
    }

    /// The key that holds the language's version.
    fn key(&self) -> &'static str {
        "lexicon"
    }

    /// The document's own version.
    fn version(&self, _top: &Entries<'_>) -> Option<String> {
        None
    }

    /// The defs that stand outside `defs`. `None` if they cannot be read without the id.
    fn top_level_defs(&self, _top: &Entries<'_>, _id: Option<&Nsid>) -> Option<Vec<Def>> {
        Some(Vec::new())
    }

    fn needs_defs(&self) -> bool {
        true
    }

    /// Whether a def may be a `ref`, a `union` or `unknown`.
    fn names_any_type(&self) -> bool {
        false
    }

    /// The def that this one is a copy of.
    fn original(&self, _def: &Entries<'_>, _base: &Nsid) -> Option<DefId> {
        None
    }

    /// A ref as Lexicon would write it. `None` once a fault in it has been reported.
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
