//! DAG-CBOR, through minicbor's reader and writer.
//!
//! Reading refuses all that DAG-CBOR forbids but unsorted keys, which other implementations accept
//! too. Writing is canonical.

use minicbor::data::{Tag, Type};
use minicbor::{Decoder, Encoder};

use super::tape::{Syntax, Tape, Token};
use crate::ReadOptions;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::view::{Plain, View};

const LINK: u64 = 42;

/// Reads a value that fills the input.
pub(crate) fn read<'a>(input: &'a [u8], options: &ReadOptions) -> Result<Tape<'a>> {
    match read_first(input, options)? {
        (tape, []) => Ok(tape),
        (_, rest) => Err(malformed(input.len() - rest.len(), "more bytes follow the value")),
    }
}

/// Reads one value, and gives what follows it.
pub(crate) fn read_first<'a>(
    input: &'a [u8],
    options: &ReadOptions,
) -> Result<(Tape<'a>, &'a [u8])> {
    options.admit(input)?;
    let tape = Tape::new(Syntax::Native, options.mode, input.len());
    let mut reader = Reader { decoder: Decoder::new(input), tape, options };
    reader.value(0)?;
    Ok((reader.tape, &input[reader.decoder.position()..]))
}

#[cold]
fn malformed(offset: usize, cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Syntax, format!("this is not DAG-CBOR: at byte {offset}, {cause}"))
}

#[cold]
fn unreadable(offset: usize, error: &minicbor::decode::Error) -> Error {
    match error.is_end_of_input() {
        true => malformed(offset, "the input ends inside a value"),
        false => malformed(offset, error),
    }
}

struct Reader<'a, 'o> {
    decoder: Decoder<'a>,
    tape: Tape<'a>,
    options: &'o ReadOptions,
}

