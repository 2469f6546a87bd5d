//! The address of a space, and its parts.

use std::borrow::Borrow;

use lexicon_schema::__private::{SPACE_PREFIX, Text};
use lexicon_schema::Nsid;

use super::{Did, RecordKey};

lexicon_schema::__format_type! {
    /// The address of a space: `at:space/AUTHORITY/TYPE/SKEY`.
    ///
    /// ```
    /// use lexicon_types::{SpaceRef, prelude::*};
    ///
    /// let forum: SpaceRef = "at:space/did:web:example.com/com.example.forum/general".parse()?;
    /// assert_eq!(forum.space_type(), nsid!("com.example.forum"));
    /// assert_eq!(SpaceRef::new(forum.authority(), &forum.space_type(), forum.skey()), forum);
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

    fn part(&self, index: usize) -> Text {
        Text::new(self.as_str()[SPACE_PREFIX.len()..].split('/').nth(index).unwrap_or_default())
    }

    /// The account that controls the space. Its records may be other accounts'.
    pub fn authority(&self) -> Did {
        Did::__unchecked(self.part(0))
    }

    /// The NSID of its `space` def.
    pub fn space_type(&self) -> Nsid {
        Nsid::__unchecked(self.part(1))
    }

    /// The key that tells it from the authority's other spaces of that type.
    pub fn skey(&self) -> RecordKey {
        RecordKey::__unchecked(self.part(2))
    }
}
