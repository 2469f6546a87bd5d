//! Writing compact JSON, exactly as serde_json would.

use std::fmt::Write;

use crate::data::encode_base64;
use crate::tape::json::plain_run;
use crate::wire::view::{Plain, View};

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
        Plain::Null | Plain::Malformed(_) => out.push_str("null"),
        Plain::Bool(value) => out.push_str(if value { "true" } else { "false" }),
        Plain::Int(value) => out.push_str(itoa::Buffer::new().format(value)),
        Plain::Overflow(value) => out.push_str(itoa::Buffer::new().format(value)),
        Plain::Float(value) => write!(out, "{value:?}").unwrap_or_default(),
        Plain::Str(text) => quote(text, out),
        Plain::Bytes(bytes) => out.extend(["{\"$bytes\":\"", &encode_base64(bytes), "\"}"]),
        Plain::Link(link) => link.with_text(|cid| out.extend(["{\"$link\":\"", cid, "\"}"])),
        Plain::Made(made) => {
            made.with(|view| append(view, out)).unwrap_or_else(|_| out.push_str("null"))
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
