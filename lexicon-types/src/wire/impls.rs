//! [`Wire`] for the standard library's types and the string formats.

use lexicon_schema::Nsid;

use super::outline::Depth;
use super::ty::{Kind, Presence, Type};
use super::view::View;
use super::{Empty, Wire};
use crate::data::Nullable;
use crate::error::{Error, ErrorKind, Result};
use crate::format::{
    AtIdentifier, AtUri, Cid, Datetime, Did, Handle, Language, RecordKey, SpaceRef, Tid, Uri,
};
use crate::tape::{Cursor, DataType, Node};

/// Implements `Wire` for a type with no parts, from its `TYPE` and the bodies of `read`, `view` and `__scan`.
macro_rules! leaf {
    ($ty:ty, $described:expr, |$node:ident| $read:expr, |$value:ident| $view:expr $(, |$cursor:ident| $scan:expr)?) => {
        #[diagnostic::do_not_recommend]
        impl $crate::wire::Wire for $ty {
            const TYPE: $crate::wire::ty::Type = $described;
            type Outline<D: $crate::wire::outline::Depth> = $crate::wire::outline::Opaque;

            #[inline]
            fn read($node: $crate::tape::Node<'_>) -> $crate::error::Result<Self> {
                $read
            }

            $(#[inline]
            fn __scan<'a>($cursor: &mut impl $crate::tape::Cursor<'a>) -> Option<Self> {
                $scan
            })?

            #[inline]
            fn view(&self) -> View<'_> {
                let $value = self;
                $view
            }
        }
    };
}

pub(crate) use leaf;

leaf!(
    bool,
    Type::new(Kind::Boolean),
    |node| node.boolean(),
    |value| View::Bool(*value),
    |cursor| cursor.boolean()
);
leaf!(i64, Type::new(Kind::Integer), |node| node.integer(), |value| View::Int(*value), |cursor| {
    cursor.integer()
});
leaf!(
    String,
    Type::new(Kind::String),
    |node| node.string().map(Into::into),
    |v| View::Str(v),
    |cursor| cursor.text().map(Into::into)
);
leaf!(
    (),
    Type::new(Kind::Null),
    |node| if node.data_type() == DataType::Null { Ok(()) } else { Err(node.mismatch("null")) },
    |_value| View::Null
);

macro_rules! integers {
    ($($ty:ident $min:expr, $max:expr;)*) => {$(
        leaf!(
            $ty,
            Type::integer($min, $max),
            |node| {
                let value = node.integer()?;
                value.try_into().map_err(|_| out_of_range(value, $ty::MIN as i128, $ty::MAX as i128))
            },
            |value| integer(*value as i128),
            |cursor| cursor.integer()?.try_into().ok()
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

#[inline]
pub(super) fn integer(value: i128) -> View<'static> {
    i64::try_from(value).map_or(View::Overflow(value as u64), View::Int)
}

/// The error for an integer that does not fit a Rust type.
#[cold]
fn out_of_range(value: i64, min: i128, max: i128) -> Error {
    Error::expected(ErrorKind::Range, format_args!("an integer from {min} to {max}"), value)
}

/// Implements `Wire` for format types, and for `Lax` of each.
macro_rules! formats {
    ($($name:ident),*) => {$(
        const _: () = {
            use lexicon_schema::Format;
            use $crate::format::Lax;
            use $crate::limit::Literal;
            use $crate::wire::ty::{Kind, Type};
            use $crate::wire::view::View;

            $crate::wire::impls::leaf!(
                $name,
                Type::new(Kind::String).facts(&[("format", Literal::Str(Format::$name.name()))]),
                |node| Ok(node.string()?.parse()?),
                |value| View::Str(value.as_str()),
                |cursor| cursor.text()?.parse().ok()
            );
            $crate::wire::impls::leaf!(Lax<$name>, $name::TYPE, |node| Ok(node.string()?.parse()?), |value| match value {
                Lax::Valid(value) => value.view(),
                Lax::Invalid(text) => View::Unchecked(Format::$name, text),
            }, |cursor| cursor.text()?.parse().ok());
        };
    )*};
}

pub(crate) use formats;

formats!(AtIdentifier, AtUri, Cid, Datetime, Did, Handle, Language, Nsid, RecordKey, Tid, Uri);
formats!(SpaceRef);

#[diagnostic::do_not_recommend]
impl<T: Wire> Wire for Vec<T> {
    const TYPE: Type = Type::new(Kind::Array).items(&T::TYPE);
    type Outline<D: Depth> = T::Outline<D>;

    fn read(node: Node<'_>) -> Result<Self> {
        let items = node.items()?;
        let mut values = node.list(items.len())?;
        for (index, item) in items.enumerate() {
            if let Err(error) = T::read(item).map(|value| values.push(value)) {
                item.set_aside(error).map_err(|error| error.in_item(index))?;
            }
        }
        Ok(values)
    }

    fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
        let (mut array, len) = cursor.array()?;
        let mut values = Vec::new();
        while cursor.item(&mut array)? {
            if values.len() == values.capacity() {
                // CBOR gives the length at the start. For JSON the list grows from one item, and faster
                // if the items are large, since each growth may copy them all.
                let factor = if size_of::<T>() > 1024 { 3 } else { 1 };
                let more = len.unwrap_or((values.len() * factor).max(1));
                cursor.state().spend(more.checked_mul(size_of::<T>())?)?;
                values.reserve_exact(more);
            }
            values.push(T::__scan(cursor)?);
        }
        Some(values)
    }

    #[inline]
    fn empty(kind: Empty) -> Option<Self> {
        (kind == Empty::NoItems).then(Vec::new)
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
impl<T: Wire> Wire for Option<T> {
    const TYPE: Type = T::TYPE.wrapped(Presence::Optional);
    type Outline<D: Depth> = T::Outline<D>;

    #[inline]
    fn read(node: Node<'_>) -> Result<Self> {
        T::read(node).map(Some)
    }

    #[inline]
    fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
        T::__scan(cursor).map(Some)
    }

    #[inline]
    fn empty(kind: Empty) -> Option<Self> {
        (kind != Empty::NoItems).then_some(None)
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
    fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
        T::__scan(cursor).map(Nullable::Value)
    }

    #[inline]
    fn empty(kind: Empty) -> Option<Self> {
        Some(if kind == Empty::Null { Nullable::Null } else { Nullable::Absent })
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
