//! URL query strings, as XRPC uses them: a repeated key is an array.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::tape::{Syntax, Tape, Token};
use crate::ReadOptions;
use crate::error::{Error, ErrorKind, Quoted, Result};
use crate::validate::Limit;
use crate::wire::view::{Plain, View};

pub(crate) fn read(query: &str, options: &ReadOptions) -> Result<Tape<'static>> {
    options.admit(query.as_bytes())?;
    let mut values: BTreeMap<Box<str>, Vec<Box<str>>> = BTreeMap::new();
    for pair in query.strip_prefix('?').unwrap_or(query).split('&').filter(|p| !p.is_empty()) {
        let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
        let key = unescape(key)?;
        let value = unescape(value).map_err(|error| error.in_field(&key))?;
        values.entry(key).or_default().push(value);
    }
    let mut tape = Tape::new(Syntax::Query, options.mode, query.len());
    tape.tokens.push(Token::Null);
    let len = values.len();
    for (key, values) in values {
        tape.tokens.push(Token::OwnedStr(key));
        if values.len() > 1 {
            tape.tokens.push(Token::Array { len: values.len(), span: values.len() + 1 });
        }
        tape.tokens.extend(values.into_iter().map(Token::OwnedStr));
    }
    tape.close_map(0, len);
    Ok(tape)
}

/// Decodes `+` and `%XX`. As in browsers, a `%` that starts no escape stands for itself.
fn unescape(text: &str) -> Result<Box<str>> {
    let hex = |digit: u8| char::from(digit).to_digit(16);
    let (mut rest, mut bytes) = (text.as_bytes(), Vec::with_capacity(text.len()));
    while let [first, tail @ ..] = rest {
        let escaped = match (first, tail) {
            (b'%', [high, low, ..]) => hex(*high).zip(hex(*low)),
            _ => None,
        };
        bytes.push(match (escaped, first) {
            (Some((high, low)), _) => (high << 4 | low) as u8,
            (None, b'+') => b' ',
            (None, _) => *first,
        });
        rest = if escaped.is_some() { &tail[2..] } else { tail };
    }
    let unescaped = String::from_utf8(bytes).map(Into::into);
    unescaped.map_err(|_| Error::expected(ErrorKind::Encoding, "escapes of UTF-8", Quoted(text)))
}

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
