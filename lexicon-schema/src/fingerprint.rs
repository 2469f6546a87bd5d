//! Hashes that tell whether two schemas describe the same data.

use crate::json::{Json, Value};
use crate::model::constraint::Constraint;
use crate::model::{Def, DefKind, Schema, SchemaKind};

/// A hash of a def's id and of all that it says about data. Wording and order do not count, and refs
/// are not followed.
pub fn fingerprint(def: &Def) -> u64 {
    let key = match &def.kind {
        DefKind::Record(record) => text(&record.key.to_string()),
        _ => 0,
    };
    mix([
        text(&def.id.to_string()),
        text(def.type_name()),
        key,
        def.data().map_or(0, schema_fingerprint),
    ])
}

/// The same hash as [`fingerprint`], for a schema that is not a def and so has no id.
pub fn schema_fingerprint(schema: &Schema) -> u64 {
    let limits =
        Constraint::all_of(schema).map(|(key, value)| mix([key as u64, hash_value(&value)]));
    let refs = schema.refs().iter().map(|reference| text(&reference.target.to_string()));
    let inner = match &schema.kind {
        SchemaKind::Array(array) => schema_fingerprint(&array.items),
        SchemaKind::Union(union) => union.closed.into(),
        SchemaKind::Object(object) => unordered(object.properties.iter().map(|property| {
            let presence = u64::from(property.required) << 1 | u64::from(property.nullable);
            mix([text(&property.name), presence, schema_fingerprint(&property.schema)])
        })),
        _ => 0,
    };
    mix([text(schema.kind.name()), unordered(limits), unordered(refs), inner])
}

fn hash_value(json: &Json) -> u64 {
    match &json.value {
        Value::Array(items) => unordered(items.iter().map(hash_value)),
        _ => text(&json.to_string()),
    }
}

fn text(text: &str) -> u64 {
    mix(text.bytes().map(u64::from))
}

/// FNV-1a on words, with a rotation so that high bits reach the low ones.
fn mix(words: impl IntoIterator<Item = u64>) -> u64 {
    let step = |hash: u64, word: u64| (hash ^ word).wrapping_mul(0x0100_0000_01B3).rotate_left(29);
    words.into_iter().fold(0xCBF2_9CE4_8422_2325, step)
}

/// Combines hashes so that their order does not matter.
fn unordered(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, u64::wrapping_add)
}
