//! Comparing two copies of the same schemas, by the fingerprints of their defs.
//!
//! A type from `lexicon!`, or one with a `schema` of its own, already matches the files that its macro
//! read. Its fields need no second comparison. But those files may be an older copy of the ones here, so
//! every def that the type can lead to must have the same fingerprint in both.

use super::search::DefSearch;
use super::walk::Enforcement;
use super::{Comparison, ErrorSubject, Expected, ExpectedDef};
use crate::constant::{each, same};
use crate::describe::check::is_def_of;
use crate::wire::outline::Outline;
use crate::wire::ty::{Linked, Type};

/// The schemas that a type was made from, or is checked against.
#[derive(Clone, Copy)]
pub(super) enum SchemaCopy {
    /// Those that a call of `lexicon!` read. The outline has the call's `external` types.
    Imported(&'static Linked, &'static Outline),
    /// Those of a derived type's own `schema = "…"`, with that path.
    OwnFile(&'static str, &'static Linked),
}

impl Linked {
    /// Whether one of the linked defs has this fingerprint. This is a binary search.
    pub(super) const fn has_fingerprint(&self, fingerprint: u64) -> bool {
        let mut rest = self.fingerprints;
        while !rest.is_empty() {
            let (lower, upper) = rest.split_at(rest.len() / 2);
            if upper[0] == fingerprint {
                return true;
            }
            rest = if fingerprint < upper[0] { lower } else { upper.split_at(1).1 };
        }
        false
    }

    /// Whether the document of the def `id` is among the linked ones.
    pub(super) const fn has_document_of(&self, id: &str) -> bool {
        each!(nsid in self.documents => if is_def_of(id, nsid) { return true });
        false
    }
}

impl<const N: usize> Comparison<'_, N> {
    /// Checks that the defs at `positions`, and all that they refer to, are the same in `copy`.
    pub(super) const fn same_in_copy(
        &mut self,
        positions: &[usize],
        copy: SchemaCopy,
        subject: ErrorSubject,
    ) -> bool {
        let (SchemaCopy::Imported(linked, _) | SchemaCopy::OwnFile(_, linked)) = copy;
        let mut search = DefSearch::<N>::of(positions);
        while let Some(position) = search.next() {
            let def = &self.file.defs[position];
            if def.is_missing {
                continue;
            }
            if linked.has_fingerprint(def.fingerprint) {
                search.add(def.refs);
            } else if linked.has_document_of(def.id) {
                return self.differs_in_copy(def, copy, subject);
            } else if let SchemaCopy::Imported(_, outline) = copy {
                if !self.external(position, outline, subject) {
                    return false;
                }
            }
        }
        true
    }

    const fn differs_in_copy(
        &mut self,
        def: &ExpectedDef,
        copy: SchemaCopy,
        subject: ErrorSubject,
    ) -> bool {
        let message = self.findings.about(subject).push(&[" does not match ", def.schema.at, "\n"]);
        match copy {
            SchemaCopy::Imported(..) => {
                message.push(&["its type is from `lexicon!` on another copy"])
            }
            SchemaCopy::OwnFile(name, _) => message.push(&["it is checked against ", name]),
        };
        message.push(&[", where `", def.id, "` is not the same\nname one file for both"]);
        false
    }

    /// Compares an object from `lexicon!` that is no def, such as a method's `Params`.
    pub(super) const fn imported_object(
        &mut self,
        expected: &Expected,
        ty: &Type,
        copy: SchemaCopy,
        subject: ErrorSubject,
    ) -> bool {
        if ty.fingerprint == expected.fingerprint {
            return self.same_in_copy(expected.refs, copy, subject);
        }
        let message = self.findings.about(subject).push(&[" does not match ", expected.at, "\n"]);
        message.push(&["its type is from `lexicon!`, for an object that is not the same\n"]);
        message.push(&["name one file for both, or derive a struct for it"]);
        false
    }

    /// Compares the type that the `external` option of `lexicon!` gives the def at `position`.
    const fn external(
        &mut self,
        position: usize,
        outline: &'static Outline,
        subject: ErrorSubject,
    ) -> bool {
        let def = &self.file.defs[position];
        each!(external in outline.externals => if same(external.id, def.id) {
            let outer_def = self.def;
            let outer_enforcement = self.enforcement;
            // A type from `lexicon!` passes no limits to the types in its fields.
            self.enforcement = Enforcement::Own;
            self.def = position;
            let matches = self.external_type(def, &external.ty, external.outline, subject);
            self.def = outer_def;
            self.enforcement = outer_enforcement;
            return matches;
        });
        // If the def has a type and the outline does not list it, the outline has ended above here.
        self.findings.is_too_deep |= def.has_type;
        true
    }

    const fn external_type(
        &mut self,
        def: &ExpectedDef,
        ty: &Type,
        outline: &'static Outline,
        subject: ErrorSubject,
    ) -> bool {
        let is_alias = same(def.schema.kind, "ref");
        match ty.id {
            None => self.value(&def.schema, ty, outline, subject),
            Some(id) if is_alias || same(id, def.id) => self.follow(ty, outline, subject),
            Some(id) => {
                let message =
                    self.findings.about(subject).push(&[" does not match ", def.schema.at]);
                message.push(&[
                    "\nits `lexicon!` takes the type for `",
                    def.id,
                    "` from `external`",
                ]);
                message.push(&[", and that type has the id `", id, "`"]);
                false
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fingerprints_and_documents_are_found() {
        const ALL: &[u64] = &[2, 4, 6, 8, 10];
        for len in 0..=ALL.len() {
            let linked = Linked {
                documents: &["a.b.c"],
                fingerprints: &ALL[..len],
                checksum: 0,
                module: "",
            };
            for wanted in 0..12 {
                assert_eq!(linked.has_fingerprint(wanted), ALL[..len].contains(&wanted));
            }
            assert!(linked.has_document_of("a.b.c#d") && !linked.has_document_of("a.b.cd"));
        }
    }
}
