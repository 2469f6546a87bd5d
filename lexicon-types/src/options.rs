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
    /// Unknown fields and legacy blobs are refused too.
    Strict,
}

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
}

impl ReadOptions {
    /// [`Mode::Checked`], 16 MiB and 128 levels.
    pub const fn new() -> Self {
        ReadOptions { mode: Mode::Checked, max_bytes: 16 << 20, max_depth: 128 }
    }

    /// Sets how much is checked.
    pub const fn mode(mut self, mode: Mode) -> Self {
        self.mode = mode;
        self
    }

    /// Sets the longest input. Memory use is linear in the input.
    pub const fn max_bytes(mut self, bytes: usize) -> Self {
        self.max_bytes = bytes;
        self
    }

    /// Sets how deep arrays and objects may nest. Each level takes some stack, so a limit in the
    /// thousands needs a thread with a large one.
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }

    #[inline]
    pub(crate) fn admit(&self, input: &[u8]) -> Result<()> {
        if input.len() <= self.max_bytes {
            return Ok(());
        }
        let limit = match self.max_bytes {
            bytes if bytes > 0 && bytes.is_multiple_of(1 << 20) => format!("{} MiB", bytes >> 20),
            bytes => format!("{bytes} bytes"),
        };
        let message = format!("the input has {} bytes, past the limit of {limit}", input.len());
        Err(Error::new(ErrorKind::TooLarge, message))
    }

    #[cold]
    pub(crate) fn too_deep(&self) -> Error {
        let message = format!("the input is nested past the limit of {} levels", self.max_depth);
        Error::new(ErrorKind::TooDeep, message)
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
