//! Choosing the reader for JSON or CBOR.
//!
//! Each encoding has three readers, which are tried in this order:
//!
//! | Reader | Builds | Is tried when | Gives up on |
//! |---|---|---|---|
//! | `cursor` | The value itself. A `Catalog` only validates | [`suits_cursor`] says so | Any fault, a broken limit, and rare spellings such as `1.0` |
//! | `quick` | A tape | The cursor has given up, or the caller needs a tape | Any fault of syntax, nesting past 128 levels, and input that could exceed the memory budget |
//! | `careful` | A tape | The quick reader has given up | Nothing: it returns an error, or in tolerant reading stores the fault |
//!
//! The first two are fast because they report no errors. They track no path and no line, and when
//! they give up the next reader starts again from the first byte. So every error comes from the
//! careful reader or from decoding a tape, and is the same whichever reader was tried first. The
//! price is that faulty input is read up to three times.
//!
//! A reader that does not give up must produce exactly what the next one would. `tests/` compares
//! them on generated input, and docs/architecture.md lists how much time each reader saves.

#[cfg(test)]
mod tests;

use crate::error::Result;
use crate::options::{Mode, ReadOptions};
use crate::tape::cbor::{self, CborCursor};
use crate::tape::json::{self, Input, JsonCursor};
use crate::tape::{CURSOR_MEMORY, Cursor, Tape};
use crate::wire::validate::first_violation_in_input;
use crate::wire::{Wire, decode};

/// The length of the longest input on which a cursor is tried. A page of a hundred posts is shorter.
/// On longer input a cursor is likely to use up [`CURSOR_MEMORY`], and its work would be wasted.
const MOST_CURSOR_BYTES: usize = 512 << 10;

/// An upper bound on the bytes of memory that one byte of input can take on a tape and in `extra`.
const MEMORY_PER_BYTE: usize = 256;

/// Reads JSON as a `T`, and checks it as the mode says.
#[inline(always)]
pub(crate) fn from_json<T: Wire>(json: &[u8], options: &ReadOptions) -> Result<T> {
    let input = Input::new(json, options)?;
    match json_by_cursor(&input, options) {
        Some(value) => Ok(value),
        None => json_by_tape(&input, options),
    }
}

/// Reads DAG-CBOR as a `T`, and checks it as the mode says.
#[inline(always)]
pub(crate) fn from_cbor<T: Wire>(cbor: &[u8], options: &ReadOptions) -> Result<T> {
    options.check_size(cbor)?;
    match cbor_by_cursor(cbor, options) {
        Some(value) => Ok(value),
        None => cbor_by_tape(cbor, options),
    }
}

/// Whether to try a cursor on `len` bytes of input.
#[inline]
fn suits_cursor(len: usize, options: &ReadOptions) -> bool {
    // A cursor does not check the order of CBOR's keys, which strict reading must.
    if options.mode == Mode::Strict || len > MOST_CURSOR_BYTES {
        return false;
    }
    // A cursor does not count against `max_memory`. So it is tried only if the limit is so high that
    // reading the same input by a tape could not exceed it.
    options.max_memory >= CURSOR_MEMORY + MEMORY_PER_BYTE * len
}

/// A cursor at the start of `input`, if one is to be tried.
#[inline(always)]
pub(crate) fn json_cursor<'a>(
    input: &'a Input<'_>,
    options: &ReadOptions,
) -> Option<JsonCursor<'a>> {
    match input {
        Input::Text(text) if suits_cursor(text.len(), options) => {
            Some(JsonCursor::new(text, options))
        }
        _ => None,
    }
}

/// A cursor at the start of `cbor`, if one is to be tried.
#[inline(always)]
pub(crate) fn cbor_cursor<'a>(cbor: &'a [u8], options: &ReadOptions) -> Option<CborCursor<'a>> {
    suits_cursor(cbor.len(), options).then(|| CborCursor::new(cbor, options))
}

#[inline(always)]
fn json_by_cursor<T: Wire>(input: &Input<'_>, options: &ReadOptions) -> Option<T> {
    by_cursor(&mut json_cursor(input, options)?, options.mode)
}

#[inline(always)]
fn cbor_by_cursor<T: Wire>(cbor: &[u8], options: &ReadOptions) -> Option<T> {
    by_cursor(&mut cbor_cursor(cbor, options)?, options.mode)
}

/// Reads the whole input of `cursor`, and validates the value if `mode` checks limits.
#[inline(always)]
fn by_cursor<'a, T: Wire>(cursor: &mut impl Cursor<'a>, mode: Mode) -> Option<T> {
    // The value stays in its `Option`, since to unwrap and wrap it again would copy it twice.
    let value = T::__scan(cursor);
    let is_valid = |value: &T| {
        !mode.__checks_limits() || first_violation_in_input(value.view(), &[], mode).is_ok()
    };
    if cursor.is_at_end() && value.as_ref().is_some_and(is_valid) { value } else { None }
}

#[inline(never)]
fn json_by_tape<T: Wire>(input: &Input<'_>, options: &ReadOptions) -> Result<T> {
    decode(&mut json_tape(input, options)?)
}

#[inline(never)]
fn cbor_by_tape<T: Wire>(cbor: &[u8], options: &ReadOptions) -> Result<T> {
    decode(&mut cbor_tape(cbor, options)?)
}

/// Reads JSON onto a tape.
#[inline]
pub(crate) fn json_tape<'a>(input: &'a Input<'_>, options: &ReadOptions) -> Result<Tape<'a>> {
    let tape = match input {
        Input::Text(text) => match json::read_quickly(text, options) {
            Some(tape) => tape,
            None => json::read_carefully(text.as_bytes(), options)?,
        },
        // If the bad bytes are not all in strings, the error to report is that they are not UTF-8.
        Input::Damaged(bytes, error) => {
            json::read_carefully(bytes, options).map_err(|_| error.clone())?
        }
    };
    tape.pay_for_input(input.len())?;
    Ok(tape)
}

/// Reads one CBOR value onto a tape. It is an error if more bytes follow the value.
#[inline]
pub(crate) fn cbor_tape<'a>(cbor: &'a [u8], options: &ReadOptions) -> Result<Tape<'a>> {
    match first_cbor_tape(cbor, options)? {
        (tape, []) => Ok(tape),
        (_, rest) => Err(cbor::malformed(cbor.len() - rest.len(), "more bytes follow the value")),
    }
}

/// Reads the first CBOR value onto a tape, and returns the input after it.
#[inline]
pub(crate) fn first_cbor_tape<'a>(
    cbor: &'a [u8],
    options: &ReadOptions,
) -> Result<(Tape<'a>, &'a [u8])> {
    options.check_size(cbor)?;
    let (tape, rest) = match cbor::read_quickly(cbor, options) {
        Some(read) => read,
        None => cbor::read_carefully(cbor, options)?,
    };
    tape.pay_for_input(cbor.len() - rest.len())?;
    Ok((tape, rest))
}