impl<'a> Reader<'a, '_> {
    /// Reads one item whose head holds a number, and refuses a head that is longer than it needs.
    #[inline(always)]
    fn item<T>(
        &mut self,
        read: impl FnOnce(&mut Decoder<'a>) -> Result<T, minicbor::decode::Error>,
    ) -> Result<T> {
        let start = self.decoder.position();
        let value = read(&mut self.decoder).map_err(|error| unreadable(start, &error))?;
        let padded = match self.decoder.input()[start..] {
            [head, first, ..] if head & 31 == 24 => first < 24,
            [head, first, ..] if head & 31 == 25 => first == 0,
            [head, 0, 0, ..] if head & 31 == 26 => true,
            [head, 0, 0, 0, 0, ..] if head & 31 == 27 => true,
            _ => false,
        };
        if padded {
            Err(malformed(start, "a number is not in its shortest form"))
        } else {
            Ok(value)
        }
    }

    #[inline(always)]
    fn major_type(&self) -> Option<u8> {
        self.decoder.input().get(self.decoder.position()).map(|head| head >> 5)
    }

    fn value(&mut self, depth: usize) -> Result<()> {
        let token = match self.major_type() {
            Some(0 | 1) => self.item(Decoder::int)?.try_into().map_or(Token::Overflow, Token::Int),
            Some(2) => Token::Bytes(self.item(Decoder::bytes)?),
            Some(3) => Token::Str(self.item(Decoder::str)?),
            Some(4) => return self.array(depth),
            Some(5) => return self.map(depth),
            Some(6) => self.link()?,
            _ => self.simple()?,
        };
        self.tape.tokens.push(token);
        Ok(())
    }

    /// Starts an array or a map. Its length is checked against the input before it is believed.
    #[inline(always)]
    fn open(&mut self, start: usize, len: Option<u64>, depth: usize) -> Result<(usize, usize)> {
        let len = len.ok_or_else(|| malformed(start, "a length is indefinite"))?;
        let left = self.decoder.input().len() - self.decoder.position();
        if len > left as u64 {
            return Err(malformed(
                start,
                format!("{len} items are claimed, but {left} bytes remain"),
            ));
        }
        if depth >= self.options.max_depth {
            return Err(self.options.too_deep());
        }
        self.tape.tokens.push(Token::Null);
        Ok((self.tape.tokens.len() - 1, len as usize))
    }

    fn array(&mut self, depth: usize) -> Result<()> {
        let (offset, len) = (self.decoder.position(), self.item(Decoder::array)?);
        let (start, len) = self.open(offset, len, depth)?;
        for index in 0..len {
            self.value(depth + 1).map_err(|error| error.in_item(index))?;
        }
        self.tape.close_array(start, len);
        Ok(())
    }

    fn map(&mut self, depth: usize) -> Result<()> {
        let (offset, len) = (self.decoder.position(), self.item(Decoder::map)?);
        let (start, len) = self.open(offset, len, depth)?;
        for _ in 0..len {
            if self.major_type().is_some_and(|major| major != 3) {
                return Err(malformed(self.decoder.position(), "a key is not a string"));
            }
            let key = self.item(Decoder::str)?;
            self.tape.tokens.push(Token::Str(key));
            self.value(depth + 1).map_err(|error| error.in_field(key))?;
        }
        self.tape.close_map(start, len);
        Ok(())
    }

    fn link(&mut self) -> Result<Token<'a>> {
        let start = self.decoder.position();
        match self.item(Decoder::tag)?.as_u64() {
            LINK => match self.item(Decoder::bytes)? {
                [0, cid @ ..] => Ok(Token::Link(cid)),
                _ => Err(malformed(start, "a link does not start with a zero byte")),
            },
            tag => Err(malformed(start, format_args!("tag {tag} is not allowed"))),
        }
    }

    fn simple(&mut self) -> Result<Token<'a>> {
        let (start, decoder) = (self.decoder.position(), &mut self.decoder);
        let token = match decoder.datatype() {
            Ok(Type::Null) => decoder.null().map(|()| Token::Null),
            Ok(Type::Bool) => decoder.bool().map(Token::Bool),
            Ok(Type::F64) => decoder.f64().map(Token::Float),
            Ok(other) => return Err(malformed(start, format_args!("{other} is not allowed"))),
            Err(error) => Err(error),
        };
        token.map_err(|error| unreadable(start, &error))
    }
}

pub(crate) fn write(view: View<'_>) -> Vec<u8> {
    let mut out = Vec::with_capacity(1000);
    append(view.plain(), &mut out);
    out
}

pub(crate) fn append(value: Plain<'_>, out: &mut Vec<u8>) {
    let mut encoder = Encoder::new(&mut *out);
    // Writing to a `Vec` cannot fail.
    let _ = match value {
        Plain::Null => encoder.null(),
        Plain::Bool(value) => encoder.bool(value),
        Plain::Int(value) => encoder.i64(value),
        Plain::Overflow(value) => encoder.u64(value),
        Plain::Str(text) => encoder.str(text),
        Plain::Bytes(bytes) => encoder.bytes(bytes),
        Plain::Link(link) => {
            let cid = link.as_bytes();
            let _ = encoder.tag(Tag::new(LINK)).and_then(|e| e.bytes_len(cid.len() as u64 + 1));
            out.push(0);
            return out.extend_from_slice(cid);
        }
        Plain::List(list, len) => {
            let _ = encoder.array(len as u64);
            return (0..len).for_each(|index| append(list.part(index).plain(), out));
        }
        Plain::Map(map) => {
            // The count is known only afterwards, and nearly always fits the head's one byte.
            let (start, mut len) = (out.len(), 0);
            out.push(0xA0);
            map.in_canonical_order(|key, value| {
                len += 1;
                let _ = Encoder::new(&mut *out).str(key);
                append(value.plain(), out);
            });
            if len < 24 {
                out[start] |= len as u8;
            } else {
                let mut head = Encoder::new(Vec::new());
                let _ = head.map(len);
                out.splice(start..=start, head.into_writer());
            }
            return;
        }
    };
}
