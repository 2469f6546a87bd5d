//! From bytes to `str`, quickly. This is the crate's only `unsafe`.
//!
//! Records are mostly short ASCII strings, for which `str::from_utf8` was a sixth of the time that
//! decoding a post took. The standard library has no safe way from ASCII bytes to a `str`.

#![allow(unsafe_code)]

/// `bytes` as text, if they are UTF-8.
#[inline]
pub fn utf8(bytes: &[u8]) -> Option<&str> {
    if bytes.is_ascii() {
        // SAFETY: ASCII is UTF-8.
        return Some(unsafe { std::str::from_utf8_unchecked(bytes) });
    }
    simdutf8::basic::from_utf8(bytes).ok()
}

/// Enough for a datetime with microseconds. With the length byte, an `Inline` fills four words.
const CAPACITY: usize = 31;

/// A short string, stored without an allocation.
#[derive(Clone, Copy)]
pub struct Inline {
    /// The first `len` bytes are UTF-8.
    bytes: [u8; CAPACITY],
    len: u8,
}

impl Inline {
    /// A copy of `text`, if it fits.
    #[inline]
    pub(crate) fn new(text: &str) -> Option<Self> {
        let mut bytes = [0; CAPACITY];
        bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Inline { bytes, len: text.len() as u8 })
    }

    #[inline]
    pub(crate) fn as_str(&self) -> &str {
        // SAFETY: only `new` builds an `Inline`, from a whole `str`, and nothing changes its bytes.
        unsafe { std::str::from_utf8_unchecked(&self.bytes[..usize::from(self.len)]) }
    }
}
