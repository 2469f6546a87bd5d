//! `com.atproto.repo.strongRef`, which every set of schemas shares.

use crate::{AtUri, Cid, Extra, Lexicon};

/// Points at one exact version of a record.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Lexicon)]
#[lexicon(id = "com.atproto.repo.strongRef")]
pub struct StrongRef {
    /// Where the record is.
    pub uri: AtUri,
    /// The hash of its contents.
    pub cid: Cid,
    /// Fields that the schema does not declare.
    #[lexicon(extra)]
    pub extra: Extra,
}

impl StrongRef {
    /// A reference to the record at `uri`, whose CID is `cid`.
    pub fn new(uri: AtUri, cid: Cid) -> Self {
        StrongRef { uri, cid, extra: Extra::new() }
    }
}
