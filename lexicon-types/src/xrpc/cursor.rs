//! Finding a `cursor` or a `seq` in a value of any type.

use crate::wire::view::Plain;
use crate::{Codec, Data};

/// The string or integer in a top-level field. XRPC names these fields by convention, so no trait
/// of the generated types can.
pub fn position(value: &impl Codec, name: &str) -> Option<Data> {
    let Plain::Map(map) = value.view().plain() else { return None };
    let declared = (0..map.shape.fields.len()).filter_map(|index| map.field(index));
    match declared.chain(map.extras()).find(|&(key, _)| key == name)?.1.plain() {
        Plain::Int(number) => Some(number.into()),
        Plain::Str(text) => Some(text.into()),
        _ => None,
    }
}
