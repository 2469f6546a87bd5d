//! The quick reader of JSON. It gives up on deep nesting, and on any fault.

use super::text::{escaped_string, is_infinite, next, number, plain_run};
use crate::options::ReadOptions;
use crate::tape::{Syntax, Tape, Token};

#[inline]
pub(crate) fn read<'a>(text: &'a str, options: &ReadOptions) -> Option<Tape<'a>> {
    let (tape, levels) = Tape::quick(Syntax::Json, text.as_bytes(), options)?;
    let mut scanner = Scanner { text, tape };
    let end = scanner.value(0, levels)?;
    scanner.next(end).is_none().then_some(scanner.tape)
}

/// Each method takes the offset at which to start, and gives the offset after what it read.
struct Scanner<'a> {
    text: &'a str,
    tape: Tape<'a>,
}

impl<'a> Scanner<'a> {
    #[inline(always)]
    fn next(&self, at: usize) -> Option<(u8, usize)> {
        next(self.text, at)
    }

    #[inline(always)]
    fn value(&mut self, at: usize, levels: usize) -> Option<usize> {
        match self.next(at)? {
            (b'"', at) => self.string(at),
            (b'{', at) => self.map(at, levels.checked_sub(1)?),
            (b'[', at) => self.array(at, levels.checked_sub(1)?),
            (_, at) => self.word(at - 1),
        }
    }

    fn map(&mut self, mut at: usize, levels: usize) -> Option<usize> {
        let start = self.tape.open_quickly()?;
        let mut len = 0;
        let end = loop {
            at = match self.next(at)? {
                (b'}', end) if len == 0 => break end,
                (b'"', key) => self.string(key)?,
                _ => return None,
            };
            let (b':', value) = self.next(at)? else { return None };
            at = self.value(value, levels)?;
            len += 1;
            at = match self.next(at)? {
                (b',', next) => next,
                (b'}', end) => break end,
                _ => return None,
            };
        };
        self.tape.close_map(start, len);
        Some(end)
    }

    fn array(&mut self, mut at: usize, levels: usize) -> Option<usize> {
        let start = self.tape.open_quickly()?;
        let mut len = 0;
        let end = loop {
            let (byte, after) = self.next(at)?;
            if len == 0 && byte == b']' {
                break after;
            }
            at = self.value(at, levels)?;
            len += 1;
            at = match self.next(at)? {
                (b',', next) => next,
                (b']', end) => break end,
                _ => return None,
            };
        };
        self.tape.close_array(start, len);
        Some(end)
    }

    #[inline(always)]
    fn string(&mut self, start: usize) -> Option<usize> {
        let end = start + plain_run(self.text.as_bytes().get(start..)?);
        if *self.text.as_bytes().get(end)? != b'"' {
            return self.escaped_string(start, end);
        }
        let text = self.text.get(start..end)?;
        self.tape.push_with(|| Token::Str(text));
        Some(end + 1)
    }

    #[inline(never)]
    fn escaped_string(&mut self, start: usize, special: usize) -> Option<usize> {
        let (text, end) = escaped_string(self.text, start, special)?;
        self.tape.only_borrows = false;
        self.tape.tokens.push(Token::OwnedStr(text.into()));
        Some(end)
    }

    /// `true`, `false`, `null`, or a number.
    fn word(&mut self, at: usize) -> Option<usize> {
        let (token, len) = match self.text.as_bytes().get(at..)? {
            [b't', b'r', b'u', b'e', ..] => (Token::Bool(true), 4),
            [b'f', b'a', b'l', b's', b'e', ..] => (Token::Bool(false), 5),
            [b'n', b'u', b'l', b'l', ..] => (Token::Null, 4),
            text => number(text).filter(|(token, _)| !is_infinite(token))?,
        };
        // The end of the word is not checked. After `nullx`, the caller finds no comma and gives up.
        self.tape.tokens.push(token);
        Some(at + len)
    }
}
