//! DAG-CBOR.
//!
//! Reading refuses all that DAG-CBOR forbids but unsorted keys, which other implementations accept
//! too. Writing is canonical. General CBOR libraries accept over-long heads, and in profiles their
//! generality was a third of each call.

use lexicon_schema::__private::utf8;

use super::tape::{Syntax, Tape, Token};
use crate::ReadOptions;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::view::{Plain, View};

// The major types, as the top three bits of a head.
const UNSIGNED: u8 = 0x00;
const NEGATIVE: u8 = 0x20;
const BYTES: u8 = 0x40;
const TEXT: u8 = 0x60;
const ARRAY: u8 = 0x80;
const MAP: u8 = 0xA0;
const TAG: u8 = 0xC0;

const FALSE: u8 = 0xF4;
const TRUE: u8 = 0xF5;
const NULL: u8 = 0xF6;
const FLOAT: u8 = 0xFB;

const LINK: u64 = 42;

/// Reads a value that fills the input.
pub(crate) fn read<'a>(input: &'a [u8], options: &ReadOptions) -> Result<Tape<'a>> {
    match read_first(input, options)? {
        (tape, []) => Ok(tape),
        (_, rest) => Err(malformed(input.len() - rest.len(), "more bytes follow the value")),
    }
}

/// Reads one value, and gives what follows it.
#[inline]
pub(crate) fn read_first<'a>(
    input: &'a [u8],
    options: &ReadOptions,
) -> Result<(Tape<'a>, &'a [u8])> {
    options.admit(input)?;
    let mut tape = Tape::new(Syntax::Native, options.mode, input.len());
    tape.only_borrows = true;
    let mut reader = Reader { rest: input, total: input.len(), tape, options };
    reader.value(options.max_depth)?;
    Ok((reader.tape, reader.rest))
}

#[cold]
fn malformed(offset: usize, cause: &str) -> Error {
    Error::new(ErrorKind::Syntax, format!("this is not DAG-CBOR: near byte {offset}, {cause}"))
}

struct Reader<'a, 'o> {
    rest: &'a [u8],
    total: usize,
    tape: Tape<'a>,
    options: &'o ReadOptions,
}

impl<'a> Reader<'a, '_> {
    #[cold]
    fn fault(&self, cause: &str) -> Error {
        malformed(self.total - self.rest.len(), cause)
    }

    /// A length is only ever used to take input, never to allocate.
    #[inline(always)]
    fn take(&mut self, len: u64) -> Result<&'a [u8]> {
        let taken = usize::try_from(len).ok().and_then(|len| self.rest.split_off(..len));
        taken.ok_or_else(|| self.fault("the input ends inside a value"))
    }

    #[inline(always)]
    fn head(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    /// The number that a head holds or announces.
    #[inline(always)]
    fn argument(&mut self, head: u8) -> Result<u64> {
        match head & 31 {
            small @ ..24 => Ok(small.into()),
            24 if let [byte @ 24..=255, rest @ ..] = self.rest => {
                self.rest = rest;
                Ok((*byte).into())
            }
            info => self.long_argument(info),
        }
    }

    fn long_argument(&mut self, info: u8) -> Result<u64> {
        let (width, least) = match info {
            24 => (1, 24),
            25 => (2, 1 << 8),
            26 => (4, 1 << 16),
            27 => (8, 1 << 32),
            _ => return Err(self.fault("a length is indefinite or reserved")),
        };
        let value = self.take(width)?.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
        if value < least {
            Err(self.fault("a number is not in its shortest form"))
        } else {
            Ok(value)
        }
    }

    #[inline(always)]
    fn bytes(&mut self, head: u8) -> Result<&'a [u8]> {
        let len = self.argument(head)?;
        self.take(len)
    }

    #[inline(always)]
    fn text(&mut self, head: u8) -> Result<&'a str> {
        let text = utf8(self.bytes(head)?).ok_or_else(|| self.fault("a string is not UTF-8"))?;
        self.tape.push_with(|| Token::Str(text));
        Ok(text)
    }

    #[inline(always)]
    fn value(&mut self, levels: usize) -> Result<()> {
        let head = self.head()?;
        match head & 0xE0 {
            TEXT => self.text(head).map(drop),
            ARRAY | MAP => self.container(head, levels),
            _ => self.scalar(head),
        }
    }

    fn container(&mut self, head: u8, levels: usize) -> Result<()> {
        let len = self.argument(head)?;
        if len > self.rest.len() as u64 {
            return Err(self
                .fault(&format!("{len} items are claimed, but {} bytes remain", self.rest.len())));
        }
        let levels = levels.checked_sub(1).ok_or_else(|| self.options.too_deep())?;
        let (start, len) = (self.tape.open(), len as usize);
        if head & 0xE0 == ARRAY {
            for index in 0..len {
                self.value(levels).map_err(|error| error.in_item(index))?;
            }
            self.tape.close_array(start, len);
            return Ok(());
        }
        for _ in 0..len {
            let key = match self.head()? {
                head if head & 0xE0 == TEXT => self.text(head)?,
                _ => return Err(self.fault("a key is not a string")),
            };
            self.value(levels).map_err(|error| error.in_field(key))?;
        }
        self.tape.close_map(start, len);
        Ok(())
    }

    fn scalar(&mut self, head: u8) -> Result<()> {
        let token = match (head & 0xE0, head) {
            (UNSIGNED, _) => self.argument(head)?.try_into().map_or(Token::Overflow, Token::Int),
            (NEGATIVE, _) => {
                i64::try_from(self.argument(head)?).map_or(Token::Overflow, |n| Token::Int(-1 - n))
            }
            (BYTES, _) => Token::Bytes(self.bytes(head)?),
            (TAG, _) => self.link(head)?,
            (_, FALSE | TRUE) => Token::Bool(head == TRUE),
            (_, NULL) => Token::Null,
            (_, FLOAT) => {
                Token::Float(f64::from_be_bytes(self.take(8)?.try_into().unwrap_or_default()))
            }
            _ => return Err(self.fault("a short float or a simple value is not allowed")),
        };
        self.tape.tokens.push(token);
        Ok(())
    }

    fn link(&mut self, head: u8) -> Result<Token<'a>> {
        let tag = self.argument(head)?;
        if tag != LINK {
            return Err(self.fault(&format!("tag {tag} is not allowed")));
        }
        match self.head()? {
            head if head & 0xE0 == BYTES
                && let [0, cid @ ..] = self.bytes(head)? =>
            {
                Ok(Token::Link(cid))
            }
            _ => Err(self.fault("a link is not bytes that start with zero")),
        }
    }
}

