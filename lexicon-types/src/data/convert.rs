//! The format types as data, where each is a string.

use lexicon_schema::Nsid;

use super::Data;
use crate::format::{
    AtIdentifier, AtUri, Cid, Datetime, Did, Handle, Language, RecordKey, SpaceRef, Tid, Uri,
};

// Only owned values convert. `Data::from(text.as_ref())` compiles because `&str` is the one reference
// that does.
macro_rules! strings {
    ($($format:ty),*) => {$(
        impl From<$format> for Data {
            fn from(value: $format) -> Self {
                Data::String(value.into())
            }
        }
    )*};
}

strings!(
    AtIdentifier,
    AtUri,
    Cid,
    Datetime,
    Did,
    Handle,
    Language,
    Nsid,
    RecordKey,
    SpaceRef,
    Tid,
    Uri
);
