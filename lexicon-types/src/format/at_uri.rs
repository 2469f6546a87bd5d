//! `at://` URIs and their parts.

use lexicon_schema::__private::Text;
use lexicon_schema::Nsid;

use super::{AtIdentifier, RecordKey};

lexicon_schema::__format_type! {
    /// The address of a repository, a collection or a record: `at://AUTHORITY/COLLECTION/RKEY`.
    AtUri
}

impl AtUri {
    /// The address of a record.
    pub fn new(
        authority: impl Into<AtIdentifier>,
        collection: &Nsid,
        rkey: impl Into<RecordKey>,
    ) -> Self {
        AtUri(Text::new(&format!("at://{}/{collection}/{}", authority.into(), rkey.into())))
    }

    fn part(&self, index: usize) -> Option<&str> {
        self.as_str()["at://".len()..].split('/').nth(index)
    }

    /// The account.
    pub fn authority(&self) -> AtIdentifier {
        AtIdentifier::__unchecked(Text::new(self.part(0).unwrap_or_default()))
    }

    /// The collection, unless this addresses a whole repository.
    pub fn collection(&self) -> Option<Nsid> {
        self.part(1).map(|text| Nsid::__unchecked(Text::new(text)))
    }

    /// The record key, if this addresses a record.
    pub fn rkey(&self) -> Option<RecordKey> {
        self.part(2).map(|text| RecordKey::__unchecked(Text::new(text)))
    }
}
