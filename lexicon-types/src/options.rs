//! How much is checked, and how much input is taken.

use crate::error::{Error, ErrorKind, Result};

/// How much of a schema is enforced. Shapes, formats and `$type`s are checked in every mode.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Lengths, ranges, constants and blob limits are not checked.
    Lenient,
    /// The whole schema is checked, and unknown fields are kept.
    #[default]
    Checked,
    /// Unknown fields, legacy blobs, unsorted CBOR keys, and links of a kind that atproto does not
    /// use are refused too.
    Strict,
    /// As `Lenient`, but a faulty part does not fail the whole. It is kept as a
    /// [`Malformed`](crate::Malformed) in the nearest place that can store it, and
    /// [`violations`](crate::Codec::violations) lists it. This is for pages of many people's records.
    Tolerant,
}

impl Mode {
    #[doc(hidden)]
    #[inline]
    pub const fn __checks_limits(self) -> bool {
        matches!(self, Mode::Checked | Mode::Strict)
    }
}

/// The default limit on nesting. The writers refuse deeper values, which could not be read back.
pub(crate) const DEFAULT_DEPTH: usize = 128;

/// Settings for the `from_…_with` calls of [`Codec`](crate::Codec).
///
/// ```
/// use lexicon_types::{Codec, Data, ErrorKind, ReadOptions};
///
/// let error = Data::from_json_with("[[[1]]]", ReadOptions::new().max_depth(2)).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::TooDeep);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct ReadOptions {
    pub(crate) mode: Mode,
    max_bytes: usize,
    pub(crate) max_depth: usize,
    pub(crate) max_memory: usize,
}

impl ReadOptions {
    /// [`Mode::Checked`], 16 MiB of input, 128 levels and 512 MiB of memory.
    pub const fn new() -> Self {
        ReadOptions {
            mode: Mode::Checked,
            max_bytes: 16 << 20,
            max_depth: DEFAULT_DEPTH,
            max_memory: 512 << 20,
        }
    }

    /// Sets how much is checked.
    pub const fn mode(mut self, mode: Mode) -> Self {
        self.mode = mode;
        self
    }

    /// Sets the longest input.
    pub const fn max_bytes(mut self, bytes: usize) -> Self {
        self.max_bytes = bytes;
        self
    }

    /// Sets how deep arrays and objects may nest. Each level takes some stack: input that the
    /// thread has no room for is an error, so a limit in the thousands needs a large one. On wasm,
    /// whose engine has a stack that cannot be watched, the limit cannot be raised.
    pub const fn max_depth(mut self, levels: usize) -> Self {
        let is_too_deep = cfg!(target_family = "wasm") && levels > DEFAULT_DEPTH;
        self.max_depth = if is_too_deep { DEFAULT_DEPTH } else { levels };
        self
    }

    /// Sets the budget for the memory that reading takes: the decoded input, and the value. One
    /// byte of input can stand for a struct of a kilobyte.
    pub const fn max_memory(mut self, bytes: usize) -> Self {
        self.max_memory = bytes;
        self
    }

    /// Lifts every limit, for input that a program has made from its own values.
    pub(crate) const fn without_budgets(self) -> Self {
        self.max_bytes(usize::MAX).max_depth(usize::MAX).max_memory(usize::MAX)
    }

    #[doc(hidden)]
    pub const fn __max_bytes(&self) -> usize {
        self.max_bytes
    }

    #[doc(hidden)]
    pub const fn __max_memory(&self) -> usize {
        self.max_memory
    }

    #[doc(hidden)]
    pub const fn __mode(&self) -> Mode {
        self.mode
    }

    /// Refuses input that is longer than `max_bytes`.
    #[inline]
    pub(crate) fn check_size(&self, input: &[u8]) -> Result<()> {
        if input.len() <= self.max_bytes {
            return Ok(());
        }
        let limit = size(self.max_bytes);
        let message = format!("the input has {} bytes, past the limit of {limit}", input.len());
        Err(Error::new(ErrorKind::TooLarge, message))
    }

    #[cold]
    pub(crate) fn too_deep(&self) -> Error {
        let message = format!(
            "the input is nested past the limit of {} levels; `ReadOptions::max_depth` raises it",
            self.max_depth
        );
        Error::new(ErrorKind::TooDeep, message)
    }

    #[cold]
    pub(crate) fn over_budget(&self) -> Error {
        let message = format!(
            "the input needs more than the budget of {} of memory; `ReadOptions::max_memory` raises it",
            size(self.max_memory)
        );
        Error::new(ErrorKind::TooLarge, message)
    }
}

/// A number of bytes, for a message.
fn size(bytes: usize) -> String {
    if bytes > 0 && bytes % (1 << 20) == 0 {
        format!("{} MiB", bytes >> 20)
    } else {
        format!("{bytes} bytes")
    }
}

impl Default for ReadOptions {
    fn default() -> Self {
        ReadOptions::new()
    }
}

impl From<Mode> for ReadOptions {
    fn from(mode: Mode) -> Self {
        ReadOptions::new().mode(mode)
    }
}
