//! `at-uri`: the restricted form that Lexicon uses, `at://AUTHORITY[/COLLECTION[/RKEY]]`, or
//! one of the forms in `space.rs`.

use super::{SyntaxResult, did, handle, nsid, record_key, require, space};

pub(super) fn check(text: &str) -> SyntaxResult {
    let Some(rest) = text.strip_prefix("at://") else { return check_not_public(text) };
    require(!rest.ends_with('/'), "an AT URI cannot end in `/`")?;
    let (authority, path) = split(rest);
    check_authority(authority)?;
    let Some((collection, key)) = path.map(split) else { return Ok(()) };
    nsid::check(collection)?;
    key.map_or(Ok(()), record_key::check)
}

/// Checks text that does not start with `at://`, which can only be the URI of a space or of its record.
fn check_not_public(text: &str) -> SyntaxResult {
    match text.strip_prefix(space::PREFIX) {
        Some(segments) => space::check_uri(segments),
        None if text.starts_with("at:") => Err("an AT URI starts with `at://` or `at:space/`"),
        None => Err("an AT URI starts with `at://`"),
    }
}

/// Splits at the first `/`. On text this short, a loop beats `split_once`.
#[inline]
fn split(text: &str) -> (&str, Option<&str>) {
    match text.bytes().position(|byte| byte == b'/') {
        Some(slash) => (&text[..slash], Some(&text[slash + 1..])),
        None => (text, None),
    }
}

/// An authority is also the `at-identifier` format.
pub(super) fn check_authority(text: &str) -> SyntaxResult {
    if text.starts_with("did:") { did::check(text) } else { handle::check(text) }
}
