//! Reading a URL's query string, as XRPC has it: a repeated key is an array.

use std::collections::BTreeMap;

use super::{Syntax, Tape, Token};
use crate::error::{Error, ErrorKind, Quoted, Result};
use crate::options::ReadOptions;

pub(crate) fn read(query: &str, options: &ReadOptions) -> Result<Tape<'static>> {
    options.check_size(query.as_bytes())?;
    let mut values: BTreeMap<Box<str>, Vec<Box<str>>> = BTreeMap::new();
    for pair in query.strip_prefix('?').unwrap_or(query).split('&').filter(|p| !p.is_empty()) {
        let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
        let key = unescape(key)?;
        let value = unescape(value).map_err(|error| error.in_field(&key))?;
        values.entry(key).or_default().push(value);
    }
    let mut tape = Tape::new(Syntax::Query, options, query.len());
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
    tape.pay_for_input(query.len())?;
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
