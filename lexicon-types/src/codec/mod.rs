//! Reading and writing: JSON, DAG-CBOR, query strings, and serde.
//!
//! Every input becomes a flat [`Tape`] first. Types read from that by random access, so a `$type`
//! that comes last costs no more than one that comes first, and a fault has the same path in every
//! encoding.

pub(crate) mod cbor;
pub(crate) mod fields;
pub(crate) mod json;
pub(crate) mod node;
pub(crate) mod query;
mod scan;
pub(crate) mod serde_bridge;
pub(crate) mod tape;

use self::tape::Tape;
use crate::validate::{all_violations, first_violation};
use crate::wire::Wire;
use crate::wire::view::Plain;
use crate::{Data, Error, Mode, Object, ReadOptions, Result};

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
        let options = options.into();
        decode(&json::read(&json::text(json.as_ref(), &options)?, &options)?)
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
        decode(&cbor::read(cbor.as_ref(), &options.into())?)
    }

    /// Reads and validates a [`Data`], an [`Object`] such as a field of type `unknown`, or a value
    /// of any other type from the macros.
    fn from_data(data: &impl Codec) -> Result<Self> {
        Self::from_data_with(data, Mode::Checked)
    }

    /// Reads data in a [`Mode`], or with [`ReadOptions`].
    fn from_data_with(data: &impl Codec, options: impl Into<ReadOptions>) -> Result<Self> {
        decode(&Tape::from_view(data.view(), &options.into())?)
    }

    /// Reads and validates a URL's query string, with or without its `?`. A repeated key is an
    /// array.
    fn from_query(query: &str) -> Result<Self> {
        Self::from_query_with(query, Mode::Checked)
    }

    /// Reads a query string in a [`Mode`], or with [`ReadOptions`].
    fn from_query_with(query: &str, options: impl Into<ReadOptions>) -> Result<Self> {
        decode(&query::read(query, &options.into())?)
    }

    /// Validates, and writes compact JSON: `$type` first, then the fields in the schema's order.
    fn to_json(&self) -> Result<String> {
        self.validate()?;
        Ok(json::write(self.view()))
    }

    /// Validates, and writes canonical DAG-CBOR.
    fn to_cbor(&self) -> Result<Vec<u8>> {
        self.validate()?;
        Ok(cbor::write(self.view()))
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
        query::write(self.view(), false)
    }

    /// As [`to_query`](Self::to_query), but an absent field that has a default is written with it,
    /// as XRPC asks of a request.
    fn to_query_with_defaults(&self) -> Result<String> {
        self.validate()?;
        query::write(self.view(), true)
    }

    /// The `$type` that this is written with: a record's NSID, or the name of a union's variant.
    fn type_tag(&self) -> Option<&str> {
        if let Plain::Map(map) = self.view().plain() { map.split_tag().0 } else { None }
    }

    /// Checks every limit, at every depth.
    fn validate(&self) -> Result<()> {
        first_violation(self.view(), Mode::Checked)
    }

    /// As [`validate`](Self::validate), but also refuses unknown fields and legacy blobs.
    fn validate_strict(&self) -> Result<()> {
        first_violation(self.view(), Mode::Strict)
    }

    /// Every error that [`validate`](Self::validate) could give, in the schema's order.
    fn violations(&self) -> Vec<Error> {
        all_violations(self.view())
    }
}

#[inline(always)]
pub(crate) fn decode<T: Wire>(tape: &Tape<'_>) -> Result<T> {
    let value = T::read(tape.root());
    if let Ok(value) = &value
        && tape.mode != Mode::Lenient
    {
        first_violation(value.view(), tape.mode)?;
    }
    value
}

fn convert<T: Wire>(value: &impl Codec) -> Result<T> {
    value.validate()?;
    T::read(Tape::from_view(value.view(), &ReadOptions::new().max_depth(usize::MAX))?.root())
}
