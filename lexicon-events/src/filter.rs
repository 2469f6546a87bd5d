//! Accounts and collections that are chosen at run time.

use std::collections::BTreeSet;
use std::sync::Arc;

use lexicon_types::__private::Format;
use lexicon_types::{Did, Error, ErrorKind, Result};

/// Narrows the events of a record type to some accounts, some collections, or both. Clones are
/// cheap.
///
/// ```
/// use lexicon_events::{Decoder, Filter};
/// use lexicon_types::prelude::*;
///
/// let filter = Filter::new()
///     .dids([did!("did:web:example.com")])
///     .collections(["app.bsky.feed.post", "com.example.*"])?;
/// let decoder = Decoder::<Object>::new().filter(filter);
///
/// let deletion = r#"{"id": 1, "type": "record", "record": {"action": "delete",
///     "did": "did:web:example.com", "collection": "com.example.note", "rkey": "1"}}"#;
/// assert_eq!(decoder.tap(deletion)?.count(), 1);
/// assert_eq!(decoder.tap(deletion.replace("example.com", "example.net"))?.count(), 0);
/// assert_eq!(decoder.tap(deletion.replace("com.example", "net.example"))?.count(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Filter {
    /// The accounts that are kept. `None` stands for all.
    dids: Option<Arc<BTreeSet<String>>>,
    /// The NSIDs and prefixes that are kept. `None` stands for all.
    collections: Option<Arc<BTreeSet<String>>>,
}

impl Filter {
    /// A filter that lets everything through.
    pub fn new() -> Self {
        Filter::default()
    }

    /// Keeps only the events of these accounts, in place of any earlier list. An empty list keeps
    /// none.
    pub fn dids(mut self, dids: impl IntoIterator<Item = Did>) -> Self {
        self.dids = Some(Arc::new(dids.into_iter().map(String::from).collect()));
        self
    }

    /// Keeps only the records of these collections, in place of any earlier list. Each is an NSID,
    /// or a prefix such as `app.bsky.feed.*`. An empty list keeps no record. Events about accounts
    /// still come.
    ///
    /// # Errors
    /// If a pattern is neither an NSID nor two or more segments of one followed by `.*`.
    pub fn collections(mut self, patterns: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        let patterns = patterns.into_iter().map(|pattern| checked_pattern(pattern.as_ref()));
        self.collections = Some(Arc::new(patterns.collect::<Result<_>>()?));
        Ok(self)
    }

    /// Whether an account's events are kept. `did` is called only if the filter lists accounts.
    #[inline]
    pub(crate) fn keeps_account<D: AsRef<str>>(&self, did: impl FnOnce() -> Option<D>) -> bool {
        let Some(dids) = &self.dids else { return true };
        // A message with no DID is kept, so that its fault is reported.
        did().is_none_or(|did| dids.contains(did.as_ref()))
    }

    #[inline]
    pub(crate) fn keeps_collection(&self, collection: &str) -> bool {
        let Some(patterns) = &self.collections else { return true };
        patterns.iter().any(|pattern| match pattern.strip_suffix('*') {
            Some(prefix) => collection.starts_with(prefix),
            None => collection == pattern,
        })
    }

    #[doc(hidden)]
    pub fn __dids(&self) -> Option<&BTreeSet<String>> {
        self.dids.as_deref()
    }

    #[doc(hidden)]
    pub fn __collections(&self) -> Option<&BTreeSet<String>> {
        self.collections.as_deref()
    }
}

fn checked_pattern(pattern: &str) -> Result<String> {
    // A prefix is valid if some NSID starts with it.
    let example = match pattern.strip_suffix(".*") {
        Some(prefix) => format!("{prefix}.x"),
        None => pattern.to_owned(),
    };
    if Format::Nsid.check(&example).is_ok() {
        return Ok(pattern.to_owned());
    }
    let message = format!(
        "expected a collection such as `app.bsky.feed.post`, or a prefix such as `app.bsky.*`, \
         found {pattern:?}"
    );
    Err(Error::__new(ErrorKind::Format, &[], message))
}
