//! The checks on the types that make up one document.

use super::NO_ERROR;
use crate::constant::{each, same};
use crate::describe::error_text::ErrorText;
use crate::wire::outline::Outline;
use crate::wire::ty::{Definition, Site};

/// The most defs of one document that are checked here. `gather.rs` checks the rest at run time.
const MAX_DEFS: usize = 256;

/// Checks that an entry of `defs(…)` is a derived type of the document `nsid`.
pub const fn listed_def(nsid: &str, outline: &Outline) -> ErrorText {
    match outline.definition {
        Some(Definition { id: Some(id), .. }) if is_def_of(id, nsid) => NO_ERROR,
        _ => ErrorText::of(&["`defs` lists derived types whose `id` starts with `", nsid, "#`"]),
    }
}

/// Checks the types of the document `nsid` that `roots` lead to: no two may have the same id, and none
/// without an id may contain itself.
pub const fn document(nsid: &str, roots: &[&Outline]) -> ErrorText {
    let mut walk = DocumentWalk { nsid, seen: [None; MAX_DEFS], len: 0, error: NO_ERROR };
    each!(root in roots => walk.visit(root, None));
    walk.error
}

/// Whether `id` is a def of the document `nsid`.
pub(crate) const fn is_def_of(id: &str, nsid: &str) -> bool {
    match id.as_bytes().split_at_checked(nsid.len()) {
        Some((start, [] | [b'#', ..])) => {
            matches!(std::str::from_utf8(start), Ok(start) if same(start, nsid))
        }
        _ => false,
    }
}

/// The types with no id that enclose the one being visited, as a linked list from the innermost.
struct Enclosing<'a> {
    definition: &'a Definition,
    outer: Option<&'a Enclosing<'a>>,
}

impl Enclosing<'_> {
    const fn includes(&self, definition: &Definition) -> bool {
        self.definition.is(definition)
            || matches!(self.outer, Some(outer) if outer.includes(definition))
    }
}

/// A depth-first walk over the types of one document, which stops at the first error.
struct DocumentWalk<'a> {
    nsid: &'a str,
    /// The first `len` entries are the types with an id that have been visited.
    seen: [Option<&'static Definition>; MAX_DEFS],
    len: usize,
    error: ErrorText,
}

impl DocumentWalk<'_> {
    const fn visit(&mut self, outline: &Outline, enclosing: Option<&Enclosing<'_>>) {
        if self.error.is_some() {
            return;
        }
        let Some(definition) = outline.definition else { return };
        let Some(id) = definition.id else {
            if matches!(enclosing, Some(enclosing) if enclosing.includes(definition)) {
                self.error = contains_itself(definition);
                return;
            }
            let enclosing = Enclosing { definition, outer: enclosing };
            each!(child in outline.children => self.visit(child, Some(&enclosing)));
            return;
        };
        if !is_def_of(id, self.nsid) || self.len == MAX_DEFS {
            return;
        }
        if let Some(earlier) = self.type_with_id(id) {
            if !earlier.is(definition) {
                self.error = claimed_twice(id, earlier, definition);
            }
            return;
        }
        self.seen[self.len] = Some(definition);
        self.len += 1;
        each!(child in outline.children => self.visit(child, None));
    }

    const fn type_with_id(&self, id: &str) -> Option<&'static Definition> {
        each!(seen in self.seen.split_at(self.len).0 => {
            if matches!(seen, Some(Definition { id: Some(other), .. }) if same(other, id)) {
                return *seen;
            }
        });
        None
    }
}

/// The error for two types that have the same id.
pub(crate) const fn claimed_twice(id: &str, first: &Definition, second: &Definition) -> ErrorText {
    let Site(first_module, first_name, _) = first.site;
    let Site(second_module, second_name, _) = second.site;
    let mut message = ErrorText::of(&["two types claim the id `", id, "`: "]);
    message.push(&["`", first_module, "::", first_name, "` and "]);
    message.push(&["`", second_module, "::", second_name, "`\ngive one of them another id"]);
    message
}

/// The error for a type with no id that contains itself, and so could never be written out in place.
pub(crate) const fn contains_itself(inline: &Definition) -> ErrorText {
    let advice = "`, which has no id, holds itself\ngive it `#[lexicon(id = \"…\")]`, so that it can be a ref";
    ErrorText::of(&["`", inline.site.1, advice])
}
