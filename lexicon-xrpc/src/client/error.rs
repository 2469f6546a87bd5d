//! The ways in which a call or a stream fails.

use std::fmt;
use std::time::Duration;

use http::{HeaderMap, StatusCode};
use lexicon_types::xrpc::ErrorName;

use super::transport::root_cause;

/// Why a call or a stream failed. `E` is the method's enum of declared errors.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error<E> {
    /// The service gave an error that the method's schema declares.
    Declared(E, Box<Failure>),
    /// The service gave an error of another name, such as `InvalidRequest` or `ExpiredToken`.
    Undeclared(String, Box<Failure>),
    /// The response failed with a body that is not an XRPC error, such as a proxy's HTML page.
    Http(Box<Failure>),
    /// The parameters or the input break the schema. Nothing was sent.
    InvalidRequest(lexicon_types::Error),
    /// The response or a frame does not have the schema's shape. For a response,
    /// [`failure`](Self::failure) gives what came.
    InvalidResponse(lexicon_types::Error),
    /// The response took longer than this.
    Timeout(Duration),
    /// The response or a frame has more bytes than this.
    TooLarge(usize),
    /// A stream's sequence numbers repeated or went backwards.
    #[non_exhaustive]
    OutOfOrder {
        /// The last one that was in order.
        last: i64,
        /// The one that came after it.
        found: i64,
    },
    /// The connection could not be made, or broke.
    Transport(Box<dyn std::error::Error + Send + Sync>),
}

/// What a service sent with an error, or in a response that cannot be read. For an error frame, the status and headers are those of the
/// WebSocket handshake.
#[derive(Clone)]
#[non_exhaustive]
pub struct Failure {
    /// The HTTP status.
    pub status: StatusCode,
    /// The HTTP headers, such as `Retry-After`.
    pub headers: HeaderMap,
    /// The error's description, if it has one.
    pub message: Option<String>,
    /// The body or frame as it came, cut at the client's limit.
    pub body: Vec<u8>,
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Failure")
            .field("status", &self.status)
            .field("headers", &self.headers)
            .field("message", &self.message)
            .field("body", &String::from_utf8_lossy(&self.body[..self.body.len().min(512)]))
            .finish()
    }
}

impl<E> Error<E> {
    /// The status, headers and body, if the service gave an error or a response that cannot be read.
    pub fn failure(&self) -> Option<&Failure> {
        match self {
            Error::Declared(_, failure) | Error::Undeclared(_, failure) | Error::Http(failure) => {
                Some(failure)
            }
            Error::InvalidResponse(error) => error.__attachment(),
            _ => None,
        }
    }

    pub(super) fn transport(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Error::Transport(error.into())
    }
}

impl<E: ErrorName> Error<E> {
    /// The error's name, declared or not, if the service gave one.
    pub fn name(&self) -> Option<&str> {
        match self {
            Error::Declared(error, _) => Some(error.name()),
            Error::Undeclared(name, _) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn from_response(status: StatusCode, headers: HeaderMap, body: Vec<u8>) -> Self {
        // Plain JSON, since a float in some further field must not hide the error's name.
        let json: serde_json::Value = serde_json::from_slice(&body).unwrap_or_default();
        let text = |key: &str| json[key].as_str().map(str::to_owned);
        let failure = Failure { status, headers, message: text("message"), body };
        match text("error") {
            Some(name) => Error::named(name, failure),
            None => Error::Http(Box::new(failure)),
        }
    }

    pub(super) fn named(name: String, failure: Failure) -> Self {
        match E::from_name(&name).filter(|_| E::__NAMES.contains(&name.as_str())) {
            Some(error) => Error::Declared(error, Box::new(failure)),
            None => Error::Undeclared(name, Box::new(failure)),
        }
    }
}

impl<E: ErrorName> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Declared(_, failure) | Error::Undeclared(_, failure) | Error::Http(failure) => {
                match failure.status {
                    StatusCode::SWITCHING_PROTOCOLS => f.write_str("the stream failed")?,
                    status => write!(f, "the service answered {}", status.as_u16())?,
                }
                match self.name() {
                    Some(name) => write!(f, " with {}", Printable(name))?,
                    None => f.write_str(" with no XRPC error")?,
                }
                failure.message.iter().try_for_each(|text| write!(f, ": {}", Printable(text)))
            }
            Error::InvalidRequest(error) => write!(f, "the request breaks its schema: {error}"),
            Error::InvalidResponse(error) => write!(f, "the response breaks its schema: {error}"),
            Error::Timeout(limit) => write!(f, "timed out after {limit:?}"),
            Error::TooLarge(limit) => write!(f, "the response is past the limit of {limit} bytes"),
            Error::OutOfOrder { last, found } => {
                write!(f, "the stream is out of order: `seq` {found} came after {last}")
            }
            Error::Transport(error) => write!(f, "the connection failed: {}", root_cause(&**error)),
        }
    }
}

impl<E: ErrorName + fmt::Debug> std::error::Error for Error<E> {}

/// A service's text, cut short and with nothing in it that could drive a terminal or forge a log.
pub(super) struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut chars = self.0.chars().map(|c| if c.is_control() { ' ' } else { c });
        f.write_str(&chars.by_ref().take(500).collect::<String>())?;
        chars.next().map_or(Ok(()), |_| f.write_str("…"))
    }
}

/// A client or a resolver could not be made from its settings.
#[derive(Debug, Clone)]
pub struct SetupError(pub(crate) String);

impl SetupError {
    pub(crate) fn caused(error: impl std::error::Error + 'static) -> Self {
        SetupError(format!("cannot set up HTTP: {}", root_cause(&error)))
    }
}

impl fmt::Display for SetupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for SetupError {}