pub(crate) fn write(view: View<'_>) -> Vec<u8> {
    let mut out = Vec::with_capacity(1000);
    append(view.plain(), &mut out);
    out
}

#[inline(always)]
fn head(major: u8, argument: u64, out: &mut Vec<u8>) {
    let [a, b, c, d, e, f, g, h] = argument.to_be_bytes();
    match argument {
        ..24 => out.push(major | h),
        24..0x100 => out.extend_from_slice(&[major | 24, h]),
        0x100..0x1_0000 => out.extend_from_slice(&[major | 25, g, h]),
        0x1_0000..0x1_0000_0000 => out.extend_from_slice(&[major | 26, e, f, g, h]),
        _ => out.extend_from_slice(&[major | 27, a, b, c, d, e, f, g, h]),
    }
}

#[inline(always)]
fn string(major: u8, bytes: &[u8], out: &mut Vec<u8>) {
    head(major, bytes.len() as u64, out);
    out.extend_from_slice(bytes);
}

#[inline(always)]
fn append_view(view: View<'_>, out: &mut Vec<u8>) {
    match view {
        View::Str(text) => string(TEXT, text.as_bytes(), out),
        _ => append(view.plain(), out),
    }
}

pub(crate) fn append(value: Plain<'_>, out: &mut Vec<u8>) {
    match value {
        Plain::Null => out.push(NULL),
        Plain::Bool(value) => out.push(if value { TRUE } else { FALSE }),
        Plain::Int(value @ 0..) => head(UNSIGNED, value as u64, out),
        Plain::Int(value) => head(NEGATIVE, (-1 - value) as u64, out),
        Plain::Overflow(value) => head(UNSIGNED, value, out),
        Plain::Float(value) => out.extend([FLOAT].into_iter().chain(value.to_be_bytes())),
        Plain::Str(text) => string(TEXT, text.as_bytes(), out),
        Plain::Bytes(bytes) => string(BYTES, bytes, out),
        Plain::Link(link) => {
            head(TAG, LINK, out);
            head(BYTES, link.as_bytes().len() as u64 + 1, out);
            out.push(0);
            out.extend_from_slice(link.as_bytes());
        }
        Plain::List(list, len) => {
            head(ARRAY, len as u64, out);
            (0..len).for_each(|index| append_view(list.part(index), out));
        }
        Plain::Map(map) => {
            // The count is known only afterwards, and nearly always fits the head's one byte.
            let (start, mut len) = (out.len(), 0);
            out.push(MAP);
            map.in_canonical_order(|key, value| {
                len += 1;
                string(TEXT, key.as_bytes(), out);
                append_view(value, out);
            });
            if len < 24 {
                out[start] |= len as u8;
            } else {
                let mut long = Vec::new();
                head(MAP, len, &mut long);
                out.splice(start..=start, long);
            }
        }
    }
}
