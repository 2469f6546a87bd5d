//! Patterns that choose documents by NSID.

use std::fmt;
use std::str::FromStr;

use crate::model::Nsid;
use crate::syntax::{Format, FormatError};

/// An NSID in which `*` stands for any run of characters, dots too: `app.bsky.*`, `*.defs`.
///
/// ```
/// let pattern: lexicon_schema::Pattern = "app.bsky.*".parse()?;
/// assert!(pattern.matches(&"app.bsky.feed.post".parse()?));
/// assert!(!pattern.matches(&"com.example.note".parse()?));
/// # Ok::<(), lexicon_schema::FormatError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pattern(String);

impl Pattern {
    /// Whether `id` matches.
    pub fn matches(&self, id: &Nsid) -> bool {
        let mut parts = self.0.split('*');
        let Some(mut rest) = id.as_str().strip_prefix(parts.next().unwrap_or_default()) else {
            return false;
        };
        let Some(last) = parts.next_back() else { return rest.is_empty() };
        for part in parts {
            let Some((_, after)) = rest.split_once(part) else { return false };
            rest = after;
        }
        rest.ends_with(last)
    }
}

impl FromStr for Pattern {
    type Err = FormatError;

    fn from_str(text: &str) -> Result<Self, FormatError> {
        if !text.contains('*') {
            Format::Nsid.check(text)?;
        } else if !text.bytes().all(|b| b.is_ascii_alphanumeric() || b".-*".contains(&b)) {
            let rule = "a pattern holds only letters, digits, `.`, `-` and `*`";
            return Err(FormatError::new(Format::Nsid, text, rule));
        }
        Ok(Pattern(text.to_owned()))
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}
