//! The address of a space, and its parts.

use std::borrow::Borrow;

use lexicon_schema::__private::{SPACE_PREFIX, Text};
use lexicon_schema::Nsid;

use super::{Did, RecordKey};

lexicon_schema::__format_type! {
    /// The address of a space: `at:space/AUTHORITY/TYPE/SKEY`.
    ///
    /// A space stores records that are not public. Its address has the DID that controls it, the NSID of
    /// its [type](crate::Space), and a key.
    ///
    /// # Examples
    ///
    /// ```
    /// use lexicon_types::SpaceRef;
    /// use lexicon_types::prelude::*;
    ///
    /// let forum: SpaceRef = "at:space/did:web:example.com/com.example.forum/general".parse()?;
    /// assert_eq!(forum.authority(), "did:web:example.com");
    /// assert_eq!(forum.space_type(), "com.example.forum");
    /// assert_eq!(forum.skey(), "general");
    ///
    /// // The address of a record that a member keeps in the space.
    /// let member = did!("did:web:example.org");
    /// let uri = AtUri::in_space(&forum, member, &nsid!("com.example.thread"), record_key!("first"));
    /// assert_eq!(uri.space(), Some(forum));
    /// # Ok::<(), lexicon_types::FormatError>(())
    /// ```
    SpaceRef
}

impl SpaceRef {
    /// The space of this type that `authority` keeps under `skey`.
    pub fn new(authority: impl Borrow<Did>, space_type: &Nsid, skey: impl Into<RecordKey>) -> Self {
        let authority = authority.borrow();
        SpaceRef(Text::new(&format!("{SPACE_PREFIX}{authority}/{space_type}/{}", skey.into())))
    }

    /// The authority (0), the type (1) or the key (2).
    fn part(&self, index: usize) -> Text {
        Text::new(self.as_str()[SPACE_PREFIX.len()..].split('/').nth(index).unwrap_or_default())
    }

    /// The account that controls the space. The records in it may belong to other accounts.
    pub fn authority(&self) -> Did {
        Did::__unchecked(self.part(0))
    }

    /// The NSID of its `space` def.
    pub fn space_type(&self) -> Nsid {
        Nsid::__unchecked(self.part(1))
    }

    /// The key that distinguishes this space from the authority's other spaces of the same type.
    pub fn skey(&self) -> RecordKey {
        RecordKey::__unchecked(self.part(2))
    }
}
