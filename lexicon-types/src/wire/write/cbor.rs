//! Writing canonical DAG-CBOR.

use super::output::Output;
use crate::data::key_order;
use crate::error::Result;
use crate::stack::Stack;
use crate::tape::cbor::head::{
    ARRAY, BYTES, FALSE, MAP, NULL, TEXT, TRUE, UNSIGNED, put, put_float, put_integer, put_link,
    put_string,
};
use crate::wire::Wire;
use crate::wire::shape::{Field, plain_fields, unrolled};
use crate::wire::view::{Map, Plain, View};

/// Most records fit, and allocators are quickest up to a kilobyte.
const CAPACITY: usize = 1000;

/// Writes a value. This fails only if the value is too deep for the thread's stack.
#[inline]
pub(crate) fn write(view: View<'_>) -> Result<Vec<u8>> {
    let mut out = Output::new(Vec::with_capacity(CAPACITY), Stack::new());
    append_any(view, &mut out);
    out.finish()
}

/// As [`write`], but adds the value to the end of `bytes`.
pub(crate) fn write_after(bytes: Vec<u8>, value: Plain<'_>) -> Result<Vec<u8>> {
    let mut out = Output::new(bytes, Stack::new());
    append_plain(value, &mut out);
    out.finish()
}

/// As [`write`], for comparing and hashing, which cannot fail.
pub(crate) fn write_unguarded(view: View<'_>) -> Vec<u8> {
    let mut out = Output::new(Vec::with_capacity(CAPACITY), Stack::unguarded());
    append_any(view, &mut out);
    out.buffer
}

/// As [`append_any`], with the commonest cases inlined into the caller.
#[cfg_attr(not(debug_assertions), inline(always))]
fn append(view: View<'_>, out: &mut Output<Vec<u8>>) {
    match view {
        View::Str(text) => put_string(TEXT, text.as_bytes(), &mut out.buffer),
        View::Int(value) => put_integer(value, &mut out.buffer),
        View::Struct(_, parent) if parent.put_cbor(None, out) => {}
        _ => append_any(view, out),
    }
}

fn append_any(view: View<'_>, out: &mut Output<Vec<u8>>) {
    let is_written = match view {
        View::Struct(_, parent) => parent.put_cbor(None, out),
        View::Variant(tag, parent) => match parent.part(0) {
            View::Struct(_, parent) => parent.put_cbor(Some(tag), out),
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
    out: &mut Output<Vec<u8>>,
) -> bool {
    if !plain_fields(value) || !out.can_descend() {
        return false;
    }
    let mut tag = tag.or(T::SHAPE.tag);
    let mut len = u8::from(tag.is_some());
    let head = out.buffer.len();
    out.buffer.push(MAP);
    unrolled!(T, |position| {
        let index = T::SHAPE.sorted[position] as usize;
        len += u8::from(entry(&T::SHAPE.fields[index], value.child(index), &mut tag, out));
    });
    put_tag(&mut tag, &mut out.buffer);
    out.buffer[head] |= len;
    true
}

/// Writes a field unless it is absent, and returns whether it did. The `tag` goes first if it sorts first.
#[cfg_attr(not(debug_assertions), inline(always))]
fn entry(field: &Field, view: View<'_>, tag: &mut Option<&str>, out: &mut Output<Vec<u8>>) -> bool {
    if key_order(b"$type", field.name.as_bytes()).is_lt() {
        put_tag(tag, &mut out.buffer);
    }
    let is_written = field.required || !matches!(view, View::Absent);
    if is_written {
        put_string(TEXT, field.name.as_bytes(), &mut out.buffer);
        append(view, out);
    }
    is_written
}

/// Writes the `$type` entry, unless it has been written.
#[cfg_attr(not(debug_assertions), inline(always))]
fn put_tag(tag: &mut Option<&str>, out: &mut Vec<u8>) {
    if let Some(tag) = tag.take() {
        put_string(TEXT, b"$type", out);
        put_string(TEXT, tag.as_bytes(), out);
    }
}

fn append_plain(value: Plain<'_>, out: &mut Output<Vec<u8>>) {
    match value {
        Plain::List(..) | Plain::Map(_) if !out.can_descend() => {}
        Plain::List(list, len) => {
            put(ARRAY, len as u64, &mut out.buffer);
            for index in 0..len {
                append(list.part(index), out);
            }
        }
        Plain::Map(map) => append_map(map, out),
        Plain::Computed(computed) => {
            // Validation has refused a value whose conversion fails, unless this is for a hash.
            if computed.with(|view| append(view, out)).is_err() {
                out.buffer.push(NULL);
            }
        }
        scalar => put_scalar(scalar, &mut out.buffer),
    }
}

fn append_map(map: Map<'_>, out: &mut Output<Vec<u8>>) {
    // The number of entries is known only afterwards, and nearly always fits the head's one byte.
    let head = out.buffer.len();
    out.buffer.push(MAP);
    let mut len = 0;
    map.in_canonical_order(|key, value| {
        len += 1;
        put_string(TEXT, key.as_bytes(), &mut out.buffer);
        append(value, out);
    });
    if len < 24 {
        out.buffer[head] |= len as u8;
    } else {
        let mut long_head = Vec::new();
        put(MAP, len, &mut long_head);
        out.buffer.splice(head..=head, long_head);
    }
}

/// Writes a value that has no parts. As a separate function, it keeps the recursive frames small.
#[inline]
fn put_scalar(value: Plain<'_>, out: &mut Vec<u8>) {
    match value {
        Plain::Null => out.push(NULL),
        Plain::Bool(value) => out.push(if value { TRUE } else { FALSE }),
        Plain::Int(value) => put_integer(value, out),
        Plain::Overflow(value) => put(UNSIGNED, value, out),
        Plain::Float(value) => put_float(value, out),
        Plain::Str(text) => put_string(TEXT, text.as_bytes(), out),
        Plain::Bytes(bytes) => put_string(BYTES, bytes, out),
        Plain::Link(link) => put_link(link.as_bytes(), out),
        // Validation refuses a `Malformed` before `to_cbor` writes, so only `Hash` and `Eq` reach this.
        Plain::Malformed(malformed) => put_string(BYTES, malformed.source(), out),
        Plain::List(..) | Plain::Map(_) | Plain::Computed(_) => unreachable!("these have parts"),
    }
}
