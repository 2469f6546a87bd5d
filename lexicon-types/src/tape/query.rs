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
    let mut rest = text.as_bytes();
    let mut bytes = Vec::with_capacity(text.len());
    while let [first, after @ ..] = rest {
        if let Some(byte) = percent_escape(rest) {
            bytes.push(byte);
            rest = &rest[3..];
        } else {
            bytes.push(if *first == b'+' { b' ' } else { *first });
            rest = after;
        }
    }
    let unescaped = String::from_utf8(bytes).map(Into::into);
    unescaped.map_err(|_| Error::expected(ErrorKind::Encoding, "escapes of UTF-8", Quoted(text)))
}

/// The byte of the `%XX` that `text` starts with.
fn percent_escape(text: &[u8]) -> Option<u8> {
    let [b'%', high, low, ..] = *text else { return None };
    let hex = |digit: u8| char::from(digit).to_digit(16);
    Some((hex(high)? << 4 | hex(low)?) as u8)
}
