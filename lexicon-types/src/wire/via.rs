//! `via` and `with`: a type of the user's that goes on the wire as another.

use std::fmt::Display;
use std::str::FromStr;

use super::computed::Viewable;
use super::derived::scan::scan_and_validate;
use super::outline::Depth;
use super::ty::{Storage, Type};
use super::view::View;
use super::{Empty, Wire};
use crate::data::Nullable;
use crate::error::{Error, ErrorKind, Quoted, Result};
use crate::tape::{Cursor, Node};

/// One use of `via`. The derive writes a type that implements this.
pub trait Conversion: 'static {
    /// The user's type.
    type Value;
    /// The type that the value goes on the wire as.
    type Wire: Wire;

    /// Converts what has been read.
    fn from_wire(wire: Self::Wire) -> Result<Self::Value>;

    /// Converts what is to be written.
    fn to_wire(value: &Self::Value) -> Result<Self::Wire>;
}

/// A value that is read as its wire type and then converted. A failed conversion gets a path, as any error does.
pub struct Converted<C: Conversion>(C::Value);

#[diagnostic::do_not_recommend]
impl<C: Conversion> Wire for Converted<C> {
    const TYPE: Type = C::Wire::TYPE.stored(Storage::Converted);
    const NAMES: &'static [&'static str] = C::Wire::NAMES;
    type Outline<D: Depth> = <C::Wire as Wire>::Outline<D>;

    fn read(node: Node<'_>) -> Result<Self> {
        C::from_wire(node.read_and_validate()?).map(Converted)
    }

    fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
        C::from_wire(scan_and_validate(cursor)?).ok().map(Converted)
    }

    fn empty(kind: Empty) -> Option<Self> {
        C::from_wire(C::Wire::empty(kind)?).ok().map(Converted)
    }

    fn view(&self) -> View<'_> {
        View::Computed(self, 0)
    }

    fn __compute(&self, _: usize) -> Result<Box<dyn Viewable + '_>> {
        Self::compute_from(&self.0)
    }
}

/// A [`Converted`] inside any number of `Option`s, `Nullable`s and `Vec`s.
pub trait Through: Wire {
    /// The same wrappers around the user's type.
    type Value;
    /// The same wrappers around the wire type.
    type Wire: Wire;

    /// Unwraps what has been read.
    fn into_value(self) -> Self::Value;

    /// Converts what is to be written.
    fn to_wire(value: &Self::Value) -> Result<Self::Wire>;

    /// The view of `value`. It is `computed`, unless the value is absent or `null`.
    fn view_of<'a>(_value: &Self::Value, computed: View<'a>) -> View<'a> {
        computed
    }

    /// [`Wire::__compute`] for `value`.
    fn compute_from(value: &Self::Value) -> Result<Box<dyn Viewable>> {
        Ok(Box::new(Self::to_wire(value)?))
    }
}

impl<C: Conversion> Through for Converted<C> {
    type Value = C::Value;
    type Wire = C::Wire;

    fn into_value(self) -> C::Value {
        self.0
    }

    fn to_wire(value: &C::Value) -> Result<C::Wire> {
        C::to_wire(value)
    }
}

impl<T: Through> Through for Vec<T> {
    type Value = Vec<T::Value>;
    type Wire = Vec<T::Wire>;

    fn into_value(self) -> Self::Value {
        self.into_iter().map(T::into_value).collect()
    }

    fn to_wire(values: &Self::Value) -> Result<Self::Wire> {
        let convert = |(index, value)| T::to_wire(value).map_err(|error| error.in_item(index));
        values.iter().enumerate().map(convert).collect()
    }
}

impl<T: Through> Through for Option<T> {
    type Value = Option<T::Value>;
    type Wire = Option<T::Wire>;

    fn into_value(self) -> Self::Value {
        self.map(T::into_value)
    }

    fn to_wire(value: &Self::Value) -> Result<Self::Wire> {
        value.as_ref().map(T::to_wire).transpose()
    }

