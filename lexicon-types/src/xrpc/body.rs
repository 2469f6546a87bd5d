//! The bodies of requests and responses.

use lexicon_schema::__private::accepts;

use crate::codec::Codec;
use crate::error::{Error, ErrorKind, Quoted, Result};
use crate::options::{Mode, ReadOptions};
use crate::wire::validate::{first_violation, kept_faults};
use crate::wire::write::{cbor, json};

/// Bytes with a MIME type: a body whose schema gives only an encoding.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct RawBody {
    /// The value of `Content-Type`.
    pub content_type: String,
    /// The contents.
    pub bytes: Vec<u8>,
}

impl RawBody {
    /// A body with this type and contents.
    pub fn new(content_type: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        RawBody { content_type: content_type.into(), bytes: bytes.into() }
    }

    /// Checks the type against a schema's `encoding`, which may be a pattern.
    ///
    /// # Errors
    /// If it does not match.
    pub fn check_encoding(&self, encoding: &str) -> Result<()> {
        if accepts(encoding, &self.content_type) {
            return Ok(());
        }
        let expected = format!("a body of type {}", Quoted(encoding));
        Err(Error::expected(ErrorKind::MimeType, expected, Quoted(&self.content_type)))
    }
}

/// What a call sends or receives: `()` for nothing, a [`RawBody`], or any [`Codec`] type.
///
/// `encoding` is the schema's. A type with a schema is JSON, unless that names CBOR.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a method's input or output",
    note = "use a struct or a union with `#[derive(Lexicon)]`, a type from `lexicon!`, or `RawBody`"
)]
pub trait Body: Sized + Send + 'static {
    /// The body to send, if there is one, checked as `mode` says.
    ///
    /// # Errors
    /// If the value breaks its schema.
    fn encode(self, encoding: Option<&str>, mode: Mode) -> Result<Option<RawBody>>;

    /// Reads a body that was received.
    ///
    /// # Errors
    /// If it breaks its schema.
    fn decode(body: RawBody, encoding: Option<&str>, options: ReadOptions) -> Result<Self>;

    /// Every limit that the value breaks.
    #[doc(hidden)]
    fn __violations(&self) -> Vec<Error> {
        Vec::new()
    }

    /// The faults that tolerant reading has kept in the value.
    #[doc(hidden)]
    fn __held(&self) -> Vec<Error> {
        Vec::new()
    }

    /// As [`decode`](Self::decode), but after a failure the caller still has `body`, to report it.
    #[doc(hidden)]
    fn __read(body: &mut RawBody, encoding: Option<&str>, options: ReadOptions) -> Result<Self> {
        Self::decode(body.clone(), encoding, options)
    }
}

impl Body for () {
    fn encode(self, _: Option<&str>, _: Mode) -> Result<Option<RawBody>> {
        Ok(None)
    }

    fn decode(_: RawBody, _: Option<&str>, _: ReadOptions) -> Result<()> {
        Ok(())
    }
}

impl Body for RawBody {
    fn encode(self, encoding: Option<&str>, mode: Mode) -> Result<Option<RawBody>> {
        RawBody::decode(self, encoding, mode.into()).map(Some)
    }

    fn decode(mut body: RawBody, encoding: Option<&str>, options: ReadOptions) -> Result<Self> {
        RawBody::__read(&mut body, encoding, options)
    }

    fn __read(body: &mut RawBody, encoding: Option<&str>, options: ReadOptions) -> Result<Self> {
        if let Some(encoding) = encoding {
            if options.mode.__checks_limits() {
                body.check_encoding(encoding)?;
            }
        }
        Ok(std::mem::replace(body, RawBody::new("", [])))
    }
}

fn is_cbor(encoding: Option<&str>) -> bool {
    encoding.is_some_and(|encoding| encoding.ends_with("cbor"))
}

#[diagnostic::do_not_recommend]
impl<T: Codec + Send> Body for T {
    fn encode(self, encoding: Option<&str>, mode: Mode) -> Result<Option<RawBody>> {
        first_violation(self.view(), mode)?;
        let bytes = if is_cbor(encoding) {
            cbor::write(self.view())?
        } else {
            json::write(self.view())?.into_bytes()
        };
        let exact = encoding.filter(|encoding| !encoding.contains('*'));
        Ok(Some(RawBody::new(exact.unwrap_or("application/json"), bytes)))
    }

    fn decode(mut body: RawBody, encoding: Option<&str>, options: ReadOptions) -> Result<Self> {
        T::__read(&mut body, encoding, options)
    }

    #[doc(hidden)]
    fn __read(body: &mut RawBody, encoding: Option<&str>, options: ReadOptions) -> Result<Self> {
        if is_cbor(encoding) {
            T::from_cbor_with(&body.bytes, options)
        } else {
            T::from_json_with(&body.bytes, options)
        }
    }

    #[doc(hidden)]
    fn __held(&self) -> Vec<Error> {
        kept_faults(self.view())
    }

    #[doc(hidden)]
    fn __violations(&self) -> Vec<Error> {
        self.violations()
    }
}
