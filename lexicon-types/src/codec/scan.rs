//! A quick JSON reader for the usual case.
//!
//! It gives up on anything else: deep nesting, or any fault. serde_json
//! then reads the input again, and has the last word on it.

use super::json::plain_run;
use super::tape::{Syntax, Tape, Token};
use crate::ReadOptions;

pub(super) fn read<'a>(text: &'a str, options: &ReadOptions) -> Option<Tape<'a>> {
    let mut scanner = Scanner { text, tape: Tape::new(Syntax::Json, options.mode, text.len()) };
    scanner.tape.only_borrows = true;
    let end = scanner.value(0, options.max_depth)?;
    scanner.next(end).is_none().then_some(scanner.tape)
}

/// Each method takes the offset at which to start, and gives the offset after what it read.
struct Scanner<'a> {
    text: &'a str,
    tape: Tape<'a>,
}

impl<'a> Scanner<'a> {
    /// The next byte that is not white space.
    #[inline(always)]
    fn next(&self, mut at: usize) -> Option<(u8, usize)> {
        loop {
            match *self.text.as_bytes().get(at)? {
                b' ' | b'\n' | b'\r' | b'\t' => at += 1,
                byte => return Some((byte, at + 1)),
            }
        }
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
        let (start, mut len) = (self.tape.open(), 0);
        let end = loop {
            at = match self.next(at)? {
                (b'}', end) if len == 0 => break end,
                (b'"', key) => self.string(key)?,
                _ => return None,
            };
            let (b':', value) = self.next(at)? else { return None };
            (at, len) = (self.value(value, levels)?, len + 1);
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
        let (start, mut len) = (self.tape.open(), 0);
        let end = loop {
            if let (0, (b']', end)) = (len, self.next(at)?) {
                break end;
            }
            (at, len) = (self.value(at, levels)?, len + 1);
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
    fn escaped_string(&mut self, start: usize, mut end: usize) -> Option<usize> {
        let (bytes, mut escapes) = (self.text.as_bytes(), 0);
        while *bytes.get(end)? == b'\\' {
            end += 2 + plain_run(bytes.get(end + 2..)?);
            escapes += 1;
        }
        let text = unescape(self.text.get(start..end).filter(|_| bytes[end] == b'"')?, escapes);
        let text = text.or_else(|| serde_json::from_str(&self.text[start - 1..=end]).ok())?;
        self.tape.only_borrows = false;
        self.tape.tokens.push(Token::OwnedStr(text.into()));
        Some(end + 1)
    }

    /// `true`, `false`, `null`, or a number.
    fn word(&mut self, at: usize) -> Option<usize> {
        let (token, len) = match self.text.as_bytes().get(at..)? {
            [b't', b'r', b'u', b'e', ..] => (Token::Bool(true), 4),
            [b'f', b'a', b'l', b's', b'e', ..] => (Token::Bool(false), 5),
            [b'n', b'u', b'l', b'l', ..] => (Token::Null, 4),
            text => number(text)?,
        };
        // Whatever makes the word longer is no separator, so the caller gives up.
        self.tape.tokens.push(token);
        Some(at + len)
    }
}

/// The number that `text` starts with, and its length.
#[inline]
fn number(text: &[u8]) -> Option<(Token<'static>, usize)> {
    let sign = usize::from(text.first() == Some(&b'-'));
    let end = digits_end(text, sign)?;
    match (&text[sign..end], text.get(end)) {
        ([b'0', _, ..], _) => None,
        (_, Some(b'.' | b'e' | b'E')) => unusual_number(text, end),
        (digits, _) if digits.len() > 18 || text[..end] == *b"-0" => unusual_number(text, end),
        (digits, _) => {
            let value = digits.iter().fold(0, |value, digit| value * 10 + i64::from(digit - b'0'));
            Some((Token::Int(if sign == 1 { -value } else { value }), end))
        }
    }
}

/// A fraction, an exponent, `-0` or a long integer, whose whole part stops at `end`. It is read here
/// because serde_json may miss a float's last bit.
#[cold]
fn unusual_number(text: &[u8], mut end: usize) -> Option<(Token<'static>, usize)> {
    if text.get(end) == Some(&b'.') {
        end = digits_end(text, end + 1)?;
    }
    if let Some(b'e' | b'E') = text.get(end) {
        end = digits_end(
            text,
            end + 1 + usize::from(matches!(text.get(end + 1), Some(b'+' | b'-'))),
        )?;
    }
    let text = str::from_utf8(&text[..end]).ok()?;
    let integer = text.parse().ok().filter(|_| text != "-0").map(Token::Int);
    let float = || text.parse().ok().filter(|float: &f64| float.is_finite()).map(Token::Float);
    Some((integer.or_else(float)?, end))
}

/// Where the digits from `start` stop, if there are any.
#[inline]
fn digits_end(text: &[u8], start: usize) -> Option<usize> {
    let count = text.get(start..)?.iter().take_while(|byte| byte.is_ascii_digit()).count();
    (count > 0).then_some(start + count)
}

/// Decodes the common escapes, each of which makes the text one byte shorter.
fn unescape(mut rest: &str, escapes: usize) -> Option<String> {
    let mut text = String::with_capacity(rest.len() - escapes);
    loop {
        let (plain, escape) = rest.split_at_checked(plain_run(rest.as_bytes()))?;
        text.push_str(plain);
        text.push(match escape.as_bytes() {
            [] => return Some(text),
            [_, b'n', ..] => '\n',
            [_, c @ (b'"' | b'\\' | b'/'), ..] => char::from(*c),
            _ => return None,
        });
        rest = &escape[2..];
    }
}
