//! Changes to the schemas of data.

use std::collections::BTreeSet;
use std::fmt::Debug;

use super::Verdict::{Breaking, Compatible, Risky};
use super::{Comparison, Site};
use crate::model::{
    Bounds, FloatSchema, ObjectSchema, Schema, SchemaKind, StringSchema, UnionSchema,
};
use crate::{Format, SchemaSet};

type Place<'s, 'a> = (&'s Site<'a>, &'s str);

/// A list whose order has no meaning.
fn set<T: Ord>(list: &Option<Vec<T>>) -> Option<Vec<&T>> {
    Some(list.as_ref()?.iter().collect::<BTreeSet<_>>().into_iter().collect())
}

impl<'a> Comparison<'a> {
    pub(super) fn schema(&mut self, old: &'a Schema, new: &'a Schema, at: &Site<'a>) {
        use SchemaKind as Kind;
        let place = (at, new.pointer.as_str());
        match (&old.kind, &new.kind) {
            // The def that both name is compared in its own right.
            (Kind::Ref(old), Kind::Ref(new)) if old.target == new.target => {}
            (Kind::Ref(_), _) | (_, Kind::Ref(_)) => self.moved(old, new, at),
            (Kind::Boolean(old), Kind::Boolean(new)) => {
                self.changed(Breaking, place, "const", old.constant, new.constant);
                self.changed(Compatible, place, "default", old.default, new.default);
            }
            (Kind::Integer(old), Kind::Integer(new)) => {
                self.changed(Breaking, place, "const", old.constant, new.constant);
                self.changed(Breaking, place, "enum", set(&old.enumeration), set(&new.enumeration));
                self.bounds(place, ["minimum", "maximum"], old.range, new.range);
                self.changed(Compatible, place, "default", old.default, new.default);
            }
            (Kind::Float(old), Kind::Float(new)) => self.float(old, new, place),
            (Kind::String(old), Kind::String(new)) => self.string(old, new, place),
            (Kind::Bytes(old), Kind::Bytes(new)) => {
                self.bounds(place, ["minLength", "maxLength"], old.length, new.length);
            }
            (Kind::Blob(old), Kind::Blob(new)) => {
                self.changed(Risky, place, "accept", set(&old.accept), set(&new.accept));
                self.changed(Risky, place, "maxSize", old.max_size, new.max_size);
            }
            (Kind::Array(old), Kind::Array(new)) => {
                self.bounds(place, ["minLength", "maxLength"], old.length, new.length);
                self.schema(&old.items, &new.items, &at.child("[]"));
            }
            (Kind::Object(old), Kind::Object(new)) => self.object(old, new, at),
            (Kind::Union(old), Kind::Union(new)) => self.union(old, new, place),
            (old, new) => self.changed(Breaking, place, "type", Some(old.name()), Some(new.name())),
        }
    }

    fn bounds<T: PartialEq + Debug>(
        &mut self,
        place: Place<'_, 'a>,
        keys: [&str; 2],
        old: Bounds<T>,
        new: Bounds<T>,
    ) {
        self.changed(Risky, place, keys[0], old.min, new.min);
        self.changed(Risky, place, keys[1], old.max, new.max);
    }

    fn float(&mut self, old: &FloatSchema, new: &FloatSchema, place: Place<'_, 'a>) {
        // As text, NaN is equal to itself.
        let text = |value: Option<f64>| value.map(|value| value.to_string());
        let values = |float: &FloatSchema| {
            let all = float.enumeration.as_ref()?.iter().map(f64::to_string);
            Some(all.collect::<BTreeSet<_>>())
        };
        self.changed(Breaking, place, "format", Some(old.format.name()), Some(new.format.name()));
        self.changed(Breaking, place, "const", text(old.constant), text(new.constant));
        self.changed(Breaking, place, "enum", values(old), values(new));
        self.bounds(place, ["minimum", "maximum"], old.range, new.range);
        self.changed(Compatible, place, "default", text(old.default), text(new.default));
    }

    fn string(&mut self, old: &StringSchema, new: &StringSchema, place: Place<'_, 'a>) {
        self.changed(
            Breaking,
            place,
            "format",
            old.format.map(Format::name),
            new.format.map(Format::name),
        );
        self.changed(Breaking, place, "const", old.constant.as_ref(), new.constant.as_ref());
        self.changed(Breaking, place, "enum", set(&old.enumeration), set(&new.enumeration));
        self.bounds(place, ["minLength", "maxLength"], old.length, new.length);
        self.bounds(place, ["minGraphemes", "maxGraphemes"], old.graphemes, new.graphemes);
        self.entries(
            [Risky, Compatible],
            place,
            "knownValues",
            &old.known_values,
            &new.known_values,
        );
        self.changed(Compatible, place, "default", old.default.as_ref(), new.default.as_ref());
    }

    pub(super) fn object(&mut self, old: &'a ObjectSchema, new: &'a ObjectSchema, at: &Site<'a>) {
        for before in &old.properties {
            let at = at.child(&before.name);
            let Some(after) = new.property(&before.name) else {
                let (verdict, kind) =
                    if before.required { (Breaking, "required") } else { (Risky, "optional") };
                self.report(
                    verdict,
                    &at.gone(),
                    &before.schema.pointer,
                    format!("this {kind} field was removed"),
                );
                continue;
            };
            let traits = [
                ("required", before.required, after.required),
                ("nullable", before.nullable, after.nullable),
            ];
            for (name, _, now) in traits.into_iter().filter(|(_, was, now)| was != now) {
                let change = if now { "is now" } else { "is no longer" };
                self.report(
                    Breaking,
                    &at,
                    &after.schema.pointer,
                    format!("this field {change} {name}"),
                );
            }
            self.schema(&before.schema, &after.schema, &at);
        }
        for added in new.properties.iter().filter(|property| old.property(&property.name).is_none())
        {
            let (verdict, kind) =
                if added.required { (Breaking, "required") } else { (Compatible, "optional") };
            self.report(
                verdict,
                &at.child(&added.name),
                &added.schema.pointer,
                format!("this {kind} field is new"),
            );
        }
    }

    fn union(&mut self, old: &UnionSchema, new: &UnionSchema, place: Place<'_, 'a>) {
        self.changed(Breaking, place, "closed", Some(old.closed), Some(new.closed));
        let tags = |set: &SchemaSet, union: &UnionSchema| {
            union.refs.iter().map(|member| set.tag(&member.target).clone()).collect::<Vec<_>>()
        };
        let gained = if old.closed && new.closed { Breaking } else { Compatible };
        self.entries([Breaking, gained], place, "refs", &tags(self.old, old), &tags(self.new, new));
    }
}
