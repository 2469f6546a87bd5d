//! The calls by which a program reads, writes and validates.

mod extension;

use serde::de::{self, Deserializer};

pub use self::extension::RequiredExtension;
use crate::data::{Blob, Bytes, CidLink, Data, Object};
use crate::error::{Error, Result};
use crate::options::{Mode, ReadOptions};
use crate::wire::validate::{all_violations, check_writable, first_violation};
use crate::wire::view::Plain;
use crate::wire::write::query::Defaults;
use crate::wire::{Wire, decode, write};
use crate::{reader, tape};

/// Reading, writing and validating. Every type from the two macros has these calls, and so do
/// [`Data`] and [`Object`]. It cannot be implemented by hand.
///
/// | Call | Limits | Unknown fields |
/// |---|---|---|
/// | `from_…`, `to_…`, `validate` | checked | kept |
/// | `from_…_lenient`, serde's `Deserialize` and `Serialize` | not checked | kept |
/// | `validate_strict` | checked | refused |
///
/// Reading always checks shapes, formats and `$type`s. Every call that fails gives the first
/// [`Error`], with its path.
///
/// # Examples
///
/// ```
/// use lexicon_types::ErrorKind;
/// use lexicon_types::prelude::*;
///
/// #[derive(Debug, PartialEq, Lexicon)]
/// struct Rating {
///     #[lexicon(minimum = 1, maximum = 5)]
///     stars: u8,
/// }
///
/// let rating = Rating::from_json(r#"{"stars": 4}"#)?;
/// assert_eq!(rating.to_json()?, r#"{"stars":4}"#);
/// assert_eq!(Rating::from_cbor(rating.to_cbor()?)?, rating);
///
/// // An error says what is wrong, and where.
/// let error = Rating::from_json(r#"{"stars": "many"}"#).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Type);
/// assert_eq!(error.path().to_string(), "/stars");
///
/// // A value that breaks a limit can still be read leniently, but it is not written.
/// let generous = Rating::from_json_lenient(r#"{"stars": 9}"#)?;
/// assert_eq!(generous.violations().len(), 1);
/// assert!(generous.to_json().is_err());
/// # Ok::<(), lexicon_types::Error>(())
/// ```
///
/// # Errors
///
/// Reading fails on malformed input, and on a value that breaks its schema in a way that the [`Mode`]
/// checks. Writing and validating fail on a value that breaks its schema.
pub trait Codec: Wire {
    /// Reads and validates JSON, in UTF-8, UTF-16 or UTF-32.
    fn from_json(json: impl AsRef<[u8]>) -> Result<Self> {
        Self::from_json_with(json, Mode::Checked)
    }

    /// Reads JSON without checking limits.
    fn from_json_lenient(json: impl AsRef<[u8]>) -> Result<Self> {
        Self::from_json_with(json, Mode::Lenient)
    }

    /// Reads JSON in a [`Mode`], or with [`ReadOptions`].
    fn from_json_with(json: impl AsRef<[u8]>, options: impl Into<ReadOptions>) -> Result<Self> {
        reader::from_json(json.as_ref(), &options.into())
    }

    /// Reads and validates DAG-CBOR.
    fn from_cbor(cbor: impl AsRef<[u8]>) -> Result<Self> {
        Self::from_cbor_with(cbor, Mode::Checked)
    }

    /// Reads DAG-CBOR without checking limits.
    fn from_cbor_lenient(cbor: impl AsRef<[u8]>) -> Result<Self> {
        Self::from_cbor_with(cbor, Mode::Lenient)
    }

    /// Reads DAG-CBOR in a [`Mode`], or with [`ReadOptions`].
    fn from_cbor_with(cbor: impl AsRef<[u8]>, options: impl Into<ReadOptions>) -> Result<Self> {
        reader::from_cbor(cbor.as_ref(), &options.into())
    }

    /// Reads and validates a [`Data`], an [`Object`] such as a field of type `unknown`, or a value
    /// of any other type from the macros.
    fn from_data(data: &impl Codec) -> Result<Self> {
        Self::from_data_with(data, Mode::Checked)
    }

