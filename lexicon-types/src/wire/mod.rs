//! The one trait that generated code implements.
//!
//! A type says how to build itself from a [`Node`] of decoded input, and how to show itself as a
//! [`View`]. Every reader, writer and validator works on those two alone, and is written once,
//! here, however many schemas a program has.
//!
//! A bound on `Codec` brings the members of `Wire` into a user's scope, where they could clash with the
//! user's names. So the name of each new member starts with `__`.

mod ahead;
pub(crate) mod computed;
mod data;
pub(crate) mod derived;
pub(crate) mod equality;
pub(crate) mod fields;
pub(crate) mod impls;
mod ordinary;
pub(crate) mod outline;
pub(crate) mod scan;
pub(crate) mod shape;
pub(crate) mod source;
pub(crate) mod tuple;
pub(crate) mod ty;
pub(crate) mod validate;
pub(crate) mod via;
pub(crate) mod view;
pub(crate) mod write;

use self::computed::Viewable;
use self::derived::DerivedFields;
use self::derived::scan::{Inherited, scan_field, scan_within};
use self::fields::Fields;
use self::outline::{Depth, Outlined};
use self::shape::{Field, Shape};
use self::source::Source;
use self::ty::Type;
use self::validate::first_violation_in_input;
use self::view::View;
use crate::data::Nullable;
use crate::error::Result;
use crate::limit::{Limit, Literal};
use crate::options::{Mode, ReadOptions};
use crate::tape::{Cursor, Node, Tape, Token};

/// A type that has a place in a schema.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no Lexicon type",
    label = "not a Lexicon type",
    note = "a field is a `bool`, an integer, a `String`, a format or data type of `lexicon_types`, \
            a type from `lexicon!` or `#[derive(Lexicon)]`, or a `Vec`, `Box`, `Option` or \
            `Nullable` of one",
    note = "Lexicon has no floats, maps or tuples: use a scaled integer, a `Vec` of objects, or a \
            struct",
    note = "for a time use `Datetime`, and for any JSON object `Object`"
)]
pub trait Wire: Sized + 'static {
    /// How this type appears in a schema.
    const TYPE: Type;

    /// A struct's fields.
    const SHAPE: &'static Shape = Shape::EMPTY;

    /// A union's `$type`s, or a string enum's values, in the order of its variants.
    const NAMES: &'static [&'static str] = &[];

    /// A record's `key`.
    const __KEY: Option<&'static str> = None;

    /// For a union whose variants may be records, the `key` of each variant.
    const __KEYS: &'static [Option<&'static str>] = &[];

    /// The derived types inside this type, down to `D` levels.
    type Outline<D: Depth>: Outlined;

    /// Builds a value from a tape. Shapes, formats and `$type`s are checked here, and limits afterwards.
    fn read(node: Node<'_>) -> Result<Self>;

    /// Builds a value from a tape or a cursor. If a type overrides this method, its `read` calls it.
    #[inline(always)]
    fn __take<S: Source>(source: S) -> Result<Self, S::Error> {
        source.by_node()
    }

    /// Reads a union's variant of this type. Generated code calls this to have the type inferred.
    #[inline(always)]
    fn __variant<S: Source>(source: S) -> Result<Self, S::Error> {
        source.value()
    }

    /// Builds from a cursor the value that [`read`](Self::read) would build, or gives up with `None`.
    #[inline(always)]
    fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
        Self::__take(cursor).ok()
    }

    /// Reads a field of this type.
    #[inline]
    fn field(fields: &Fields<'_, '_>, index: usize) -> Result<Self> {
        fields.get(index)
    }

    /// Reads a field of this type, and checks the formats and enums that the type does not enforce.
    #[inline]
    fn __shaped_field(fields: &Fields<'_, '_>, index: usize) -> Result<Self> {
        fields.get_shaped(index)
    }

    /// Reads a derived struct's field of this type.
    #[inline]
    fn __derived_field(fields: &DerivedFields<'_, '_>, index: usize) -> Result<Self> {
        fields.get(index)
    }

    /// Reads the contents of a derived newtype that has these `limits`.
    #[inline]
    fn __read_within(node: Node<'_>, limits: &'static [Limit]) -> Result<Self> {
        node.read_within(limits)
    }

    /// Reads a derived struct's field of this type into its `slot`, with a cursor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn __scan_field<'a>(
        slot: &mut Option<Self>,
        field: &Field,
        inherited: Inherited,
        cursor: &mut impl Cursor<'a>,
    ) -> Option<bool> {
        scan_field(slot, field, inherited, cursor)
    }

    /// The value of a derived struct's field once a cursor has read the object, unless the field is missing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn __scanned_field(slot: Option<Self>, field: &Field) -> Option<Self> {
        match slot {
            None if !field.required => Self::empty(Empty::Absent),
            slot => slot,
        }
    }

    /// As [`__read_within`](Self::__read_within), with a cursor.
    #[inline]
    fn __scan_within<'a>(cursor: &mut impl Cursor<'a>, limits: &'static [Limit]) -> Option<Self> {
        scan_within(cursor, limits)
    }

    /// The value of a field that has none in the input, if this type has such a value.
    #[inline]
    fn empty(_kind: Empty) -> Option<Self> {
        None
    }

    /// Shows one level of the value.
    fn view(&self) -> View<'_>;

    /// Shows the field, item or variant at `index`, for a value whose view has it as the parent.
    #[inline]
    fn child(&self, _index: usize) -> View<'_> {
        View::Absent
    }

    /// Computes the wire form of a part that this value shows as [`View::Computed`].
    #[inline]
    fn __compute(&self, _index: usize) -> Result<Box<dyn Viewable + '_>> {
        unreachable!()
    }
}

/// A way for a field to have no value.
#[derive(Clone, Copy, PartialEq)]
pub enum Empty {
    /// The key is not in the input.
    Absent,
    /// The field is nullable, and the input has `null`.
    Null,
    /// The field is a required array, and tolerant reading has found `null`.
    NoItems,
}

/// Reads a tape, and checks the value as the tape's mode says.
#[inline(always)]
pub(crate) fn decode<T: Wire>(tape: &mut Tape<'_>) -> Result<T> {
    let budget = tape.budget();
    loop {
        let value = T::read(tape.root());
        match &value {
            Ok(value) if tape.options.mode.__checks_limits() => {
                tape.verdict(first_violation_in_input(value.view(), &[], tape.options.mode))?;
            }
            Ok(_) if tape.has_kept_faults() && tape.start_again(budget)? => continue,
            _ => {}
        }
        return value;
    }
}

/// The type of a field that may have no value: `Option` or `Nullable`.
pub trait Optional {
    /// The type of the value.
    type Value: Wire;

    /// The value, if there is one.
    fn value(&self) -> Option<&Self::Value>;
}

impl<T: Wire> Optional for Option<T> {
    type Value = T;

    fn value(&self) -> Option<&T> {
        self.as_ref()
    }
}

impl<T: Wire> Optional for Nullable<T> {
    type Value = T;

    fn value(&self) -> Option<&T> {
        Nullable::value(self)
    }
}

/// A field's value, or its schema's default.
pub fn or_default<F: Optional<Value: Clone>>(field: &F, default: Literal) -> F::Value {
    field.value().cloned().unwrap_or_else(|| {
        let tape = Tape::single(default.view().plain().token(), &Mode::Lenient.into());
        Wire::read(tape.root()).expect("the macros check a default against its type")
    })
}

/// Reads a string enum from its text.
pub fn parse_name<T: Wire>(text: &str) -> Result<T> {
    T::read(Tape::single(Token::Str(text), &ReadOptions::new()).root())
}
