//! Finding values in JSON or CBOR without decoding them, for envelopes.
//!
//! A value is stepped over by its structure alone, so a fault inside one that nobody reads costs
//! nothing, and nothing is allocated.

mod cbor;
mod json;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use lexicon_schema::__private::utf8;

use crate::codec::Codec;
use crate::data::{CidLink, Data};
use crate::error::{Error, ErrorKind, Result};
use crate::options::ReadOptions;
use crate::tape::cbor::head;
use crate::tape::json::{plain_integer, plain_run};

/// Input that starts with a value.
#[derive(Clone, Copy)]
pub struct Raw<'a> {
    /// The input.
    pub bytes: &'a [u8],
    /// Whether the input is JSON, and not CBOR.
    pub is_json: bool,
}

impl<'a> Raw<'a> {
    /// Reads the whole input as a `T`.
    #[inline]
    pub fn read<T: Codec>(self, options: impl Into<ReadOptions>) -> Result<T> {
        if self.is_json {
            T::from_json_with(self.bytes, options)
        } else {
            T::from_cbor_with(self.bytes, options)
        }
    }

    /// The value under `name`, if this is an object that has one.
    pub fn field(self, name: &str) -> Result<Option<Raw<'a>>> {
        let mut found = None;
        self.each_field(|skimmer, key| {
            let value = skimmer.value()?;
            if found.is_none() && key == name.as_bytes() {
                found = Some(value);
            }
            Ok(())
        })?;
        Ok(found)
    }

    /// As [`Skimmer::object`], for an object that fills the input.
    #[inline]
    pub fn each_field(self, each: impl FnMut(&mut Skimmer<'a>, &[u8]) -> Result<()>) -> Result<()> {
        let mut skimmer = Skimmer::new(self);
        if !skimmer.object(each)? {
            return Err(Error::new(ErrorKind::Syntax, "expected an object"));
        }
        match skimmer.rest().bytes {
            [] => Ok(()),
            _ => Err(skimmer.syntax_error("more bytes follow the value")),
        }
    }

    /// The value, if it is a string.
    #[inline]
    pub fn text(self) -> Option<Cow<'a, str>> {
        match self.bytes {
            _ if !self.is_json => utf8(cbor::string(head::TEXT, self.bytes)?).map(Cow::Borrowed),
            [b'"', inside @ .., b'"'] if plain_run(inside) == inside.len() => {
                utf8(inside).map(Cow::Borrowed)
            }
            _ => Some(Cow::Owned(self.data()?.as_str()?.to_owned())),
        }
    }

    /// The value, if it is an integer.
    #[inline]
    pub fn integer(self) -> Option<i64> {
        let plain = if self.is_json {
            plain_integer(self.bytes).map(|(value, _)| value)
        } else {
            cbor::unsigned(self.bytes)
        };
        plain.or_else(|| self.data()?.as_i64())
    }

    /// The value, if it is of type `bytes`.
    #[inline]
    pub fn binary(self) -> Option<Cow<'a, [u8]>> {
        if self.is_json {
            Some(Cow::Owned(self.data()?.as_bytes()?.to_vec()))
        } else {
            cbor::string(head::BYTES, self.bytes).map(Cow::Borrowed)
        }
    }

    /// The value, if it is a link.
    #[inline]
    pub fn link(self) -> Option<CidLink> {
        match self.bytes {
            // Tag 42, the head of 24 to 255 bytes, and the zero that comes before a CID.
            [0xD8, 42, 0x58, _, 0, cid @ ..] if !self.is_json => CidLink::from_bytes(cid).ok(),
            _ => self.data()?.as_cid_link().cloned(),
        }
    }

    /// Decodes the value in full, for the forms that the methods above have no shortcut for.
    #[cold]
    fn data(self) -> Option<Data> {
        self.read(ReadOptions::new()).ok()
    }
}

/// A position in the input, just before a value.
pub struct Skimmer<'a> {
    input: &'a [u8],
    at: usize,
    is_json: bool,
}

impl<'a> Skimmer<'a> {
    /// A skimmer at the start of the input.
    #[inline]
    pub fn new(Raw { bytes, is_json }: Raw<'a>) -> Self {
        let at = if is_json && bytes.starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 };
        Skimmer { input: bytes, at, is_json }
    }

    /// Steps over the value, and gives it.
    #[inline(always)]
    pub fn value(&mut self) -> Result<Raw<'a>> {
        match self.plain_string() {
            Some(bytes) => Ok(Raw { bytes, is_json: true }),
            None => self.any_value(),
        }
    }

    fn any_value(&mut self) -> Result<Raw<'a>> {
        let rest = self.rest();
        let start = self.at;
        if self.is_json { self.skip_json() } else { self.skip_cbor() }?;
        Ok(Raw { bytes: &rest.bytes[..self.at - start], ..rest })
    }

    /// Calls `each` before every value of an object, with its key. `each` must step over that value.
    /// If the next value is not an object, it is stepped over and the result is `false`.
    #[inline]
    pub fn object(&mut self, each: impl FnMut(&mut Self, &[u8]) -> Result<()>) -> Result<bool> {
        match self.rest().bytes.first() {
            Some(b'{') if self.is_json => self.json_object(each)?,
            Some(first) if !self.is_json && first & head::MAJOR == head::MAP => {
                self.cbor_object(each)?;
            }
            _ => return self.value().map(|_| false),
        }
        Ok(true)
    }

    /// As [`object`](Self::object), for the items of an array.
    #[inline]
    pub fn array(&mut self, each: impl FnMut(&mut Self) -> Result<()>) -> Result<bool> {
        match self.rest().bytes.first() {
            Some(b'[') if self.is_json => self.json_items(b']', each)?,
            Some(first) if !self.is_json && first & head::MAJOR == head::ARRAY => {
                self.cbor_items(each)?;
            }
            _ => return self.value().map(|_| false),
        }
        Ok(true)
    }

    /// The input that has not been stepped over yet.
    #[inline]
    pub fn rest(&mut self) -> Raw<'a> {
        while self.is_json && matches!(self.input.get(self.at), Some(b' ' | b'\t' | b'\n' | b'\r'))
        {
            self.at += 1;
        }
        Raw { bytes: &self.input[self.at..], is_json: self.is_json }
    }

    #[cold]
    fn syntax_error(&self, cause: &str) -> Error {
        let syntax = if self.is_json { "JSON" } else { "DAG-CBOR" };
        Error::new(
            ErrorKind::Syntax,
            format!("this is not {syntax}: near byte {}, {cause}", self.at),
        )
    }

    #[cold]
    fn cut_short(&self) -> Error {
        self.syntax_error("it is cut short")
    }
}
