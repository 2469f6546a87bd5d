//! Comparing a struct's fields with an object's properties, or a method's parts with its schema's.

use lexicon_schema::__private::missing_field;

use super::search::DefSearch;
use super::walk::Enforcement;
use super::{Comparison, ErrorSubject, Expected, ExpectedMember, Noun, SerdeChange};
use crate::constant::{each, same};
use crate::wire::outline::Outline;
use crate::wire::ty::{Definition, Kind, Member};

impl<const N: usize> Comparison<'_, N> {
    /// Compares each member with its property, and then looks for properties that have no member.
    pub(super) const fn members(
        &mut self,
        expected: &Expected,
        definition: &Definition,
        outline: &'static Outline,
    ) -> bool {
        let is_struct = matches!(definition.ty.kind, Kind::Object | Kind::Record);
        let noun = if is_struct { Noun::Field } else { Noun::Part };
        let is_root_struct = is_struct && self.is_root(definition);
        let owner = if is_root_struct { None } else { Some(definition.site.1) };
        let mut index = 0;
        while index < definition.members.len() {
            let member = &definition.members[index];
            let subject = ErrorSubject { name: member.rust_name, owner, noun };
            if !self.member(expected, member, outline.children[index], subject) {
                return false;
            }
            index += 1;
        }
        each!(wanted in expected.members => {
            let Some(member) = find(definition.members, wanted.name) else {
                if self.may_omit_member(wanted, definition, noun) {
                    continue;
                }
                return false;
            };
            let change = SerdeChange::of(member, self.file.resolve(&wanted.schema));
            self.findings.serde_changes_data |= change.is_some() && !definition.allows_serde_form;
        });
        true
    }

    /// Whether a struct or a method may have no member for `wanted`. If not, this writes the error.
    const fn may_omit_member(
        &mut self,
        wanted: &ExpectedMember,
        definition: &Definition,
        noun: Noun,
    ) -> bool {
        let is_part = matches!(noun, Noun::Part);
        if !wanted.required && is_part {
            return true;
        }
        if !wanted.required && definition.has_extra {
            self.note_fieldless(wanted);
            return true;
        }
        let message = self.findings.mismatch(ErrorSubject::of(definition), wanted.schema.at);
        if is_part {
            message.push(&["has `", wanted.name, "`, this method has none"]);
            return false;
        }
        message.push(&missing_field(wanted.name, wanted.schema.kind, wanted.required));
        false
    }

    /// Notes a property that is kept in `extra`, and so is checked at run time by its schema alone.
    const fn note_fieldless(&mut self, property: &ExpectedMember) {
        if !matches!(self.enforcement, Enforcement::Inherited) {
            self.findings.unsaid[self.def] = true;
            return;
        }
        self.findings.has_fieldless_property = true;
        let mut search = DefSearch::<N>::of(property.schema.refs);
        while let Some(position) = search.next() {
            let def = &self.file.defs[position];
            self.findings.needed_but_missing[position] |= def.is_missing;
            search.add(def.refs);
        }
    }

    /// Compares one field or part with the property of `object` that has its name.
    pub(super) const fn member(
        &mut self,
        object: &Expected,
        member: &Member,
        outline: &'static Outline,
        subject: ErrorSubject,
    ) -> bool {
        let is_part = matches!(subject.noun, Noun::Part);
        let Some(wanted) = object.member(member.name) else {
            let message = self.findings.mismatch(subject, object.at);
            if is_part {
                message.push(&["has no `", member.name, "`"]);
            } else {
                message.push(&["has no property `", member.name, "`\n"]);
                message.push(&["remove or rename this field, or add the property"]);
            }
            return false;
        };
        let is_same_presence =
            wanted.required == member.required && wanted.nullable == member.nullable;
        if is_part || is_same_presence {
            return self.value(&wanted.schema, &member.ty, outline, subject)
                && self.absence(wanted, member, subject);
        }
        let (in_schema, rust_form) = presence(wanted.required, wanted.nullable);
        let (in_type, _) = presence(member.required, member.nullable);
        let message = self.findings.mismatch(subject, wanted.schema.at);
        message.push(&["has it ", in_schema, ", this field is ", in_type, "\nuse ", rust_form]);
        false
    }
}

const fn find<'a>(members: &'a [Member], name: &str) -> Option<&'a Member> {
    each!(member in members => if same(member.name, name) { return Some(member) });
    None
}

/// What an error calls a property that is or is not required and nullable, and the Rust form for it.
const fn presence(required: bool, nullable: bool) -> (&'static str, &'static str) {
    match (required, nullable) {
        (true, false) => ("required", "the type without `Option`"),
        (false, false) => ("optional", "`Option<T>`"),
        (true, true) => ("required and nullable", "`Option<T>` with `#[lexicon(nullable)]`"),
        (false, true) => ("optional and nullable", "`Nullable<T>`"),
    }
}
