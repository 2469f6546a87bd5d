//! `cid`: text that looks like a version 1 CID in any multibase. The protocol's test vectors ask no
//! more of a string. Only a `cid-link` is decoded in full.

use super::{Alphabet, SyntaxResult, require};

static MULTIBASE: Alphabet = Alphabet::alphanumeric_and(b"+=");

pub(super) fn check(text: &str) -> SyntaxResult {
    require((8..=256).contains(&text.len()), "a CID has 8 to 256 characters")?;
    require(
        MULTIBASE.contains_all(text.as_bytes()),
        "a CID holds only letters, digits, `+` and `=`",
    )?;
    require(!text.starts_with("Qm"), "atproto does not use version 0 CIDs")
}