    fn view_of<'a>(value: &Self::Value, computed: View<'a>) -> View<'a> {
        if value.is_some() { computed } else { View::Absent }
    }
}

impl<T: Through> Through for Nullable<T> {
    type Value = Nullable<T::Value>;
    type Wire = Option<T::Wire>;

    fn into_value(self) -> Nullable<T::Value> {
        match self {
            Nullable::Absent => Nullable::Absent,
            Nullable::Null => Nullable::Null,
            Nullable::Value(value) => Nullable::Value(value.into_value()),
        }
    }

    fn to_wire(value: &Nullable<T::Value>) -> Result<Self::Wire> {
        value.value().map(T::to_wire).transpose()
    }

    fn view_of<'a>(value: &Nullable<T::Value>, computed: View<'a>) -> View<'a> {
        match value {
            Nullable::Absent => View::Absent,
            Nullable::Null => View::Null,
            Nullable::Value(_) => computed,
        }
    }
}

/// Stands for whether a field's type has `via` inside it.
pub struct HasVia<const VIA: bool>;

/// A bound that is met only by a type that can be built from its schema's default without failing.
#[diagnostic::on_unimplemented(
    message = "this field has no `…_or_default()`, since its type is converted by `via`",
    label = "converting the schema's default could fail",
    note = "give the default in Rust, as with `unwrap_or`"
)]
pub trait TakesDefault {}

#[diagnostic::do_not_recommend]
impl TakesDefault for HasVia<false> {}

/// What a function of a `with` module returns: the value, or a `Result` of it.
#[diagnostic::on_unimplemented(
    message = "this conversion gives `{Self}`, but `{T}` is needed",
    note = "`from_wire` takes the `via` type and `to_wire` a reference to yours; each returns the \
            other, or a `Result` of it whose error is `Display`"
)]
pub trait Outcome<T> {
    /// The value, or the failure as an error about the Rust type `name`.
    fn into_result(self, name: &str) -> Result<T>;
}

#[diagnostic::do_not_recommend]
impl<T> Outcome<T> for T {
    fn into_result(self, _: &str) -> Result<T> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T, E: Display> Outcome<T> for Result<T, E> {
    fn into_result(self, name: &str) -> Result<T> {
        self.map_err(|cause| {
            Error::new(ErrorKind::Conversion, format!("cannot convert this `{name}`: {cause}"))
        })
    }
}

/// A type that `via` converts with no `with`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `Display` and `FromStr`, so `via` cannot make text of it",
    note = "implement both, or name a module with `from_wire` and `to_wire` in `with = …`",
    note = "in a newtype, `via` can also stand on the field"
)]
pub trait Textual: Display + Sized {
    /// Parses the text, or returns the parser's message.
    fn parse(text: &str) -> Result<Self, String>;
}

#[diagnostic::do_not_recommend]
impl<T: Display + FromStr<Err: Display>> Textual for T {
    fn parse(text: &str) -> Result<T, String> {
        text.parse().map_err(|cause: T::Err| cause.to_string())
    }
}

/// A wire type that is text, so that a [`Textual`] type can be converted to it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `String` or a format, so `via` needs to be told how to convert",
    note = "name a module with `from_wire` and `to_wire` in `with = …`"
)]
pub trait WireText: Wire + AsRef<str> {}

#[diagnostic::do_not_recommend]
impl<T: Wire + AsRef<str>> WireText for T {}

/// The two functions of a conversion by `FromStr` and `Display`. The first takes the type's name.
pub type ByText<T, W> = (fn(W, &str) -> Result<T>, fn(&T) -> Result<W>);

/// Returns both functions from one call, so that a missing impl is one compile error and not two.
pub const fn by_text<T: Textual, W: WireText>() -> ByText<T, W> {
    let from_wire = |wire: W, name: &str| {
        T::parse(wire.as_ref()).map_err(|cause| {
            let found = format!("{}: {cause}", Quoted(wire.as_ref()));
            Error::expected(ErrorKind::Conversion, format_args!("a valid `{name}`"), found)
        })
    };
    (from_wire, |value| super::parse_name(&value.to_string()))
}
