//! Flexicon's `semver` and `nsid-v`, the order of versions, and which of them an `@` allows.

use crate::syntax::{Alphabet, SyntaxResult, nsid, require};

static VERSION: Alphabet = Alphabet::alphanumeric_and(b"-._");

pub(crate) fn check(text: &str) -> SyntaxResult {
    require(
        text.starts_with(|c: char| c.is_ascii_digit()),
        "a version starts with a number, as in `1` or `0.4.2-beta`",
    )?;
    require(VERSION.contains_all(text.as_bytes()), "a version holds only letters, digits and `-._`")
}

pub(crate) fn check_versioned_nsid(text: &str) -> SyntaxResult {
    let Some((id, version)) = text.split_once('@') else { return nsid::check(text) };
    nsid::check(id)?;
    Requirement::parse(version).map(drop)
}

/// The parts of a `semver`. They order as versions do: `1.0-beta` is before `1.0`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version<'a> {
    /// Major, minor and patch. One that is left out is zero, and one past 64 bits saturates.
    pub numbers: [u64; 3],
    is_release: bool,
    /// What follows the numbers.
    pub extra: &'a str,
}

impl<'a> Version<'a> {
    /// Splits text that has been checked.
    pub fn new(text: &'a str) -> Self {
        Version::counting(text).0
    }

    /// Splits a version, and also returns how many of its three numbers are written.
    fn counting(text: &'a str) -> (Self, usize) {
        let mut numbers = [0; 3];
        let mut written = 0;
        let mut extra = text;
        while written < 3 {
            let Some(rest) = extra.strip_prefix(if written == 0 { "" } else { "." }) else { break };
            let (digits, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
            if digits.is_empty() {
                break;
            }
            numbers[written] = digits.parse().unwrap_or(u64::MAX);
            extra = rest;
            written += 1;
        }
        (Version { numbers, is_release: extra.is_empty(), extra }, written)
    }
}

/// What follows the `@` of an `nsid-v`.
pub(crate) struct Requirement<'a> {
    least: Version<'a>,
    /// How many leading numbers of a version must equal those of `least`.
    fixed: usize,
    /// Whether the requirement starts with `^` or `~`.
    is_range: bool,
}

impl<'a> Requirement<'a> {
    pub fn parse(text: &'a str) -> Result<Self, &'static str> {
        let bare = text.strip_prefix(['^', '~']).unwrap_or(text);
        check(bare)?;
        let (least, written) = Version::counting(bare);
        let fixed = match text.as_bytes()[0] {
            b'^' => 1,
            b'~' => written.min(2),
            _ => written,
        };
        Ok(Requirement { least, fixed, is_range: bare.len() < text.len() })
    }

    /// Whether the requirement is exactly `version`, with no `^` or `~`.
    pub fn names(&self, version: Version<'_>) -> bool {
        !self.is_range && version == self.least
    }

    /// Whether `version` meets the requirement. A version with a suffix, such as `1.2-rc`, meets only a
    /// requirement that spells it out.
    pub fn allows(&self, version: Version<'_>) -> bool {
        if version == self.least {
            return true;
        }
        let allows_later = self.is_range || self.least.is_release;
        let least = self.least.numbers;
        allows_later
            && version.is_release
            && version.numbers >= least
            && version.numbers[..self.fixed] == least[..self.fixed]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_requirement_allows_the_versions_that_it_should() {
        let versions =
            ["0.0.9", "0.1", "0.1.5", "0.4", "0.11.6", "1-rc", "1", "1.1", "1.2-rc", "2"];
        assert!(versions.map(Version::new).is_sorted());
        for (text, expected) in [
            ("^0.1", "0.1 0.1.5 0.4 0.11.6"),
            ("~0.1.2", "0.1.5"),
            ("0.1", "0.1 0.1.5"),
            ("1", "1 1.1"),
            ("1.0.0", "1"),
            ("1.2-rc", "1.2-rc"),
            ("^1-rc", "1-rc 1 1.1"),
            ("3", ""),
        ] {
            let wanted = Requirement::parse(text).unwrap();
            let allowed = versions.into_iter().filter(|v| wanted.allows(Version::new(v)));
            assert_eq!(allowed.collect::<Vec<_>>().join(" "), expected, "{text}");
        }
    }
}
