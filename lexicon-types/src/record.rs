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

/// A type that a repository stores: a `record` def, from either macro.
///
/// A record's address is its author, its collection and its key. The collection is the NSID of its
/// schema, and the schema's `key` says which keys are allowed.
///
/// # Examples
///
/// ```
/// use lexicon_types::prelude::*;
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.status", record, key = "tid")]
/// struct Status {
///     text: String,
/// }
///
/// let status = Status { text: "hello".into() };
/// assert_eq!(status.to_json()?, r#"{"$type":"com.example.status","text":"hello"}"#);
///
/// let key = Tid::now();
/// let uri = AtUri::new(did!("did:web:example.com"), &Status::COLLECTION, &key);
/// assert_eq!(Status::key_in(&uri)?, key);
/// assert!(Status::parse_key("self").is_err());
///
/// // A like or a reply refers to one version of a record, by its URI and its CID.
/// let subject = StrongRef::new(uri, status.cid()?);
/// # Ok::<(), lexicon_types::Error>(())
/// ```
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
        match uri.rkey() {
            Some(key) if uri.collection() == Some(Self::COLLECTION) => {
                Self::parse_key(key.as_str())
            }
            _ => {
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

/// The collections that an event stream of `R` reads, each with its `key`.
///
/// A record type has one, and an enum of records has one for each variant. [`Object`](crate::Object) reads
/// every collection, and gives `None`. For any other type, a call does not compile.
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
    let own = R::SHAPE.tag.or(R::TYPE.id).zip(R::__KEY);
    let of_variants = R::NAMES.iter().copied().zip(R::__KEYS.iter().flatten().copied());
    let mut collections = Vec::new();
    for (nsid, key) in own.into_iter().chain(of_variants) {
        collections.push((nsid, KeyType::from_name(key).unwrap_or(KeyType::Any)));
    }
    if collections.is_empty() { None } else { Some(collections) }
}

/// Reads a record that is stored in `collection`. Its `$type` must be that collection.
#[inline]
pub fn read_record<R: Codec>(raw: Raw<'_>, collection: &str, options: ReadOptions) -> Result<R> {
    match raw.read::<R>(options) {
        // `R` is an enum of records, and tolerant reading has kept a faulty record in its `Unknown`
        // variant. Reading the record's own type would have failed, so this fails too.
        Ok(record) if matches!(record.view(), View::Unknown(..)) => {
            let fault = record.violations().into_iter().next();
            Err(misfiled(raw, collection).or(fault).unwrap_or_else(|| missing("$type")))
        }
        Ok(record) if record.type_tag() == Some(collection) => Ok(record),
        Ok(_) => Err(misfiled(raw, collection).unwrap_or_else(|| missing("$type"))),
        Err(error) => Err(misfiled(raw, collection).unwrap_or(error)),
    }
}

/// The error for a record whose `$type` is not its collection, if that is so.
#[cold]
fn misfiled(raw: Raw<'_>, collection: &str) -> Option<Error> {
    let tag = raw.field("$type").ok()??.text().filter(|tag| tag != collection)?;
    Some(bad_tag(format_args!("{}, the record's collection", Quoted(collection)), Quoted(&tag)))
}
