//! The cursor for JSON.

use std::borrow::Cow;

use lexicon_schema::__private::ReservedKey;

use super::quick;
use super::skip::{Controls, value_end};
use super::text::{
    escaped_string, long_plain_run, next, plain_integer, plain_run, reserved_first_key,
};
use crate::data::{CidLink, decode_base64};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::tape::cursor::{Cursor, State};
use crate::tape::{DataType, Node};

pub(crate) struct JsonCursor<'a> {
    text: &'a str,
    at: usize,
    state: State,
}

impl<'a> JsonCursor<'a> {
    #[inline]
    pub fn new(text: &'a str, options: &ReadOptions) -> Self {
        JsonCursor { text, at: 0, state: State::new(text.as_bytes(), options) }
    }

    /// Takes `byte`, if only white space comes before it.
    #[inline(always)]
    fn eat(&mut self, byte: u8) -> Option<()> {
        if self.text.as_bytes().get(self.at) == Some(&byte) {
            self.at += 1;
            return Some(());
        }
        let (found, after) = next(self.text, self.at)?;
        if found != byte {
            return None;
        }
        self.at = after;
        Some(())
    }

    /// The input from the start of the next value.
    #[inline]
    fn rest(&mut self) -> &'a [u8] {
        self.at = next(self.text, self.at).map_or(self.at, |(_, after)| after - 1);
        &self.text.as_bytes()[self.at..]
    }

    /// Takes `word`, if it is next. Its end is not checked: after `nullx`, the next call gives up.
    #[inline]
    fn word(&mut self, word: &[u8]) -> bool {
        let is_next = self.rest().starts_with(word);
        self.at += if is_next { word.len() } else { 0 };
        is_next
    }

    /// Takes the comma before the next item, or else the bracket `close`. Returns whether an item follows.
    #[inline(always)]
    fn has_more(&mut self, is_first: &mut bool, close: u8) -> Option<bool> {
        if !*is_first && self.text.as_bytes().get(self.at) == Some(&b',') {
            self.at += 1;
            return Some(true);
        }
        let (byte, after) = next(self.text, self.at)?;
        if byte == close {
            self.at = after;
            self.state.leave();
            return Some(false);
        }
        if !std::mem::take(is_first) {
            self.at = (byte == b',').then_some(after)?;
        }
        Some(true)
    }

    /// The string in `{"$link": …}` or `{"$bytes": …}`, whose key must be `wrapper`.
    fn wrapped(&mut self, wrapper: ReservedKey) -> Option<Cow<'a, str>> {
        let mut map = self.map()?;
        if ReservedKey::of(self.key(&mut map)??) != Some(wrapper) {
            return None;
        }
        let text = self.text()?;
        self.key(&mut map)?.is_none().then_some(text)
    }

    /// Steps to the end of a value, which is checked when it is read.
    fn skip(&mut self) -> Option<()> {
        self.rest();
        self.at = value_end(self.text.as_bytes(), self.at, Controls::Allowed).ok()?;
        Some(())
    }
}

impl<'a> Cursor<'a> for JsonCursor<'a> {
    /// Whether the array or the map has had no item yet.
    type Open = bool;

    #[inline]
    fn state(&mut self) -> &mut State {
        &mut self.state
    }

    #[inline]
    fn is_at_end(&self) -> bool {
        next(self.text, self.at).is_none()
    }

    #[inline]
    fn peek(&mut self) -> Option<DataType> {
        let rest = self.rest();
        Some(match rest.first()? {
            b'"' => DataType::String,
            b'[' => DataType::Array,
            b'{' => match reserved_first_key(rest) {
                Some(ReservedKey::Link) => DataType::Link,
                Some(ReservedKey::Bytes) => DataType::Bytes,
                Some(ReservedKey::Type) | None => DataType::Object,
            },
            b't' | b'f' => DataType::Boolean,
            b'n' => DataType::Null,
            _ => DataType::Number,
        })
    }

    #[inline]
    fn null(&mut self) -> bool {
        self.word(b"null")
    }

    #[inline]
    fn boolean(&mut self) -> Option<bool> {
        self.word(b"true").then_some(true).or_else(|| self.word(b"false").then_some(false))
    }

    #[inline]
    fn integer(&mut self) -> Option<i64> {
        let (value, len) = plain_integer(self.rest())?;
        self.at += len;
        Some(value)
    }

    #[inline]
    fn text(&mut self) -> Option<Cow<'a, str>> {
        self.eat(b'"')?;
        let start = self.at;
        let end = start + long_plain_run(self.text.as_bytes().get(start..)?);
        if *self.text.as_bytes().get(end)? != b'"' {
            let (text, after) = escaped_string(self.text, start, end)?;
            self.at = after;
            return Some(Cow::Owned(text));
        }
        self.at = end + 1;
        self.text.get(start..end).map(Cow::Borrowed)
    }

    #[inline(always)]
    fn name(&mut self) -> Option<&'a [u8]> {
        self.eat(b'"')?;
        let rest = self.text.as_bytes().get(self.at..)?;
        let (name, [b'"', ..]) = rest.split_at_checked(plain_run(rest))? else { return None };
        self.at += name.len() + 1;
        Some(name)
    }

    fn bytes(&mut self) -> Option<Vec<u8>> {
        decode_base64(&self.wrapped(ReservedKey::Bytes)?).ok()
    }

    fn link(&mut self) -> Option<CidLink> {
        self.wrapped(ReservedKey::Link)?.parse().ok()
    }

    #[inline]
    fn array(&mut self) -> Option<(bool, Option<usize>)> {
        self.eat(b'[')?;
        self.state.enter().map(|()| (true, None))
    }

    #[inline]
    fn item(&mut self, is_first: &mut bool) -> Option<bool> {
        self.has_more(is_first, b']')
    }

    #[inline(always)]
    fn map(&mut self) -> Option<bool> {
        self.eat(b'{')?;
        self.state.enter().map(|()| true)
    }

    #[inline(always)]
    fn key(&mut self, is_first: &mut bool) -> Option<Option<&'a [u8]>> {
        if !self.has_more(is_first, b'}')? {
            return Some(None);
        }
        let key = self.name()?;
        self.eat(b':').map(|()| Some(key))
    }

    fn tag(&mut self) -> Option<&'a [u8]> {
        let start = self.at;
        let mut is_first = self.map()?;
        while self.key(&mut is_first)?? != b"$type" {
            self.skip()?;
        }
        let tag = self.name()?;
        self.state.leave();
        self.state.searched(self.at - start)?;
        self.at = start;
        Some(tag)
    }

    fn by_tape<T>(&mut self, read: &dyn Fn(Node<'_>) -> Result<T>) -> Option<T> {
        let start = self.at;
        let options = self.state.for_tape()?;
        self.skip()?;
        quick::read(self.text.get(start..self.at)?, &options)?.read_part(&mut self.state, read)
    }
}
