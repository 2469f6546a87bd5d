//! Writing canonical DAG-CBOR.

use crate::data::key_order;
use crate::tape::cbor::head::{
    ARRAY, BYTES, FALSE, MAP, NULL, TEXT, TRUE, UNSIGNED, put, put_float, put_integer, put_link,
    put_string,
};
use crate::wire::Wire;
use crate::wire::shape::{Field, plain_fields, unrolled};
use crate::wire::view::{Plain, View};

pub(crate) fn write(view: View<'_>) -> Vec<u8> {
    let mut out = Vec::with_capacity(1000);
    append_any(view, &mut out);
    out
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn append_view(view: View<'_>, out: &mut Vec<u8>) {
    match view {
        View::Str(text) => put_string(TEXT, text.as_bytes(), out),
        View::Int(value) => put_integer(value, out),
        View::Struct(_, parent) if parent.put_cbor(None, out) => {}
        _ => append_any(view, out),
    }
}

fn append_any(view: View<'_>, out: &mut Vec<u8>) {
    let is_done = match view {
        View::Struct(_, parent) => parent.put_cbor(None, out),
        View::Variant(tag, parent) => {
            matches!(parent.part(0), View::Struct(_, parent) if parent.put_cbor(Some(tag), out))
        }
        _ => false,
    };
    if !is_done {
        append(view.plain(), out);
    }
}

/// Writes a struct that has a simple shape, unless it holds more than its fields.
#[inline]
pub(in crate::wire) fn own_fields<T: Wire>(
    value: &T,
    tag: Option<&str>,
    out: &mut Vec<u8>,
) -> bool {
    if !plain_fields(value) {
        return false;
    }
    let (mut tag, start) = (tag.or(T::SHAPE.tag), out.len());
    let mut len = u8::from(tag.is_some());
    out.push(MAP);
    unrolled!(T, |place| {
        let index = T::SHAPE.sorted[place] as usize;
        len += u8::from(entry(&T::SHAPE.fields[index], value.child(index), &mut tag, out));
    });
    put_tag(&mut tag, out);
    out[start] |= len;
    true
}

/// Writes a field unless it is absent, and before it the `tag` if its turn has come.
#[cfg_attr(not(debug_assertions), inline(always))]
fn entry(field: &Field, view: View<'_>, tag: &mut Option<&str>, out: &mut Vec<u8>) -> bool {
    if key_order(b"$type", field.name.as_bytes()).is_lt() {
        put_tag(tag, out);
    }
    let is_written = field.required || !matches!(view, View::Absent);
    if is_written {
        put_string(TEXT, field.name.as_bytes(), out);
        append_view(view, out);
    }
    is_written
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn put_tag(tag: &mut Option<&str>, out: &mut Vec<u8>) {
    if let Some(tag) = tag.take() {
        put_string(TEXT, b"$type", out);
        put_string(TEXT, tag.as_bytes(), out);
    }
}

pub(crate) fn append(value: Plain<'_>, out: &mut Vec<u8>) {
    match value {
        Plain::Null => out.push(NULL),
        Plain::Bool(value) => out.push(if value { TRUE } else { FALSE }),
        Plain::Int(value) => put_integer(value, out),
        Plain::Overflow(value) => put(UNSIGNED, value, out),
        Plain::Float(value) => put_float(value, out),
        Plain::Str(text) => put_string(TEXT, text.as_bytes(), out),
        Plain::Bytes(bytes) => put_string(BYTES, bytes, out),
        Plain::Link(link) => put_link(link.as_bytes(), out),
        // Only a hash gets this far with one.
        Plain::Malformed(malformed) => put_string(BYTES, malformed.source(), out),
        Plain::Computed(computed) => {
            computed.with(|view| append_view(view, out)).unwrap_or_else(|_| out.push(NULL))
        }
        Plain::List(list, len) => {
            put(ARRAY, len as u64, out);
            (0..len).for_each(|index| append_view(list.part(index), out));
        }
        Plain::Map(map) => {
            // The count is known only afterwards, and nearly always fits the head's one byte.
            let (start, mut len) = (out.len(), 0);
            out.push(MAP);
            map.in_canonical_order(|key, value| {
                len += 1;
                put_string(TEXT, key.as_bytes(), out);
                append_view(value, out);
            });
            if len < 24 {
                out[start] |= len as u8;
            } else {
                let mut long = Vec::new();
                put(MAP, len, &mut long);
                out.splice(start..=start, long);
            }
        }
    }
}
