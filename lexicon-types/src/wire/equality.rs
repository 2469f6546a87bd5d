//! `PartialEq` and `Hash` for every struct from `lexicon!`, written once. Deriving them for each
//! struct is a large part of the time that a set of schemas takes to build.

use std::hash::Hasher;

use crate::wire::Wire;
use crate::wire::view::{Parent, View};
use crate::wire::write::cbor;

/// Whether two values are equal.
pub fn equal<T: Wire>(a: &T, b: &T) -> bool {
    are_equal(a.view(), b.view())
}

fn are_equal(a: View<'_>, b: View<'_>) -> bool {
    let parts =
        |a: &dyn Parent, b: &dyn Parent, len| (0..len).all(|i| are_equal(a.part(i), b.part(i)));
    match (a, b) {
        (View::Absent, View::Absent) | (View::Null, View::Null) => true,
        (View::Bool(a), View::Bool(b)) => a == b,
        (View::Int(a), View::Int(b)) => a == b,
        (View::Str(a), View::Str(b)) => a == b,
        (View::Bytes(a), View::Bytes(b)) => a == b,
        (View::Link(a), View::Link(b)) => a == b,
        (View::Blob(a), View::Blob(b)) => a == b,
        (View::Object(a), View::Object(b)) | (View::Unknown(a, _), View::Unknown(b, _)) => a == b,
        (View::List(a, len), View::List(b, other)) => len == other && parts(a, b, len),
        (View::Struct(shape, a), View::Struct(_, b)) => parts(a, b, shape.fields.len() + 1),
        (View::Variant(tag, a), View::Variant(other, b)) => tag == other && parts(a, b, 1),
        (View::Limited(_, a), View::Limited(_, b)) => parts(a, b, 1),
        _ => {
            std::mem::discriminant(&a) == std::mem::discriminant(&b)
                && cbor::write_unguarded(a) == cbor::write_unguarded(b)
        }
    }
}

/// Hashes a value's canonical bytes, which equal values share.
pub fn hash(value: &impl Wire, state: &mut impl Hasher) {
    state.write(&cbor::write_unguarded(value.view()));
}
