//! The careful reader of DAG-CBOR: it takes any depth, says what is wrong, and can go on past any
//! item that is at least CBOR.

use lexicon_schema::__private::utf8;

use super::head::{
    ARRAY, BYTES, FALSE, FLOAT, Form, LINK, MAJOR, MAP, NEGATIVE, NULL, TAG, TEXT, TRUE, UNSIGNED,
    argument,
};
use super::skip::ItemEnd;
use super::{integer, malformed};
use crate::data::key_order;
use crate::error::{Error, Quoted, Result};
use crate::options::Mode;
use crate::tape::Token;
use crate::tape::builder::{Builder, Container};

/// Reads the first value in the input of `out` onto its tape, and returns the input after that value.
#[cold]
pub(super) fn read(out: Builder<'_>) -> Result<(Builder<'_>, &[u8])> {
    let input = out.input;
    let mut reader = Reader { input, at: 0, out };
    loop {
        if reader.out.wants_key() {
            reader.key()?;
        }
        reader.value()?;
        while reader.out.open.last().is_some_and(|open| open.len == open.expected) {
            reader.out.close(reader.at);
        }
        if reader.out.open.is_empty() {
            return Ok((reader.out, &input[reader.at..]));
        }
    }
}

struct Reader<'a> {
    input: &'a [u8],
    at: usize,
    out: Builder<'a>,
}

/// A whole value that has no parts, or the head of an array or a map.
enum Item<'a> {
    Whole(Token<'a>),
    Open { container: Container, len: usize },
}

impl<'a> Reader<'a> {
    fn fault(&self, cause: &str) -> Error {
        malformed(self.at, cause)
    }

    fn ended(&self) -> Error {
        self.fault("the input ends inside a value")
    }

    /// Steps over a head, and gives its first byte and its number.
    fn any_head(&mut self) -> Result<(u8, u64, Form)> {
        let (&first, rest) = self.input[self.at..].split_first().ok_or_else(|| self.ended())?;
        self.at += 1;
        let (number, form, rest) = argument(first, rest).ok_or_else(|| self.ended())?;
        self.at = self.input.len() - rest.len();
        Ok((first, number, form))
    }

    /// As [`any_head`](Self::any_head), for the heads that DAG-CBOR allows.
    fn head(&mut self) -> Result<(u8, u64)> {
        match self.any_head()? {
            (first @ (FALSE | TRUE | NULL | FLOAT), number, _) => Ok((first, number)),
            (MAJOR.., ..) => Err(self.fault("a short float or a simple value is not allowed")),
            (first, number, Form::Shortest) => Ok((first, number)),
            (.., Form::Overlong) => Err(self.fault("a number is not in its shortest form")),
            _ => Err(self.fault("a length is indefinite or reserved")),
        }
    }

