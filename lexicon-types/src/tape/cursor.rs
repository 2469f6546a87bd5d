//! Reading JSON or CBOR straight into a type, with no tape between.
//!
//! A cursor has no errors. On anything faulty or rare it gives up, by returning `None`, and the input is
//! then read again by way of a tape.

use std::borrow::Cow;

use super::{DataType, Flags, Node, Tape};
use crate::data::CidLink;
use crate::error::Result;
use crate::limit::Limit;
use crate::options::{DEFAULT_DEPTH, Mode, ReadOptions};
use crate::stack::Stack;

/// The bytes of lists and boxes that a cursor may allocate before it gives up.
pub(crate) const CURSOR_MEMORY: usize = 8 << 20;

/// The part of a cursor that is the same for JSON and CBOR.
pub struct State {
    pub(crate) mode: Mode,
    /// How many arrays and maps are open.
    depth: usize,
    max_depth: usize,
    /// What is left of [`CURSOR_MEMORY`].
    memory: usize,
    /// The bytes that may still be stepped over in search of a `$type`. Without a bound, nested
    /// unions would take quadratic time.
    search: usize,
    stack: Stack,
    /// The `$type` of the next value, if a union has matched it.
    pub(crate) variant: Option<&'static str>,
    /// The limits that the field being read gives the nearest objects inside that field.
    pub(crate) inherited: &'static [Limit],
}

impl State {
    #[inline]
    pub(super) fn new(input: &[u8], options: &ReadOptions) -> Self {
        State {
            // A cursor keeps no faults, and on input with none these two modes are the same.
            mode: if options.mode == Mode::Tolerant { Mode::Lenient } else { options.mode },
            depth: 0,
            max_depth: options.max_depth.min(DEFAULT_DEPTH),
            memory: CURSOR_MEMORY,
            search: 4 * input.len(),
            stack: Stack::new(),
            variant: None,
            inherited: &[],
        }
    }

    /// Opens an array or a map, unless the depth or the stack is at its limit.
    #[inline(always)]
    pub(super) fn enter(&mut self) -> Option<()> {
        self.depth += 1;
        (self.depth <= self.max_depth && self.stack.check().is_ok()).then_some(())
    }

    #[inline(always)]
    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }

    /// Counts `bytes` of memory that are about to be allocated.
    #[inline]
    pub(crate) fn spend(&mut self, bytes: usize) -> Option<()> {
        self.memory = self.memory.checked_sub(bytes)?;
        Some(())
    }

    /// Counts `bytes` of input that were stepped over in search of a `$type`.
    #[inline]
    pub(super) fn searched(&mut self, bytes: usize) -> Option<()> {
        self.search = self.search.checked_sub(bytes)?;
        Some(())
    }

    /// The options for a tape of the next value. If that value is the whole input the result is `None`,
    /// since the reader that is tried after the cursor makes just such a tape.
    pub(super) fn for_tape(&self) -> Option<ReadOptions> {
        let options = ReadOptions::from(self.mode).max_memory(self.memory);
        (self.depth > 0).then(|| options.max_depth(self.max_depth - self.depth))
    }
}

/// A position in JSON or CBOR. Each method takes the next value, or gives up with `None`.
pub trait Cursor<'a> {
    /// The progress through an array or a map that is open.
    type Open;

    /// The state that does not depend on the encoding.
    fn state(&mut self) -> &mut State;

    /// Whether the whole input has been read.
    fn is_at_end(&self) -> bool;

    /// The type of the next value, which is not taken. A blob is an `Object` here.
    fn peek(&mut self) -> Option<DataType>;

    /// Takes a `null`, if that is next.
    fn null(&mut self) -> bool;

    /// A boolean.
    fn boolean(&mut self) -> Option<bool>;

    /// An integer.
    fn integer(&mut self) -> Option<i64>;

    /// A string.
    fn text(&mut self) -> Option<Cow<'a, str>>;

    /// A string that has no escape, as bytes that have not been checked to be UTF-8.
    fn name(&mut self) -> Option<&'a [u8]>;

    /// A value of type `bytes`.
    fn bytes(&mut self) -> Option<Vec<u8>>;

    /// A link.
    fn link(&mut self) -> Option<CidLink>;

    /// Opens an array, and gives its length if that is known.
    fn array(&mut self) -> Option<(Self::Open, Option<usize>)>;

    /// Whether an item follows. If not, the array is closed.
    fn item(&mut self, array: &mut Self::Open) -> Option<bool>;

    /// Opens a map.
    fn map(&mut self) -> Option<Self::Open>;

    /// The next key, as a [`name`](Self::name). If there is none, the map is closed.
    fn key(&mut self, map: &mut Self::Open) -> Option<Option<&'a [u8]>>;

    /// The `$type` of the map that is next, which is not taken.
    fn tag(&mut self) -> Option<&'a [u8]>;

    /// Any value, which is put on a tape of its own and given to `read`.
    fn by_tape<T>(&mut self, read: &dyn Fn(Node<'_>) -> Result<T>) -> Option<T>;
}

impl Tape<'_> {
    /// Reads a tape that a cursor has made of one value.
    pub(super) fn read_part<T>(
        &self,
        state: &mut State,
        read: &dyn Fn(Node<'_>) -> Result<T>,
    ) -> Option<T> {
        let mut root = self.root().with(Flags::INHERITS);
        if state.variant.take().is_some() {
            root = root.with(Flags::TAGGED);
        }
        self.inherited.set(state.inherited);
        let value = read(root);
        state.memory = self.budget();
        self.verdict(Ok(())).and(value).ok()
    }
}
