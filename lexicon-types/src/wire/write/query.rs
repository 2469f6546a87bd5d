//! Writing a URL's query string, as XRPC has it: an array is a repeated key.

use std::fmt::Write;

use crate::error::{Error, ErrorKind, Result};
use crate::tape::Keys;
use crate::wire::view::{Map, Plain, View};

/// Whether an absent field that has a default is written with that default.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Defaults {
    Omitted,
    Written,
}

pub(crate) fn write(view: View<'_>, defaults: Defaults) -> Result<String> {
    view.with_plain(&mut |plain| match plain {
        Plain::Map(map) => entries(map, defaults),
        _ => Err(Error::new(ErrorKind::Type, "only an object can be written as a query")),
    })?
}

fn entries(map: Map<'_>, defaults: Defaults) -> Result<String> {
    let fields = map.shape.fields.iter().enumerate().filter_map(|(index, field)| {
        let needs_default = defaults == Defaults::Written && !map.extra.contains_key(field.name);
        let default = if needs_default { field.default } else { None };
        map.field(index).or(default.map(|value| (field.name, value.view())))
    });
    let mut query = String::new();
    for (key, value) in fields.chain(map.extras()) {
        let is_required = map.shape.position(key).is_some_and(|i| map.shape.is_required(i));
        let written = value.with_plain(&mut |plain| match plain {
            Plain::List(_, 0) if is_required => {
                let expected = "an item, since a query cannot hold a required array that is empty";
                Err(Error::expected(ErrorKind::Length, expected, "none"))
            }
            Plain::List(list, len) => (0..len).try_for_each(|index| {
                let item = list.part(index).with_plain(&mut |item| pair(key, item, &mut query));
                item.and_then(|written| written).map_err(|error| error.in_item(index))
            }),
            _ => pair(key, plain, &mut query),
        });
        written.and_then(|written| written).map_err(|error| error.in_field(key))?;
    }
    Ok(query)
}

fn pair(key: &str, value: Plain<'_>, query: &mut String) -> Result<()> {
    if !query.is_empty() {
        query.push('&');
    }
    escape(key, query);
    query.push('=');
    match value {
        Plain::Bool(value) => escape(&value.to_string(), query),
        Plain::Int(value) => escape(&value.to_string(), query),
        Plain::Float(value) => escape(&format!("{value:?}"), query),
        Plain::Str(text) => escape(text, query),
        _ => {
            let message = "a query holds only booleans, integers, strings and arrays of them";
            return Err(Error::new(ErrorKind::Type, message));
        }
    }
    Ok(())
}

fn escape(text: &str, query: &mut String) {
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            query.push(byte.into());
        } else {
            let _ = write!(query, "%{byte:02X}");
        }
    }
}
