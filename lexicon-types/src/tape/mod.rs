//! Decoded input as a flat list of tokens, in which any value can be stepped over at once.
//!
//! Types read from the tape by random access, so a `$type` that comes last costs no more than one
//! that comes first, and a fault has the same path in every encoding.
//!
//! JSON and CBOR each have two readers. The quick one gives up on anything unusual, and the careful
//! one then has the last word.

mod builder;
pub(crate) mod cbor;
mod cursor;
mod cut;
mod entries;
pub(crate) mod json;
mod node;
mod number;
pub(crate) mod query;
pub(crate) mod serde;
mod source;
mod token;
mod tolerant;

use std::cell::{Cell, OnceCell};

pub use self::cursor::Cursor;
use self::cut::Cuts;
pub(crate) use self::entries::Keys;
pub use self::node::Node;
pub(crate) use self::node::{DataType, Flags};
pub(crate) use self::token::{Fault, Token};
use self::tolerant::FaultLog;
use crate::error::{Error, Result};
use crate::limit::Limit;
use crate::options::{DEFAULT_DEPTH, ReadOptions};
use crate::stack::Stack;

/// What the input was, which decides how some types are spelt in it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    /// Bytes and links are objects, and `1.0` is an integer.
    Json,
    /// Every type has a form of its own: DAG-CBOR, and values in memory.
    Native,
    /// Every value is text, and one value can stand for an array.
    Query,
}

/// One whole value, and the state of reading it.
pub(crate) struct Tape<'a> {
    pub tokens: Vec<Token<'a>>,
    pub syntax: Syntax,
    pub options: ReadOptions,
    /// The JSON or CBOR that the tokens were read from.
    input: Option<&'a [u8]>,
    /// Set by a reader that has made no token which owns memory.
    only_borrows: bool,
    /// The bytes of memory that reading may still take.
    budget: Cell<usize>,
    stack: Stack,
    /// Whether memory or stack has run out. No place can hold that error.
    is_exhausted: Cell<bool>,
    fault_log: OnceCell<Box<FaultLog>>,
    pub cuts: Cuts,
    /// The limits that the field being read gives the objects in it.
    pub inherited: Cell<&'static [Limit]>,
}

impl Drop for Tape<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.only_borrows {
            // Empties the list without visiting each token.
            std::mem::forget(self.tokens.drain(..));
        }
    }
}

/// A node counts its place in 32 bits.
const MOST_TOKENS: usize = u32::MAX as usize;

impl<'a> Tape<'a> {
    /// An empty tape, with room for the tokens that an input of `bytes` is likely to have.
    #[inline]
    pub fn new(syntax: Syntax, options: &ReadOptions, bytes: usize) -> Self {
        // Allocators are quickest up to a kilobyte, which is enough for a typical small record.
        let tokens = if bytes <= 600 { 1024 / size_of::<Token<'_>>() } else { bytes / 8 };
        Tape {
            tokens: Vec::with_capacity(tokens.min(1 << 16)),
            syntax,
            options: *options,
            input: None,
            only_borrows: false,
            budget: Cell::new(options.max_memory),
            stack: Stack::new(),
            is_exhausted: Cell::new(false),
            fault_log: OnceCell::new(),
            cuts: Cuts::default(),
            inherited: Cell::new(&[]),
        }
    }

    /// A tape for a quick reader, and the levels that it may go down. Such a reader recurses and
    /// counts nothing, so there is none for input that could outgrow the budget.
    #[inline]
    fn quick(syntax: Syntax, input: &'a [u8], options: &ReadOptions) -> Option<(Self, usize)> {
        let most = (options.max_memory / (2 * size_of::<Token<'_>>())).min(MOST_TOKENS);
        if input.len() > most {
            return None;
        }
        let mut tape = Tape::new(syntax, options, input.len());
        (tape.input, tape.only_borrows) = (Some(input), true);
        Some((tape, options.max_depth.min(DEFAULT_DEPTH)))
    }

    /// A tape of one token.
    pub fn single(token: Token<'a>, options: &ReadOptions) -> Self {
        let mut tape = Tape::new(Syntax::Native, options, 0);
        tape.tokens.push(token);
        tape
    }

    /// Adds a token. `Vec::push` would build it on the stack first, in case growing panics, and the
    /// copy from there stalls the processor.
    #[inline(always)]
    pub fn push_with(&mut self, token: impl FnOnce() -> Token<'a>) {
        self.tokens.extend(std::iter::once_with(token));
    }

    /// Adds a token, if the budget has room for it.
    pub fn try_push(&mut self, token: Token<'a>) -> Result<()> {
        let len = self.tokens.len();
        if len == self.tokens.capacity() {
            let most = (self.budget.get() / size_of::<Token<'_>>()).min(MOST_TOKENS);
            let more = most.saturating_sub(len).min(len.max(1));
            if more == 0 || self.tokens.try_reserve_exact(more).is_err() {
                return Err(self.over_budget());
            }
        }
        self.tokens.push(token);
        Ok(())
    }

    /// As [`open`](Self::open), for a quick reader, which gives up if the stack is short.
    #[inline]
    fn open_quickly(&mut self) -> Option<usize> {
        self.stack.check().ok().map(|()| self.open())
    }

    /// Starts an array or a map, and gives the index of its placeholder.
    #[inline]
    pub fn open(&mut self) -> usize {
        self.push_with(|| Token::Null);
        self.tokens.len() - 1
    }

    /// Makes the placeholder at `start` an array of all that follows it.
    #[inline]
    pub fn close_array(&mut self, start: usize, len: usize) {
        self.close(start, Token::Array { len, span: self.tokens.len() - start });
    }

    /// Makes the placeholder at `start` a map of all that follows it.
    #[inline]
    pub fn close_map(&mut self, start: usize, len: usize) {
        self.close(start, Token::Map { len, span: self.tokens.len() - start });
    }

    #[inline(always)]
    fn close(&mut self, start: usize, token: Token<'a>) {
        // A placeholder owns nothing.
        std::mem::forget(std::mem::replace(&mut self.tokens[start], token));
    }

    /// Takes the tokens from the budget, and `text` bytes for all the strings that a value copies.
    #[inline]
    pub fn pay_for_input(&self, text: usize) -> Result<()> {
        self.spend(size_of_val(&self.tokens[..]).saturating_add(text))
    }

    /// Takes bytes from the budget.
    #[inline]
    pub fn spend(&self, bytes: usize) -> Result<()> {
        let left = self.budget.get().checked_sub(bytes).ok_or_else(|| self.over_budget())?;
        self.budget.set(left);
        Ok(())
    }

    #[cold]
    pub fn over_budget(&self) -> Error {
        self.is_exhausted.set(true);
        self.options.over_budget()
    }

    /// Checks that the stack has room for another level.
    #[inline]
    pub fn descend(&self) -> Result<()> {
        self.stack.check().inspect_err(|_| self.is_exhausted.set(true))
    }

    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node::root(self)
    }
}
