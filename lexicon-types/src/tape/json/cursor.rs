//! The cursor for JSON.

use std::borrow::Cow;

use super::quick;
use super::skip::{Controls, value_end};
use super::text::{escaped_string, long_plain_run, next, plain_integer, plain_run};
use crate::data::CidLink;
use crate::error::Result;
use crate::options::ReadOptions;
use crate::tape::Node;
use crate::tape::cursor::{Cursor, State};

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
        next(self.text, self.at).filter(|found| found.0 == byte).map(|(_, at)| self.at = at)
    }

    /// The input from the start of the next value.
    #[inline]
    fn rest(&mut self) -> &'a [u8] {
        self.at = next(self.text, self.at).map_or(self.at, |(_, after)| after - 1);
        &self.text.as_bytes()[self.at..]
    }

    /// Whatever makes the word longer is no separator, so the next call gives up.
    #[inline]
    fn word(&mut self, word: &[u8]) -> bool {
        let is_next = self.rest().starts_with(word);
        self.at += if is_next { word.len() } else { 0 };
        is_next
    }

    /// Takes what comes before an item, or else `close`.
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

    /// Steps to the end of a value, which is checked when it is read.
    fn skip(&mut self) -> Option<()> {
        self.rest();
        self.at = value_end(self.text.as_bytes(), self.at, Controls::Allowed).ok()?;
        Some(())
    }
}

impl<'a> Cursor<'a> for JsonCursor<'a> {
    /// Whether it has had no item yet.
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

    fn link(&mut self) -> Option<CidLink> {
        let mut map = self.map()?;
        self.key(&mut map)?.filter(|key| key == b"$link")?;
        let link = self.text()?.parse().ok()?;
        self.key(&mut map)?.is_none().then_some(link)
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
        let (start, mut is_first) = (self.at, self.map()?);
        while self.key(&mut is_first)?? != b"$type" {
            self.skip()?;
        }
        let tag = self.name()?;
        self.state.leave();
        self.state.searched(std::mem::replace(&mut self.at, start) - start).map(|()| tag)
    }

    fn by_tape<T>(&mut self, read: fn(Node<'_>) -> Result<T>) -> Option<T> {
        let (start, options) = (self.at, self.state.for_tape()?);
        self.skip()?;
        quick::read(self.text.get(start..self.at)?, &options)?.read_part(&mut self.state, read)
    }
}
