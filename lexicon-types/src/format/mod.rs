//! A type for each string format. Each is valid by construction and keeps its exact text.

mod at_uri;
mod datetime;
mod lax;
#[cfg(any(feature = "js", not(all(target_family = "wasm", target_os = "unknown"))))]
mod now;
mod space_ref;
mod tid;

use lexicon_schema::__private::Text;
use lexicon_schema::{__format_type, Nsid};

pub use self::at_uri::AtUri;
pub use self::datetime::Datetime;
pub use self::lax::Lax;
pub use self::space_ref::SpaceRef;
pub use self::tid::Tid;

__format_type! {
    /// A decentralized identifier, such as `did:plc:ewvi7nxzyoun6zhxrhs64oiz`.
    Did
}

impl Did {
    fn parts(&self) -> (&str, &str) {
        self.as_str()["did:".len()..].split_once(':').unwrap_or_default()
    }

    /// The method: `plc`.
    pub fn method(&self) -> &str {
        self.parts().0
    }

    /// What follows the method.
    pub fn identifier(&self) -> &str {
        self.parts().1
    }
}

__format_type! {
    /// An account's domain name, such as `alice.example.com`.
    Handle
}

impl Handle {
    /// The handle in lower case. Handles that differ only in case name one account.
    #[must_use]
    pub fn normalized(&self) -> Handle {
        Handle(Text::new(&self.as_str().to_ascii_lowercase()))
    }

    /// The last segment: `com`.
    pub fn tld(&self) -> &str {
        self.as_str().rsplit_once('.').unwrap_or_default().1
    }
}

__format_type! {
    /// A [`Did`] or a [`Handle`].
    AtIdentifier
}

impl AtIdentifier {
    /// The DID, if this is one.
    pub fn did(&self) -> Option<Did> {
        self.as_str().starts_with("did:").then(|| Did(self.0.clone()))
    }

    /// The handle, if this is one.
    pub fn handle(&self) -> Option<Handle> {
        (!self.as_str().starts_with("did:")).then(|| Handle(self.0.clone()))
    }
}

__format_type! {
    /// A content identifier as text: the `cid` format. It is a string in CBOR too, unlike a
    /// [`CidLink`](crate::CidLink).
    Cid
}

__format_type! {
    /// A BCP 47 language tag, such as `pt-BR`.
    Language
}

impl Language {
    /// The first subtag: `pt`.
    pub fn primary(&self) -> &str {
        self.subtags().next().unwrap_or_default()
    }

    /// Every subtag, in order.
    pub fn subtags(&self) -> impl Iterator<Item = &str> {
        self.as_str().split('-')
    }
}

__format_type! {
    /// A record's key in its collection, such as `self`.
    RecordKey
}

__format_type! {
    /// A URI of any scheme.
    Uri
}

impl Uri {
    /// What precedes the first colon: `https`.
    pub fn scheme(&self) -> &str {
        self.as_str().split_once(':').unwrap_or_default().0
    }
}

/// Conversions from a format to one that includes it.
macro_rules! widen {
    ($($narrow:ident => $wide:ident,)*) => {$(
        impl From<$narrow> for $wide {
            fn from(value: $narrow) -> Self {
                $wide::from(&value)
            }
        }

        impl From<&$narrow> for $wide {
            fn from(value: &$narrow) -> Self {
                $wide::__unchecked(Text::new(value.as_str()))
            }
        }
    )*};
}

pub(crate) use widen;

widen! {
    Did => AtIdentifier,
    Handle => AtIdentifier,
    Tid => RecordKey,
    Nsid => RecordKey,
    AtUri => Uri,
    Did => Uri,
    SpaceRef => AtUri,
}

/// `==` between an `AtIdentifier` and a `Did` or a `Handle`.
macro_rules! compare {
    ($($left:ident == $right:ident,)*) => {$(
        impl PartialEq<$right> for $left {
            fn eq(&self, other: &$right) -> bool {
                self.0 == other.0
            }
        }
    )*};
}

compare! {
    AtIdentifier == Did,
    Did == AtIdentifier,
    AtIdentifier == Handle,
    Handle == AtIdentifier,
}
