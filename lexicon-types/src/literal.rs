//! A macro for each format, which checks a literal while the crate compiles.

/// A constant [`AtIdentifier`](crate::AtIdentifier), checked at compile time.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// const VALUE: AtIdentifier = at_identifier!("alice.example.com");
/// ```
#[macro_export]
macro_rules! at_identifier {
    ($text:literal) => {
        $crate::__private::literal!($crate, AtIdentifier, $text)
    };
}

/// A constant [`AtUri`](crate::AtUri), checked at compile time.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// const VALUE: AtUri = at_uri!("at://alice.example.com/com.example.note/self");
/// ```
#[macro_export]
macro_rules! at_uri {
    ($text:literal) => {
        $crate::__private::literal!($crate, AtUri, $text)
    };
}

/// A constant [`Cid`](crate::Cid), checked at compile time.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// const VALUE: Cid = cid!("bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku");
/// ```
#[macro_export]
macro_rules! cid {
    ($text:literal) => {
        $crate::__private::literal!($crate, Cid, $text)
    };
}

/// A constant [`Datetime`](crate::Datetime), checked at compile time.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// const VALUE: Datetime = datetime!("2026-01-01T12:00:00Z");
/// ```
#[macro_export]
macro_rules! datetime {
    ($text:literal) => {
        $crate::__private::literal!($crate, Datetime, $text)
    };
}

/// A constant [`Did`](crate::Did), checked at compile time.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// const VALUE: Did = did!("did:web:example.com");
/// ```
#[macro_export]
macro_rules! did {
    ($text:literal) => {
        $crate::__private::literal!($crate, Did, $text)
    };
}

/// A constant [`Handle`](crate::Handle), checked at compile time.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// const VALUE: Handle = handle!("alice.example.com");
/// ```
#[macro_export]
macro_rules! handle {
    ($text:literal) => {
        $crate::__private::literal!($crate, Handle, $text)
    };
}

/// A constant [`Language`](crate::Language), checked at compile time.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// const VALUE: Language = language!("pt-BR");
/// ```
#[macro_export]
macro_rules! language {
    ($text:literal) => {
        $crate::__private::literal!($crate, Language, $text)
    };
}

/// A constant [`Nsid`](crate::Nsid), checked at compile time.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// const VALUE: Nsid = nsid!("com.example.note");
/// ```
#[macro_export]
macro_rules! nsid {
    ($text:literal) => {
        $crate::__private::literal!($crate, Nsid, $text)
    };
}

/// A constant [`RecordKey`](crate::RecordKey), checked at compile time.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// const VALUE: RecordKey = record_key!("self");
/// ```
#[macro_export]
macro_rules! record_key {
    ($text:literal) => {
        $crate::__private::literal!($crate, RecordKey, $text)
    };
}

/// A constant [`SpaceRef`](crate::SpaceRef), checked at compile time.
///
/// ```
/// use lexicon_types::{SpaceRef, space_ref};
///
/// const VALUE: SpaceRef = space_ref!("at:space/did:web:example.com/com.example.forum/general");
/// ```
#[macro_export]
macro_rules! space_ref {
    ($text:literal) => {
        $crate::__private::literal!($crate, SpaceRef, $text)
    };
}

/// A constant [`Tid`](crate::Tid), checked at compile time.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// const VALUE: Tid = tid!("3jzfcijpj2z2a");
/// ```
#[macro_export]
macro_rules! tid {
    ($text:literal) => {
        $crate::__private::literal!($crate, Tid, $text)
    };
}

/// A constant [`Uri`](crate::Uri), checked at compile time.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// const VALUE: Uri = uri!("https://example.com");
/// ```
#[macro_export]
macro_rules! uri {
    ($text:literal) => {
        $crate::__private::literal!($crate, Uri, $text)
    };
}
