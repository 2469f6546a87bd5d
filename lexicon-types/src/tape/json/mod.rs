//! Reading JSON.

mod careful;
mod cursor;
mod quick;
pub(crate) mod skip;
mod text;

use std::borrow::Cow;

use lexicon_schema::__private::decode;

pub(crate) use self::cursor::JsonCursor;
pub(crate) use self::quick::read as read_quickly;
pub(crate) use self::text::{plain_integer, plain_run};
use super::builder::{Builder, Spans};
use super::{Syntax, Tape};
use crate::error::{Error, ErrorKind, Result};
use crate::options::{Mode, ReadOptions};

/// JSON input, converted to UTF-8 if it was in another encoding.
pub(crate) enum Input<'a> {
    Text(Cow<'a, str>),
    /// Input with bytes that are not UTF-8. Tolerant reading can keep them, if they are all in strings.
    Damaged(&'a [u8], Error),
}

impl<'a> Input<'a> {
    #[inline]
    pub fn new(input: &'a [u8], options: &ReadOptions) -> Result<Self> {
        options.check_size(input)?;
        decode(input).map(Input::Text).or_else(|error| {
            let line = error.before.matches('\n').count() + 1;
            let error = Error::new(ErrorKind::Encoding, format!("on line {line}, {error}"));
            match options.mode {
                Mode::Tolerant => Ok(Input::Damaged(
                    input.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(input),
                    error,
                )),
                _ => Err(error),
            }
        })
    }

    /// The length in bytes.
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Input::Text(text) => text.len(),
            Input::Damaged(bytes, _) => bytes.len(),
        }
    }
}

/// Reads JSON with the careful reader.
#[cold]
pub(crate) fn read_carefully<'a>(input: &'a [u8], options: &ReadOptions) -> Result<Tape<'a>> {
    Ok(careful::read(Builder::new(Syntax::Json, input, options))?.tape)
}

/// Reads JSON with the careful reader, and records the span of each token.
pub(crate) fn with_spans<'a>(input: &'a [u8], options: &ReadOptions) -> Result<(Tape<'a>, Spans)> {
    let built = careful::read(Builder::new(Syntax::Json, input, options).recording_spans())?;
    Ok((built.tape, built.spans.unwrap_or_default()))
}
