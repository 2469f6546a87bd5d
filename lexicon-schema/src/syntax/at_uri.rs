//! `at-uri`: the restricted form that Lexicon uses, `at://AUTHORITY[/COLLECTION[/RKEY]]`.

use super::{Verdict, did, handle, nsid, record_key, require};

pub(super) fn check(text: &str) -> Verdict {
    let rest = text.strip_prefix("at://").ok_or("an AT URI starts with `at://`")?;
    require(!rest.ends_with('/'), "an AT URI cannot end in `/`")?;
    let mut parts = rest.splitn(3, '/');
    parts.next().map_or(Ok(()), check_authority)?;
    parts.next().map_or(Ok(()), nsid::check)?;
    parts.next().map_or(Ok(()), record_key::check)
}

/// An authority is also the `at-identifier` format.
pub(super) fn check_authority(text: &str) -> Verdict {
    if text.starts_with("did:") { did::check(text) } else { handle::check(text) }
}
