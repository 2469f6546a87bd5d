//! What a struct or a union is read from: a node of a tape, or a cursor.
//!
//! `Source` hides the difference, so generated code has one function that builds the type from both.

use super::Wire;
use super::data::{as_unknown_variant, faulty_item};
use super::scan::scan_object;
use super::tuple::{FieldTuple, read_fields};
use crate::data::{Extra, Object};
use crate::error::{Error, Result};
use crate::tape::{Cursor, Node, Openness};

/// One value of the input.
pub trait Source: Sized {
    /// Why the value could not be read.
    type Error;

    /// Reads the value as a `T`.
    fn value<T: Wire>(self) -> Result<T, Self::Error>;

    /// Reads the value as a `T` that can only be read from a node.
    fn by_node<T: Wire>(self) -> Result<T, Self::Error>;

    /// Reads an object that has `N` fields, and gives them to `build`.
    fn object<const N: usize, R: FieldTuple, T: Wire>(
        self,
        build: impl FnOnce(R, Extra) -> T,
    ) -> Result<T, Self::Error>;

    /// Reads a union. `known` reads a variant, given the index of the variant's `$type` in `T::NAMES`.
    /// `unknown` wraps any other variant, if the union is open.
    fn union<T: Wire>(
        self,
        unknown: Option<fn(Object) -> T>,
        known: impl FnOnce(usize, Self) -> Result<T, Self::Error>,
    ) -> Result<T, Self::Error>;
}

impl Source for Node<'_> {
    type Error = Error;

    #[inline(always)]
    fn value<T: Wire>(self) -> Result<T> {
        T::read(self)
    }

    #[inline(always)]
    fn by_node<T: Wire>(self) -> Result<T> {
        T::read(self)
    }

    #[inline(always)]
    fn object<const N: usize, R: FieldTuple, T: Wire>(
        self,
        build: impl FnOnce(R, Extra) -> T,
    ) -> Result<T> {
        read_fields::<N, R, T>(self, T::SHAPE, build)
    }

    #[inline(always)]
    fn union<T: Wire>(
        self,
        unknown: Option<fn(Object) -> T>,
        known: impl FnOnce(usize, Self) -> Result<T>,
    ) -> Result<T> {
        let Some(unknown) = unknown else {
            let (index, node) = self.variant(T::NAMES, Openness::Closed)?;
            return known(index, node);
        };
        let object = match self.variant(T::NAMES, Openness::Open) {
            Err(error) => faulty_item(self, error),
            Ok((index, node)) if index == T::NAMES.len() => Object::read(node),
            Ok((index, node)) => match known(index, node) {
                Err(error) => as_unknown_variant(node, error),
                value => return value,
            },
        };
        object.map(unknown)
    }
}

/// A cursor has given up.
pub struct GaveUp;

impl<'a, C: Cursor<'a>> Source for &mut C {
    type Error = GaveUp;

    #[inline(always)]
    fn value<T: Wire>(self) -> Result<T, GaveUp> {
        T::__scan(self).ok_or(GaveUp)
    }

    #[inline(always)]
    fn by_node<T: Wire>(self) -> Result<T, GaveUp> {
        self.by_tape(&T::read).ok_or(GaveUp)
    }

    #[inline(always)]
    fn object<const N: usize, R: FieldTuple, T: Wire>(
        self,
        build: impl FnOnce(R, Extra) -> T,
    ) -> Result<T, GaveUp> {
        // A field called `$type` has rules of its own, which only the tape's reader knows.
        if const { T::SHAPE.has_reserved_names } {
            return self.by_node();
        }
        scan_object(self, T::SHAPE, build).ok_or(GaveUp)
    }

    #[inline]
    fn union<T: Wire>(
        self,
        _: Option<fn(Object) -> T>,
        known: impl FnOnce(usize, Self) -> Result<T, GaveUp>,
    ) -> Result<T, GaveUp> {
        let tag = self.tag().ok_or(GaveUp)?;
        let Some(index) = T::NAMES.iter().position(|name| name.as_bytes() == tag) else {
            return self.by_node();
        };
        self.state().variant = Some(T::NAMES[index]);
        known(index, self)
    }
}
