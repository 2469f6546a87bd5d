//! Decoded input as a flat list of tokens, in which any value can be stepped over at once.
//!
//! Types read from the tape by random access, so a `$type` that comes last costs no more than one
//! that comes first, and a fault has the same path in every encoding.
//!
//! For example, `{"a": [1, 2], "b": true}` becomes:
//!
//! ```text
//! 0 Map { len: 2, span: 7 }
//! 1   Str("a")   2 Array { len: 2, span: 3 }   3 Int(1)   4 Int(2)
//! 5   Str("b")   6 Bool(true)
//! ```
//!
//! `json/` and `cbor/` each have three readers. `quick` and `careful` fill a tape, and `cursor` reads
//! straight into a type. The module `reader` chooses among them.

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

pub(crate) use self::cursor::CURSOR_MEMORY;
pub use self::cursor::Cursor;
use self::cut::Cuts;
pub(crate) use self::entries::Keys;
pub(crate) use self::node::{DataType, Flags};
pub use self::node::{Node, Openness};
pub(crate) use self::token::{Fault, Token};
use self::tolerant::FaultLog;
use crate::error::{Error, Result};
use crate::limit::Limit;
use crate::options::{DEFAULT_DEPTH, ReadOptions};
use crate::stack::Stack;

/// The kind of input, which decides how bytes, links and numbers are written in it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    /// Bytes and links are objects, and `1.0` is an integer.
    Json,
    /// Every type has a form of its own: DAG-CBOR, and values in memory.
    Native,
    /// Every value is text, and one value can stand for an array.
    Query,
}

/// The tokens of one whole value, and the state of reading that value.
pub(crate) struct Tape<'a> {
    pub tokens: Vec<Token<'a>>,
    pub syntax: Syntax,
    pub options: ReadOptions,
    /// The JSON or CBOR that the tokens were read from.
    input: Option<&'a [u8]>,
    /// Whether no token owns memory, so that the tokens need not be dropped one by one.
    only_borrows: bool,
    /// The bytes of memory that reading may still take.
    budget: Cell<usize>,
    stack: Stack,
    /// Whether memory or stack has run out. Tolerant reading never goes on after that.
    is_exhausted: Cell<bool>,
    /// What tolerant reading has noted. It is created at the first fault.
    fault_log: OnceCell<Box<FaultLog>>,
    pub cuts: Cuts,
    /// The limits that the field being read gives the objects inside that field.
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

/// A [`Node`] stores its index in 32 bits.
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

    /// A tape for a quick reader, and the levels that the reader may go down. A quick reader does not
    /// count memory, so the result is `None` for input whose tokens could exceed the budget.
    #[inline]
    fn quick(syntax: Syntax, input: &'a [u8], options: &ReadOptions) -> Option<(Self, usize)> {
        let most = (options.max_memory / (2 * size_of::<Token<'_>>())).min(MOST_TOKENS);
        if input.len() > most {
            return None;
        }
        let mut tape = Tape::new(syntax, options, input.len());
        tape.input = Some(input);
        tape.only_borrows = true;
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

    /// Adds a token, or fails if the memory budget is used up.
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
        // A placeholder owns no memory, so the code that drops a token can be left out.
        std::mem::forget(std::mem::replace(&mut self.tokens[start], token));
    }

    /// Charges the budget for the tokens, and `text` bytes for the strings that will be copied from them.
    #[inline]
    pub fn pay_for_input(&self, text: usize) -> Result<()> {
        self.spend(size_of_val(&self.tokens[..]).saturating_add(text))
    }

    /// The bytes of memory that reading may still take.
    #[inline]
    pub fn budget(&self) -> usize {
        self.budget.get()
    }

    /// Charges the budget for `bytes` of memory.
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

    /// The whole value.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node::root(self)
    }
}
