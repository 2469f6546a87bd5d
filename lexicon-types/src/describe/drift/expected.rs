//! A `schema = "…"` file and the documents that it refers to, as the constants that the derive makes.

use super::search::DefSearch;
use crate::constant::{each, same};
use crate::limit::Literal;
use crate::wire::ty::{Linked, Type};

/// The defs that a type's fields can lead to, in its file and in those that the file refers to.
pub struct ExpectedFile<const N: usize> {
    /// The NSID of the file itself.
    pub id: &'static str,
    /// Its path, as the attribute has it.
    pub name: &'static str,
    /// The defs, which refer to one another by their positions here. The type's own def comes first.
    pub defs: [ExpectedDef; N],
}

/// A def of any of the documents.
pub struct ExpectedDef {
    /// Its id.
    pub id: &'static str,
    /// Whether only its id is known, since its document was not found or has errors.
    pub is_missing: bool,
    /// Whether `lexicon!` makes a data type for it. It makes none for a token or a method, or for an
    /// alias of one.
    pub has_type: bool,
    /// Its fingerprint.
    pub fingerprint: u64,
    /// The positions of the defs that it refers to.
    pub refs: &'static [usize],
    /// Its schema.
    pub schema: Expected,
}

impl ExpectedDef {
    /// A def that a ref names, and that could not be read.
    pub const fn missing(id: &'static str) -> ExpectedDef {
        ExpectedDef {
            id,
            is_missing: true,
            has_type: true,
            fingerprint: 0,
            refs: &[],
            schema: Expected::EMPTY,
        }
    }
}

/// A schema from the file.
pub struct Expected {
    /// Its `file:line:column`.
    pub at: &'static str,
    /// Its `type`.
    pub kind: &'static str,
    /// Its other keys, each with its value and its `file:line:column`. Refs are written in full, and lists are sorted.
    pub facts: &'static [(&'static str, Literal, &'static str)],
    /// An array's items.
    pub items: Option<&'static Expected>,
    /// The schema to use in place of a ref to a union, a token or another ref. No derived type can have
    /// the id of such a def, so a field's type is compared with this.
    pub stands_for: Option<&'static Expected>,
    /// The position of the def that a ref names, if a type with no id can stand for that def, as a
    /// `String` can for a named string.
    pub plain_target: Option<usize>,
    /// An object's properties, or a method's parts.
    pub members: &'static [ExpectedMember],
    /// The positions of the defs that it and the schemas in it refer to.
    pub refs: &'static [usize],
    /// An object's fingerprint.
    pub fingerprint: u64,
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

impl<const N: usize> ExpectedFile<N> {
    /// The position of the def with this id.
    pub(super) const fn position(&self, id: &str) -> Option<usize> {
        let mut index = 0;
        while index < N {
            if same(self.defs[index].id, id) {
                return Some(index);
            }
            index += 1;
        }
        None
    }

    /// Follows `expected` if it is a ref to a named scalar or array. Any other schema is returned as it is.
    pub(super) const fn resolve<'a>(&'a self, expected: &'a Expected) -> &'a Expected {
        match expected.plain_target {
            Some(position) => &self.defs[position].schema,
            None => expected,
        }
    }

    /// The schema that `ty` is compared with, in a place that has the schema `expected`.
    pub(super) const fn schema_for<'a>(
        &'a self,
        expected: &'a Expected,
        ty: &Type,
    ) -> &'a Expected {
        let Some((target, _)) = expected.get("ref") else { return expected };
        if target.equals(Literal::Str(ty.tag())) {
            return expected;
        }
        if ty.id.is_none() && expected.plain_target.is_some() {
            return self.resolve(expected);
        }
        match expected.stands_for {
            Some(schema) => schema,
            None => expected,
        }
    }

    /// Whether `linked` has an equal copy of the def at `position`, and of every def that this leads to.
    pub(super) const fn is_within(&self, position: usize, linked: &Linked) -> bool {
        let mut search = DefSearch::<N>::of(&[position]);
        while let Some(position) = search.next() {
            let def = &self.defs[position];
            if !def.is_missing && !linked.has_fingerprint(def.fingerprint) {
                return false;
            }
            search.add(def.refs);
        }
        true
    }
}

impl Expected {
    /// A schema with no keys. The derive fills in the rest with `..Expected::EMPTY`.
    pub const EMPTY: Expected = Expected {
        at: "",
        kind: "",
        facts: &[],
        items: None,
        stands_for: None,
        plain_target: None,
        members: &[],
        refs: &[],
        fingerprint: 0,
    };

    /// The property or part with this name.
    pub(super) const fn member(&self, name: &str) -> Option<&'static ExpectedMember> {
        each!(member in self.members => if same(member.name, name) { return Some(member) });
        None
    }

    /// A key's value and its `file:line:column`.
    pub(super) const fn get(&self, key: &str) -> Option<(Literal, &'static str)> {
        each!((other, value, at) in self.facts => if same(other, key) { return Some((*value, *at)) });
        None
    }

    /// The least and the greatest integer that this schema allows.
    pub(super) const fn range(&self) -> (i64, i64) {
        match (self.get("const"), self.get("enum")) {
            (Some((Literal::Int(only), _)), _) => (only, only),
            (_, Some((Literal::Ints([min, .., max]), _))) => (*min, *max),
            (_, Some((Literal::Ints([only]), _))) => (*only, *only),
            _ => (self.integer("minimum", i64::MIN), self.integer("maximum", i64::MAX)),
        }
    }

    /// Whether this schema of an integer allows 0.
    pub(super) const fn allows_zero(&self) -> bool {
        if let Some((values, _)) = self.get("enum") {
            if !values.contains(Literal::Int(0)) {
                return false;
            }
        }
        let (min, max) = self.range();
        min <= 0 && 0 <= max
    }

    const fn integer(&self, key: &str, otherwise: i64) -> i64 {
        if let Some((Literal::Int(value), _)) = self.get(key) { value } else { otherwise }
    }
}
