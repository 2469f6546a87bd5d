//! Going from type to type, and deciding how each is compared.
//!
//! Types that are defs wait in a queue, so they are visited breadth first. That matters because an
//! [`Outline`] ends twelve types below the root: each type is compared at the shallowest place where it
//! occurs, which has the most of its outline left.

use super::copy::SchemaCopy;
use super::{ErrorSubject, Expected, ExpectedFile, Findings};
use crate::constant::{each, same};
use crate::describe::check::is_def_of;
use crate::limit::Literal;
use crate::wire::outline::Outline;
use crate::wire::ty::{Definition, Kind, Linked, Origin, Site, Type};

/// The length of the queue. Any further types get the warning `too-deep`.
const MAX_TYPES: usize = 1024;

/// Where the type that is being compared gets its limits at run time.
#[derive(Clone, Copy)]
pub(super) enum Enforcement {
    /// From the file, passed down by the field that contains it. The type may omit any of them.
    Inherited,
    /// From its own attributes alone. An omitted limit is a warning.
    Own,
    /// From its own attributes alone, since it is in a method's part, which is read by itself. An omitted
    /// limit of the method's own document is an error.
    OwnInMethod,
    /// From the `schema` of an enclosing type, whose own check has compared it with these documents.
    CheckedAgainst(&'static Linked),
    /// The walk compares nothing, and only finds out which types it can reach.
    NotCompared,
}

impl Enforcement {
    /// `==`, which a `const fn` cannot call.
    const fn is(self, other: Enforcement) -> bool {
        match (self, other) {
            (Enforcement::CheckedAgainst(a), Enforcement::CheckedAgainst(b)) => {
                a.checksum == b.checksum
            }
            (Enforcement::Inherited, Enforcement::Inherited)
            | (Enforcement::Own, Enforcement::Own)
            | (Enforcement::OwnInMethod, Enforcement::OwnInMethod)
            | (Enforcement::NotCompared, Enforcement::NotCompared) => true,
            _ => false,
        }
    }
}

/// A type in the queue.
#[derive(Clone, Copy)]
enum Queued {
    Derived {
        definition: &'static Definition,
        outline: &'static Outline,
        enforcement: Enforcement,
    },
    /// A type from `lexicon!`, for the def at `position`. `subject` is the field that contains it.
    Imported {
        position: usize,
        linked: &'static Linked,
        outline: &'static Outline,
        subject: ErrorSubject,
    },
    /// An unused slot.
    Nothing,
}

impl Queued {
    /// Whether comparing `other` would find the same as comparing this.
    const fn is(&self, other: &Queued) -> bool {
        match (self, other) {
            (
                Queued::Derived { definition, enforcement, .. },
                Queued::Derived { definition: other, enforcement: other_enforcement, .. },
            ) => {
                definition.is(other)
                    && (definition.file.is_some() || enforcement.is(*other_enforcement))
            }
            (
                Queued::Imported { position, linked, .. },
                Queued::Imported { position: other, linked: other_linked, .. },
            ) => {
                // Two calls that read the same files may still name different `external` types.
                *position == *other
                    && linked.checksum == other_linked.checksum
                    && same(linked.module, other_linked.module)
            }
            _ => false,
        }
    }
}

/// One walk over a type and its file, side by side.
///
/// Here and in the neighbouring files, a method that compares something returns `true` if it matches.
/// Otherwise it has written the error into `findings`, and the walk ends.
pub(super) struct Comparison<'a, const N: usize> {
    pub file: &'a ExpectedFile<N>,
    pub findings: Findings<N>,
    /// The position of the def that is being compared.
    pub def: usize,
    /// How the type that is being compared gets its limits.
    pub enforcement: Enforcement,
    /// The first `len` are the types that have been met. Those from `next` on are still to be compared.
    queue: [Queued; MAX_TYPES],
    len: usize,
    next: usize,
}

impl<'a, const N: usize> Comparison<'a, N> {
    pub const fn new(file: &'a ExpectedFile<N>, enforcement: Enforcement) -> Self {
        let queue = [Queued::Nothing; MAX_TYPES];
        Comparison { file, findings: Findings::new(), def: 0, enforcement, queue, len: 0, next: 0 }
    }

    /// A comparison that starts inside the type that has the attribute.
    pub const fn of_root(file: &'a ExpectedFile<N>, root: &'static Outline) -> Self {
        let enforcement = match root.definition {
            Some(Definition {
                ty: Type { kind: Kind::Query | Kind::Procedure | Kind::Subscription, .. },
                ..
            }) => Enforcement::OwnInMethod,
            _ => Enforcement::Inherited,
        };
        let mut comparison = Comparison::new(file, enforcement);
        // The root counts as visited, so that a field which leads back to it is not compared again.
        comparison.enqueue_derived(root);
        comparison.next = comparison.len;
        comparison
    }

