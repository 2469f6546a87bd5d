//! `nsid`: a reversed domain name, then a name.

use super::{SyntaxResult, handle, require};

const SEGMENTS: &str = "an NSID has three or more segments, as in `com.example.note`";

pub(super) fn check(text: &str) -> SyntaxResult {
    // The specification also caps the authority at 253 characters, but its own vectors pass one
    // of 283, so only the whole is measured.
    require(text.len() <= 317, "an NSID has at most 317 characters")?;
    let bytes = text.as_bytes();
    let dot = bytes.iter().rposition(|&byte| byte == b'.').ok_or(SEGMENTS)?;
    let authority = &bytes[..dot];
    let name = &bytes[dot + 1..];
    require(authority.contains(&b'.'), SEGMENTS)?;
    handle::check_labels(authority)?;
    require(authority[0].is_ascii_alphabetic(), "the first segment starts with a letter")?;
    require(
        (1..=63).contains(&name.len())
            && name[0].is_ascii_alphabetic()
            && name.iter().all(u8::is_ascii_alphanumeric),
        "the last segment is a letter, then at most 62 letters and digits",
    )
}
