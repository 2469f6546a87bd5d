//! `language`: the grammar of RFC 5646, and two further rules from the protocol's test vectors: the primary
//! subtag is two or three lower-case letters, and no variant or extension comes twice.

use std::collections::HashSet;

use super::{SyntaxResult, require};

/// Grandfathered tags that the grammar below does not produce.
#[rustfmt::skip]
const IRREGULAR: &[&str] = &[
    "en-GB-oed", "i-ami", "i-bnn", "i-default", "i-enochian", "i-hak", "i-klingon", "i-lux",
    "i-mingo", "i-navajo", "i-pwn", "i-tao", "i-tay", "i-tsu", "sgn-BE-FR", "sgn-BE-NL",
    "sgn-CH-DE",
];

pub(super) fn check(text: &str) -> SyntaxResult {
    if is_primary(text.as_bytes()) {
        return Ok(());
    }
    grammar(text).or_else(|rule| require(IRREGULAR.contains(&text), rule))
}

fn is_primary(subtag: &[u8]) -> bool {
    matches!(subtag.len(), 2 | 3) && subtag.iter().all(u8::is_ascii_lowercase)
}

fn letters(subtag: &[u8], len: usize) -> bool {
    subtag.len() == len && subtag.iter().all(u8::is_ascii_alphabetic)
}

fn is_private(subtag: &[u8]) -> bool {
    subtag.eq_ignore_ascii_case(b"x")
}

fn grammar(text: &str) -> SyntaxResult {
    let split = || text.as_bytes().split(|&byte| byte == b'-');
    require(
        split().all(|s| (1..=8).contains(&s.len()) && s.iter().all(u8::is_ascii_alphanumeric)),
        "a language tag is groups of 1 to 8 letters or digits joined by `-`, as in `pt-BR`",
    )?;
    let mut subtags = split().peekable();
    if subtags.next_if(|s| is_primary(s)).is_some() {
        for _extended_language in 0..3 {
            subtags.next_if(|s| letters(s, 3));
        }
        let _script = subtags.next_if(|s| letters(s, 4));
        let _region =
            subtags.next_if(|s| letters(s, 2) || s.len() == 3 && s.iter().all(u8::is_ascii_digit));
        let mut seen = HashSet::new();
        while let Some(variant) =
            subtags.next_if(|s| s.len() >= 5 || s.len() == 4 && s[0].is_ascii_digit())
        {
            require(seen.insert(variant.to_ascii_lowercase()), "a variant comes only once")?;
        }
        while let Some(extension) = subtags.next_if(|s| s.len() == 1 && !is_private(s)) {
            require(seen.insert(extension.to_ascii_lowercase()), "an extension comes only once")?;
            let values = std::iter::from_fn(|| subtags.next_if(|s| s.len() >= 2)).count();
            require(values > 0, "an extension has a value")?;
        }
    } else {
        require(
            subtags.peek().is_some_and(|s| is_private(s)),
            "a language tag starts with two or three lower-case letters",
        )?;
    }
    match subtags.next() {
        None => Ok(()),
        Some(s) if is_private(s) => require(subtags.next().is_some(), "a subtag follows `x`"),
        Some(_) => Err("subtags come in the order language, script, region, variant, extension"),
    }
}
