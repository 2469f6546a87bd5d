//! Flexicon's formats for ActivityPub.

use crate::syntax::{Alphabet, SyntaxResult, at_uri, did, handle, require, uri};

/// The user part of an `acct:` URI (RFC 7565), which is how a handle is looked up.
static USER: Alphabet = Alphabet::alphanumeric_and(b"-._~!$&'()*+,;=%");

pub(crate) fn check_handle(text: &str) -> SyntaxResult {
    let parts = text.strip_prefix('@').unwrap_or(text).split_once('@');
    let (user, host) = parts.ok_or("an ActivityPub handle is like `alice@example.com`")?;
    require(
        (1..=255).contains(&user.len()) && USER.contains_all(user.as_bytes()),
        "the user is 1 to 255 ASCII letters, digits and `-._~!$&'()*+,;=%`",
    )?;
    handle::check(host)
}

/// Checks an `ap://` URI as FEP-ef61 defines it: the authority is a DID, and there is a path.
pub(crate) fn check_uri(text: &str) -> SyntaxResult {
    let rest = text.strip_prefix("ap://").ok_or("an ActivityPub URI starts with `ap://`")?;
    let (authority, path) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
    // A URL parser would take the colons for a port, so they may be escaped.
    did::check(authority)
        .or_else(|_| did::check(&authority.replace("%3A", ":").replace("%3a", ":")))?;
    require(path.starts_with('/'), "an ActivityPub URI has a path after its DID")?;
    uri::check(text)
}

pub(crate) fn check_identifier(text: &str) -> SyntaxResult {
    if text.starts_with("did:") { did::check(text) } else { check_handle(text) }
}

pub(crate) fn check_any_identifier(text: &str) -> SyntaxResult {
    if text.contains('@') { check_handle(text) } else { at_uri::check_authority(text) }
}
