//! `handle`: a host name of two or more labels.

use super::{Alphabet, SyntaxResult, require};

static DOMAIN: Alphabet = Alphabet::alphanumeric_and(b"-.");

pub(super) fn check(text: &str) -> SyntaxResult {
    require(text.len() <= 253, "a handle has at most 253 characters")?;
    let (_, top) = text.rsplit_once('.').ok_or("a handle has two or more dotted segments")?;
    check_labels(text.as_bytes())?;
    require(top.as_bytes()[0].is_ascii_alphabetic(), "the last segment starts with a letter")
}

/// Checks each dotted label of a domain name.
#[inline]
pub(super) fn check_labels(domain: &[u8]) -> SyntaxResult {
    require(DOMAIN.contains_all(domain), "a segment holds only ASCII letters, digits and `-`")?;
    for label in domain.split(|&byte| byte == b'.') {
        require((1..=63).contains(&label.len()), "each segment has 1 to 63 characters")?;
        require(
            label[0] != b'-' && label[label.len() - 1] != b'-',
            "a segment cannot start or end with `-`",
        )?;
    }
    Ok(())
}
