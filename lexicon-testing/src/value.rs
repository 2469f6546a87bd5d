//! A generated value, and its encodings.
//!
//! A value is kept as JSON, with `$bytes` and `$link` objects. `Data` cannot represent Flexicon's
//! floats, or a near miss that breaks the data model. The encoders here share no code with those of
//! `lexicon-types`, so that each checks the other.

use std::fmt;

use lexicon_types::{Bytes, CidLink};
use serde_json::{Map, Value};

/// A generated value, which can be written in any encoding. It displays as JSON.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Sample(pub(crate) Value);

impl Sample {
    /// The value as compact JSON.
    pub fn to_json(&self) -> String {
        self.0.to_string()
    }

    /// The value as canonical DAG-CBOR.
    pub fn to_cbor(&self) -> Vec<u8> {
        to_cbor(&self.0)
    }

    /// The value as a URL's query string, with no `?`. It is `None` unless the value is an object of
    /// booleans, numbers, strings and non-empty arrays of them.
    pub fn to_query(&self) -> Option<String> {
        to_query(&self.0)
    }
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

pub fn to_cbor(value: &Value) -> Vec<u8> {
    let mut cbor = Vec::new();
    write_cbor(value, &mut cbor);
    cbor
}

// CBOR's major types.
const UNSIGNED: u8 = 0;
const NEGATIVE: u8 = 1;
const BYTES: u8 = 2;
const TEXT: u8 = 3;
const ARRAY: u8 = 4;
const MAP: u8 = 5;
const TAG: u8 = 6;

fn write_cbor(value: &Value, cbor: &mut Vec<u8>) {
    match value {
        Value::Null => cbor.push(0xf6),
        Value::Bool(value) => cbor.push(0xf4 + u8::from(*value)),
        Value::Number(number) => match (number.as_u64(), number.as_i64()) {
            (Some(unsigned), _) => write_head(UNSIGNED, unsigned, cbor),
            (None, Some(negative)) => write_head(NEGATIVE, negative.unsigned_abs() - 1, cbor),
            (None, None) => {
                cbor.push(0xfb);
                cbor.extend(number.as_f64().unwrap_or_default().to_be_bytes());
            }
        },
        Value::String(text) => write_string(TEXT, text.as_bytes(), cbor),
        Value::Array(items) => {
            write_head(ARRAY, items.len() as u64, cbor);
            for item in items {
                write_cbor(item, cbor);
            }
        }
        Value::Object(map) => write_map(map, cbor),
    }
}

fn write_map(map: &Map<String, Value>, cbor: &mut Vec<u8>) {
    if let Some(link) = as_link(map) {
        // DAG-CBOR writes a link as tag 42 on the CID's bytes, with a zero byte in front.
        write_head(TAG, 42, cbor);
        return write_string(BYTES, &[&[0], link.as_bytes()].concat(), cbor);
    }
    if let Some(bytes) = as_bytes(map) {
        return write_string(BYTES, &bytes, cbor);
    }
    let mut entries: Vec<_> = map.iter().collect();
    entries.sort_by_key(|&(key, _)| (key.len(), key));
    write_head(MAP, entries.len() as u64, cbor);
    for (key, value) in entries {
        write_string(TEXT, key.as_bytes(), cbor);
        write_cbor(value, cbor);
    }
}

fn as_link(map: &Map<String, Value>) -> Option<CidLink> {
    map.get("$link")?.as_str()?.parse().ok()
}

pub fn as_bytes(map: &Map<String, Value>) -> Option<Bytes> {
    map.get("$bytes")?;
    serde_json::from_value(Value::Object(map.clone())).ok()
}

fn write_string(major: u8, bytes: &[u8], cbor: &mut Vec<u8>) {
    write_head(major, bytes.len() as u64, cbor);
    cbor.extend_from_slice(bytes);
}

/// Writes a major type and its argument, in the shortest form.
fn write_head(major: u8, number: u64, cbor: &mut Vec<u8>) {
    let (marker, width) = match number {
        0..24 => (number as u8, 0),
        24..=0xff => (24, 1),
        0x100..=0xffff => (25, 2),
        0x1_0000..=0xffff_ffff => (26, 4),
        _ => (27, 8),
    };
    cbor.push((major << 5) | marker);
    cbor.extend_from_slice(&number.to_be_bytes()[8 - width..]);
}

pub fn to_query(value: &Value) -> Option<String> {
    let mut pairs = Vec::new();
    for (key, value) in value.as_object()? {
        let values = match value {
            Value::Array(items) if items.is_empty() => return None,
            Value::Array(items) => items.as_slice(),
            one => std::slice::from_ref(one),
        };
        for value in values {
            let text = match value {
                Value::String(text) => escape(text),
                Value::Bool(_) | Value::Number(_) => escape(&value.to_string()),
                _ => return None,
            };
            pairs.push(format!("{}={text}", escape(key)));
        }
    }
    Some(pairs.join("&"))
}

/// Percent-encodes every byte that is not unreserved in a URL.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            escaped.push(byte.into());
        } else {
            escaped += &format!("%{byte:02X}");
        }
    }
    escaped
}
