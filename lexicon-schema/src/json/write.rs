//! Writing a JSON tree, as text or through serde.

use std::fmt::{self, Write};

use serde_core::{Serialize, Serializer};

use super::{Json, Value};

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.value {
            Value::Null => serializer.serialize_none(),
            Value::Bool(value) => serializer.serialize_bool(*value),
            Value::Integer(value) => serializer.serialize_i64(*value),
            Value::Float(value) => serializer.serialize_f64(*value),
            Value::String(text) => serializer.serialize_str(text),
            Value::Array(items) => serializer.collect_seq(items),
            Value::Object(members) => {
                serializer.collect_map(members.iter().map(|member| (&member.key, &member.value)))
            }
        }
    }
}

/// Compact JSON, all in ASCII so that it can stand in any Rust string literal.
impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Value::Null => f.write_str("null"),
            Value::Bool(value) => write!(f, "{value}"),
            Value::Integer(value) => write!(f, "{value}"),
            Value::Float(value) => write!(f, "{value:?}"),
            Value::String(text) => quote(text, f),
            Value::Array(items) => {
                f.write_char('[')?;
                for (i, item) in items.iter().enumerate() {
                    f.write_str(if i == 0 { "" } else { "," })?;
                    item.fmt(f)?;
                }
                f.write_char(']')
            }
            Value::Object(members) => {
                f.write_char('{')?;
                for (i, member) in members.iter().enumerate() {
                    f.write_str(if i == 0 { "" } else { "," })?;
                    quote(&member.key, f)?;
                    f.write_char(':')?;
                    member.value.fmt(f)?;
                }
                f.write_char('}')
            }
        }
    }
}

/// Writes a string in quotes, and escapes everything but printable ASCII.
fn quote(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_char('"')?;
    let bytes = text.as_bytes();
    // The text from `plain_from` to `i` needs no escape, and has not been written yet.
    let mut plain_from = 0;
    let mut i = 0;
    while i < bytes.len() {
        if matches!(bytes[i], b' ' | b'!' | b'#'..=b'[' | b']'..=b'~') {
            i += 1;
            continue;
        }
        f.write_str(&text[plain_from..i])?;
        let c = text[i..].chars().next().unwrap_or_default();
        match c {
            '"' | '\\' => write!(f, "\\{c}")?,
            _ => c.encode_utf16(&mut [0; 2]).iter().try_for_each(|u| write!(f, "\\u{u:04x}"))?,
        }
        i += c.len_utf8();
        plain_from = i;
    }
    f.write_str(&text[plain_from..])?;
    f.write_char('"')
}
