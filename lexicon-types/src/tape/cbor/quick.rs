//! The quick reader of DAG-CBOR. It gives up on deep nesting, and on any fault.

use lexicon_schema::__private::utf8;

use super::head::{
    ARRAY, BYTES, FALSE, FLOAT, Form, LINK, MAJOR, MAP, NEGATIVE, NULL, TAG, TEXT, TRUE, UNSIGNED,
    argument,
};
use crate::data::key_order;
use crate::options::{Mode, ReadOptions};
use crate::tape::{Syntax, Tape, Token};

/// Reads one value, and gives what follows it.
#[inline]
pub(crate) fn read<'a>(input: &'a [u8], options: &ReadOptions) -> Option<(Tape<'a>, &'a [u8])> {
    let (mut tape, levels) = Tape::quick(Syntax::Native, input, options)?;
    let rest = value(&mut tape, input, levels)?;
    Some((tape, rest))
}

/// The number of the head that starts with `first`, and the input after the head. The result is `None`
/// unless the head has the shortest form.
#[inline(always)]
pub(super) fn number(first: u8, rest: &[u8]) -> Option<(u64, &[u8])> {
    match (first & !MAJOR, rest) {
        (small @ ..24, _) => Some((small.into(), rest)),
        (24, [byte @ 24..=255, rest @ ..]) => Some(((*byte).into(), rest)),
        _ => match argument(first, rest)? {
            (value, Form::Shortest, rest) => Some((value, rest)),
            _ => None,
        },
    }
}

/// The contents of a string, and the input after it. The claimed length is never allocated.
#[inline(always)]
fn bytes(first: u8, rest: &[u8]) -> Option<(&[u8], &[u8])> {
    let (len, rest) = number(first, rest)?;
    rest.split_at_checked(len.try_into().ok()?)
}

#[inline(always)]
fn text<'a>(tape: &mut Tape<'a>, first: u8, rest: &'a [u8]) -> Option<(&'a [u8], &'a [u8])> {
    let (bytes, rest) = bytes(first, rest)?;
    let text = utf8(bytes)?;
    tape.push_with(|| Token::Str(text));
    Some((bytes, rest))
}

#[inline(always)]
fn value<'a>(tape: &mut Tape<'a>, input: &'a [u8], levels: usize) -> Option<&'a [u8]> {
    let (&first, rest) = input.split_first()?;
    match first & MAJOR {
        TEXT => Some(text(tape, first, rest)?.1),
        MAP => map(tape, first, rest, levels.checked_sub(1)?),
        ARRAY => array(tape, first, rest, levels.checked_sub(1)?),
        _ => scalar(tape, first, rest),
    }
}

fn array<'a>(tape: &mut Tape<'a>, first: u8, rest: &'a [u8], levels: usize) -> Option<&'a [u8]> {
    let (len, mut rest) = number(first, rest)?;
    let start = tape.open_quickly()?;
    for _ in 0..len {
        rest = value(tape, rest, levels)?;
    }
    tape.close_array(start, len as usize);
    Some(rest)
}

fn map<'a>(tape: &mut Tape<'a>, first: u8, rest: &'a [u8], levels: usize) -> Option<&'a [u8]> {
    let (len, mut rest) = number(first, rest)?;
    let start = tape.open_quickly()?;
    let is_strict = tape.options.mode == Mode::Strict;
    let mut last_key: &[u8] = &[];
    for _ in 0..len {
        let (&first, after) = rest.split_first().filter(|(first, _)| *first & MAJOR == TEXT)?;
        let (key, after) = text(tape, first, after)?;
        if is_strict && key_order(last_key, key).is_gt() {
            return None;
        }
        last_key = key;
        rest = value(tape, after, levels)?;
    }
    tape.close_map(start, len as usize);
    Some(rest)
}

fn scalar<'a>(tape: &mut Tape<'a>, first: u8, rest: &'a [u8]) -> Option<&'a [u8]> {
    let (token, rest) = match (first & MAJOR, first) {
        (major @ (UNSIGNED | NEGATIVE), _) => {
            number(first, rest).map(|(value, rest)| (super::integer(major, value), rest))?
        }
        (BYTES, _) => bytes(first, rest).map(|(bytes, rest)| (Token::Bytes(bytes), rest))?,
        (TAG, _) => {
            let (LINK, [first, rest @ ..]) = number(first, rest)? else { return None };
            if first & MAJOR != BYTES {
                return None;
            }
            let (bytes, rest) = bytes(*first, rest)?;
            (Token::Link(bytes.strip_prefix(&[0])?), rest)
        }
        (_, FALSE | TRUE) => (Token::Bool(first == TRUE), rest),
        (_, NULL) => (Token::Null, rest),
        (_, FLOAT) => {
            let (bits, rest) = rest.split_first_chunk()?;
            (Token::Float(f64::from_be_bytes(*bits)), rest)
        }
        _ => return None,
    };
    tape.tokens.push(token);
    Some(rest)
}
