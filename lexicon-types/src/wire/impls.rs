//! [`Wire`] for the standard library's types and the string formats.

use lexicon_schema::Format;

use super::Wire;
use super::view::View;
use crate::codec::node::{Node, Sort};
use crate::describe::outline::Depth;
use crate::describe::ty::{Kind, Literal, Presence, Type};
use crate::error::{Error, ErrorKind, Result};
use crate::flexicon::{AnyIdentifier, ApHandle, ApIdentifier, ApUri, Semver, VersionedNsid};
use crate::{
    AtIdentifier, AtUri, Cid, Datetime, Did, Handle, Language, Lax, Nsid, Nullable, RecordKey, Tid,
    Uri,
};

/// Implements `Wire` for a type with no parts.
macro_rules! leaf {
    ($ty:ty, $described:expr, |$node:ident| $read:expr, |$value:ident| $view:expr) => {
        #[diagnostic::do_not_recommend]
        impl $crate::wire::Wire for $ty {
            const TYPE: Type = $described;
            type Outline<D: $crate::__private::Depth> = $crate::__private::Opaque;

            #[inline]
            fn read($node: $crate::__private::Node<'_>) -> $crate::Result<Self> {
                $read
            }

            #[inline]
            fn view(&self) -> View<'_> {
                let $value = self;
                $view
            }
        }
    };
}

pub(crate) use leaf;

leaf!(bool, Type::new(Kind::Boolean), |node| node.boolean(), |value| View::Bool(*value));
leaf!(i64, Type::new(Kind::Integer), |node| node.integer(), |value| View::Int(*value));
leaf!(String, Type::new(Kind::String), |node| node.string().map(Into::into), |v| View::Str(v));
leaf!(Box<str>, Type::new(Kind::String), |node| node.string().map(Into::into), |v| View::Str(v));
leaf!(
    (),
    Type::new(Kind::Null),
    |node| if node.sort() == Sort::Null { Ok(()) } else { Err(node.mismatch("null")) },
    |_value| View::Null
);

macro_rules! integers {
    ($($ty:ident $min:expr, $max:expr;)*) => {$(
        leaf!(
            $ty,
            Type::integer($min, $max),
            |node| {
                let value = node.integer()?;
                value.try_into().map_err(|_| narrow(value, $ty::MIN as i128, $ty::MAX as i128))
            },
            |value| i64::try_from(*value as i128).map_or(View::Overflow(*value as u64), View::Int)
        );
    )*};
}

// An exported schema must not depend on the platform, so `usize` and `isize` count as 64 bits.
integers! {
    i8 i8::MIN as i64, i8::MAX as i64;
    i16 i16::MIN as i64, i16::MAX as i64;
    i32 i32::MIN as i64, i32::MAX as i64;
    isize i64::MIN, i64::MAX;
    u8 0, u8::MAX as i64;
    u16 0, u16::MAX as i64;
    u32 0, u32::MAX as i64;
    u64 0, i64::MAX;
    usize 0, i64::MAX;
}

#[cold]
fn narrow(value: i64, min: i128, max: i128) -> Error {
    Error::expected(ErrorKind::Range, format_args!("an integer from {min} to {max}"), value)
}

macro_rules! formats {
    ($($name:ident),*) => {$(
        leaf!(
            $name,
            Type::new(Kind::String).facts(&[("format", Literal::Str(Format::$name.name()))]),
            |node| Ok(node.string()?.parse()?),
            |value| View::Str(value.as_str())
        );
        leaf!(Lax<$name>, $name::TYPE, |node| Ok(node.string()?.parse()?), |value| match value {
            Lax::Valid(value) => value.view(),
            Lax::Invalid(text) => View::Unchecked(Format::$name, text),
        });
    )*};
}

formats!(AtIdentifier, AtUri, Cid, Datetime, Did, Handle, Language, Nsid, RecordKey, Tid, Uri);
formats!(AnyIdentifier, ApHandle, ApIdentifier, ApUri, Semver, VersionedNsid);

#[diagnostic::do_not_recommend]
impl<T: Wire> Wire for Vec<T> {
    const TYPE: Type = Type::new(Kind::Array).items(&T::TYPE);
    type Outline<D: Depth> = T::Outline<D>;

    fn read(node: Node<'_>) -> Result<Self> {
        let items = node.items()?;
        // An item takes one byte of input, but perhaps a kilobyte as a `T`.
        let mut values = Vec::with_capacity(items.len().min((1 << 16) / size_of::<T>().max(1)));
        for (index, item) in items.enumerate() {
            match T::read(item) {
                Ok(value) => values.push(value),
                Err(error) => return Err(error.in_item(index)),
            }
        }
        Ok(values)
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::List(self, self.len())
    }

    #[inline]
    fn child(&self, index: usize) -> View<'_> {
        self[index].view()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Wire> Wire for Box<T> {
    const TYPE: Type = T::TYPE;
    const NAMES: &'static [&'static str] = T::NAMES;
    type Outline<D: Depth> = T::Outline<D>;

    #[inline]
    fn read(node: Node<'_>) -> Result<Self> {
        T::read(node).map(Box::new)
    }

    #[inline]
    fn empty(null: bool) -> Option<Self> {
        T::empty(null).map(Box::new)
    }

    #[inline]
    fn view(&self) -> View<'_> {
        T::view(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Wire> Wire for Option<T> {
    const TYPE: Type = T::TYPE.wrapped(Presence::Optional);
    type Outline<D: Depth> = T::Outline<D>;

    #[inline]
    fn read(node: Node<'_>) -> Result<Self> {
        T::read(node).map(Some)
    }

    #[inline]
    fn empty(_null: bool) -> Option<Self> {
        Some(None)
    }

    #[inline]
    fn view(&self) -> View<'_> {
        self.as_ref().map_or(View::Absent, T::view)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Wire> Wire for Nullable<T> {
    const TYPE: Type = T::TYPE.wrapped(Presence::ThreeState);
    type Outline<D: Depth> = T::Outline<D>;

    #[inline]
    fn read(node: Node<'_>) -> Result<Self> {
        T::read(node).map(Nullable::Value)
    }

    #[inline]
    fn empty(null: bool) -> Option<Self> {
        Some(if null { Nullable::Null } else { Nullable::Absent })
    }

    #[inline]
    fn view(&self) -> View<'_> {
        match self {
            Nullable::Absent => View::Absent,
            Nullable::Null => View::Null,
            Nullable::Value(value) => value.view(),
        }
    }
}