    /// Takes the contents of a string. The claimed length is never allocated.
    fn take(&mut self, len: u64) -> Result<&'a [u8]> {
        let taken = usize::try_from(len).ok().and_then(|len| self.input[self.at..].get(..len));
        let taken = taken.ok_or_else(|| self.ended())?;
        self.at += taken.len();
        Ok(taken)
    }

    fn item(&mut self) -> Result<Item<'a>> {
        let (first, number) = self.head()?;
        let remaining = self.input.len() - self.at;
        Ok(Item::Whole(match (first & MAJOR, first) {
            (major @ (UNSIGNED | NEGATIVE), _) => integer(major, number),
            (BYTES, _) => Token::Bytes(self.take(number)?),
            (TEXT, _) => {
                let text = utf8(self.take(number)?);
                Token::Str(text.ok_or_else(|| self.fault("a string is not UTF-8"))?)
            }
            (ARRAY | MAP, _) if number > remaining as u64 => {
                let cause = format!("{number} items are claimed, but {remaining} bytes remain");
                return Err(self.fault(&cause));
            }
            (ARRAY | MAP, _) if self.out.is_too_deep() => {
                return Err(self.out.tape.options.too_deep());
            }
            (ARRAY, _) => {
                return Ok(Item::Open { container: Container::Array, len: number as usize });
            }
            (MAP, _) => return Ok(Item::Open { container: Container::Map, len: number as usize }),
            (TAG, _) => self.link(number)?,
            (_, FLOAT) => Token::Float(f64::from_bits(number)),
            (_, NULL) => Token::Null,
            _ => Token::Bool(first == TRUE),
        }))
    }

    fn link(&mut self, tag: u64) -> Result<Token<'a>> {
        if tag != LINK {
            return Err(self.fault(&format!("tag {tag} is not allowed")));
        }
        let (first, len) = self.head()?;
        let bytes = if first & MAJOR == BYTES { self.take(len)? } else { &[] };
        let cid = bytes.strip_prefix(&[0]);
        cid.map(Token::Link).ok_or_else(|| self.fault("a link is not bytes that start with zero"))
    }

    fn value(&mut self) -> Result<()> {
        let start = self.at;
        let token = match self.item() {
            Ok(Item::Open { container, len }) => return self.out.open(container, len, start),
            Ok(Item::Whole(token)) => token,
            Err(error) => Token::fault(self.skip_faulty(start, error)?, self.nearest(start)),
        };
        self.out.value(token, start..self.at)
    }

    fn key(&mut self) -> Result<()> {
        let start = self.at;
        let key = match self.input.get(start).map(|first| first & MAJOR) {
            Some(TEXT) | None => self.item(),
            Some(_) => Err(malformed(start + 1, "a key is not a string")),
        };
        let error = match key {
            Ok(Item::Whole(Token::Str(key))) => {
                self.check_order(key, start)?;
                return self.out.key(Token::Str(key), start..self.at, None);
            }
            Ok(_) => self.ended(),
            Err(error) => error,
        };
        let error = self.skip_faulty(start, error)?;
        let name = match self.nearest(start) {
            text @ Token::OwnedStr(_) => text,
            _ => {
                let hex = data_encoding::HEXLOWER.encode(&self.input[start..self.at]);
                Token::OwnedStr(format!("\u{FFFD}{hex}").into())
            }
        };
        self.out.key(name, start..self.at, Some(error))
    }

    fn check_order(&self, key: &str, start: usize) -> Result<()> {
        let is_later = |last: &&str| key_order(last.as_bytes(), key.as_bytes()).is_gt();
        match self.out.last_key().filter(is_later) {
            Some(last) if self.out.tape.options.mode == Mode::Strict => {
                let key = Quoted(key);
                let last = Quoted(last);
                let cause = format!(
                    "the key {key} comes after {last}; keys go shortest first, then by bytes"
                );
                Err(self.out.with_path(malformed(start, &cause)))
            }
            _ => Ok(()),
        }
    }

    /// In tolerant mode, steps over the faulty item at `start` and returns `error`. Otherwise fails with it.
    fn skip_faulty(&mut self, start: usize, error: Error) -> Result<Error> {
        let error = self.out.tolerate(error)?;
        let Ok(end) = ItemEnd::new(start, usize::MAX).find(self.input) else {
            return Err(self.out.with_path(error));
        };
        self.at = end;
        Ok(error)
    }

    /// The closest token to the faulty item that starts at `start` and has just been stepped over.
    fn nearest(&self, start: usize) -> Token<'a> {
        const FLOAT_32: u8 = FLOAT - 1;
        let first = self.input[start];
        let rest = &self.input[start + 1..self.at];
        let Some((number, Form::Shortest | Form::Overlong, contents)) = argument(first, rest)
        else {
            return Token::Null;
        };
        match (first & MAJOR, first) {
            (major @ (UNSIGNED | NEGATIVE), _) => integer(major, number),
            (BYTES, _) => Token::Bytes(contents),
            (TEXT, _) => Token::OwnedStr(String::from_utf8_lossy(contents).into()),
            (_, FLOAT_32) => Token::Float(f32::from_bits(number as u32).into()),
            _ => Token::Null,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The length of the first item, if tolerant reading finds its end.
    fn extent(cbor: &[u8]) -> Option<usize> {
        let (_, rest) = crate::tape::cbor::read_carefully(cbor, &Mode::Tolerant.into()).ok()?;
        Some(cbor.len() - rest.len())
    }

    #[test]
    fn the_end_of_any_well_formed_item_is_found() {
        for item in [
            &b"\x18\x01"[..],
            b"\x62\xff\xfe",
            b"\xf7",
            b"\xf9\x3c\x00",
            b"\xc1\x82\x01\xa1\x01\x02",
            b"\xd8\x2a\x61a",
            b"\x7f\x61a\x61b\xff",
            b"\x9f\x82\x01\x9f\xff\xbf\x01\x02\xff\xff",
            b"\xa2\x01\x02\x81\x03\x04",
        ] {
            assert_eq!(extent(&[item, b"\x00"].concat()), Some(item.len()), "{item:x?}");
            assert_eq!(extent(&item[..item.len() - 1]), None, "{item:x?}");
        }
        for endless in [
            &b"\xff"[..],
            b"\x1c",
            b"\x1f",
            b"\x9f\x81\xff",
            b"\xbb\xff\xff\xff\xff\xff\xff\xff\xff",
        ] {
            assert_eq!(extent(endless), None, "{endless:x?}");
        }
    }
}
