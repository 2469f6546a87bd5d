//! AT URIs, public or in a space, and their parts.

use std::borrow::Borrow;

use lexicon_schema::__private::{SPACE_PREFIX, Text};
use lexicon_schema::Nsid;

use super::{AtIdentifier, Did, RecordKey, SpaceRef};

lexicon_schema::__format_type! {
    /// The address of a repository, a collection or a record: `at://AUTHORITY/COLLECTION/RKEY`.
    ///
    /// It may also be that of a [space](SpaceRef), or of a record in one:
    /// `at:space/AUTHORITY/TYPE/SKEY/AUTHOR/COLLECTION/RKEY`.
    ///
    /// ```
    /// use lexicon_types::prelude::*;
    ///
    /// let uri = at_uri!(
    ///     "at:space/did:web:example.com/com.example.forum/general/did:web:example.org/com.example.thread/1"
    /// );
    /// assert_eq!(uri.space().unwrap().skey(), "general");
    /// assert_eq!(uri.authority(), "did:web:example.com");
    /// assert_eq!(uri.author().unwrap(), "did:web:example.org");
    /// assert_eq!(uri.collection().unwrap(), "com.example.thread");
    /// ```
    AtUri
}

impl AtUri {
    /// The address of a public record.
    pub fn new(
        authority: impl Into<AtIdentifier>,
        collection: &Nsid,
        rkey: impl Into<RecordKey>,
    ) -> Self {
        AtUri(Text::new(&format!("at://{}/{collection}/{}", authority.into(), rkey.into())))
    }

    /// The address of a record that `author` keeps in a space.
    pub fn in_space(
        space: &SpaceRef,
        author: impl Borrow<Did>,
        collection: &Nsid,
        rkey: impl Into<RecordKey>,
    ) -> Self {
        AtUri(Text::new(&format!("{space}/{}/{collection}/{}", author.borrow(), rkey.into())))
    }

    /// The author (0), the collection (1) or the record key (2). In a space's URI they follow the three
    /// parts that name the space.
    fn record_part(&self, index: usize) -> Option<Text> {
        let part = match self.as_str().strip_prefix("at://") {
            Some(parts) => parts.split('/').nth(index),
            None => self.as_str()[SPACE_PREFIX.len()..].split('/').nth(3 + index),
        };
        part.map(Text::new)
    }

    /// The account of a public URI, or the authority of a space. For the account that wrote a record,
    /// use [`author`](Self::author).
    pub fn authority(&self) -> AtIdentifier {
        let text = self.as_str();
        let parts = text.strip_prefix("at://").unwrap_or_else(|| &text[SPACE_PREFIX.len()..]);
        AtIdentifier::__unchecked(Text::new(parts.split('/').next().unwrap_or_default()))
    }

    /// The account whose record or repository this is. Only the URI of a space itself has none.
    pub fn author(&self) -> Option<AtIdentifier> {
        self.record_part(0).map(AtIdentifier::__unchecked)
    }

    /// The collection, unless this addresses a whole repository or space.
    pub fn collection(&self) -> Option<Nsid> {
        self.record_part(1).map(Nsid::__unchecked)
    }

    /// The record key, if this addresses a record.
    pub fn rkey(&self) -> Option<RecordKey> {
        self.record_part(2).map(RecordKey::__unchecked)
    }

    /// The space that this addresses or is in, unless it is public.
    pub fn space(&self) -> Option<SpaceRef> {
        let text = self.as_str();
        let parts = text.strip_prefix(SPACE_PREFIX)?;
        // The space's own three parts end at the third slash, or with the text.
        let length = parts.match_indices('/').nth(2).map_or(parts.len(), |(slash, _)| slash);
        Some(SpaceRef::__unchecked(Text::new(&text[..SPACE_PREFIX.len() + length])))
    }
}
