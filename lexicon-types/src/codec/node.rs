//! One value on a tape, and what it is when read as each type of the data model.

use std::borrow::Cow;

use super::tape::{Syntax, Token};
use crate::data::decode_base64;
use crate::error::{Error, ErrorKind, Quoted, Result, one_of};
use crate::{CidLink, Mode};

/// A value in decoded input.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    /// The tape, from this value on.
    pub(crate) tokens: &'t [Token<'t>],
    pub(crate) syntax: Syntax,
    pub(crate) mode: Mode,
    /// Whether a union has already taken this object's `$type`.
    pub(crate) tagged: bool,
}

/// Which type of the data model a value is, or is trying to be.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sort {
    Null,
    Boolean,
    Number,
    String,
    Bytes,
    Link,
    Blob,
    Array,
    Object,
}

impl Sort {
    /// What an entry makes of the map that holds it, if not a plain object.
    #[inline]
    pub fn marked_by(key: &str, value: &Token<'_>) -> Option<Sort> {
        match key {
            "$bytes" => Some(Sort::Bytes),
            "$link" => Some(Sort::Link),
            "$type" if value.text() == Some("blob") => Some(Sort::Blob),
            _ => None,
        }
    }
}

impl<'t> Node<'t> {
    #[inline]
    pub(crate) fn token(&self) -> &'t Token<'t> {
        &self.tokens[0]
    }