    /// Reads data in a [`Mode`], or with [`ReadOptions`].
    fn from_data_with(data: &impl Codec, options: impl Into<ReadOptions>) -> Result<Self> {
        decode(&mut write::tape::write(data.view(), &options.into())?)
    }

    /// Reads and validates a URL's query string, with or without its `?`. A repeated key is an
    /// array.
    fn from_query(query: &str) -> Result<Self> {
        Self::from_query_with(query, Mode::Checked)
    }

    /// Reads a query string in a [`Mode`], or with [`ReadOptions`].
    fn from_query_with(query: &str, options: impl Into<ReadOptions>) -> Result<Self> {
        decode(&mut tape::query::read(query, &options.into())?)
    }

    /// Validates, and writes compact JSON: `$type` first, then the fields in the schema's order.
    fn to_json(&self) -> Result<String> {
        check_writable(self.view())?;
        write::json::write(self.view())
    }

    /// Validates, and writes canonical DAG-CBOR.
    fn to_cbor(&self) -> Result<Vec<u8>> {
        check_writable(self.view())?;
        write::cbor::write(self.view())
    }

    /// Validates, and copies into the data model.
    fn to_data(&self) -> Result<Data> {
        convert(self)
    }

    /// Validates, and copies into an object, such as a field of type `unknown` takes.
    fn to_object(&self) -> Result<Object> {
        convert(self)
    }

    /// Validates, and writes a query string with no `?`. Absent fields are left out.
    fn to_query(&self) -> Result<String> {
        self.validate()?;
        write::query::write(self.view(), Defaults::Omitted)
    }

    /// As [`to_query`](Self::to_query), but an absent field that has a default is written with it,
    /// as XRPC asks of a request.
    fn to_query_with_defaults(&self) -> Result<String> {
        self.validate()?;
        write::query::write(self.view(), Defaults::Written)
    }

    /// The `$type` that this is written with: a record's NSID, or the name of a union's variant.
    fn type_tag(&self) -> Option<&str> {
        match self.view().plain() {
            Plain::Map(map) => map.split_tag().0,
            Plain::Computed(computed) => computed.tag,
            _ => None,
        }
    }

    /// Checks every limit, at every depth.
    fn validate(&self) -> Result<()> {
        first_violation(self.view(), Mode::Checked)
    }

    /// As [`validate`](Self::validate), but also refuses unknown fields, legacy blobs, and links of
    /// a kind that atproto does not use.
    fn validate_strict(&self) -> Result<()> {
        first_violation(self.view(), Mode::Strict)
    }

    /// Every error that [`validate`](Self::validate) could give, in the schema's order. That
    /// includes each fault that [`Mode::Tolerant`] has kept, at its path in the input.
    fn violations(&self) -> Vec<Error> {
        all_violations(self.view())
    }

    /// Writes by the `Serialize` that a `serde = manual` type has, if it has one.
    #[doc(hidden)]
    fn __serialize<S: serde::Serializer>(&self, _: S) -> Option<Result<S::Ok, S::Error>> {
        None
    }

    /// Reads by the `Deserialize` that a `serde = manual` type has, if it has one.
    #[doc(hidden)]
    fn __deserialize<'de, D: Deserializer<'de>>(_: D) -> Option<Result<Self, D::Error>> {
        None
    }
}

impl Codec for Data {}
impl Codec for Object {}
crate::__serde!(Blob);
crate::__serde!(Bytes);
crate::__serde!(CidLink);
crate::__serde!(Data);
crate::__serde!(Object);

/// `Deserialize` for any generated type.
pub fn deserialize<'de, T: Wire, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::read(tape::serde::read(deserializer)?.root()).map_err(de::Error::custom)
}

fn convert<T: Wire>(value: &impl Codec) -> Result<T> {
    check_writable(value.view())?;
    let options = ReadOptions::new().without_budgets();
    T::read(write::tape::write(value.view(), &options)?.root())
}
