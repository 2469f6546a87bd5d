//! What the two careful readers share: the open arrays and maps, kept in a list and not on the
//! stack, and what to do with a fault.

use std::ops::Range;

use super::{Syntax, Tape, Token};
use crate::error::{Error, Result, Segment};
use crate::options::{Mode, ReadOptions};

/// Where each token's value is in the input.
pub(super) type Spans = Vec<Range<usize>>;

/// An array or a map that has not ended yet.
pub(super) struct Open {
    pub is_map: bool,
    /// The items or entries that are whole.
    pub len: usize,
    /// The number of them that CBOR has announced.
    pub expected: usize,
    start: usize,
    /// The token of the latest key.
    key: Option<usize>,
    /// Whether that key's value is being read.
    in_value: bool,
    /// What is wrong with that key. The value holds it, since a key is always a string.
    key_fault: Option<Error>,
}

pub(super) struct Builder<'a> {
    pub tape: Tape<'a>,
    pub open: Vec<Open>,
    pub spans: Option<Spans>,
}

impl<'a> Builder<'a> {
    pub fn new(syntax: Syntax, input: &'a [u8], options: &ReadOptions, with_spans: bool) -> Self {
        let mut tape = Tape::new(syntax, options, input.len());
        tape.input = Some(input);
        Builder { tape, open: Vec::new(), spans: with_spans.then(Vec::new) }
    }

    pub fn is_too_deep(&self) -> bool {
        self.open.len() >= self.tape.options.max_depth
    }

    /// Whether the next thing in the input is a key.
    pub fn wants_key(&self) -> bool {
        self.open.last().is_some_and(|open| open.is_map && !open.in_value)
    }

    /// The key before the one that is about to be added.
    pub fn last_key(&self) -> Option<&str> {
        self.tape.tokens[self.open.last()?.key?].text()
    }

    /// Gives an error the path of the value that is being read.
    pub fn place(&self, error: Error) -> Error {
        error.within(self.open.iter().filter_map(|open| match open.key {
            _ if !open.is_map => Some(Segment::Index(open.len)),
            Some(key) if open.in_value => {
                Some(Segment::Field(self.tape.tokens[key].text()?.into()))
            }
            _ => None,
        }))
    }

    /// Gives the error back to be kept, if the mode keeps faults, and otherwise fails with it.
    pub fn tolerate(&self, error: Error) -> Result<Error> {
        if self.tape.options.mode != Mode::Tolerant {
            return Err(self.place(error));
        }
        self.tape.spend(super::tolerant::cost(&error))?;
        Ok(error)
    }

    fn push(&mut self, token: Token<'a>, span: Range<usize>) -> Result<usize> {
        self.tape.try_push(token)?;
        self.spans.iter_mut().for_each(|spans| spans.push(span.clone()));
        Ok(self.tape.tokens.len() - 1)
    }

    pub fn key(
        &mut self,
        token: Token<'a>,
        span: Range<usize>,
        fault: Option<Error>,
    ) -> Result<()> {
        let key = Some(self.push(token, span)?);
        if let Some(open) = self.open.last_mut() {
            (open.key, open.in_value, open.key_fault) = (key, true, fault);
        }
        Ok(())
    }

    /// Adds a value that has no parts.
    pub fn value(&mut self, token: Token<'a>, span: Range<usize>) -> Result<()> {
        let index = self.push(token, span)?;
        self.complete(index);
        Ok(())
    }

    pub fn open(&mut self, is_map: bool, expected: usize, offset: usize) -> Result<()> {
        self.tape.spend(if self.open.len() == self.open.capacity() {
            size_of_val(&self.open[..])
        } else {
            0
        })?;
        let start = self.push(Token::Null, offset..offset)?;
        let (key, key_fault) = (None, None);
        self.open.push(Open { is_map, len: 0, expected, start, key, in_value: false, key_fault });
        Ok(())
    }

    /// Ends the innermost array or map, just before `offset`.
    pub fn close(&mut self, offset: usize) {
        let Some(Open { is_map, len, start, .. }) = self.open.pop() else { return };
        match is_map {
            true => self.tape.close_map(start, len),
            false => self.tape.close_array(start, len),
        }
        self.spans.iter_mut().for_each(|spans| spans[start].end = offset);
        self.complete(start);
    }

    fn complete(&mut self, value: usize) {
        let Some(open) = self.open.last_mut() else { return };
        (open.len, open.in_value) = (open.len + 1, false);
        if let Some(error) = open.key_fault.take() {
            self.tape.tokens[value].mark_faulty(error);
        }
    }
}
