//! Reading all of a struct's fields in one call.
//!
//! If generated code read each field with its own `?`, the compiler would check an early return, with
//! its drops, for every field of every struct. That was much of the build time of a large set of
//! schemas. So the fields are read as a tuple, by generic code that is checked once, here.
//!
//! Each move of a value takes its own room in a stack frame, above all in a debug build, and the frames
//! of a recursive type add up. So a large struct's fields are read into slots, each by a separate call,
//! and the struct is assembled in a frame that is not on the stack during the recursion.

use super::fields::Fields;
use super::shape::{Field, Shape};
use super::{Empty, Wire};
use crate::data::Extra;
use crate::error::Result;
use crate::tape::{Cursor, Node};

/// The most bytes of fields that are read without slots.
const SMALL: usize = if cfg!(debug_assertions) { 0 } else { 768 };

/// Reads an object that has `N` fields, and gives them to `build`.
#[inline(always)]
pub(super) fn read_fields<const N: usize, R: FieldTuple, T>(
    node: Node<'_>,
    shape: &'static Shape,
    build: impl FnOnce(R, Extra) -> T,
) -> Result<T> {
    let mut indices = [0; N];
    let fields = node.fields(shape, &mut indices)?;
    // This is `<= SMALL`, which clippy would call absurd in a debug build, where `SMALL` is 0.
    if const { size_of::<R>().saturating_sub(SMALL) == 0 } {
        direct(&fields, build)
    } else {
        by_slots(&fields, build)
    }
}

#[inline(always)]
fn direct<R: FieldTuple, T>(
    fields: &Fields<'_, '_>,
    build: impl FnOnce(R, Extra) -> T,
) -> Result<T> {
    Ok(build(R::read(fields, 0)?, fields.extra()?))
}

#[inline(never)]
fn by_slots<R: FieldTuple, T>(
    fields: &Fields<'_, '_>,
    build: impl FnOnce(R, Extra) -> T,
) -> Result<T> {
    let mut slots = R::slots();
    R::fill(&mut slots, fields, 0)?;
    assemble(&mut slots, fields.extra()?, build)
}

#[inline(never)]
fn assemble<R: FieldTuple, T>(
    slots: &mut R::Slots,
    extra: Extra,
    build: impl FnOnce(R, Extra) -> T,
) -> Result<T> {
    Ok(build(R::take(slots), extra))
}

#[inline(never)]
fn fill<T: Wire>(slot: &mut Option<T>, fields: &Fields<'_, '_>, index: usize) -> Result<()> {
    fields.get(index).map(|value| *slot = Some(value))
}

/// Reads the value of `field` into its `slot` with a cursor, or gives up if its key has come before.
#[cfg_attr(not(debug_assertions), inline(always))]
fn scan<'a, T: Wire>(
    slot: &mut Option<T>,
    field: &Field,
    cursor: &mut impl Cursor<'a>,
) -> Option<bool> {
    if slot.is_some() {
        return None;
    }
    let value =
        if field.nullable && cursor.null() { T::empty(Empty::Null) } else { T::__scan(cursor) };
    // The slot is empty, so there is nothing to drop.
    std::mem::forget(std::mem::replace(slot, value));
    slot.is_some().then_some(true)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn fill_absent<T: Wire>(slot: &mut Option<T>, field: &Field) -> Option<()> {
    if slot.is_none() && !field.required {
        *slot = T::empty(Empty::Absent);
    }
    slot.is_some().then_some(())
}

/// The types of some consecutive fields of a struct: a tuple of up to eight, or a [`Then`].
pub trait FieldTuple: Sized {
    /// An `Option` for each field.
    type Slots;

    /// Reads the fields from `first` on.
    fn read(fields: &Fields<'_, '_>, first: usize) -> Result<Self>;

    /// Empty slots.
    fn slots() -> Self::Slots;

    /// Reads the fields from `first` on into their slots.
    fn fill(slots: &mut Self::Slots, fields: &Fields<'_, '_>, first: usize) -> Result<()>;

    /// If one of `fields` is called `key`, reads it into its slot. Says whether one is.
    fn scan<'a>(
        slots: &mut Self::Slots,
        fields: &[Field],
        key: &[u8],
        cursor: &mut impl Cursor<'a>,
    ) -> Option<bool>;

    /// Fills the slots that are still empty, unless one of them is required.
    fn fill_absent(slots: &mut Self::Slots, fields: &[Field]) -> Option<()>;

    /// Takes the fields from slots that have all been filled.
    fn take(slots: &mut Self::Slots) -> Self;
}

