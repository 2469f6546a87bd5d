//! Reading several fields in one call.
//!
//! An early return for each field gives the compiler a path, with its drops, to check for each. A
//! tuple has them checked once, here, which is much of what a large set of schemas costs to build.

use super::Wire;
use crate::Result;
use crate::codec::fields::Fields;

/// A run of up to eight fields.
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
