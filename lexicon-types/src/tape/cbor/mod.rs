//! Reading DAG-CBOR.
//!
//! Everything that DAG-CBOR forbids is refused, except unsorted keys. Other implementations accept
//! those too, so only strict reading refuses them.
//!
//! No general CBOR library is used. Those accept over-long heads, and were a third slower in profiles.

mod careful;
mod cursor;
pub(crate) mod head;
mod quick;
pub(crate) mod skip;

pub(crate) use self::cursor::CborCursor;
pub(crate) use self::quick::read as read_quickly;
use super::builder::{Builder, Spans};
use super::{Syntax, Tape, Token};
use crate::error::{Error, ErrorKind, Result};
use crate::options::ReadOptions;

/// Reads one value with the careful reader, and returns the input after it.
#[cold]
pub(crate) fn read_carefully<'a>(
    input: &'a [u8],
    options: &ReadOptions,
) -> Result<(Tape<'a>, &'a [u8])> {
    let (built, rest) = careful::read(Builder::new(Syntax::Native, input, options))?;
    Ok((built.tape, rest))
}

/// Reads one value with the careful reader, and records the span of each token.
pub(crate) fn with_spans<'a>(input: &'a [u8], options: &ReadOptions) -> Result<(Tape<'a>, Spans)> {
    let (built, _) = careful::read(Builder::new(Syntax::Native, input, options).recording_spans())?;
    Ok((built.tape, built.spans.unwrap_or_default()))
}

#[cold]
pub(crate) fn malformed(offset: usize, cause: &str) -> Error {
    Error::new(ErrorKind::Syntax, format!("this is not DAG-CBOR: near byte {offset}, {cause}"))
}

#[inline]
fn integer(major: u8, argument: u64) -> Token<'static> {
    let value = |n: i64| if major == head::UNSIGNED { n } else { -1 - n };
    argument.try_into().map(value).map_or(Token::Overflow, Token::Int)
}
