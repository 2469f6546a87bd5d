//! Writing a URL's query string, as XRPC has it: an array is a repeated key.

use std::fmt::Write;

use crate::error::{Error, ErrorKind, Result};
use crate::limit::Limit;
use crate::tape::Keys;
use crate::wire::view::{Plain, View};

pub(crate) fn write(view: View<'_>, with_defaults: bool) -> Result<String> {
    let Plain::Map(map) = view.plain() else {
        return Err(Error::new(ErrorKind::Type, "only an object can be written as a query"));
    };
    let fields = map.shape.fields.iter().enumerate().filter_map(|(index, field)| {
        map.field(index).or_else(|| {
            field.limits.iter().find_map(|limit| match limit {
                Limit::Default(value) if with_defaults => Some((field.name, value.view())),
                _ => None,
            })
        })
    });
    let mut query = String::new();
    for (key, value) in fields.chain(map.extras()) {
        let written = match value.plain() {
            Plain::List(_, 0)
                if map.shape.position(key).is_some_and(|i| map.shape.fields[i].required) =>
            {
                Err(Error::expected(
                    ErrorKind::Length,
                    "an item, since a query cannot hold a required array that is empty",
                    "none",
                ))
            }
            Plain::List(list, len) => (0..len).try_for_each(|index| {
                pair(key, list.part(index), &mut query).map_err(|error| error.in_item(index))
            }),
            _ => pair(key, value, &mut query),
        };
        written.map_err(|error| error.in_field(key))?;
    }
    Ok(query)
}

fn pair(key: &str, value: View<'_>, query: &mut String) -> Result<()> {
    if !query.is_empty() {
        query.push('&');
    }
    escape(key, query);
    query.push('=');
    match value.plain() {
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
