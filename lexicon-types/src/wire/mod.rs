//! The one trait that generated code implements.
//!
//! A type says how to build itself from a [`Node`] of decoded input, and how to show itself as a
//! [`View`]. Every reader, writer and validator works on those two alone, and is written once,
//! here, however many schemas a program has.

pub(crate) mod equality;
pub(crate) mod impls;
mod macros;
pub(crate) mod shape;
pub(crate) mod tuple;
pub(crate) mod view;

use self::shape::Shape;
use self::view::View;
use crate::codec::fields::Fields;
use crate::codec::node::Node;
use crate::codec::tape::{Tape, Token};
use crate::describe::outline::{Depth, Outlined};
use crate::describe::ty::{Literal, Type};
use crate::{Nullable, Result};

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
    /// How it appears in a schema.
    const TYPE: Type;

    /// A struct's fields.
    const SHAPE: &'static Shape = Shape::EMPTY;

    /// A union's `$type`s, or a string enum's values, in the order of its variants.
    const NAMES: &'static [&'static str] = &[];

    /// The derived types inside it, `D` levels down.
    type Outline<D: Depth>: Outlined;

    /// Builds a value, checking all but limits.
    fn read(node: Node<'_>) -> Result<Self>;

    /// Reads a field of this type.
    #[inline]
    fn field(fields: &Fields<'_, '_>, index: usize) -> Result<Self> {
        fields.get(index)
    }

    /// The value of a field that is absent, or that is nullable and `null`.
    #[inline]
    fn empty(_null: bool) -> Option<Self> {
        None
    }

    /// Shows the value.
    fn view(&self) -> View<'_>;

    /// Shows a part of a value whose view names it as a parent.
    #[inline]
    fn child(&self, _index: usize) -> View<'_> {
        View::Absent
    }
}

/// A field that may hold no value.
pub trait Optional {
    /// What it holds otherwise.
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
        let tape = Tape::single(default.view().into());
        Wire::read(tape.root()).expect("the macros check a default against its type")
    })
}

/// Reads a string enum from its text.
pub fn parse_name<T: Wire>(text: &str) -> Result<T> {
    T::read(Tape::single(Token::Str(text)).root())
}
