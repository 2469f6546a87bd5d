//! Finding a `cursor` or a `seq` in a value of any type.

use crate::codec::Codec;
use crate::data::Data;
use crate::error::{Error, ErrorKind};
use crate::wire::view::{Map, Plain};

/// The string or integer in a top-level field. XRPC names these fields by convention, so no trait
/// of the generated types can.
pub fn position(value: &impl Codec, name: &str) -> Option<Data> {
    let scalar = &mut |plain: Plain<'_>| match plain {
        Plain::Int(number) => Some(number.into()),
        Plain::Str(text) => Some(text.into()),
        _ => None,
    };
    in_object(value, |map| {
        let declared = (0..map.shape.fields.len()).filter_map(|index| map.field(index));
        declared.chain(map.extras()).find(|&(key, _)| key == name)?.1.with_plain(scalar).ok()?
    })
}

fn in_object<T>(value: &impl Codec, mut find: impl FnMut(Map<'_>) -> Option<T>) -> Option<T> {
    value
        .view()
        .with_plain(&mut |plain| if let Plain::Map(map) = plain { find(map) } else { None })
        .ok()?
}

/// Why a page's `cursor` cannot be used, unless it can, or is absent or `null`.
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
