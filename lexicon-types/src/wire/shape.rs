//! The constant table that describes a struct's fields.

use crate::validate::Limit;

/// The fields of an object.
pub struct Shape {
    /// The `$type` that it always carries: a record's NSID.
    pub(crate) tag: Option<&'static str>,
    pub(crate) fields: &'static [Field],
    /// The indices of the fields, in DAG-CBOR's order.
    pub(crate) sorted: &'static [u32],
    /// Properties of the schema that the struct leaves to `extra`.
    pub(crate) omitted: &'static [&'static str],
    pub(crate) has_odd_names: bool,
}

impl Shape {
    pub(crate) const EMPTY: &Shape = &Shape::new(None, &[], &[]);

    /// A shape with these fields.
    pub const fn new(
        tag: Option<&'static str>,
        fields: &'static [Field],
        sorted: &'static [u32],
    ) -> Self {
        Shape { tag, fields, sorted, omitted: &[], has_odd_names: false }
    }

    /// Says that a field's name needs an escape in JSON.
    pub const fn with_odd_names(self) -> Self {
        Shape { has_odd_names: true, ..self }
    }

    /// Names properties that strict checking should let through.
    pub const fn omitting(self, omitted: &'static [&'static str]) -> Self {
        Shape { omitted, ..self }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn position(&self, key: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == key)
    }
}

/// One field of an object.
pub struct Field {
    pub(crate) name: &'static str,
    pub(crate) required: bool,
    pub(crate) nullable: bool,
    pub(crate) limits: &'static [Limit],
    /// Whether every value of its type is valid, so that validation need not look at it.
    pub(crate) is_inert: bool,
}

impl Field {
    /// A field with this wire name.
    pub const fn new(
        name: &'static str,
        required: bool,
        nullable: bool,
        limits: &'static [Limit],
    ) -> Self {
        Field { name, required, nullable, limits, is_inert: false }
    }

    /// A field with no limits, whose type is valid by construction.
    pub const fn inert(name: &'static str, required: bool, nullable: bool) -> Self {
        Field { is_inert: true, ..Field::new(name, required, nullable, &[]) }
    }
}
