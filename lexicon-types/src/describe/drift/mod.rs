//! `schema = "…"`: comparing a derived type with its file while the crate compiles.
//!
//! What cannot be compared is an error. Defs are met breadth first, so that each is compared where
//! the most of its outline is left.

mod expected;
mod surface;

pub use self::expected::{Expected, ExpectedDef, ExpectedMember, File};
use super::check::is_in;
use super::message::Message;
use crate::constant::{each, is_among, same};
use crate::limit::Literal;
use crate::wire::outline::Outline;
use crate::wire::ty::{Definition, Kind, Member, Origin, Site, Type};

/// The most derived types that one check can meet.
const MOST_TYPES: usize = 1024;

/// Compares one field of the type that has the attribute.
pub const fn field<const N: usize>(
    file: &File<N>,
    outline: &'static Outline,
    index: usize,
) -> Message {
    let mut drift = Drift::new(file, outline);
    if let Some(definition) = outline.definition {
        let (object, member) = (&file.defs[0].schema, &definition.members[index]);
        let subject = Subject { name: member.rust_name, owner: None, noun: "field" };
        let _ = drift.member(object, member, outline.children[index], subject) && drift.rest();
    }
    drift.message
}

/// Compares the type that has the attribute: all of it, or all but its fields.
pub const fn def<const N: usize>(
    file: &File<N>,
    outline: &'static Outline,
    with_members: bool,
) -> Message {
    let mut drift = Drift::new(file, outline);
    if let Some(definition) = outline.definition {
        let own = &file.defs[0].schema;
        let _ = match with_members {
            true => drift.def(own, definition, outline) && drift.rest(),
            false => drift.surface(own, &definition.ty, outline, Subject::of(definition)),
        };
    }
    drift.message
}

/// Compares an entry of `defs(…)` on the type whose outline is `root`.
pub const fn listed<const N: usize>(
    file: &File<N>,
    root: &'static Outline,
    listed: &'static Outline,
) -> Message {
    let mut drift = Drift::new(file, root);
    drift.inherits = true;
    let _ = drift.enqueue(listed) && drift.rest();
    drift.message
}

/// What a message is about.
#[derive(Clone, Copy)]
struct Subject {
    name: &'static str,
    /// The nested type that it is in.
    owner: Option<&'static str>,
    noun: &'static str,
}

impl Subject {
    const fn of(definition: &Definition) -> Subject {
        Subject { name: definition.site.1, owner: None, noun: "type" }
    }
}

/// Each method gives whether all is well so far, and the first mismatch is kept.
struct Drift<'a, const N: usize> {
    file: &'a File<N>,
    /// Whether a type may leave limits unsaid. They are enforced through the value that holds it,
    /// and a method has none.
    inherits: bool,
    /// The derived types that have been met. Those from `next` on are still to be compared.
    met: [&'static Outline; MOST_TYPES],
    len: usize,
    next: usize,
    message: Message,
}

impl<'a, const N: usize> Drift<'a, N> {
    const fn new(file: &'a File<N>, root: &'static Outline) -> Self {
        let inherits =
            N == 0 || !is_among(file.defs[0].schema.kind, &["query", "procedure", "subscription"]);
        Drift { file, inherits, met: [root; MOST_TYPES], len: 1, next: 1, message: Message::new() }
    }

    /// Starts the message with what it is about.
    const fn about(&mut self, subject: Subject) -> &mut Message {
        self.message.say(&["`", subject.name, "`"]);
        if let Some(owner) = subject.owner {
            self.message.say(&[" in `", owner, "`"]);
        }
        &mut self.message
    }

    /// Starts the message, up to where it says what the schema has.
    const fn mismatch(&mut self, subject: Subject, at: &str) -> &mut Message {
        self.about(subject).say(&[" does not match ", at, "\nthe schema "])
    }

    const fn has_met(&self, site: &Site) -> bool {
        each!(outline in self.met.split_at(self.len).0 => {
            if matches!(outline.definition, Some(other) if other.site.is(site)) {
                return true;
            }
        });
        false
    }

    const fn enqueue(&mut self, outline: &'static Outline) -> bool {
        let Some(definition) = outline.definition else { return true };
        if self.has_met(definition.site) {
            return true;
        }
        if self.len == MOST_TYPES {
            return self.too_deep(Subject::of(definition));
        }
        (self.met[self.len], self.len) = (outline, self.len + 1);
        true
    }

