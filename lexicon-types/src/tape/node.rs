//! One value on a tape, and what it is when read as each type of the data model.

use std::borrow::Cow;

use super::{Syntax, Tape, Token};
use crate::data::{CidLink, decode_base64};
use crate::error::model::{
    bad_tag, check_unknown_tag, malformed_tag, not_in_enum, overflow, reserved_key,
};
use crate::error::{Error, ErrorKind, Path, Quoted, Result, Segment, one_of};
use crate::options::Mode;

/// A value in decoded input.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(crate) tape: &'t Tape<'t>,
    index: u32,
    pub(crate) flags: Flags,
}

/// What the values around a node have said about reading it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Flags(u32);

impl Flags {
    pub const NONE: Flags = Flags(0);
    /// A union has already taken this object's `$type`.
    pub const TAGGED: Flags = Flags(1);
    /// Faults here may be held.
    pub const TOLERANT: Flags = Flags(2);
    /// The nearest struct has an `extra`, in which a fault can be set aside.
    pub const HAS_EXTRA: Flags = Flags(4);
    /// A strong ref here may have a malformed `uri`.
    pub const LAX_URI: Flags = Flags(8);
    /// A strong ref here may have a malformed `cid`.
    pub const LAX_CID: Flags = Flags(16);
    /// This value is an item of an array.
    pub const ITEM: Flags = Flags(32);
    /// The tape's `inherited` limits are for the nearest objects in this value.
    pub const INHERITS: Flags = Flags(64);

    #[inline]
    pub const fn has(self, other: Flags) -> bool {
        self.0 & other.0 == other.0
    }

    #[inline]
    pub const fn with(self, other: Flags, wanted: bool) -> Flags {
        Flags(if wanted { self.0 | other.0 } else { self.0 & !other.0 })
    }

    /// The flags for an object's fields, which its schema gives as `own`.
    #[inline]
    pub const fn entering(self, own: Flags) -> Flags {
        Flags(self.0 & (Flags::TAGGED.0 | Flags::TOLERANT.0) | own.0)
    }
}

/// Which type of the data model a value is, or is trying to be.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DataType {
    Null,
    Boolean,
    Number,
    String,
    Bytes,
    Link,
    Blob,
    Array,
    Object,
    /// It is nothing that can be read.
    Fault,
}

impl DataType {
    /// What an entry makes of the map that holds it, if not a plain object.
    #[inline]
    pub fn marked_by(key: &str, value: &Token<'_>) -> Option<DataType> {
        match key {
            "$bytes" => Some(DataType::Bytes),
            "$link" => Some(DataType::Link),
            "$type" if value.text() == Some("blob") => Some(DataType::Blob),
            _ => None,
        }
    }
}

impl<'t> Node<'t> {
    #[inline]
    pub(super) fn root(tape: &'t Tape<'t>) -> Self {
        let flags = Flags::NONE.with(Flags::TOLERANT, tape.options.mode == Mode::Tolerant);
        Node { tape, index: 0, flags }
    }

    /// Its place on the tape.
    #[inline]
    pub(crate) fn index(&self) -> usize {
        self.index as usize
    }

    #[inline]
    pub(crate) fn token(&self) -> &'t Token<'t> {
        &self.tape.tokens[self.index()]
    }

    #[inline]
    pub(crate) fn mode(&self) -> Mode {
        self.tape.options.mode
    }