    /// The value `offset` tokens on.
    #[inline]
    pub(crate) fn at(&self, offset: usize) -> Node<'t> {
        Node { tokens: &self.tokens[offset..], tagged: false, ..*self }
    }

    #[inline]
    pub(crate) fn untagged(self) -> Self {
        self.at(0)
    }

    /// A map's keys, each with the offset of its value; nothing for another type.
    #[inline]
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&'t str, usize)> + use<'t> {
        let (tokens, mut next) = (self.tokens, 1);
        let len = if let Token::Map { len, .. } = self.token() { *len } else { 0 };
        (0..len).map(move |_| {
            let (key, value) = (tokens[next].text().unwrap_or_default(), next + 1);
            next = value + tokens[value].span();
            (key, value)
        })
    }

    #[inline]
    pub(crate) fn get(&self, key: &str) -> Option<Node<'t>> {
        self.entries().find(|&(other, _)| other == key).map(|(_, value)| self.at(value))
    }

    pub(crate) fn sort(&self) -> Sort {
        match self.token() {
            Token::Null => Sort::Null,
            Token::Bool(_) => Sort::Boolean,
            Token::Int(_) | Token::Overflow | Token::Float(_) => Sort::Number,
            Token::Str(_) | Token::OwnedStr(_) => Sort::String,
            Token::Bytes(_) | Token::OwnedBytes(_) => Sort::Bytes,
            Token::Link(_) | Token::OwnedLink(_) => Sort::Link,
            Token::Array { .. } => Sort::Array,
            Token::Map { .. } => {
                let mark = |(key, value)| Sort::marked_by(key, &self.tokens[value]);
                self.entries().find_map(mark).unwrap_or(Sort::Object)
            }
        }
    }

    /// The error for a value that is not what was `expected`.
    #[cold]
    pub(crate) fn mismatch(&self, expected: &str) -> Error {
        let found = match (self.token(), self.sort()) {
            (Token::Array { len, .. }, _) if self.syntax == Syntax::Query => {
                let found = format_args!("the key {len} times");
                return Error::expected(ErrorKind::DuplicateKey, "one value", found);
            }
            (Token::Bool(value), _) => value.to_string(),
            (Token::Int(value), _) => format!("the integer {value}"),
            (Token::Float(value), _) => format!("the float {value:?}"),
            (token, Sort::String) => format!("the string {}", Quoted(token.text().unwrap_or(""))),
            (_, Sort::Null) => "null".to_owned(),
            (_, Sort::Bytes) => "bytes".to_owned(),
            (_, Sort::Link) => "a link".to_owned(),
            (_, Sort::Blob) => "a blob".to_owned(),
            (_, Sort::Array) => "an array".to_owned(),
            (_, Sort::Object) => "an object".to_owned(),
            (_, Sort::Boolean | Sort::Number) => "a number".to_owned(),
        };
        Error::expected(ErrorKind::Type, expected, found)
    }

    #[inline]
    pub(crate) fn boolean(&self) -> Result<bool> {
        match (self.token(), self.query_text()) {
            (Token::Bool(value), _) => Ok(*value),
            (_, text) => {
                text.and_then(|t| t.parse().ok()).ok_or_else(|| self.mismatch("a boolean"))
            }
        }
    }

    /// Reads an integer.
    #[inline]
    pub fn integer(&self) -> Result<i64> {
        match self.token() {
            Token::Int(value) => Ok(*value),
            _ => self.unusual_integer(),
        }
    }

    #[cold]
    fn unusual_integer(&self) -> Result<i64> {
        /// Past this, a float no longer tells which integer was written.
        const EXACT: f64 = (1_u64 << 53) as f64;
        match *self.token() {
            Token::Float(value) if value.fract() != 0.0 || self.syntax != Syntax::Json => {
                let found = format_args!("the float {value:?}; atproto data has no floats");
                Err(Error::expected(ErrorKind::DataModel, "an integer", found))
            }
            Token::Float(value) if value.abs() < EXACT => Ok(value as i64),
            Token::Float(_) | Token::Overflow => Err(overflow()),
            _ => {
                let text = self.query_text().and_then(|text| text.parse().ok());
                text.ok_or_else(|| self.mismatch("an integer"))
            }
        }
    }

    #[inline]
    fn query_text(&self) -> Option<&'t str> {
        self.token().text().filter(|_| self.syntax == Syntax::Query)
    }

    /// Reads a string.
    #[inline]
    pub fn string(&self) -> Result<&'t str> {
        self.token().text().ok_or_else(|| self.mismatch("a string"))
    }

    pub(crate) fn bytes(&self) -> Result<Cow<'t, [u8]>> {
        match self.token() {
            Token::Bytes(bytes) => Ok(Cow::Borrowed(bytes)),
            Token::OwnedBytes(bytes) => Ok(Cow::Borrowed(bytes)),
            _ => decode_base64(self.wrapped("$bytes", "bytes")?).map(Cow::Owned),
        }
    }

    /// The bytes of one of Flexicon's binary floats.
    pub(crate) fn float_bytes(&self, width: usize) -> Result<Cow<'t, [u8]>> {
        let bytes = self.bytes()?;
        if bytes.len() == width {
            return Ok(bytes);
        }
        Err(Error::expected(
            ErrorKind::Length,
            format_args!("a float of {width} bytes"),
            bytes.len(),
        ))
    }

    pub(crate) fn link(&self) -> Result<CidLink> {
        match self.token() {
            Token::Link(bytes) => CidLink::from_bytes(bytes),
            Token::OwnedLink(bytes) => CidLink::from_bytes(bytes),
            _ => self.wrapped("$link", "a link")?.parse(),
        }
    }

    /// The text of JSON's `{"$bytes": …}` or `{"$link": …}`.
    fn wrapped(&self, key: &str, expected: &str) -> Result<&'t str> {
        let value = self.get(key).ok_or_else(|| self.mismatch(expected))?;
        match (self.token(), value.token().text()) {
            // Such a map would come back from JSON as another value.
            _ if self.syntax != Syntax::Json => Err(reserved_key(key)),
            (Token::Map { len: 1, .. }, Some(text)) => Ok(text),
            _ => {
                let message = format!("`{key}` must hold a string, and be its object's only key");
                Err(Error::new(ErrorKind::DataModel, message))
            }
        }
    }

    #[inline]
    pub(crate) fn items(&self) -> Result<impl ExactSizeIterator<Item = Node<'t>> + use<'t>> {
        let (len, mut next) = match self.token() {
            Token::Array { len, .. } => (*len, 1),
            _ if self.query_text().is_some() => (1, 0),
            _ => return Err(self.mismatch("an array")),
        };
        let array = *self;
        Ok((0..len).map(move |_| {
            let item = array.at(next);
            next += item.token().span();
            item
        }))
    }

    /// The index of a string among an enum's values. One that is not there is an error, unless the
    /// enum is `open`; it then has the index after the last.
    pub fn name(&self, names: &[impl AsRef<str>], open: bool) -> Result<usize> {
        let text = self.string()?;
        match names.iter().position(|name| name.as_ref() == text) {
            Some(index) => Ok(index),
            None if open => Ok(names.len()),
            None => Err(not_in_enum(names.iter().map(AsRef::as_ref), Quoted(text))),
        }
    }

    /// The index of an integer among an enum's values.
    pub fn number(&self, values: &[i64]) -> Result<usize> {
        let value = self.integer()?;
        values.iter().position(|&other| other == value).ok_or_else(|| not_in_enum(values, value))
    }

    /// The index of an object's `$type` among a union's, as for [`name`](Self::name), and the node
    /// to read that variant from.
    pub fn variant(&self, tags: &[impl AsRef<str>], open: bool) -> Result<(usize, Node<'t>)> {
        if self.sort() != Sort::Object {
            return Err(self.mismatch("an object with a `$type`"));
        }
        let allowed = || match open {
            true => "a `$type` that names the variant".to_owned(),
            false => one_of(tags.iter().map(AsRef::as_ref)),
        };
        let tag = self.get("$type").ok_or_else(|| bad_tag(allowed(), "none"))?.type_tag()?;
        match tags.iter().position(|other| other.as_ref() == tag) {
            Some(index) => Ok((index, Node { tagged: true, ..*self })),
            None => match check_unknown_tag(tag)? {
                () if open => Ok((tags.len(), *self)),
                () => Err(bad_tag(allowed(), Quoted(tag))),
            },
        }
    }

    /// Reads the value of a `$type`.
    #[inline]
    pub(crate) fn type_tag(&self) -> Result<&'t str> {
        self.token().text().filter(|tag| !tag.is_empty()).ok_or_else(malformed_tag)
    }
}

/// A `#main` suffix would let a known variant pass as an unknown one, unchecked.
pub(crate) fn check_unknown_tag(tag: &str) -> Result<()> {
    match tag.strip_suffix("#main") {
        Some(nsid) => Err(bad_tag(format_args!("{}, without `#main`", Quoted(nsid)), Quoted(tag))),
        None => Ok(()),
    }
}

#[cold]
pub(crate) fn bad_tag(expected: impl std::fmt::Display, found: impl std::fmt::Display) -> Error {
    Error::expected(ErrorKind::TypeTag, expected, found).in_field("$type")
}

#[cold]
pub(crate) fn malformed_tag() -> Error {
    Error::new(ErrorKind::TypeTag, "expected a string that is not empty").in_field("$type")
}

#[cold]
pub(crate) fn reserved_key(key: &str) -> Error {
    Error::new(ErrorKind::DataModel, format!("an object cannot have the reserved key `{key}`"))
}

#[cold]
pub(crate) fn overflow() -> Error {
    Error::expected(ErrorKind::Range, "an integer of 64 bits with a sign", "one beyond that")
}

#[cold]
pub(crate) fn not_in_enum<T: std::fmt::Debug>(
    values: impl IntoIterator<Item = T>,
    found: impl std::fmt::Display,
) -> Error {
    Error::expected(ErrorKind::Enum, one_of(values), found)
}
