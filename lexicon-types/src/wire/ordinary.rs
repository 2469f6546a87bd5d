//! [`Wire`] for the types that Rust programs have in place of `String`, `Vec` and `i64`.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::num::NonZero;
use std::rc::Rc;
use std::sync::Arc;

use chrono::{DateTime, FixedOffset, Utc};
use lexicon_schema::__private::Constraint;

use super::computed::{Viewable, Views};
use super::impls::leaf;
use super::outline::{Depth, Opaque};
use super::ty::{Storage, Type};
use super::view::View;
use super::{Empty, Wire};
use crate::error::{Error, ErrorKind, Result};
use crate::format::Datetime;
use crate::limit::Literal;
use crate::tape::{Cursor, Node};

leaf!(
    Box<str>,
    String::TYPE,
    |node| node.string().map(Into::into),
    |text| View::Str(text),
    |cursor| cursor.text().map(Into::into)
);
leaf!(
    Arc<str>,
    String::TYPE,
    |node| node.string().map(Into::into),
    |text| View::Str(text),
    |cursor| cursor.text().map(Into::into)
);
leaf!(
    Rc<str>,
    String::TYPE,
    |node| node.string().map(Into::into),
    |text| View::Str(text),
    |cursor| cursor.text().map(Into::into)
);
leaf!(
    Cow<'static, str>,
    String::TYPE,
    |node| String::read(node).map(Cow::Owned),
    |text| View::Str(text),
    |cursor| String::__scan(cursor).map(Cow::Owned)
);

macro_rules! pointers {
    ($($pointer:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Wire> Wire for $pointer<T> {
            const TYPE: Type = T::TYPE;
            const NAMES: &'static [&'static str] = T::NAMES;
            const __KEY: Option<&'static str> = T::__KEY;
            type Outline<D: Depth> = T::Outline<D>;

            #[inline]
            fn read(node: Node<'_>) -> Result<Self> {
                node.tape.spend(size_of::<T>())?;
                T::read(node).map($pointer::new)
            }

            #[inline]
            fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
                cursor.state().spend(size_of::<T>())?;
                T::__scan(cursor).map($pointer::new)
            }

            #[inline]
            fn empty(kind: Empty) -> Option<Self> {
                T::empty(kind).map($pointer::new)
            }

            #[inline]
            fn view(&self) -> View<'_> {
                T::view(self)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: Wire> Wire for $pointer<[T]> {
            const TYPE: Type = Vec::<T>::TYPE;
            type Outline<D: Depth> = T::Outline<D>;

            fn read(node: Node<'_>) -> Result<Self> {
                Vec::read(node).map(Into::into)
            }

            fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
                Vec::__scan(cursor).map(Into::into)
            }

            fn empty(kind: Empty) -> Option<Self> {
                Vec::empty(kind).map(Into::into)
            }

            fn view(&self) -> View<'_> {
                View::List(self, self.len())
            }

            fn child(&self, index: usize) -> View<'_> {
                self[index].view()
            }
        }
    )*};
}

pointers!(Box Arc Rc);

#[diagnostic::do_not_recommend]
impl<T: Wire, const N: usize> Wire for [T; N] {
    const TYPE: Type = Vec::<T>::TYPE.facts(&[
        (Constraint::MinLength.name(), Literal::Int(N as i64)),
        (Constraint::MaxLength.name(), Literal::Int(N as i64)),
    ]);
    type Outline<D: Depth> = T::Outline<D>;

    /// The array must have `N` items, so tolerant reading cannot set one aside.
    fn read(node: Node<'_>) -> Result<Self> {
        let wrong =
            |len| Error::expected(ErrorKind::Length, format_args!("exactly {N} items"), len);
        let items = node.items()?;
        if items.len() != N {
            return Err(wrong(node.written_len()));
        }
        let values =
            items.enumerate().map(|(i, item)| T::read(item).map_err(|error| error.in_item(i)));
        values.collect::<Result<Vec<T>>>()?.try_into().map_err(|all: Vec<T>| wrong(all.len()))
    }

    fn view(&self) -> View<'_> {
        View::List(self, N)
    }

    fn child(&self, index: usize) -> View<'_> {
        self[index].view()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Wire + Ord> Wire for BTreeSet<T> {
    const TYPE: Type = Vec::<T>::TYPE.stored(Storage::Respelt);
    type Outline<D: Depth> = T::Outline<D>;

    fn read(node: Node<'_>) -> Result<Self> {
        node.read_and_validate::<Vec<T>>().map(BTreeSet::from_iter)
    }

    fn empty(kind: Empty) -> Option<Self> {
        Vec::empty(kind).map(BTreeSet::from_iter)
    }

    fn view(&self) -> View<'_> {
        View::Computed(self, 0)
    }

    fn __compute(&self, _: usize) -> Result<Box<dyn Viewable + '_>> {
        Ok(Box::new(Views(self.iter().map(T::view).collect())))
    }
}

macro_rules! non_zero {
    ($($integer:ident)*) => {$(
        leaf!(
            NonZero<$integer>,
            $integer::TYPE.without_zero(),
            |node| NonZero::new($integer::read(node)?).ok_or_else(zero),
            |value| super::impls::integer(value.get() as i128),
            |cursor| NonZero::new($integer::__scan(cursor)?)
        );
    )*};
}

non_zero!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

#[cold]
fn zero() -> Error {
    Error::expected(ErrorKind::Range, "an integer other than 0", 0)
}

macro_rules! instants {
    ($($zone:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Wire for DateTime<$zone> {
            const TYPE: Type = Datetime::TYPE.stored(Storage::Respelt);
            type Outline<D: Depth> = Opaque;

            fn read(node: Node<'_>) -> Result<Self> {
                Datetime::read(node).map(Into::into)
            }

            fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
                Datetime::__scan(cursor).map(Into::into)
            }

            fn view(&self) -> View<'_> {
                View::Computed(self, 0)
            }

            fn __compute(&self, _: usize) -> Result<Box<dyn Viewable + '_>> {
                Ok(Box::new(Datetime::try_from(*self)?))
            }
        }
    )*};
}

instants!(Utc FixedOffset);
