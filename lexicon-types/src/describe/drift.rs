//! `schema = "…"`: comparing a derived type with its file while the crate compiles.

use super::message::Message;
use crate::constant::{each, is_among, same};
use crate::limit::Literal;
use crate::wire::outline::Outline;
use crate::wire::ty::{Definition, Kind, Member, Origin, Type};

/// A schema from the file.
pub struct Expected {
    /// Its `file:line:column`.
    pub at: &'static str,
    /// Its `type`.
    pub kind: &'static str,
    /// Its other keys, each with its value and place. Refs are written in full.
    pub facts: &'static [(&'static str, Literal, &'static str)],
    /// An array's items.
    pub items: Option<&'static Expected>,
    /// An object's properties, or a method's parts.
    pub members: &'static [ExpectedMember],
}

/// A property from the file.
pub struct ExpectedMember {
    /// Its name.
    pub name: &'static str,
    /// Whether it is required.
    pub required: bool,
    /// Whether it is nullable.
    pub nullable: bool,
    /// Its schema.
    pub schema: Expected,
}

/// The defs of the file that the type reaches, by id. The first is the type's own.
pub type File<const N: usize> = [(&'static str, Expected); N];

/// Keys that a Rust type may leave unsaid, since the file's value is then enforced.
#[rustfmt::skip]
const INHERITED: &[&str] = &[
    "minLength", "maxLength", "minGraphemes", "maxGraphemes", "minimum", "maximum", "maxSize",
    "accept", "const", "default", "enum", "knownValues", "key", "title", "title:lang", "detail",
    "detail:lang", "permissions",
];

/// Keys that say nothing about data.
const PROSE: &[&str] = &["description", "errorDescriptions"];

/// Compares one field of the type that has the attribute.
pub const fn field<const N: usize>(file: &File<N>, outline: &Outline, index: usize) -> Message {
    let mut drift = Drift { file, visited: [false; N], message: Message::new() };
    if let Some(definition) = outline.definition {
        let member = &definition.members[index];
        let subject = Subject { name: member.rust_name, owner: None, noun: "field" };
        drift.member(&file[0].1, member, outline.children[index], subject);
    }
    drift.message
}

/// Compares the type that has the attribute: all of it, or all but its fields.
pub const fn def<const N: usize>(file: &File<N>, outline: &Outline, with_members: bool) -> Message {
    let mut drift = Drift { file, visited: [false; N], message: Message::new() };
    if let Some(definition) = outline.definition {
        if with_members {
            drift.def(&file[0].1, definition, outline);
        } else {
            drift.surface(&file[0].1, &definition.ty, Subject::of(definition));
        }
    }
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
    visited: [bool; N],
    message: Message,
}

impl<const N: usize> Drift<'_, N> {
    /// A nested type's limits are enforced through the value that holds it, and a method has none.
    const fn inherits(&self) -> bool {
        !is_among(self.file[0].1.kind, &["query", "procedure", "subscription"])
    }

    /// Starts the message, up to where it says what the schema has.
    const fn mismatch(&mut self, subject: Subject, at: &str) -> &mut Message {
        self.message.say(&["`", subject.name, "`"]);
        if let Some(owner) = subject.owner {
            self.message.say(&[" in `", owner, "`"]);
        }
        self.message.say(&[" does not match ", at, "\nthe schema "])
    }

    const fn def(
        &mut self,
        expected: &Expected,
        definition: &Definition,
        outline: &Outline,
    ) -> bool {
        match (definition.members, outline.children) {
            ([], [contents]) => {
                self.value(expected, &definition.ty, contents, Subject::of(definition))
            }
            _ => self.value(expected, &definition.ty, outline, Subject::of(definition)),
        }
    }

    const fn value(
        &mut self,
        expected: &Expected,
        ty: &Type,
        outline: &Outline,
        subject: Subject,
    ) -> bool {
        if !self.surface(expected, ty, subject) {
            return false;
        }
        match (ty.kind, expected.items, outline.definition) {
            _ if ty.id.is_some() => self.follow(ty, outline, subject),
            (Kind::Array, Some(items), _) => {
                self.value(items, ty.item(), outline, Subject { noun: "field's item", ..subject })
            }
            (Kind::Union, _, Some(union)) => {
                let mut i = 0;
                while i < union.members.len()
                    && self.follow(&union.members[i].ty, outline.children[i], subject)
                {
                    i += 1;
                }
                i == union.members.len()
            }
            (Kind::Object | Kind::Union, _, None) if matches!(ty.origin, Origin::Derived(_)) => {
                self.too_deep(subject)
            }
            (Kind::Object, _, None) => {
                self.mismatch(subject, expected.at).say(&[
                    "has an inline object, which a type from `lexicon!` cannot be compared with\n",
                    "derive a struct for it",
                ]);
                false
            }
            (_, _, Some(definition)) => self.members(expected, definition, outline),
            _ => true,
        }
    }

    /// Goes on into a def of this file, unless its type has a check of its own.
    const fn follow(&mut self, ty: &Type, outline: &Outline, subject: Subject) -> bool {
        let mut i = 0;
        while i < N && !same(self.file[i].0, ty.tag()) {
            i += 1;
        }
        if i == N || self.visited[i] || !matches!(ty.origin, Origin::Derived(_)) {
            return true;
        }
        self.visited[i] = true;
        match outline.definition {
            Some(definition) => {
                definition.file.is_some() || self.def(&self.file[i].1, definition, outline)
            }
            None => self.too_deep(subject),
        }
    }

    const fn too_deep(&mut self, subject: Subject) -> bool {
        self.message.say(&["`", subject.name, "` lies too deep to be checked from here\n"]);
        self.message.say(&["put `schema = \"…\"` on a type between the two as well"]);
        false
    }

    const fn members(
        &mut self,
        expected: &Expected,
        definition: &Definition,
        outline: &Outline,
    ) -> bool {
        let is_struct = matches!(definition.ty.kind, Kind::Object | Kind::Record);
        let (owner, noun) = (Some(definition.site.1), if is_struct { "field" } else { "part" });
        let mut i = 0;
        while i < definition.members.len() {
            let member = &definition.members[i];
            let subject = Subject { name: member.rust_name, owner, noun };
            if !self.member(expected, member, outline.children[i], subject) {
                return false;
            }
            i += 1;
        }
        each!(wanted in expected.members => {
            let mut found = definition.has_extra && !wanted.required;
            each!(member in definition.members => found |= same(member.name, wanted.name));
            if !found {
                let message = self.mismatch(Subject::of(definition), wanted.schema.at);
                message.say(&["has `", wanted.name, "`, this type has no such ", noun]);
                return false;
            }
        });
        true
    }

    const fn member(
        &mut self,
        object: &Expected,
        member: &Member,
        outline: &Outline,
        subject: Subject,
    ) -> bool {
        each!(wanted in object.members => if same(wanted.name, member.name) {
            if wanted.required == member.required && wanted.nullable == member.nullable {
                return self.value(&wanted.schema, &member.ty, outline, subject);
            }
            let (theirs, mend) = presence(wanted.required, wanted.nullable);
            let (ours, _) = presence(member.required, member.nullable);
            let message = self.mismatch(subject, wanted.schema.at);
            message.say(&["has it ", theirs, ", this field is ", ours, "\nuse ", mend]);
            return false;
        });
        self.mismatch(subject, object.at).say(&["has no `", member.name, "`"]);
        false
    }

    /// Compares the `type` and the constraints, but nothing inside.
    const fn surface(&mut self, expected: &Expected, ty: &Type, subject: Subject) -> bool {
        let target = lookup(expected, "ref");
        let agrees = match (ty.id, target) {
            (Some(id), Some((target, _))) => target.equals(Literal::Str(id)),
            (None, None) => same(expected.kind, ty.kind.name()),
            _ => false,
        };
        if !agrees {
            let message = match target {
                Some((target, at)) => {
                    self.mismatch(subject, at).say(&["has `\"ref\": "]).literal(target)
                }
                None => self.mismatch(subject, expected.at).say(&[
                    "has `\"type\": \"",
                    expected.kind,
                    "\"",
                ]),
            };
            message.say(&["`, this ", subject.noun]);
            match ty.id {
                Some(id) => message.say(&[" is a ref to `", id, "`"]),
                None => message.say(&[" has the type `", ty.kind.name(), "`"]),
            };
            return false;
        }
        self.facts(expected, ty, subject) && (ty.id.is_some() || self.range(expected, ty, subject))
    }

    const fn facts(&mut self, expected: &Expected, ty: &Type, subject: Subject) -> bool {
        let mut layer = Some(ty);
        while let Some(said) = layer {
            each!((key, ours) in said.facts => {
                // The rest of what a named type says is its def's concern.
                let applies = !is_among(key, PROSE) && (ty.id.is_none() || same(key, "encoding"));
                match lookup(expected, key) {
                    Some((theirs, at)) if applies && !theirs.equals(*ours) => {
                        return self.differ(subject, at, key, Some(theirs), Some(*ours));
                    }
                    None if applies && !matches!(ours.len(), Some(0)) => {
                        return self.differ(subject, expected.at, key, None, Some(*ours));
                    }
                    _ => {}
                }
            });
            layer = said.base;
        }
        each!((key, theirs, at) in expected.facts => {
            let implied = match *theirs {
                Literal::Int(bound) if same(key, "minimum") => bound == ty.range.0,
                Literal::Int(bound) if same(key, "maximum") => bound == ty.range.1,
                _ => same(key, "ref"),
            };
            let inheritable = is_among(key, INHERITED);
            if ty.fact(key).is_none() && !implied && !(inheritable && self.inherits()) {
                self.differ(subject, at, key, Some(*theirs), None);
                if inheritable {
                    self.message.say(&["\nsay it there: a method's parts cannot take limits from its file"]);
                }
                return false;
            }
        });
        true
    }

    const fn differ(
        &mut self,
        subject: Subject,
        at: &str,
        key: &str,
        theirs: Option<Literal>,
        ours: Option<Literal>,
    ) -> bool {
        let message = self.mismatch(subject, at);
        if same(key, "closed") {
            message.say(&[match theirs {
                Some(_) => "has a closed union, this one is open\nremove its `#[lexicon(other)]` variant",
                None => "has an open union, this one is closed\nadd the variant `#[lexicon(other)] Unknown(Object)`",
            }]);
            return false;
        }
        match theirs {
            Some(value) => message.say(&["has `\"", key, "\": "]).literal(value).say(&["`"]),
            None => message.say(&["has no `\"", key, "\"`"]),
        };
        message.say(&[", this ", subject.noun, " has "]);
        match ours {
            Some(value) => {
                message.say(&["`"]).attribute(key).say(&[" = "]).literal(value).say(&["`"])
            }
            None => message.say(&["none"]),
        };
        false
    }

    /// A narrow integer type must hold every value that the schema allows.
    const fn range(&mut self, expected: &Expected, ty: &Type, subject: Subject) -> bool {
        let (min, max) = allowed(expected);
        if ty.range.0 <= min && max <= ty.range.1 {
            return true;
        }
        let message = self.mismatch(subject, expected.at);
        match (min < ty.range.0, min, max) {
            (true, i64::MIN, _) => message.say(&["has no `\"minimum\"`"]),
            (true, ..) => message.say(&["allows "]).int(min),
            (false, _, i64::MAX) => message.say(&["has no `\"maximum\"`"]),
            (false, ..) => message.say(&["allows "]).int(max),
        };
        message.say(&[", this ", subject.noun, " holds only "]).int(ty.range.0);
        message.say(&[" to "]).int(ty.range.1).say(&["\nuse `i64`"]);
        false
    }
}

const fn lookup(expected: &Expected, key: &str) -> Option<(Literal, &'static str)> {
    each!((other, value, at) in expected.facts => if same(other, key) { return Some((*value, *at)) });
    None
}

/// The least and the greatest integer that a schema allows.
const fn allowed(expected: &Expected) -> (i64, i64) {
    let (mut min, mut max) = (i64::MIN, i64::MAX);
    each!((key, value, _) in expected.facts => match *value {
        Literal::Int(value) if same(key, "const") => return (value, value),
        Literal::Int(value) if same(key, "minimum") => min = value,
        Literal::Int(value) if same(key, "maximum") => max = value,
        Literal::Ints(values) => {
            (min, max) = (i64::MAX, i64::MIN);
            each!(&value in values => {
                min = if value < min { value } else { min };
                max = if value > max { value } else { max };
            });
            return (min, max);
        }
        _ => {}
    });
    (min, max)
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
