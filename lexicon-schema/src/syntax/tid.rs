//! `tid`: 64 bits in sortable base 32.

use super::{SyntaxResult, require};

/// The digits of a TID, in order of value.
pub const ALPHABET: &[u8; 32] = b"234567abcdefghijklmnopqrstuvwxyz";

pub(super) fn check(text: &str) -> SyntaxResult {
    require(
        text.len() == 13 && text.bytes().all(|byte| matches!(byte, b'2'..=b'7' | b'a'..=b'z')),
        "a TID is 13 characters from `2-7` and `a-z`",
    )?;
    require(text.as_bytes()[0] <= b'j', "a TID starts with one of `2-7` and `a-j`")
}
