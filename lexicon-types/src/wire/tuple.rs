//! Reading all of a struct's fields in one call.
//!
//! An early return for each field gives the compiler a path, with its drops, to check for each. A
//! tuple has them checked once, here, which is much of what a large set of schemas costs to build.

use super::Wire;
use super::shape::Shape;
use crate::codec::fields::Fields;
use crate::codec::node::Node;
use crate::{Extra, Result};

/// Reads an object that has `N` fields.
#[inline(always)]
pub fn read_fields<const N: usize, R: Run>(
    node: Node<'_>,
    shape: &'static Shape,
) -> Result<(R, Extra)> {
    let mut slots = [0; N];
    let fields = node.fields(shape, &mut slots)?;
    Ok((R::read(&fields, 0)?, fields.extra()?))
}

/// Eight fields, and then the rest.
pub struct Then<A, B>(pub A, pub B);

impl<A: Run, B: Run> Run for Then<A, B> {
    #[inline(always)]
    fn read(fields: &Fields<'_, '_>, first: usize) -> Result<Self> {
        Ok(Then(A::read(fields, first)?, B::read(fields, first + 8)?))
    }
}

impl Run for () {
    #[inline(always)]
    fn read(_: &Fields<'_, '_>, _: usize) -> Result<Self> {
        Ok(())
    }
}

/// A run of fields.
pub trait Run: Sized {
    /// Reads the fields from `first` on.
    fn read(fields: &Fields<'_, '_>, first: usize) -> Result<Self>;
}

macro_rules! runs {
    ($(($($field:ident $offset:literal)+))*) => {$(
        impl<$($field: Wire),+> Run for ($($field,)+) {
            #[inline(always)]
            fn read(fields: &Fields<'_, '_>, first: usize) -> Result<Self> {
                Ok(($(fields.get::<$field>(first + $offset)?,)+))
            }
        }
    )*};
}

runs! {
    (A 0)
    (A 0 B 1)
    (A 0 B 1 C 2)
    (A 0 B 1 C 2 D 3)
    (A 0 B 1 C 2 D 3 E 4)
    (A 0 B 1 C 2 D 3 E 4 F 5)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7)
}