    /// Compares the type that has the attribute with its def, unless it only lists others.
    pub const fn root(&mut self, outline: &'static Outline) -> bool {
        match outline.definition {
            Some(definition) if !matches!(definition.ty.kind, Kind::Defs) => {
                self.contents(&self.file.defs[0].schema, definition, outline)
            }
            _ => true,
        }
    }

    /// Whether this is the type that has the attribute.
    pub const fn is_root(&self, definition: &Definition) -> bool {
        definition.file.is_some()
            && matches!(self.queue[0], Queued::Derived { definition: root, .. } if root.is(definition))
    }

    /// Whether the derived type at `site` has been queued.
    pub const fn has_met(&self, site: &Site) -> bool {
        each!(queued in self.queue.split_at(self.len).0 => {
            if matches!(queued, Queued::Derived { definition, .. } if definition.site.is(site)) {
                return true;
            }
        });
        false
    }

    /// Queues the type that `outline` describes, if it is derived.
    pub const fn enqueue_derived(&mut self, outline: &'static Outline) {
        if let Some(definition) = outline.definition {
            self.enqueue(Queued::Derived { definition, outline, enforcement: self.enforcement });
        }
    }

    const fn enqueue(&mut self, new: Queued) {
        each!(queued in self.queue.split_at(self.len).0 => if queued.is(&new) { return });
        if self.len == MAX_TYPES {
            self.findings.is_too_deep = true;
            return;
        }
        self.queue[self.len] = new;
        self.len += 1;
    }

    /// Compares each type in the queue, and those that they lead to.
    pub const fn finish(&mut self) -> bool {
        while self.next < self.len {
            let queued = self.queue[self.next];
            self.next += 1;
            let matches = match queued {
                Queued::Derived { definition, outline, enforcement } => {
                    self.enforcement = enforcement;
                    self.derived(definition, outline)
                }
                Queued::Imported { position, linked, outline, subject } => {
                    self.same_in_copy(&[position], SchemaCopy::Imported(linked, outline), subject)
                }
                Queued::Nothing => true,
            };
            if !matches {
                return false;
            }
        }
        true
    }

    /// Compares a derived type with the def that its `id` names.
    const fn derived(
        &mut self,
        definition: &'static Definition,
        outline: &'static Outline,
    ) -> bool {
        let subject = ErrorSubject::of(definition);
        let Some(id) = definition.id else { return self.search(definition, outline) };
        if self.is_compared_elsewhere(id) {
            return self.search(definition, outline);
        }
        let Some(position) = self.file.position(id) else {
            return self.not_in_own_document(id, subject) && self.search(definition, outline);
        };
        let def = &self.file.defs[position];
        if def.is_missing {
            self.findings.needed_but_missing[position] |= definition.file.is_none();
            return self.search(definition, outline);
        }
        if let Some((name, own)) = definition.file {
            // This type names a file too, and so has a comparison of its own. That is enough if its files
            // agree with ours. If it did not find some of our documents, their types are compared here.
            self.enforcement = Enforcement::CheckedAgainst(own.linked);
            return self.same_in_copy(&[position], SchemaCopy::OwnFile(name, own.linked), subject)
                && (self.file.is_within(position, own.linked) || self.search(definition, outline));
        }
        if matches!(self.enforcement, Enforcement::CheckedAgainst(_)) {
            // The enclosing type's derive did not find this document, and so passes no limits down.
            self.enforcement = Enforcement::Own;
        }
        self.def = position;
        let expected =
            if let Some(stands_for) = def.schema.stands_for { stands_for } else { &def.schema };
        self.contents(expected, definition, outline)
    }

    /// Whether the type for the def `id` needs no comparison here.
    const fn is_compared_elsewhere(&self, id: &str) -> bool {
        match self.enforcement {
            Enforcement::CheckedAgainst(linked) => linked.has_document_of(id),
            Enforcement::NotCompared => true,
            Enforcement::Inherited | Enforcement::Own | Enforcement::OwnInMethod => false,
        }
    }

    /// Handles a type whose `id` is not among the file's defs. That is an error only if the id has the
    /// file's own NSID.
    const fn not_in_own_document(&mut self, id: &str, subject: ErrorSubject) -> bool {
        if !is_def_of(id, self.file.id) {
            return true;
        }
        let message = self.findings.mismatch(subject, self.file.name);
        message.push(&["has no def `", id, "`\nadd it, or change this type's `id`"]);
        false
    }

