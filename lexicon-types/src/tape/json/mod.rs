//! Reading JSON.

mod careful;
mod cursor;
mod quick;
mod text;

use std::borrow::Cow;

use lexicon_schema::__private::decode;

pub(crate) use self::cursor::JsonCursor;
pub(crate) use self::text::{plain_integer, plain_run};
use super::Tape;
use super::builder::Spans;
use crate::error::{Error, ErrorKind, Result};
use crate::options::{Mode, ReadOptions};

/// The input in UTF-8, however it was saved.
pub(crate) enum Input<'a> {
    Text(Cow<'a, str>),
    /// It has bytes that are not UTF-8. If they are all in strings, tolerant reading can hold them.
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

    #[inline]
    pub fn cursor(&self, options: &ReadOptions) -> Option<JsonCursor<'_>> {
        let Input::Text(text) = self else { return None };
        JsonCursor::new(text, options)
    }

    #[inline]
    pub fn read(&self, options: &ReadOptions) -> Result<Tape<'_>> {
        let (tape, len) = match self {
            Input::Text(text) => match quick::read(text, options) {
                Some(tape) => (tape, text.len()),
                None => (careful::read(text.as_bytes(), options, false)?.tape, text.len()),
            },
            Input::Damaged(bytes, error) => {
                (careful::read(bytes, options, false).map_err(|_| error.clone())?.tape, bytes.len())
            }
        };
        tape.pay_for_input(len)?;
        Ok(tape)
    }
}

/// Reads JSON with the place of each value.
pub(crate) fn with_spans<'a>(input: &'a [u8], options: &ReadOptions) -> Result<(Tape<'a>, Spans)> {
    careful::read(input, options, true).map(|built| (built.tape, built.spans.unwrap_or_default()))
}
