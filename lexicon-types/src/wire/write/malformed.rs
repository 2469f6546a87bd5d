//! Passing a [`Malformed`] on through serde, as near to how it came as the format allows.

use std::ops::Range;

use serde::ser::{Serialize, Serializer};

use super::by_name::is_json_text;
use super::serde::{serialize_bytes, serialize_link};
use crate::data::{Malformed, SourceBytes};
use crate::tape::cbor::head::{MAJOR, UNSIGNED};
use crate::tape::{Node, Tape, Token};

pub(super) fn serialize<S: Serializer>(
    fault: &Malformed,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let Some((tape, spans)) = Tape::of_source(fault.source_bytes()) else {
        return serializer.serialize_none();
    };
    // Of a repeated key's values the last is written, since that is the one that most JSON parsers keep.
    let last = match tape.root().items() {
        Ok(values) if fault.is_repeated() => values.last(),
        _ => None,
    };
    let node = last.unwrap_or(tape.root());
    Part { node, source: fault.source_bytes(), spans: &spans }.serialize(serializer)
}

/// One value in a fault's source.
#[derive(Clone, Copy)]
struct Part<'a> {
    node: Node<'a>,
    source: &'a SourceBytes,
    spans: &'a [Range<usize>],
}

impl Part<'_> {
    /// This value as an integer, if it is one that does not fit an `i64`.
    fn long_integer(&self) -> Option<i128> {
        let span = self.spans[self.node.index()].clone();
        match self.source {
            SourceBytes::Json(text) => {
                std::str::from_utf8(&text[span]).ok()?.parse().ok().filter(|&n| n != 0)
            }
            SourceBytes::Cbor(bytes) => {
                let (first, digits) = bytes[span].split_first()?;
                let number = i128::from(u64::from_be_bytes(digits.try_into().ok()?));
                let is_integer = matches!(self.node.token().as_written(), Token::Overflow);
                is_integer.then_some(if first & MAJOR == UNSIGNED { number } else { -1 - number })
            }
        }
    }
}

impl Serialize for Part<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let tokens = &self.node.tape.tokens;
        let index = self.node.index();
        let part = |index| Part { node: self.node.at(index), ..*self };
        let children = || {
            let after = |&child: &usize| Some(child + tokens.get(child)?.span());
            std::iter::successors(Some(index + 1), after)
        };
        match *self.node.token().as_written() {
            Token::Bool(value) => serializer.serialize_bool(value),
            Token::Int(value) => serializer.serialize_i64(value),
            Token::Overflow | Token::Float(_) if self.long_integer().is_some() => {
                long_integer(self.long_integer().unwrap_or_default(), serializer)
            }
            Token::Float(value) if value.is_finite() => serializer.serialize_f64(value),
            Token::Rounded(value) => serializer.serialize_f64(value),
            Token::Str(text) => serializer.serialize_str(text),
            Token::OwnedStr(ref text) => serializer.serialize_str(text),
            Token::Bytes(bytes) => serialize_bytes(bytes, serializer),
            Token::Link(cid) => serialize_link(cid, serializer),
            Token::Array { len, .. } => {
                serializer.collect_seq(children().take(len).map(part).collect::<Vec<_>>())
            }
            Token::Map { len, .. } => {
                let keys = children().step_by(2).take(len);
                serializer
                    .collect_map(keys.map(|key| (part(key), part(key + 1))).collect::<Vec<_>>())
            }
            _ => serializer.serialize_none(),
        }
    }
}

/// Writes an integer that does not fit an `i64`: exactly if the serializer is known to take it, and
/// otherwise as the nearest float.
fn long_integer<S: Serializer>(value: i128, serializer: S) -> Result<S::Ok, S::Error> {
    match u64::try_from(value) {
        Ok(value) => serializer.serialize_u64(value),
        Err(_) if is_json_text::<S>() => serializer.serialize_i128(value),
        Err(_) => serializer.serialize_f64(value as f64),
    }
}
