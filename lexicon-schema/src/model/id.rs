//! The names of documents and defs.

use std::fmt;
use std::str::FromStr;

use crate::syntax::{Format, FormatError};

crate::__format_type! {
    /// A namespaced identifier, such as `app.bsky.feed.post`.
    ///
    /// ```
    /// let id: lexicon_schema::Nsid = "app.bsky.feed.post".parse()?;
    /// assert_eq!(id.authority(), "app.bsky.feed");
    /// assert_eq!(id.name(), "post");
    /// # Ok::<(), lexicon_schema::FormatError>(())
    /// ```
    Nsid
}

impl Nsid {
    /// All but the last segment: `app.bsky.feed`.
    pub fn authority(&self) -> &str {
        self.as_str().rsplit_once('.').unwrap_or_default().0
    }

    /// The authority as a domain name, in lower case: `feed.bsky.app`.
    pub fn domain(&self) -> String {
        self.authority().rsplit('.').collect::<Vec<_>>().join(".").to_ascii_lowercase()
    }

    /// The last segment: `post`.
    pub fn name(&self) -> &str {
        self.as_str().rsplit_once('.').unwrap_or_default().1
    }

    /// Every segment, in order.
    pub fn segments(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.as_str().split('.')
    }
}

/// The full name of a def. It displays as a `$type` does: `#main` is left out.
///
/// ```
/// use lexicon_schema::DefId;
///
/// let id: DefId = "com.example.note#main".parse()?;
/// assert!(id.is_main());
/// assert_eq!(id.to_string(), "com.example.note");
/// # Ok::<(), lexicon_schema::FormatError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefId {
    nsid: Nsid,
    name: String,
}

impl DefId {
    /// The def called `name` in the document `nsid`.
    pub fn new(nsid: Nsid, name: impl Into<String>) -> Self {
        DefId { nsid, name: name.into() }
    }

    /// Reads a ref as it is written in the document `base`, where `#name` is local.
    pub(crate) fn parse_in(text: &str, base: &Nsid) -> Result<Self, FormatError> {
        match text.strip_prefix("lex:").unwrap_or(text).strip_prefix('#') {
            Some(name) => format!("{base}#{name}").parse(),
            None => text.parse(),
        }
    }

    /// The document.
    pub fn nsid(&self) -> &Nsid {
        &self.nsid
    }

    /// The def's key in `defs`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether this is its document's `main` def.
    pub fn is_main(&self) -> bool {
        self.name == "main"
    }
}

impl From<Nsid> for DefId {
    fn from(nsid: Nsid) -> Self {
        DefId::new(nsid, "main")
    }
}

impl FromStr for DefId {
    type Err = FormatError;

    /// Reads `nsid` or `nsid#name`, with or without a `lex:` prefix.
    fn from_str(text: &str) -> Result<Self, FormatError> {
        let text = text.strip_prefix("lex:").unwrap_or(text);
        let (nsid, name) = text.split_once('#').unwrap_or((text, "main"));
        if name.is_empty() || name.contains('#') {
            return Err(FormatError::new(Format::Nsid, text, "one def name follows `#`"));
        }
        Ok(DefId::new(nsid.parse()?, name))
    }
}

impl fmt::Display for DefId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.nsid.as_str())?;
        if self.is_main() { Ok(()) } else { write!(f, "#{}", self.name) }
    }
}
