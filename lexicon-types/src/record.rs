//! What a record has beyond an object: a collection, a key and a CID.

use std::str::FromStr;

use lexicon_schema::__private::Text;
use lexicon_schema::model::KeyType;
use lexicon_schema::{FormatError, Nsid};

use crate::codec::Codec;
use crate::data::CidLink;
use crate::describe::Lexicon;
use crate::error::Result;
use crate::format::Cid;

/// A type that a repository stores.
pub trait Record: Codec + Lexicon {
    /// Its collection, which is also its `$type`.
    const NSID: &'static str;

    /// The same as an [`Nsid`], which is what [`AtUri::new`](crate::AtUri::new) and methods take.
    const COLLECTION: Nsid = Nsid::__unchecked(Text::Static(Self::NSID));

    /// The schema's `key`: `tid`, `nsid`, `any`, or a literal such as `literal:self`.
    const KEY: &'static str;

    /// The type of its keys: [`Tid`](crate::Tid), [`Nsid`], or otherwise
    /// [`RecordKey`](crate::RecordKey).
    type Key: FromStr<Err = FormatError> + AsRef<str>;

    /// Reads a key of this collection.
    ///
    /// # Errors
    /// If the schema's `key` does not allow it.
    fn parse_key(key: &str) -> Result<Self::Key> {
        KeyType::from_name(Self::KEY).unwrap_or(KeyType::Any).check(key)?;
        Ok(key.parse()?)
    }

    /// The CID of this record's canonical DAG-CBOR.
    ///
    /// # Errors
    /// As for [`to_cbor`](Codec::to_cbor).
    fn cid(&self) -> Result<Cid> {
        Ok(CidLink::of_cbor(self.to_cbor()?).into())
    }
}
