//! From bytes to `str`, quickly. This is the project's only `unsafe`.
//!
//! Records are mostly short ASCII strings, for which `str::from_utf8` was a sixth of the time that
//! decoding a post took. The standard library has no safe way from ASCII bytes to a `str`.

#![allow(unsafe_code)]

/// `bytes` as text, if they are UTF-8.
#[inline]
pub fn utf8(bytes: &[u8]) -> Option<&str> {
    if bytes.is_ascii() {
        // SAFETY: ASCII is UTF-8.
        return Some(unsafe { str::from_utf8_unchecked(bytes) });
    }
    simdutf8::basic::from_utf8(bytes).ok()
}
