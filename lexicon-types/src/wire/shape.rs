//! The constant table that describes a struct's fields.

use super::Wire;
use crate::limit::{Limit, Literal};
use crate::tape::{Flags, Keys};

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
    /// Whether a field has a name that the data model has a use for, such as `$type`.
    pub(crate) has_reserved_names: bool,
    /// What its fields are read with.
    pub(crate) flags: Flags,
}

impl Shape {
    pub(crate) const EMPTY: &Shape = &Shape::new(None, &[], &[]);

    /// A shape with these fields.
    pub const fn new(
        tag: Option<&'static str>,
        fields: &'static [Field],
        sorted: &'static [u32],
    ) -> Self {
        let (has_odd_names, has_reserved_names, flags) = (false, false, Flags::HAS_EXTRA);
        Shape { tag, fields, sorted, omitted: &[], has_odd_names, has_reserved_names, flags }
    }

    /// Whether the writers can unroll it.
    pub(super) const fn is_simple(&self) -> bool {
        matches!(self.fields.len(), 1..=UNROLLED) && !self.has_odd_names
    }

    /// Says that a field's name needs an escape in JSON.
    pub const fn with_odd_names(self) -> Self {
        Shape { has_odd_names: true, ..self }
    }

    /// Says that a field is called `$type`, `$link` or `$bytes`.
    pub const fn with_reserved_names(self) -> Self {
        Shape { has_reserved_names: true, ..self }
    }

    /// Says that the struct keeps no unknown fields.
    pub const fn without_extra(self) -> Self {
        Shape { flags: self.flags.with(Flags::HAS_EXTRA, false), ..self }
    }

    /// Says which formats of a strong ref the `lax` option names.
    pub const fn with_lax_refs(self, uri: bool, cid: bool) -> Self {
        Shape { flags: self.flags.with(Flags::LAX_URI, uri).with(Flags::LAX_CID, cid), ..self }
    }

    /// Names properties that strict checking should let through.
    pub const fn omitting(self, omitted: &'static [&'static str]) -> Self {
        Shape { omitted, ..self }
    }
}

/// How many fields [`unrolled`] reaches.
pub(super) const UNROLLED: usize = 12;

/// Repeats `$body` for each of a type's first fields. With them written out, the optimiser knows
/// each one's name, type and limits.
macro_rules! unrolled {
    ($ty:ty, |$index:ident| $body:block) => {
        unrolled!($ty, |$index| $body, 0 1 2 3 4 5 6 7 8 9 10 11)
    };
    ($ty:ty, |$index:ident| $body:block, $($each:literal)*) => {$(
        if const { $each < <$ty>::SHAPE.fields.len() } {
            let $index: usize = $each;
            $body
        }
    )*};
}

pub(super) use unrolled;

/// Whether a struct holds only its fields, and the data model has no use for their names.
#[inline(always)]
pub(super) fn plain_fields<T: Wire>(value: &T) -> bool {
    !T::SHAPE.has_reserved_names && value.child(T::SHAPE.fields.len()).extra().is_empty()
}

impl Keys for Shape {
    #[inline]
    fn tag(&self) -> Option<&str> {
        self.tag
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn position(&self, key: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == key)
    }

    fn is_required(&self, position: usize) -> bool {
        self.fields[position].required
    }
}

/// One field of an object.
pub struct Field {
    pub(crate) name: &'static str,
    pub(crate) required: bool,
    pub(crate) nullable: bool,
    pub(crate) limits: &'static [Limit],
    /// Whether every value of its type is valid, and at most one level deep, so that validation
    /// need not look at it.
    pub(crate) is_inert: bool,
    /// What a request sends when the field is absent.
    pub(crate) default: Option<&'static Literal>,
}

impl Field {
    /// A field with this wire name.
    pub const fn new(
        name: &'static str,
        required: bool,
        nullable: bool,
        limits: &'static [Limit],
    ) -> Self {
        Field { name, required, nullable, limits, is_inert: false, default: None }
    }

    /// Gives it a default, if it has none yet.
    pub const fn or_default(self, default: &'static Option<Literal>) -> Self {
        if self.default.is_some() { self } else { Field { default: default.as_ref(), ..self } }
    }

    /// A field with no limits, whose type is valid by construction.
    pub const fn inert(name: &'static str, required: bool, nullable: bool) -> Self {
        Field { is_inert: true, ..Field::new(name, required, nullable, &[]) }
    }
}
