//! Building a tape for the careful readers of JSON and CBOR.
//!
//! The open arrays and maps are stored in a list and not on the stack, so input can have any depth.

use std::ops::Range;

use super::{Syntax, Tape, Token};
use crate::error::{Error, Result, Segment};
use crate::options::{Mode, ReadOptions};

/// For each token, the bytes of the input that its value was read from.
pub(crate) type Spans = Vec<Range<usize>>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Container {
    Array,
    Map,
}

/// An array or a map that has not ended yet.
pub(super) struct Open {
    pub container: Container,
    /// The number of items or entries that have been read to their end.
    pub len: usize,
    /// The number of items or entries that a CBOR head has announced.
    pub expected: usize,
    /// The index of its own token.
    start: usize,
    /// The index of the latest key's token.
    key: Option<usize>,
    /// Whether the latest key's value is being read.
    in_value: bool,
    /// The error in the latest key. It is put on the value's token, since a key's must be a string.
    key_fault: Option<Error>,
}

pub(super) struct Builder<'a> {
    pub input: &'a [u8],
    pub tape: Tape<'a>,
    pub open: Vec<Open>,
    pub spans: Option<Spans>,
}

impl<'a> Builder<'a> {
    pub fn new(syntax: Syntax, input: &'a [u8], options: &ReadOptions) -> Self {
        let mut tape = Tape::new(syntax, options, input.len());
        tape.input = Some(input);
        Builder { input, tape, open: Vec::new(), spans: None }
    }

    /// Makes the builder record the span of each token.
    pub fn recording_spans(self) -> Self {
        Builder { spans: Some(Spans::new()), ..self }
    }

    pub fn is_too_deep(&self) -> bool {
        self.open.len() >= self.tape.options.max_depth
    }

    /// Whether the next thing in the input is a key.
    pub fn wants_key(&self) -> bool {
        self.open.last().is_some_and(|open| open.container == Container::Map && !open.in_value)
    }

    /// The key before the one that is about to be added.
    pub fn last_key(&self) -> Option<&str> {
        self.tape.tokens[self.open.last()?.key?].text()
    }

    /// Gives an error the path of the value that is being read.
    pub fn with_path(&self, error: Error) -> Error {
        let segment = |open: &Open| match (open.container, open.key) {
            (Container::Array, _) => Some(Segment::Index(open.len)),
            (Container::Map, Some(key)) if open.in_value => {
                Some(Segment::Field(self.tape.tokens[key].text()?.into()))
            }
            (Container::Map, _) => None,
        };
        error.within(self.open.iter().filter_map(segment))
    }

    /// In tolerant mode, returns `error` for the caller to put in a token. Otherwise fails with it.
    pub fn tolerate(&self, error: Error) -> Result<Error> {
        if self.tape.options.mode != Mode::Tolerant {
            return Err(self.with_path(error));
        }
        self.tape.spend(super::tolerant::cost(&error))?;
        Ok(error)
    }

    fn push(&mut self, token: Token<'a>, span: Range<usize>) -> Result<usize> {
        self.tape.try_push(token)?;
        if let Some(spans) = &mut self.spans {
            spans.push(span);
        }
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
            open.key = key;
            open.in_value = true;
            open.key_fault = fault;
        }
        Ok(())
    }

    /// Adds a value that has no parts.
    pub fn value(&mut self, token: Token<'a>, span: Range<usize>) -> Result<()> {
        let index = self.push(token, span)?;
        self.complete(index);
        Ok(())
    }

    /// Starts an array or a map at `offset` in the input.
    pub fn open(&mut self, container: Container, expected: usize, offset: usize) -> Result<()> {
        if self.open.len() == self.open.capacity() {
            // The list is about to double.
            self.tape.spend(size_of_val(&self.open[..]))?;
        }
        let start = self.push(Token::Null, offset..offset)?;
        self.open.push(Open {
            container,
            len: 0,
            expected,
            start,
            key: None,
            in_value: false,
            key_fault: None,
        });
        Ok(())
    }

    /// Ends the innermost array or map, just before `offset`.
    pub fn close(&mut self, offset: usize) {
        let Some(Open { container, len, start, .. }) = self.open.pop() else { return };
        match container {
            Container::Array => self.tape.close_array(start, len),
            Container::Map => self.tape.close_map(start, len),
        }
        if let Some(spans) = &mut self.spans {
            spans[start].end = offset;
        }
        self.complete(start);
    }

    /// Counts the finished value at the index `value` as part of the innermost array or map.
    fn complete(&mut self, value: usize) {
        let Some(open) = self.open.last_mut() else { return };
        open.len += 1;
        open.in_value = false;
        if let Some(error) = open.key_fault.take() {
            self.tape.tokens[value].mark_faulty(error);
        }
    }
}
