//! Finding a `cursor` or a `seq` in a value of any type.

use crate::codec::Codec;
use crate::data::Data;
use crate::error::{Error, ErrorKind};
use crate::wire::view::{Map, Plain};

/// The string or integer in the top-level field `name`, if there is one.
///
/// XRPC names `cursor` and `seq` only by convention, so the generated types have no trait for them.
pub fn position(value: &impl Codec, name: &str) -> Option<Data> {
    let mut scalar = |plain: Plain<'_>| match plain {
        Plain::Int(number) => Some(Data::from(number)),
        Plain::Str(text) => Some(Data::from(text)),
        _ => None,
    };
    in_object(value, |map| {
        let declared = (0..map.shape.fields.len()).filter_map(|index| map.field(index));
        let (_, field) = declared.chain(map.extras()).find(|&(key, _)| key == name)?;
        field.with_plain(&mut scalar).ok()?
    })
}

/// Calls `find` with the fields of `value`, if that is an object.
fn in_object<T>(value: &impl Codec, mut find: impl FnMut(Map<'_>) -> Option<T>) -> Option<T> {
    let mut if_object = |plain: Plain<'_>| match plain {
        Plain::Map(map) => find(map),
        _ => None,
    };
    value.view().with_plain(&mut if_object).ok()?
}

/// The error for a page whose `cursor` is present, is not `null`, and cannot be used.
///
/// Tolerant reading puts such a cursor in `extra`, and the page would then look like the last one.
pub fn cursor_fault(page: &impl Codec) -> Option<Error> {
    in_object(page, |map| match map.extra.get("cursor")? {
        Data::Null | Data::String(_) | Data::Integer(_) => None,
        Data::Malformed(fault)
            if matches!(fault.source(), b"null" | [crate::tape::cbor::head::NULL]) =>
        {
            None
        }
        Data::Malformed(fault) => Some(fault.error_under("cursor")),
        _ => {
            Some(Error::new(ErrorKind::Type, "expected a string or an integer").in_field("cursor"))
        }
    })
}