    /// Compares each type that has been met, and those that they lead to.
    const fn rest(&mut self) -> bool {
        while self.next < self.len {
            let outline = self.met[self.next];
            self.next += 1;
            let Some(definition) = outline.definition else { continue };
            let is_well = match definition.id {
                Some(id) if is_in(id, self.file.id) => self.named(id, definition, outline),
                _ => self.search(definition, outline),
            };
            if !is_well {
                return false;
            }
        }
        true
    }

    /// Compares a derived type that says it is the def `id` of this file.
    const fn named(
        &mut self,
        id: &str,
        definition: &Definition,
        outline: &'static Outline,
    ) -> bool {
        let subject = Subject::of(definition);
        let Some(index) = self.position(id, subject) else { return false };
        let Some((name, own)) = definition.file else {
            let expected = &self.file.defs[index].schema;
            return self.def(
                if let Some(meaning) = expected.meaning { meaning } else { expected },
                definition,
                outline,
            );
        };
        // It has a check of its own, which is enough if its file says the same as this one.
        let Some(differs) = self.file.first_difference(index, own.prints) else { return true };
        self.about(subject).say(&[
            " does not match ",
            differs.schema.at,
            "\nit is checked against ",
            name,
        ]);
        self.message.say(&[", where `", differs.id, "` is not the same\nname one file for both"]);
        false
    }

    const fn position(&mut self, id: &str, subject: Subject) -> Option<usize> {
        let (position, file) = (self.file.position(id), self.file.name);
        if position.is_none() {
            self.mismatch(subject, file).say(&[
                "has no def `",
                id,
                "`\nadd it, or change this type's `id`",
            ]);
        }
        position
    }

    /// Looks through a type of another document for those that stand for this file's defs.
    const fn search(&mut self, definition: &Definition, outline: &'static Outline) -> bool {
        let mut i = 0;
        while i < outline.children.len() {
            let mut ty = if definition.members.is_empty() {
                &definition.ty
            } else {
                &definition.members[i].ty
            };
            while let Some(items) = ty.items {
                ty = items;
            }
            if !self.follow(ty, outline.children[i], Subject::of(definition)) {
                return false;
            }
            i += 1;
        }
        true
    }

    const fn def(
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
        self.value(expected, &definition.ty, inside, Subject::of(definition))
    }

    const fn value(
        &mut self,
        mut expected: &Expected,
        ty: &Type,
        outline: &'static Outline,
        subject: Subject,
    ) -> bool {
        if let (Some(meaning), Some((target, _))) = (expected.meaning, expected.get("ref")) {
            if !target.equals(Literal::Str(ty.tag())) {
                expected = meaning;
            }
        }
        if !self.surface(expected, ty, outline, subject) {
            return false;
        }
        match (ty.kind, ty.origin, outline.definition) {
            _ if ty.id.is_some() => self.follow(ty, outline, subject),
            (Kind::Array, ..) => match expected.items {
                Some(items) => {
                    let noun =
                        if same(subject.noun, "type") { "type's item" } else { "field's item" };
                    self.value(items, ty.item(), outline, Subject { noun, ..subject })
                }
                None => true,
            },
            (Kind::Union, Origin::Derived(..), Some(union)) => {
                let mut i = 0;
                while i < union.members.len()
                    && self.follow(&union.members[i].ty, outline.children[i], subject)
                {
                    i += 1;
                }
                i == union.members.len()
            }
            (Kind::Union, ..) if !matches!(ty.origin, Origin::Derived(..)) => {
                let Some(Literal::Strs(variants)) = ty.fact("refs") else { return true };
                each!(id in variants => if !self.imported(id, ty.origin, subject) { return false });
                true
            }
            (Kind::Object | Kind::Union, Origin::Derived(..), None) => self.too_deep(subject),
            (Kind::Object, _, None) => {
                self.mismatch(subject, expected.at).say(&[
                    "has an inline object, which a type from `lexicon!` cannot be compared with\n",
                    "derive a struct for it",
                ]);
                false
            }
            (.., Some(definition)) => self.members(expected, definition, outline),
            _ => true,
        }
    }