    /// The part of this value that is at `index` on the tape.
    #[inline]
    pub(crate) fn at(&self, index: usize) -> Node<'t> {
        Node { index: index as u32, ..self.with(Flags::TAGGED, false).with(Flags::ITEM, false) }
    }

    #[inline]
    pub(crate) fn with(self, flags: Flags, wanted: bool) -> Self {
        Node { flags: self.flags.with(flags, wanted), ..self }
    }

    /// Says which formats of a strong ref the `lax` option names.
    #[inline]
    #[must_use]
    pub fn with_lax_refs(self, uri: bool, cid: bool) -> Self {
        self.with(Flags::LAX_URI, uri).with(Flags::LAX_CID, cid)
    }

    /// A map's keys, each with the index of its value; nothing for another type.
    #[inline]
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&'t str, usize)> + use<'t> {
        let (tokens, mut next) = (&self.tape.tokens[..], self.index() + 1);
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

    /// The deepest part that lies on `path`, and the number of steps to it.
    pub(super) fn follow(mut self, path: &Path) -> (Self, usize) {
        for (levels, segment) in path.segments().enumerate() {
            let part = match segment {
                Segment::Field(name) => self.get(name),
                Segment::Index(index) => self.items().ok().and_then(|mut all| all.nth(*index)),
            };
            let Some(part) = part else { return (self, levels) };
            self = part;
        }
        (self, path.segments().len())
    }

    pub(crate) fn data_type(&self) -> DataType {
        match self.token() {
            Token::Null => DataType::Null,
            Token::Bool(_) => DataType::Boolean,
            Token::Int(_) | Token::Overflow | Token::Float(_) | Token::Rounded(_) => {
                DataType::Number
            }
            Token::Str(_) | Token::OwnedStr(_) => DataType::String,
            Token::Bytes(_) | Token::OwnedBytes(_) => DataType::Bytes,
            Token::Link(_) | Token::OwnedLink(_) => DataType::Link,
            Token::Array { .. } => DataType::Array,
            Token::Fault { .. } => DataType::Fault,
            Token::Map { .. } => {
                let mark = |(key, value)| DataType::marked_by(key, &self.tape.tokens[value]);
                self.entries().find_map(mark).unwrap_or(DataType::Object)
            }
        }
    }

    /// The error for a value that is not what was `expected`.
    #[cold]
    pub(crate) fn mismatch(&self, expected: &str) -> Error {
        let found = match (self.token(), self.data_type()) {
            (Token::Fault { fault, .. }, _) => return fault.error(),
            (Token::Array { len, .. }, _) if self.tape.syntax == Syntax::Query => {
                let found = format!("the key {len} times");
                return Error::expected(ErrorKind::DuplicateKey, "one value", found);
            }
            (Token::Bool(value), _) => value.to_string(),
            (Token::Int(value), _) => format!("the integer {value}"),
            (Token::Float(value), _) => format!("the float {value:?}"),
            (token, DataType::String) => {
                format!("the string {}", Quoted(token.text().unwrap_or("")))
            }
            (_, DataType::Null) => "null".to_owned(),
            (_, DataType::Bytes) => "bytes".to_owned(),
            (_, DataType::Link) => "a link".to_owned(),
            (_, DataType::Blob) => "a blob".to_owned(),
            (_, DataType::Array) => "an array".to_owned(),
            (_, DataType::Object | DataType::Fault) => "an object".to_owned(),
            (_, DataType::Boolean | DataType::Number) => "a number".to_owned(),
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
            Token::Float(value) if value.fract() != 0.0 || self.tape.syntax != Syntax::Json => {
                let found = format!("the float {value:?}; atproto data has no floats");
                Err(Error::expected(ErrorKind::DataModel, "an integer", found))
            }
            Token::Rounded(_) => {
                let found = "a number with a fraction; atproto data has no floats";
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
        self.token().text().filter(|_| self.tape.syntax == Syntax::Query)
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
            _ if self.tape.syntax != Syntax::Json => Err(reserved_key(key)),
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
            Token::Array { len, .. } => (self.uncut(*len), self.index() + 1),
            _ if self.query_text().is_some() => (1, self.index()),
            _ => return Err(self.mismatch("an array")),
        };
        self.tape.descend()?;
        let array = *self;
        Ok((0..len).map(move |_| {
            let item = array.at(next).with(Flags::ITEM, true);
            next += item.token().span();
            item
        }))
    }

    /// The items that an array has in the input, even if not all are read.
    pub(crate) fn written_len(&self) -> usize {
        if let Token::Array { len, .. } = self.token() { *len } else { 1 }
    }

    /// An empty list with room for `len` values, which the budget pays for.
    #[inline]
    pub(crate) fn list<T>(&self, len: usize) -> Result<Vec<T>> {
        let bytes = len.saturating_mul(size_of::<T>());
        self.tape.spend(bytes)?;
        if bytes <= 1 << 20 {
            return Ok(Vec::with_capacity(len));
        }
        let mut list = Vec::new();
        list.try_reserve_exact(len).map_err(|_| self.tape.over_budget())?;
        Ok(list)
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
        if self.data_type() != DataType::Object {
            return Err(self.mismatch("an object with a `$type`"));
        }
        // This comes before the `$type` is read, since the fault may be in the `$type`.
        if open && self.is_unknown_variant() {
            return Ok((tags.len(), *self));
        }
        let allowed = || match open {
            true => "a `$type` that names the variant".to_owned(),
            false => one_of(tags.iter().map(AsRef::as_ref)),
        };
        let tag = self.get("$type").ok_or_else(|| bad_tag(allowed(), "none"))?.type_tag()?;
        match tags.iter().position(|other| other.as_ref() == tag) {
            Some(index) => Ok((index, self.with(Flags::TAGGED, true))),
            None => match check_unknown_tag(tag)? {
                () if open => Ok((tags.len(), *self)),
                () => Err(bad_tag(allowed(), Quoted(tag))),
            },
        }
    }

    /// Reads the value of a `$type`.
    #[inline]
    pub(crate) fn type_tag(&self) -> Result<&'t str> {
        self.token().text().filter(|tag| !tag.is_empty()).ok_or_else(|| match self.token() {
            Token::Fault { fault, .. } => fault.error().in_field("$type"),
            _ => malformed_tag(),
        })
    }
}
