//! JSON. serde_json reads whatever the quick reader does not, and what is written here is what it
//! would write.

use std::borrow::Cow;
use std::fmt::Write;

use super::scan;
use super::serde_bridge::Recorder;
use super::tape::Tape;
use crate::ReadOptions;
use crate::data::encode_base64;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::view::{Plain, View};

/// The input as text, however it was saved.
#[inline]
pub(crate) fn text<'a>(input: &'a [u8], options: &ReadOptions) -> Result<Cow<'a, str>> {
    options.admit(input)?;
    lexicon_schema::__private::decode(input).map_err(|error| {
        let line = error.before.matches('\n').count() + 1;
        Error::new(ErrorKind::Encoding, format!("on line {line}, {error}"))
    })
}

pub(crate) fn read<'a>(text: &'a str, options: &ReadOptions) -> Result<Tape<'a>> {
    if let Some(tape) = scan::read(text, options) {
        return Ok(tape);
    }
    let mut deserializer = serde_json::Deserializer::from_str(text);
    deserializer.disable_recursion_limit();
    let mut recorder = Recorder::new(options, text.len());
    match recorder.record(&mut deserializer).and_then(|()| deserializer.end()) {
        Ok(()) => Ok(recorder.tape),
        Err(error) => Err(recorder.explain(format!("this is not JSON: {error}"))),
    }
}

/// How many bytes come before the first quote, backslash or control character.
#[inline(always)]
pub(super) fn plain_run(bytes: &[u8]) -> usize {
    let (words, rest) = bytes.as_chunks::<8>();
    for (i, word) in words.iter().enumerate() {
        if let Some(at) = first_special(word) {
            return i * 8 + at;
        }
    }
    match bytes.last_chunk() {
        // It overlaps bytes that have proved plain.
        Some(last) => bytes.len() - 8 + first_special(last).unwrap_or(8),
        None => rest.iter().take_while(|byte| !matches!(byte, ..0x20 | b'"' | b'\\')).count(),
    }
}

#[inline(always)]
fn first_special(word: &[u8; 8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    // Flipping bit 1 moves the quote to 0x20, just above the control characters. Subtracting then
    // sets the high bit of each ASCII byte that is below the subtrahend. A borrow can also mark later
    // bytes, so only the first mark counts.
    let word = u64::from_le_bytes(*word);
    let quote_or_control = (word ^ (ONES * 0x02)).wrapping_sub(ONES * 0x21);
    let backslash = (word ^ (ONES * 0x5C)).wrapping_sub(ONES);
    let marks = (quote_or_control | backslash) & !word & (ONES * 0x80);
    (marks != 0).then(|| marks.trailing_zeros() as usize / 8)
}

pub(crate) fn write(view: View<'_>) -> String {
    let mut out = String::with_capacity(1000);
    append(view, &mut out);
    out
}

#[inline(always)]
fn append(view: View<'_>, out: &mut String) {
    match view {
        View::Str(text) => quote(text, out),
        _ => append_plain(view, out),
    }
}

fn append_plain(view: View<'_>, out: &mut String) {
    // Writing to a `String` cannot fail.
    match view.plain() {
        Plain::Null => out.push_str("null"),
        Plain::Bool(value) => out.push_str(if value { "true" } else { "false" }),
        Plain::Int(value) => out.push_str(itoa::Buffer::new().format(value)),
        Plain::Overflow(value) => out.push_str(itoa::Buffer::new().format(value)),
        Plain::Float(value) => write!(out, "{value:?}").unwrap_or_default(),
        Plain::Str(text) => quote(text, out),
        Plain::Bytes(bytes) => out.extend(["{\"$bytes\":\"", &encode_base64(bytes), "\"}"]),
        Plain::Link(link) => link.with_text(|cid| out.extend(["{\"$link\":\"", cid, "\"}"])),
        Plain::List(list, len) => {
            out.push('[');
            for index in 0..len {
                if index > 0 {
                    out.push(',');
                }
                append(list.part(index), out);
            }
            out.push(']');
        }
        Plain::Map(map) => {
            out.push('{');
            let (start, has_plain_keys) = (out.len(), map.has_plain_keys());
            let Ok(()) = map.in_schema_order::<std::convert::Infallible>(|key, value| {
                if out.len() > start {
                    out.push(',');
                }
                if has_plain_keys {
                    out.push('"');
                    out.push_str(key);
                    out.push_str("\":");
                } else {
                    quote(key, out);
                    out.push(':');
                }
                append(value, out);
                Ok(())
            });
            out.push('}');
        }
    }
}

fn quote(mut rest: &str, out: &mut String) {
    out.push('"');
    loop {
        let (plain, special) = rest.split_at(plain_run(rest.as_bytes()));
        out.push_str(plain);
        match special.as_bytes().first() {
            None => return out.push('"'),
            Some(b'"') => out.push_str("\\\""),
            Some(b'\\') => out.push_str("\\\\"),
            Some(b'\n') => out.push_str("\\n"),
            Some(b'\r') => out.push_str("\\r"),
            Some(b'\t') => out.push_str("\\t"),
            Some(0x08) => out.push_str("\\b"),
            Some(0x0C) => out.push_str("\\f"),
            Some(control) => write!(out, "\\u{control:04x}").unwrap_or_default(),
        }
        rest = &special[1..];
    }
}