/// Eight fields, and then the rest.
pub struct Then<A, B>(pub A, pub B);

impl<A: FieldTuple, B: FieldTuple> FieldTuple for Then<A, B> {
    type Slots = (A::Slots, B::Slots);

    #[inline(always)]
    fn read(fields: &Fields<'_, '_>, first: usize) -> Result<Self> {
        Ok(Then(A::read(fields, first)?, B::read(fields, first + 8)?))
    }

    #[inline]
    fn slots() -> Self::Slots {
        (A::slots(), B::slots())
    }

    #[inline]
    fn fill(slots: &mut Self::Slots, fields: &Fields<'_, '_>, first: usize) -> Result<()> {
        A::fill(&mut slots.0, fields, first)?;
        B::fill(&mut slots.1, fields, first + 8)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan<'a>(
        slots: &mut Self::Slots,
        fields: &[Field],
        key: &[u8],
        cursor: &mut impl Cursor<'a>,
    ) -> Option<bool> {
        Some(
            A::scan(&mut slots.0, fields, key, cursor)?
                || B::scan(&mut slots.1, &fields[8..], key, cursor)?,
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill_absent(slots: &mut Self::Slots, fields: &[Field]) -> Option<()> {
        A::fill_absent(&mut slots.0, fields)?;
        B::fill_absent(&mut slots.1, &fields[8..])
    }

    #[inline]
    fn take(slots: &mut Self::Slots) -> Self {
        Then(A::take(&mut slots.0), B::take(&mut slots.1))
    }
}

macro_rules! field_tuples {
    ($(($($field:ident $offset:tt)*))*) => {$(
        #[allow(unused_variables, clippy::unused_unit, reason = "the empty tuple has no use for them")]
        impl<$($field: Wire),*> FieldTuple for ($($field,)*) {
            type Slots = ($(Option<$field>,)*);

            #[inline(always)]
            fn read(fields: &Fields<'_, '_>, first: usize) -> Result<Self> {
                Ok(($(fields.get::<$field>(first + $offset)?,)*))
            }

            #[inline]
            fn slots() -> Self::Slots {
                ($(None::<$field>,)*)
            }

            #[inline]
            fn fill(slots: &mut Self::Slots, fields: &Fields<'_, '_>, first: usize) -> Result<()> {
                $(fill(&mut slots.$offset, fields, first + $offset)?;)*
                Ok(())
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn scan<'a>(
                slots: &mut Self::Slots,
                fields: &[Field],
                key: &[u8],
                cursor: &mut impl Cursor<'a>,
            ) -> Option<bool> {
                $(if fields[$offset].is_named(key) {
                    return scan(&mut slots.$offset, &fields[$offset], cursor);
                })*
                Some(false)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn fill_absent(slots: &mut Self::Slots, fields: &[Field]) -> Option<()> {
                $(fill_absent(&mut slots.$offset, &fields[$offset])?;)*
                Some(())
            }

            #[inline]
            fn take(slots: &mut Self::Slots) -> Self {
                ($(slots.$offset.take().expect("every slot has been filled"),)*)
            }
        }
    )*};
}

field_tuples! {
    ()
    (A 0)
    (A 0 B 1)
    (A 0 B 1 C 2)
    (A 0 B 1 C 2 D 3)
    (A 0 B 1 C 2 D 3 E 4)
    (A 0 B 1 C 2 D 3 E 4 F 5)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7)
}
