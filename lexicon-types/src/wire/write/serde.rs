//! Writing a value to any serde serializer.

use serde::ser::{self, Serialize, SerializeMap, Serializer};

use super::by_name::is_tagged_enum;
use crate::data::{base32, encode_base64};
use crate::wire::Wire;
use crate::wire::view::{Map, Plain, View};

/// The newtype by which `serde_ipld_dagcbor` knows to write tag 42.
const CID_NEWTYPE: &str = "$__private__serde__identifier__for__cid";

/// `Serialize` for any generated type.
pub fn serialize<T: Wire, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    match value.view().plain() {
        // This may be a variant of a `serde = manual` union, whose `$type` serde has already written.
        Plain::Map(map)
            if T::TYPE.id.is_some() && map.extra.own_tag().is_some() && is_tagged_enum::<S>() =>
        {
            serialize_map(map.split_tag().1, serializer)
        }
        _ => SerializeView(value.view()).serialize(serializer),
    }
}

/// Implements `Serialize` for a view.
struct SerializeView<'a>(View<'a>);

impl Serialize for SerializeView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.plain() {
            Plain::Null => serializer.serialize_none(),
            Plain::Bool(value) => serializer.serialize_bool(value),
            Plain::Int(value) => serializer.serialize_i64(value),
            Plain::Overflow(value) => serializer.serialize_u64(value),
            Plain::Float(value) => serializer.serialize_f64(value),
            Plain::Str(value) => serializer.serialize_str(value),
            Plain::Bytes(bytes) => serialize_bytes(bytes, serializer),
            Plain::Link(link) => serialize_link(link.as_bytes(), serializer),
            Plain::Malformed(fault) => super::malformed::serialize(fault, serializer),
            Plain::Computed(computed) => computed
                .with(|view| SerializeView(view).serialize(serializer))
                .map_err(ser::Error::custom)?,
            Plain::List(list, len) => {
                serializer.collect_seq((0..len).map(|i| SerializeView(list.part(i))))
            }
            Plain::Map(map) => serialize_map(map, serializer),
        }
    }
}

fn serialize_map<S: Serializer>(map: Map<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    let len = (!serializer.is_human_readable()).then(|| count(map));
    let mut entries = serializer.serialize_map(len)?;
    map.in_schema_order(|key, value| entries.serialize_entry(key, &SerializeView(value)))?;
    entries.end()
}

pub(super) fn serialize_bytes<S: Serializer>(
    bytes: &[u8],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        serializer.collect_map([("$bytes", encode_base64(bytes))])
    } else {
        serializer.serialize_bytes(bytes)
    }
}

pub(super) fn serialize_link<S: Serializer>(cid: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        serializer.collect_map([("$link", base32(cid))])
    } else {
        serializer.serialize_newtype_struct(CID_NEWTYPE, &Raw(cid))
    }
}

fn count(map: Map<'_>) -> usize {
    let mut len = 0;
    map.in_canonical_order(|_, _| len += 1);
    len
}

/// Serializes as bytes, without asking `is_human_readable`. The serializer that `serde_ipld_dagcbor` uses
/// inside a link answers `true`, though it writes CBOR.
struct Raw<'a>(&'a [u8]);

impl Serialize for Raw<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}
