//! Writing compact JSON, exactly as serde_json would.

use std::fmt::Write;

use crate::data::encode_base64;
use crate::tape::json::plain_run;
use crate::wire::Wire;
use crate::wire::shape::{Field, plain_fields, unrolled};
use crate::wire::view::{Plain, View};

pub(crate) fn write(view: View<'_>) -> String {
    let mut out = String::with_capacity(1000);
    append(view, &mut out);
    out
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn append(view: View<'_>, out: &mut String) {
    match view {
        View::Str(text) => quote(text, out),
        View::Struct(_, parent) if parent.put_json(None, out) => {}
        _ => append_any(view, out),
    }
}

fn append_any(view: View<'_>, out: &mut String) {
    let is_done = matches!(view, View::Variant(tag, parent)
        if matches!(parent.part(0), View::Struct(_, parent) if parent.put_json(Some(tag), out)));
    if !is_done {
        append_plain(view, out);
    }
}

/// Writes a struct that has a simple shape, unless it holds more than its fields.
#[inline]
pub(in crate::wire) fn own_fields<T: Wire>(value: &T, tag: Option<&str>, out: &mut String) -> bool {
    if !plain_fields(value) {
        return false;
    }
    out.push('{');
    let start = out.len();
    if let Some(tag) = tag.or(T::SHAPE.tag) {
        out.push_str("\"$type\":");
        quote(tag, out);
    }
    unrolled!(T, |index| {
        entry(&T::SHAPE.fields[index], value.child(index), start, out);
    });
    out.push('}');
    true
}

/// Writes a field unless it is absent. Its object's entries begin at `start`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn entry(field: &Field, view: View<'_>, start: usize, out: &mut String) {
    if field.required || !matches!(view, View::Absent) {
        plain_key(field.name, start, out);
        append(view, out);
    }
}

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

fn append_plain(view: View<'_>, out: &mut String) {
    // Writing to a `String` cannot fail.
    match view.plain() {
        Plain::Null | Plain::Malformed(_) => out.push_str("null"),
        Plain::Bool(value) => out.push_str(if value { "true" } else { "false" }),
        Plain::Int(value) => out.push_str(itoa::Buffer::new().format(value)),
        Plain::Overflow(value) => out.push_str(itoa::Buffer::new().format(value)),
        Plain::Float(value) => write!(out, "{value:?}").unwrap_or_default(),
        Plain::Str(text) => quote(text, out),
        Plain::Bytes(bytes) => out.extend(["{\"$bytes\":\"", &encode_base64(bytes), "\"}"]),
        Plain::Link(link) => link.with_text(|cid| out.extend(["{\"$link\":\"", cid, "\"}"])),
        Plain::Computed(computed) => {
            computed.with(|view| append(view, out)).unwrap_or_else(|_| out.push_str("null"))
        }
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
                if has_plain_keys {
                    plain_key(key, start, out);
                } else {
                    out.extend((out.len() > start).then_some(','));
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
