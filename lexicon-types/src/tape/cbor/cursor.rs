//! The cursor for DAG-CBOR.

use std::borrow::Cow;

use lexicon_schema::__private::utf8;

use super::head::{
    ARRAY, BYTES, FALSE, LINK, MAJOR, MAP, NEGATIVE, NULL, TAG, TEXT, TRUE, UNSIGNED,
};
use super::quick::{self, number};
use super::skip::ItemEnd;
use crate::data::CidLink;
use crate::error::Result;
use crate::options::ReadOptions;
use crate::tape::cursor::{Cursor, State};
use crate::tape::{DataType, Node};

pub(crate) struct CborCursor<'a> {
    rest: &'a [u8],
    state: State,
}

impl<'a> CborCursor<'a> {
    #[inline]
    pub fn new(input: &'a [u8], options: &ReadOptions) -> Self {
        CborCursor { rest: input, state: State::new(input, options) }
    }
}

/// Takes a head of this major type, and gives its number.
#[inline(always)]
fn head(rest: &mut &[u8], major: u8) -> Option<u64> {
    let (&first, after) = rest.split_first().filter(|(first, _)| *first & MAJOR == major)?;
    let (value, after) = number(first, after)?;
    *rest = after;
    Some(value)
}

#[inline(always)]
fn string<'a>(rest: &mut &'a [u8], major: u8) -> Option<&'a [u8]> {
    let len = head(rest, major)?.try_into().ok()?;
    let (bytes, after) = rest.split_at_checked(len)?;
    *rest = after;
    Some(bytes)
}

/// Steps over a value, which is checked when it is read.
fn skip(rest: &[u8]) -> Option<&[u8]> {
    let end = ItemEnd::new(0, 0).find(rest).ok()?;
    rest.get(end..)
}

impl<'a> Cursor<'a> for CborCursor<'a> {
    /// The items or entries that are left.
    type Open = u64;

    #[inline]
    fn state(&mut self) -> &mut State {
        &mut self.state
    }

    #[inline]
    fn is_at_end(&self) -> bool {
        self.rest.is_empty()
    }

    #[inline]
    fn peek(&mut self) -> Option<DataType> {
        let first = *self.rest.first()?;
        Some(match first & MAJOR {
            TEXT => DataType::String,
            MAP => DataType::Object,
            ARRAY => DataType::Array,
            UNSIGNED | NEGATIVE => DataType::Number,
            BYTES => DataType::Bytes,
            TAG => DataType::Link,
            _ if first == NULL => DataType::Null,
            _ => DataType::Boolean,
        })
    }

    #[inline]
    fn null(&mut self) -> bool {
        let [NULL, rest @ ..] = self.rest else { return false };
        self.rest = rest;
        true
    }

    #[inline]
    fn boolean(&mut self) -> Option<bool> {
        let [first @ (FALSE | TRUE), rest @ ..] = self.rest else { return None };
        self.rest = rest;
        Some(*first == TRUE)
    }

    #[inline]
    fn integer(&mut self) -> Option<i64> {
        match head(&mut self.rest, UNSIGNED) {
            Some(value) => value.try_into().ok(),
            None => i64::try_from(head(&mut self.rest, NEGATIVE)?).ok().map(|value| -1 - value),
        }
    }

    #[inline]
    fn text(&mut self) -> Option<Cow<'a, str>> {
        utf8(self.name()?).map(Cow::Borrowed)
    }

    #[inline(always)]
    fn name(&mut self) -> Option<&'a [u8]> {
        string(&mut self.rest, TEXT)
    }

    fn bytes(&mut self) -> Option<Vec<u8>> {
        string(&mut self.rest, BYTES).map(<[u8]>::to_vec)
    }

    fn link(&mut self) -> Option<CidLink> {
        head(&mut self.rest, TAG).filter(|&tag| tag == LINK)?;
        CidLink::from_bytes(string(&mut self.rest, BYTES)?.strip_prefix(&[0])?).ok()
    }

    #[inline]
    fn array(&mut self) -> Option<(u64, Option<usize>)> {
        let len = head(&mut self.rest, ARRAY).filter(|&len| len <= self.rest.len() as u64)?;
        self.state.enter().map(|()| (len, Some(len as usize)))
    }

    #[inline(always)]
    fn item(&mut self, left: &mut u64) -> Option<bool> {
        if *left == 0 {
            self.state.leave();
            return Some(false);
        }
        *left -= 1;
        Some(true)
    }

    #[inline(always)]
    fn map(&mut self) -> Option<u64> {
        self.state.enter()?;
        head(&mut self.rest, MAP)
    }

    #[inline(always)]
    fn key(&mut self, left: &mut u64) -> Option<Option<&'a [u8]>> {
        if self.item(left)? { self.name().map(Some) } else { Some(None) }
    }

    fn tag(&mut self) -> Option<&'a [u8]> {
        let mut rest = self.rest;
        for _ in 0..head(&mut rest, MAP)? {
            if string(&mut rest, TEXT)? == b"$type" {
                self.state.searched(self.rest.len() - rest.len())?;
                return string(&mut rest, TEXT);
            }
            rest = skip(rest)?;
        }
        None
    }

    fn by_tape<T>(&mut self, read: &dyn Fn(Node<'_>) -> Result<T>) -> Option<T> {
        let len = self.rest.len() - skip(self.rest)?.len();
        let (tape, []) = quick::read(&self.rest[..len], &self.state.for_tape()?)? else {
            return None;
        };
        self.rest = &self.rest[len..];
        tape.read_part(&mut self.state, read)
    }
}