    /// Goes on to the type that a ref or a variant holds.
    const fn follow(&mut self, ty: &Type, outline: &'static Outline, subject: Subject) -> bool {
        match (ty.origin, outline.definition) {
            (Origin::Derived(..), Some(_)) => self.enqueue(outline),
            (Origin::Derived(site, _), None) => {
                self.has_met(site) || !is_in(ty.tag(), self.file.id) || self.too_deep(subject)
            }
            (origin, _) => self.imported(ty.tag(), origin, subject),
        }
    }

    /// Compares the copy of a def that `lexicon!` read, if it is one of this file's.
    const fn imported(&mut self, id: &str, origin: Origin, subject: Subject) -> bool {
        let Origin::Imported(copy, _) = origin else { return true };
        if !same(copy.id, self.file.id) || !is_in(id, self.file.id) {
            return true;
        }
        let Some(index) = self.position(id, subject) else { return false };
        let Some(differs) = self.file.first_difference(index, copy.prints) else { return true };
        self.about(subject).say(&[" does not match ", differs.schema.at]);
        self.message.say(&["\nits type is from `lexicon!` on another copy, where `", differs.id]);
        self.message.say(&["` is not the same\nname one file for both"]);
        false
    }

    const fn too_deep(&mut self, subject: Subject) -> bool {
        self.about(subject).say(&[" lies too deep to be checked from here\n"]);
        self.message.say(&["put `schema = \"…\"` on a type between the two as well"]);
        false
    }

    const fn members(
        &mut self,
        expected: &Expected,
        definition: &Definition,
        outline: &'static Outline,
    ) -> bool {
        let is_struct = matches!(definition.ty.kind, Kind::Object | Kind::Record);
        let (owner, noun) = (Some(definition.site.1), if is_struct { "field" } else { "part" });
        let mut i = 0;
        while i < definition.members.len() {
            let member = &definition.members[i];
            if !self.member(
                expected,
                member,
                outline.children[i],
                Subject { name: member.rust_name, owner, noun },
            ) {
                return false;
            }
            i += 1;
        }
        each!(wanted in expected.members => {
            let mut found = !wanted.required && (definition.has_extra || !is_struct);
            each!(member in definition.members => found |= same(member.name, wanted.name));
            if !found {
                let message = self.mismatch(Subject::of(definition), wanted.schema.at);
                match (is_struct, wanted.required) {
                    (false, _) => message.say(&["has `", wanted.name, "`, this method has none"]),
                    (true, required) => {
                        let presence = if required { "required " } else { "optional " };
                        message.say(&["has the ", presence, wanted.schema.kind, " `", wanted.name]);
                        message.say(&["`, this struct has no such field\nadd the field"]);
                        message.say(&[if required { "" } else { ", or a `#[lexicon(extra)]` field to keep it in" }])
                    }
                };
                return false;
            }
        });
        true
    }

    const fn member(
        &mut self,
        object: &Expected,
        member: &Member,
        outline: &'static Outline,
        subject: Subject,
    ) -> bool {
        let is_part = same(subject.noun, "part");
        each!(wanted in object.members => if same(wanted.name, member.name) {
            if is_part || wanted.required == member.required && wanted.nullable == member.nullable {
                return self.value(&wanted.schema, &member.ty, outline, subject) && self.absence(wanted, member, subject);
            }
            let (theirs, mend) = presence(wanted.required, wanted.nullable);
            let (ours, _) = presence(member.required, member.nullable);
            let message = self.mismatch(subject, wanted.schema.at);
            message.say(&["has it ", theirs, ", this field is ", ours, "\nuse ", mend]);
            return false;
        });
        match is_part {
            true => self.mismatch(subject, object.at).say(&["has no `", member.name, "`"]),
            false => self.mismatch(subject, object.at).say(&[
                "has no property `",
                member.name,
                "`\nremove or rename this field, or add the property",
            ]),
        };
        false
    }
}

/// What a combination is called, and how Rust says it.
const fn presence(required: bool, nullable: bool) -> (&'static str, &'static str) {
    match (required, nullable) {
        (true, false) => ("required", "the type without `Option`"),
        (false, false) => ("optional", "`Option<T>`"),
        (true, true) => ("required and nullable", "`Option<T>` with `#[lexicon(nullable)]`"),
        (false, true) => ("optional and nullable", "`Nullable<T>`"),
    }
}
