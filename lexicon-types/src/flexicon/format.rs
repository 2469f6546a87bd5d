//! Flexicon's string formats. Like the others, each is valid by construction and keeps its text.

use std::cmp::Ordering;

use lexicon_schema::__private::{Text, Version};
use lexicon_schema::{__format_type, Nsid};

use crate::format::{AtIdentifier, Did, Handle, Uri, widen};
use crate::wire::impls::formats;

__format_type! {
    /// An ActivityPub account, such as `alice@example.com`. It may start with `@`.
    ApHandle
}

impl ApHandle {
    fn parts(&self) -> (&str, &str) {
        self.as_str().trim_start_matches('@').split_once('@').unwrap_or_default()
    }

    /// The account's name: `alice`.
    pub fn user(&self) -> &str {
        self.parts().0
    }

    /// Its server: `example.com`.
    pub fn host(&self) -> &str {
        self.parts().1
    }
}

__format_type! {
    /// A portable ActivityPub object's URI, such as `ap://did:web:example.com/actor`.
    ApUri
}

impl ApUri {
    fn parts(&self) -> (&str, &str) {
        let rest = &self.as_str()["ap://".len()..];
        rest.split_at(rest.find('/').unwrap_or_default())
    }

    /// The DID, with any escaped colons restored.
    pub fn authority(&self) -> Did {
        let did = self.parts().0;
        did.parse().unwrap_or_else(|_| {
            Did::__unchecked(Text::new(&did.replace("%3A", ":").replace("%3a", ":")))
        })
    }

    /// The path, with no query or fragment: `/actor`.
    pub fn path(&self) -> &str {
        self.parts().1.split(['?', '#']).next().unwrap_or_default()
    }
}

__format_type! {
    /// A [`Did`] or an [`ApHandle`].
    ApIdentifier
}

impl ApIdentifier {
    /// The DID, if this is one.
    pub fn did(&self) -> Option<Did> {
        self.as_str().parse().ok()
    }

    /// The ActivityPub handle, if this is one.
    pub fn ap_handle(&self) -> Option<ApHandle> {
        self.as_str().parse().ok()
    }
}

__format_type! {
    /// A [`Did`], a [`Handle`] or an [`ApHandle`].
    AnyIdentifier
}

impl AnyIdentifier {
    /// The DID, if this is one.
    pub fn did(&self) -> Option<Did> {
        self.as_str().parse().ok()
    }

    /// The atproto handle, if this is one.
    pub fn handle(&self) -> Option<Handle> {
        self.as_str().parse().ok()
    }

    /// The ActivityPub handle, if this is one.
    pub fn ap_handle(&self) -> Option<ApHandle> {
        self.as_str().parse().ok()
    }
}

__format_type! {
    /// A version: `major[.minor][.patch][extra]`. Versions order by their numbers, and one with an
    /// extra part comes before the same one without.
    Semver, unordered
}

impl Semver {
    /// Major, minor and patch. One that is left out is zero.
    pub fn numbers(&self) -> [u64; 3] {
        Version::new(self.as_str()).numbers
    }

    /// What follows the numbers: `-beta.2`.
    pub fn extra(&self) -> &str {
        Version::new(self.as_str()).extra
    }
}

impl Ord for Semver {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_version = Version::new(self.as_str()).cmp(&Version::new(other.as_str()));
        by_version.then_with(|| self.as_str().cmp(other.as_str()))
    }
}

impl PartialOrd for Semver {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

__format_type! {
    /// The `nsid-v` format: an NSID that may ask for a version, such as `com.example.note@^0.1`.
    VersionedNsid
}

impl VersionedNsid {
    /// What precedes the `@`.
    pub fn nsid(&self) -> Nsid {
        Nsid::__unchecked(Text::new(self.as_str().split('@').next().unwrap_or_default()))
    }

    /// What follows the `@`: `^0.1`.
    pub fn requirement(&self) -> Option<&str> {
        Some(self.as_str().split_once('@')?.1)
    }
}

formats!(AnyIdentifier, ApHandle, ApIdentifier, ApUri, Semver, VersionedNsid);

widen! {
    ApHandle => AnyIdentifier,
    ApHandle => ApIdentifier,
    ApIdentifier => AnyIdentifier,
    ApUri => Uri,
    AtIdentifier => AnyIdentifier,
    Did => AnyIdentifier,
    Did => ApIdentifier,
    Handle => AnyIdentifier,
    Nsid => VersionedNsid,
}
