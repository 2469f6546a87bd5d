//! The constant table that describes a struct's fields.

use super::Wire;
use crate::limit::{Limit, Literal, ObjectLimits, object_limits};
use crate::tape::{Flags, Keys};

/// The fields of an object.
pub struct Shape {
    /// The `$type` that the object always carries: a record's NSID.
    pub(crate) tag: Option<&'static str>,
    pub(crate) fields: &'static [Field],
    /// The indices of the fields, in DAG-CBOR's order.
    pub(crate) sorted: &'static [u32],
    pub(crate) limits: LimitSource,
    /// Whether a field's name needs an escape in JSON.
    pub(crate) has_escaped_names: bool,
    /// Whether a field has a name that the data model reserves, such as `$type`.
    pub(crate) has_reserved_names: bool,
    /// The flags that the fields are read with.
    pub(crate) flags: Flags,
}

/// Where the limits of a struct's fields come from.
#[derive(Clone, Copy)]
pub(crate) enum LimitSource {
    /// Each field has all of its own. `lexicon!` writes such structs.
    Fields,
    /// The fields have them, from the struct's `schema = "…"` file. The function gives the limits of the
    /// whole def, which may have further properties.
    File(fn() -> &'static [Limit]),
    /// The value that encloses the struct may give limits from a file, in place of the fields' own.
    Enclosing,
}

impl Shape {
    pub(crate) const EMPTY: &Shape = &Shape::new(None, &[], &[]);

    /// A shape with these fields.
    pub const fn new(
        tag: Option<&'static str>,
        fields: &'static [Field],
        sorted: &'static [u32],
    ) -> Self {
        Shape {
            tag,
            fields,
            sorted,
            limits: LimitSource::Fields,
            has_escaped_names: false,
            has_reserved_names: false,
            flags: Flags::HAS_EXTRA,
        }
    }

    /// The field at `index`.
    #[inline(always)]
    pub const fn field(&self, index: usize) -> &'static Field {
        &self.fields[index]
    }

    /// Whether the writers can use their unrolled loop for this struct.
    pub(super) const fn can_be_unrolled(&self) -> bool {
        matches!(self.fields.len(), 1..=UNROLLED) && !self.has_escaped_names
    }

    /// Says that a field's name needs an escape in JSON.
    pub const fn with_escaped_names(self) -> Self {
        Shape { has_escaped_names: true, ..self }
    }

    /// Says that a field is called `$type`, `$link` or `$bytes`.
    pub const fn with_reserved_names(self) -> Self {
        Shape { has_reserved_names: true, ..self }
    }

    /// Says that the struct keeps no unknown fields.
    pub const fn without_extra(self) -> Self {
        Shape { flags: self.flags.without(Flags::HAS_EXTRA), ..self }
    }

    /// Says which formats of a strong ref the `lax` option names.
    pub const fn with_lax_refs(self, uri: bool, cid: bool) -> Self {
        Shape { flags: self.flags.set(Flags::LAX_URI, uri).set(Flags::LAX_CID, cid), ..self }
    }

    /// Says that the struct names a schema file, in which its def has these limits.
    pub const fn with_file(self, def: fn() -> &'static [Limit]) -> Self {
        Shape { limits: LimitSource::File(def), ..self }
    }

    /// Says that the struct is derived with no file, and so takes limits from the value that encloses it.
    pub const fn inheriting(self) -> Self {
        Shape { limits: LimitSource::Enclosing, ..self }
    }

    /// The limits that take the place of the fields' own, given the `outer` limits that the enclosing value
    /// has for the struct.
    #[inline]
    pub(crate) fn inherited(&self, outer: &[Limit]) -> Option<&'static ObjectLimits> {
        match self.limits {
            LimitSource::Enclosing => object_limits(outer),
            LimitSource::Fields | LimitSource::File(_) => None,
        }
    }

    /// What a schema file says of the struct: its own file, or the one that it has `inherited` from.
    pub(crate) fn in_file(
        &self,
        inherited: Option<&'static ObjectLimits>,
    ) -> Option<&'static ObjectLimits> {
        match self.limits {
            LimitSource::File(def) => object_limits(def()),
            LimitSource::Fields | LimitSource::Enclosing => inherited,
        }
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

/// Whether a struct has an empty `extra`, and no field with a reserved name.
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
    /// Whether every value of the field's type is valid and at most one level deep, so that validation
    /// can skip the field.
    pub(crate) is_always_valid: bool,
    /// Whether serde's `default` or `skip_serializing_if` can make its value differ from the input's.
    pub(crate) is_respelt: bool,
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
        Field {
            name,
            required,
            nullable,
            limits,
            is_always_valid: false,
            is_respelt: false,
            default: None,
        }
    }

    /// A required field that is not nullable and has no limits.
    pub(crate) const fn required(name: &'static str) -> Self {
        Field {
            required: true,
            nullable: false,
            name,
            limits: &[],
            is_always_valid: false,
            is_respelt: false,
            default: None,
        }
    }

    /// Whether `key` is the field's name.
    #[inline(always)]
    pub fn is_named(&self, key: &[u8]) -> bool {
        key == self.name.as_bytes()
    }

    /// Says that the field's value can differ from the input's.
    pub const fn respelt(self) -> Self {
        Field { is_respelt: true, ..self }
    }

    /// The field's limits: those that its struct has `inherited`, or else its own.
    #[inline]
    pub(crate) fn limits(&self, inherited: Option<&ObjectLimits>) -> &'static [Limit] {
        inherited.and_then(|object| object.of_property(self.name)).unwrap_or(self.limits)
    }

    /// Gives the field a default, if it has none yet.
    pub const fn or_default(self, default: &'static Option<Literal>) -> Self {
        if self.default.is_some() { self } else { Field { default: default.as_ref(), ..self } }
    }

    /// A field with no limits, whose type is valid by construction.
    pub const fn always_valid(name: &'static str, required: bool, nullable: bool) -> Self {
        Field { is_always_valid: true, ..Field::new(name, required, nullable, &[]) }
    }
}
