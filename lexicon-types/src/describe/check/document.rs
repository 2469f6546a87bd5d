//! The checks on the types that make up one document.

use super::NO_ERROR;
use crate::constant::{each, same};
use crate::describe::error_text::ErrorText;
use crate::wire::outline::Outline;
use crate::wire::ty::Definition;

/// An entry of `defs(…)`, in the document `nsid`.
pub const fn listed_def(nsid: &str, outline: &Outline) -> ErrorText {
    match outline.definition {
        Some(Definition { id: Some(id), .. }) if is_def_of(id, nsid) => NO_ERROR,
        _ => ErrorText::of(&["`defs` lists derived types whose `id` starts with `", nsid, "#`"]),
    }
}

/// The defs that the document `nsid` gathers from `roots`.
pub const fn document(nsid: &str, roots: &[&Outline]) -> ErrorText {
    let mut claims = Claims { nsid, seen: [None; 256], len: 0, message: ErrorText::new() };
    each!(root in roots => claims.visit(root, None));
    claims.message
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

/// The inline types that enclose one, innermost first.
struct Enclosing<'a>(&'a Definition, Option<&'a Enclosing<'a>>);

struct Claims<'a> {
    nsid: &'a str,
    seen: [Option<&'static Definition>; 256],
    len: usize,
    message: ErrorText,
}

impl Claims<'_> {
    const fn visit(&mut self, outline: &Outline, mut enclosing: Option<&Enclosing<'_>>) {
        let (Some(this), false) = (outline.definition, self.message.is_some()) else { return };
        let inner = Enclosing(this, enclosing);
        let Some(id) = this.id else {
            while let Some(Enclosing(outer, next)) = enclosing {
                if outer.is(this) {
                    self.message = contains_itself(this);
                    return;
                }
                enclosing = *next;
            }
            return each!(child in outline.children => self.visit(child, Some(&inner)));
        };
        if !is_def_of(id, self.nsid) || self.len == self.seen.len() {
            return;
        }
        each!(seen in self.seen.split_at(self.len).0 => match seen {
            Some(other @ Definition { id: Some(claimed), .. }) if same(claimed, id) => {
                if !other.is(this) {
                    self.message = claimed_twice(id, other, this);
                }
                return;
            }
            _ => {}
        });
        self.seen[self.len] = Some(this);
        self.len += 1;
        each!(child in outline.children => self.visit(child, None));
    }
}

pub(crate) const fn claimed_twice(id: &str, first: &Definition, second: &Definition) -> ErrorText {
    let (a, b) = (first.site, second.site);
    let mut message = ErrorText::of(&["two types claim the id `", id, "`: `", a.0, "::", a.1]);
    message.push(&["` and `", b.0, "::", b.1, "`\ngive one of them another id"]);
    message
}

pub(crate) const fn contains_itself(inline: &Definition) -> ErrorText {
    let advice = "`, which has no id, holds itself\ngive it `#[lexicon(id = \"…\")]`, so that it can be a ref";
    ErrorText::of(&["`", inline.site.1, advice])
}
