//! Reading a small input straight into a type, with no tape between.
//!
//! A cursor has no errors. It gives up on anything faulty or unusual, and the input is then read
//! again by way of the tape, which has the last word.

use std::borrow::Cow;

use super::{Flags, Node, Tape};
use crate::data::CidLink;
use crate::error::Result;
use crate::options::{DEFAULT_DEPTH, Mode, ReadOptions};
use crate::stack::Stack;

/// The bytes of lists and boxes that a cursor may allocate before it gives up.
pub(crate) const CURSOR_MEMORY: usize = 8 << 20;

/// What a cursor knows, whatever the encoding.
pub struct State {
    mode: Mode,
    /// How many arrays and maps are open.
    depth: usize,
    max_depth: usize,
    memory: usize,
    /// The bytes that may still be stepped over in search of a `$type`. Without a bound, nested
    /// unions would take quadratic time.
    search: usize,
    stack: Stack,
    /// Whether a union has taken the `$type` of the next value.
    pub(crate) is_tagged: bool,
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
            is_tagged: false,
        }
    }

    #[inline(always)]
    pub(super) fn enter(&mut self) -> Option<()> {
        self.depth += 1;
        (self.depth <= self.max_depth && self.stack.check().is_ok()).then_some(())
    }

    #[inline(always)]
    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }

    #[inline]
    pub(crate) fn spend(&mut self, bytes: usize) -> Option<()> {
        self.memory.checked_sub(bytes).map(|left| self.memory = left)
    }

    #[inline]
    pub(super) fn searched(&mut self, bytes: usize) -> Option<()> {
        self.search.checked_sub(bytes).map(|left| self.search = left)
    }

    /// The options for a tape of the next value. For the whole input there are none: a cursor could
    /// add nothing.
    pub(super) fn for_tape(&self) -> Option<ReadOptions> {
        let options = ReadOptions::from(self.mode).max_memory(self.memory);
        (self.depth > 0).then(|| options.max_depth(self.max_depth - self.depth))
    }
}

/// A place in JSON or CBOR. Each method takes the next value, or gives up with `None`.
pub trait Cursor<'a> {
    /// What is known of an array or a map that is open.
    type Open;

    /// What it knows besides its place.
    fn state(&mut self) -> &mut State;

    /// Whether the whole input has been read.
    fn is_at_end(&self) -> bool;

    /// Takes a `null`, if that is next.
    fn null(&mut self) -> bool;

    /// A boolean.
    fn boolean(&mut self) -> Option<bool>;

    /// An integer.
    fn integer(&mut self) -> Option<i64>;

    /// A string.
    fn text(&mut self) -> Option<Cow<'a, str>>;

    /// A string that has no escape. It may not be UTF-8.
    fn name(&mut self) -> Option<&'a [u8]>;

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

    /// Any value, from a tape of its own.
    fn by_tape<T>(&mut self, read: fn(Node<'_>) -> Result<T>) -> Option<T>;
}

impl Tape<'_> {
    /// Reads a tape that a cursor has made of one value.
    pub(super) fn read_part<T>(
        &self,
        state: &mut State,
        read: fn(Node<'_>) -> Result<T>,
    ) -> Option<T> {
        let value = read(if std::mem::take(&mut state.is_tagged) {
            self.root().with(Flags::TAGGED)
        } else {
            self.root()
        });
        state.memory = self.budget();
        value.ok().filter(|_| self.verdict(Ok(())).is_ok())
    }
}
