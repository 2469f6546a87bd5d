//! `space-ref`, and the forms of `at-uri` that address a space or a record in one:
//! `at:space/DID/TYPE/SKEY[/AUTHOR/COLLECTION/RKEY]`.

use super::{SyntaxResult, did, nsid, record_key, require};

/// The start of the URI of a space, or of a record in one.
pub const PREFIX: &str = "at:space/";

const REF: &str = "a space is `at:space/DID/TYPE/KEY`";
const URI: &str =
    "a space is `at:space/DID/TYPE/KEY`, and a record in it adds `/AUTHOR/COLLECTION/KEY`";

pub(super) fn check_ref(text: &str) -> SyntaxResult {
    let segments = text.strip_prefix(PREFIX).ok_or(REF)?;
    require(segments.split('/').count() == 3, REF)?;
    check_segments(segments)
}

/// Checks what follows the prefix in an `at-uri`.
pub(super) fn check_uri(segments: &str) -> SyntaxResult {
    require(matches!(segments.split('/').count(), 3 | 6), URI)?;
    check_segments(segments)
}

/// The space and the record are each a DID, an NSID and a key.
fn check_segments(segments: &str) -> SyntaxResult {
    require(!segments.contains(['#', '?']), "a space's URI has no fragment or query")?;
    let checks = [did::check, nsid::check, record_key::check].into_iter().cycle();
    segments.split('/').zip(checks).try_for_each(|(segment, check)| check(segment))
}