    /// Looks through a type that is not compared here, for the types inside it that are.
    const fn search(&mut self, definition: &Definition, outline: &'static Outline) -> bool {
        let mut index = 0;
        while index < outline.children.len() {
            let is_newtype = definition.members.is_empty();
            let mut ty = if is_newtype { &definition.ty } else { &definition.members[index].ty };
            while let Some(items) = ty.items {
                ty = items;
            }
            if !self.follow(ty, outline.children[index], ErrorSubject::of(definition)) {
                return false;
            }
            index += 1;
        }
        true
    }

    /// Compares what a derived type is made of with the schema of its def.
    const fn contents(
        &mut self,
        expected: &Expected,
        definition: &Definition,
        outline: &'static Outline,
    ) -> bool {
        // A newtype has no members, and one child for its contents.
        let inside = match (definition.members, outline.children) {
            ([], [contents]) => contents,
            _ => outline,
        };
        self.value(expected, &definition.ty, inside, ErrorSubject::of(definition))
    }

    /// Compares a type, where it is used, with the schema of that place.
    pub const fn value(
        &mut self,
        expected: &Expected,
        ty: &Type,
        outline: &'static Outline,
        subject: ErrorSubject,
    ) -> bool {
        let expected = self.file.schema_for(expected, ty);
        if !self.surface(expected, ty, outline, subject) {
            return false;
        }
        if ty.id.is_some() {
            return self.follow(ty, outline, subject);
        }
        match (ty.kind, ty.origin, outline.definition) {
            (Kind::Array, ..) => match expected.items {
                Some(items) => self.value(items, ty.item(), outline, subject.item()),
                None => true,
            },
            (Kind::Union, Origin::Derived(..), Some(union)) => {
                self.variants(union, outline, subject)
            }
            (Kind::Union, Origin::Imported(copy, _), _) => {
                let Some(Literal::Strs(variants)) = ty.fact("refs") else { return true };
                each!(id in variants => if !self.imported(id, copy.linked, outline, subject) {
                    return false;
                });
                true
            }
            (Kind::Object, Origin::Imported(copy, _), _) => self.imported_object(
                expected,
                ty,
                SchemaCopy::Imported(copy.linked, outline),
                subject,
            ),
            (Kind::Object | Kind::Union, Origin::Derived(..), None) => {
                self.too_deep(self.file.defs[self.def].id, subject)
            }
            (.., Some(definition)) => self.members(expected, definition, outline),
            _ => true,
        }
    }

    const fn variants(
        &mut self,
        union: &Definition,
        outline: &'static Outline,
        subject: ErrorSubject,
    ) -> bool {
        let mut index = 0;
        while index < union.members.len() {
            if !self.follow(&union.members[index].ty, outline.children[index], subject) {
                return false;
            }
            index += 1;
        }
        true
    }

    /// Queues the type of a ref or of a union's variant.
    pub const fn follow(
        &mut self,
        ty: &Type,
        outline: &'static Outline,
        subject: ErrorSubject,
    ) -> bool {
        let id = ty.tag();
        match ty.origin {
            Origin::Derived(..) if outline.definition.is_some() => {
                self.enqueue_derived(outline);
                true
            }
            _ if self.is_compared_elsewhere(id) => true,
            Origin::Derived(site, _) => self.has_met(site) || self.too_deep(id, subject),
            Origin::Imported(copy, _) => self.imported(id, copy.linked, outline, subject),
            Origin::Builtin => true,
        }
    }

    /// Queues the type that `lexicon!` made for the def `id`, from the `linked` documents.
    const fn imported(
        &mut self,
        id: &str,
        linked: &'static Linked,
        outline: &'static Outline,
        subject: ErrorSubject,
    ) -> bool {
        let Some(position) = self.file.position(id) else {
            return self.not_in_own_document(id, subject);
        };
        self.enqueue(Queued::Imported { position, linked, outline, subject });
        true
    }

    /// Reports that the type for the def `id` is past the end of the outline. That is an error for a def
    /// of the file itself, and a warning for another document's.
    pub const fn too_deep(&mut self, id: &str, subject: ErrorSubject) -> bool {
        if !is_def_of(id, self.file.id) {
            self.findings.is_too_deep |= self.file.position(id).is_some();
            return true;
        }
        let message =
            self.findings.about(subject).push(&[" lies too deep to be checked from here\n"]);
        message.push(&["put `schema = \"…\"` on a type between the two as well"]);
        false
    }
}
