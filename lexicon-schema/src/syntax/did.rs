//! `did`: the general syntax, for any method. Percent escapes are not decoded.

use super::{Alphabet, SyntaxResult, require};

static IDENTIFIER: Alphabet = Alphabet::alphanumeric_and(b"._:%-");

pub(super) fn check(text: &str) -> SyntaxResult {
    let rest = text.as_bytes().strip_prefix(b"did:").ok_or("a DID starts with `did:`")?;
    require(text.len() <= 2048, "a DID has at most 2048 characters")?;
    let method = rest.iter().take_while(|byte| byte.is_ascii_lowercase()).count();
    require(
        method > 0 && rest.get(method) == Some(&b':'),
        "a DID's method is lower-case letters, followed by `:`",
    )?;
    require(
        IDENTIFIER.contains_all(&rest[method..]),
        "a DID holds only letters, digits and `._:%-`",
    )?;
    require(!matches!(rest.last(), Some(b':' | b'%')), "a DID cannot end in `:` or `%`")
}
