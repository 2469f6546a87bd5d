//! Writing canonical DAG-CBOR.

use crate::tape::cbor::head::{
    ARRAY, BYTES, FALSE, MAP, NULL, TEXT, TRUE, UNSIGNED, put, put_float, put_integer, put_link,
    put_string,
};
use crate::wire::view::{Plain, View};

pub(crate) fn write(view: View<'_>) -> Vec<u8> {
    let mut out = Vec::with_capacity(1000);
    append(view.plain(), &mut out);
    out
}

#[inline(always)]
fn append_view(view: View<'_>, out: &mut Vec<u8>) {
    match view {
        View::Str(text) => put_string(TEXT, text.as_bytes(), out),
        _ => append(view.plain(), out),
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
        Plain::Made(made) => {
            made.with(|view| append_view(view, out)).unwrap_or_else(|_| out.push(NULL))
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
