//! What a record has beyond an object: a collection, a key and a CID.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use lexicon_schema::__private::Text;
use lexicon_schema::model::KeyType;
use lexicon_schema::{FormatError, Nsid};

use crate::codec::Codec;
use crate::constant::each;
use crate::data::CidLink;
use crate::describe::Lexicon;
use crate::error::model::{bad_tag, missing};
use crate::error::{Error, ErrorKind, Quoted, Result};
use crate::format::{AtUri, Cid, RecordKey};
use crate::options::ReadOptions;
use crate::skim::Raw;
use crate::wire::ty::Kind;
use crate::wire::view::View;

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
    type Key: FromStr<Err = FormatError>
        + AsRef<str>
        + Into<RecordKey>
        + Clone
        + Debug
        + Display
        + Send
        + Sync;

    /// Its collection as a type, by which a space lists it.
    #[doc(hidden)]
    type __Collection;

    /// Reads a key of this collection.
    ///
    /// # Errors
    /// If the schema's `key` does not allow it.
    fn parse_key(key: &str) -> Result<Self::Key> {
        KeyType::from_name(Self::KEY).unwrap_or(KeyType::Any).check(key)?;
        Ok(key.parse()?)
    }

    /// The key of the record at `uri`.
    ///
    /// # Errors
    /// If that is not a record of this collection, with a key that its schema allows.
    fn key_in(uri: &AtUri) -> Result<Self::Key> {
        match uri.rkey().filter(|_| uri.collection() == Some(Self::COLLECTION)) {
            Some(key) => Self::parse_key(key.as_str()),
            None => {
                let expected = format!("the URI of a record of `{}`", Self::NSID);
                Err(Error::expected(ErrorKind::Format, expected, Quoted(uri.as_str())))
            }
        }
    }

    /// The CID of this record's canonical DAG-CBOR.
    ///
    /// # Errors
    /// As for [`to_cbor`](Codec::to_cbor).
    fn cid(&self) -> Result<Cid> {
        Ok(CidLink::of_cbor(self.to_cbor()?).into())
    }
}

/// The collections that a type reads, each with its `key`: its own, its variants', or for an
/// [`Object`](crate::Object) `None`, which stands for all. It does not compile for any other type.
pub fn collections<R: Codec>() -> Option<Vec<(&'static str, KeyType)>> {
    const {
        let mut is_records = R::__KEY.is_some() || matches!(R::TYPE.kind, Kind::Unknown);
        if !R::__KEYS.is_empty() {
            is_records = true;
            each!(key in R::__KEYS => is_records &= key.is_some());
        }
        assert!(
            is_records,
            "events need a record type, an enum of records such as `lexicon!`'s `records = AnyRecord`, \
             or `Object` for every collection"
        );
    }
    let own = R::SHAPE.tag.or(R::TYPE.id).into_iter().zip(R::__KEY);
    let all = own.chain(R::NAMES.iter().copied().zip(R::__KEYS.iter().flatten().copied()));
    let all = all.map(|(nsid, key)| (nsid, KeyType::from_name(key).unwrap_or(KeyType::Any)));
    Some(all.collect::<Vec<_>>()).filter(|all| !all.is_empty())
}

/// Reads what is stored in `collection`, which must be its `$type`.
#[inline]
pub fn read_record<R: Codec>(raw: Raw<'_>, collection: &str, options: ReadOptions) -> Result<R> {
    match raw.read::<R>(options) {
        // Tolerant reading has put a faulty variant aside, where the record alone would have failed.
        Ok(record) if matches!(record.view(), View::Unknown(..)) => {
            let fault = record.violations().into_iter().next();
            Err(misfiled(raw, collection).or(fault).unwrap_or_else(|| missing("$type")))
        }
        Ok(record) if record.type_tag() == Some(collection) => Ok(record),
        Ok(_) => Err(misfiled(raw, collection).unwrap_or_else(|| missing("$type"))),
        Err(error) => Err(misfiled(raw, collection).unwrap_or(error)),
    }
}

#[cold]
fn misfiled(raw: Raw<'_>, collection: &str) -> Option<Error> {
    let tag = raw.field("$type").ok()??.text().filter(|tag| tag != collection)?;
    Some(bad_tag(format_args!("{}, the record's collection", Quoted(collection)), Quoted(&tag)))
}
