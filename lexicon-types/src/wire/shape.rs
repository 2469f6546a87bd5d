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
}

impl Shape {
    pub(crate) const EMPTY: &Shape = &Shape::new(None, &[], &[]);

    /// A shape with these fields.
    pub const fn new(
        tag: Option<&'static str>,
        fields: &'static [Field],
        sorted: &'static [u32],
    ) -> Self {
        Shape { tag, fields, sorted, omitted: &[] }
    }

    /// Names properties that strict checking should let through.
    pub const fn omitting(self, omitted: &'static [&'static str]) -> Self {
        Shape { omitted, ..self }
    }

    #[inline]
    pub(crate) fn position(&self, key: &str) -> Option<usize> {
        // Comparing the first byte spares most calls to compare the rest.
        let first = |name: &str| name.as_bytes().first().copied();
        let is_key =
            |name: &str| name.len() == key.len() && first(name) == first(key) && name == key;
        self.fields.iter().position(|field| is_key(field.name))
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
