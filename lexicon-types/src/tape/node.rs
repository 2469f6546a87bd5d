//! One value on a tape, and reading it as each type of the data model.

use std::borrow::Cow;

use lexicon_schema::__private::ReservedKey;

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

/// Facts about a node's surroundings that affect how it is read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Flags(u32);

impl Flags {
    pub const NONE: Flags = Flags(0);
    /// A union has already taken this object's `$type`.
    pub const TAGGED: Flags = Flags(1);
    /// A fault in this value may be kept, and need not fail the read.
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
    pub const fn with(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }

    #[inline]
    pub const fn without(self, other: Flags) -> Flags {
        Flags(self.0 & !other.0)
    }

    /// Sets or clears `other`, as `is_set` says.
    #[inline]
    pub const fn set(self, other: Flags, is_set: bool) -> Flags {
        if is_set { self.with(other) } else { self.without(other) }
    }

    /// The flags for reading an object, whose shape has the flags `own`.
    #[inline]
    pub const fn entering(self, own: Flags) -> Flags {
        Flags(self.0 & (Flags::TAGGED.0 | Flags::TOLERANT.0) | own.0)
    }
}

/// Whether an enum or a union takes values that its schema does not list.
#[derive(Clone, Copy, PartialEq)]
pub enum Openness {
    /// Any value is taken.
    Open,
    /// Only the listed values are taken.
    Closed,
}

/// The type of the data model that a value looks like. Reading the value may still fail.
#[derive(Clone, Copy, PartialEq)]
pub enum DataType {
    Null,
    Boolean,
    Number,
    String,
    Bytes,
    Link,
    Blob,
    Array,
    Object,
    /// The token is a [`Token::Fault`].
    Fault,
}

impl DataType {
    /// The type that a map has because of this entry, such as `Link` for the key `$link`.
    #[inline]
    pub(crate) fn marked_by(key: &str, value: &Token<'_>) -> Option<DataType> {
        match ReservedKey::of(key)? {
            ReservedKey::Bytes => Some(DataType::Bytes),
            ReservedKey::Link => Some(DataType::Link),
            ReservedKey::Type => (value.text() == Some("blob")).then_some(DataType::Blob),
        }
    }
}

impl<'t> Node<'t> {
    #[inline]
    pub(super) fn root(tape: &'t Tape<'t>) -> Self {
        let flags = Flags::NONE.set(Flags::TOLERANT, tape.options.mode == Mode::Tolerant);
        Node { tape, index: 0, flags }
    }

    /// The index of this value's first token.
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
        Node { index: index as u32, ..self.without(Flags::TAGGED).without(Flags::ITEM) }
    }

    #[inline]
    pub(crate) fn with(self, flags: Flags) -> Self {
        Node { flags: self.flags.with(flags), ..self }
    }

    #[inline]
    pub(crate) fn without(self, flags: Flags) -> Self {
        Node { flags: self.flags.without(flags), ..self }
    }

    /// Says which formats of a strong ref the `lax` option names.
    #[inline]
    #[must_use]
    pub fn with_lax_refs(self, uri: bool, cid: bool) -> Self {
        Node { flags: self.flags.set(Flags::LAX_URI, uri).set(Flags::LAX_CID, cid), ..self }
    }

    /// A map's keys, each with the index of its value. A value that is not a map has none.
    #[inline]
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&'t str, usize)> + use<'t> {
        let tokens = &self.tape.tokens[..];
        let mut next = self.index() + 1;
        let len = if let Token::Map { len, .. } = self.token() { *len } else { 0 };
        (0..len).map(move |_| {
            let key = tokens[next].text().unwrap_or_default();
            let value = next + 1;
            next = value + tokens[value].span();
            (key, value)
        })
    }

    #[inline]
    pub(crate) fn get(&self, key: &str) -> Option<Node<'t>> {
        self.entries().find(|&(other, _)| other == key).map(|(_, value)| self.at(value))
    }

    /// Follows `path` as far as it exists. Returns the last value reached, and the segments followed.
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
        if let Token::Bool(value) = self.token() {
            return Ok(*value);
        }
        let parsed = self.query_text().and_then(|text| text.parse().ok());
        parsed.ok_or_else(|| self.mismatch("a boolean"))
    }

    /// Reads an integer.
    #[inline]
    pub fn integer(&self) -> Result<i64> {
        match self.token() {
            Token::Int(value) => Ok(*value),
            _ => self.convert_to_integer(),
        }
    }

    /// Reads an integer from a token of another kind: JSON's `1.0`, or the text of a query.
    #[cold]
    fn convert_to_integer(&self) -> Result<i64> {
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

    /// The value's text, if the input is a query string.
    #[inline]
    fn query_text(&self) -> Option<&'t str> {
        if self.tape.syntax == Syntax::Query { self.token().text() } else { None }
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
            // In CBOR this is a plain map, but written as JSON it would become bytes or a link.
            _ if self.tape.syntax != Syntax::Json => Err(reserved_key(key)),
            (Token::Map { len: 1, .. }, Some(text)) => Ok(text),
            _ => {
                let message = format!("`{key}` must hold a string, and be its object's only key");
                Err(Error::new(ErrorKind::DataModel, message))
            }
        }
    }

    /// An array's items. In a query string, a single value counts as an array of one item.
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
            let item = array.at(next).with(Flags::ITEM);
            next += item.token().span();
            item
        }))
    }

    /// The number of items that an array has in the input, even if it has been cut.
    pub(crate) fn written_len(&self) -> usize {
        if let Token::Array { len, .. } = self.token() { *len } else { 1 }
    }

    /// An empty list with room for `len` values. Its memory is charged to the budget.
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

    /// The index of this string among an enum's `names`. In an open enum, any other string has the index
    /// `names.len()`.
    pub fn name(&self, names: &[impl AsRef<str>], openness: Openness) -> Result<usize> {
        let text = self.string()?;
        match names.iter().position(|name| name.as_ref() == text) {
            Some(index) => Ok(index),
            None if openness == Openness::Open => Ok(names.len()),
            None => Err(not_in_enum(names.iter().map(AsRef::as_ref), Quoted(text))),
        }
    }

    /// The index of an integer among an enum's values.
    pub fn number(&self, values: &[i64]) -> Result<usize> {
        let value = self.integer()?;
        values.iter().position(|&other| other == value).ok_or_else(|| not_in_enum(values, value))
    }

    /// The index of this object's `$type` among a union's `tags`, and the node to read the variant from.
    /// In an open union, any other `$type` has the index `tags.len()`.
    pub fn variant(
        &self,
        tags: &[impl AsRef<str>],
        openness: Openness,
    ) -> Result<(usize, Node<'t>)> {
        if self.data_type() != DataType::Object {
            return Err(self.mismatch("an object with a `$type`"));
        }
        // This test comes before the `$type` is read, since the noted fault may be in the `$type`.
        if openness == Openness::Open && self.is_unknown_variant() {
            return Ok((tags.len(), *self));
        }
        let allowed = || match openness {
            Openness::Open => "a `$type` that names the variant".to_owned(),
            Openness::Closed => one_of(tags.iter().map(AsRef::as_ref)),
        };
        let tag = self.get("$type").ok_or_else(|| bad_tag(allowed(), "none"))?.type_tag()?;
        if let Some(index) = tags.iter().position(|other| other.as_ref() == tag) {
            return Ok((index, self.with(Flags::TAGGED)));
        }
        check_unknown_tag(tag)?;
        match openness {
            Openness::Open => Ok((tags.len(), *self)),
            Openness::Closed => Err(bad_tag(allowed(), Quoted(tag))),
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
