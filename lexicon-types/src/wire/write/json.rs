//! Writing compact JSON, exactly as serde_json would.

use std::fmt::Write;

use super::output::Output;
use crate::data::encode_base64;
use crate::error::Result;
use crate::stack::Stack;
use crate::tape::json::plain_run;
use crate::wire::Wire;
use crate::wire::shape::{Field, plain_fields, unrolled};
use crate::wire::view::{Map, Plain, View};

/// Writes a value. This fails only if the value is too deep for the thread's stack.
#[inline]
pub(crate) fn write(view: View<'_>) -> Result<String> {
    // Most records fit, and allocators are quickest up to a kilobyte.
    let mut out = Output::new(String::with_capacity(1000), Stack::new());
    append(view, &mut out);
    out.finish()
}

/// As [`append_any`], with the commonest cases inlined into the caller.
#[cfg_attr(not(debug_assertions), inline(always))]
fn append(view: View<'_>, out: &mut Output<String>) {
    match view {
        View::Str(text) => quote(text, &mut out.buffer),
        View::Struct(_, parent) if parent.put_json(None, out) => {}
        _ => append_any(view, out),
    }
}

fn append_any(view: View<'_>, out: &mut Output<String>) {
    let is_written = match view {
        View::Variant(tag, parent) => match parent.part(0) {
            View::Struct(_, parent) => parent.put_json(Some(tag), out),
            _ => false,
        },
        _ => false,
    };
    if !is_written {
        append_plain(view.plain(), out);
    }
}

/// Writes a struct with its loop over the fields unrolled. Returns `false`, and writes nothing, if the
/// struct has entries in `extra` or a field with a reserved name.
#[inline]
pub(in crate::wire) fn unrolled_struct<T: Wire>(
    value: &T,
    tag: Option<&str>,
    out: &mut Output<String>,
) -> bool {
    if !plain_fields(value) || !out.can_descend() {
        return false;
    }
    out.buffer.push('{');
    let start = out.buffer.len();
    if let Some(tag) = tag.or(T::SHAPE.tag) {
        out.buffer.push_str("\"$type\":");
        quote(tag, &mut out.buffer);
    }
    unrolled!(T, |index| {
        entry(&T::SHAPE.fields[index], value.child(index), start, out);
    });
    out.buffer.push('}');
    true
}

/// Writes a field unless it is absent. Its object's entries begin at the offset `start`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn entry(field: &Field, view: View<'_>, start: usize, out: &mut Output<String>) {
    if field.required || !matches!(view, View::Absent) {
        plain_key(field.name, start, &mut out.buffer);
        append(view, out);
    }
}

/// Writes a key that needs no escape, after a comma unless it is the first since the offset `start`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn plain_key(key: &str, start: usize, out: &mut String) {
    if out.len() > start {
        out.push_str(",\"")
    } else {
        out.push('"')
    }
    out.push_str(key);
    out.push_str("\":");
}

fn append_plain(value: Plain<'_>, out: &mut Output<String>) {
    match value {
        Plain::List(..) | Plain::Map(_) if !out.can_descend() => {}
        Plain::List(list, len) => {
            out.buffer.push('[');
            for index in 0..len {
                if index > 0 {
                    out.buffer.push(',');
                }
                append(list.part(index), out);
            }
            out.buffer.push(']');
        }
        Plain::Map(map) => append_map(map, out),
        Plain::Computed(computed) => {
            // Validation has refused a value whose conversion fails.
            if computed.with(|view| append(view, out)).is_err() {
                out.buffer.push_str("null");
            }
        }
        scalar => put_scalar(scalar, &mut out.buffer),
    }
}

fn append_map(map: Map<'_>, out: &mut Output<String>) {
    out.buffer.push('{');
    let start = out.buffer.len();
    let has_plain_keys = map.has_plain_keys();
    let Ok(()) = map.in_schema_order::<std::convert::Infallible>(|key, value| {
        if has_plain_keys {
            plain_key(key, start, &mut out.buffer);
        } else {
            if out.buffer.len() > start {
                out.buffer.push(',');
            }
            quote(key, &mut out.buffer);
            out.buffer.push(':');
        }
        append(value, out);
        Ok(())
    });
    out.buffer.push('}');
}

/// Writes a value that has no parts. As a separate function, it keeps the recursive frames small.
#[inline]
fn put_scalar(value: Plain<'_>, out: &mut String) {
    match value {
        Plain::Null | Plain::Malformed(_) => out.push_str("null"),
        Plain::Bool(value) => out.push_str(if value { "true" } else { "false" }),
        Plain::Int(value) => out.push_str(itoa::Buffer::new().format(value)),
        Plain::Overflow(value) => out.push_str(itoa::Buffer::new().format(value)),
        // Writing to a `String` cannot fail.
        Plain::Float(value) => write!(out, "{value:?}").unwrap_or_default(),
        Plain::Str(text) => quote(text, out),
        Plain::Bytes(bytes) => out.extend(["{\"$bytes\":\"", &encode_base64(bytes), "\"}"]),
        Plain::Link(link) => link.with_text(|cid| out.extend(["{\"$link\":\"", cid, "\"}"])),
        Plain::List(..) | Plain::Map(_) | Plain::Computed(_) => unreachable!("these have parts"),
    }
}

/// Writes a string, with its quotes and escapes.
pub(crate) fn quote(mut rest: &str, out: &mut String) {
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
