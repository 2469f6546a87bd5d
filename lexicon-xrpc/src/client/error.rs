//! The ways in which a call or a stream fails.

use std::fmt;
use std::time::Duration;

use http::{HeaderMap, StatusCode};
use lexicon_types::xrpc::{ErrorName, UndeclaredError};
use lexicon_types::{AtUri, Data};

use super::net::root_cause;

/// Why a call or a stream failed. `E` is the method's enum of declared errors.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error<E = UndeclaredError> {
    /// The service gave an error that the method's schema declares.
    Declared(E, Box<Failure>),
    /// The service gave an error of another name, such as `InvalidRequest` or `ExpiredToken`.
    Undeclared(String, Box<Failure>),
    /// The response failed with a body that is not an XRPC error, such as a proxy's HTML page.
    Http(Box<Failure>),
    /// The parameters or the input break the schema. Nothing was sent.
    InvalidRequest(lexicon_types::Error),
    /// The response or a frame does not have the schema's shape.
    /// [`failure`](Self::failure) gives what came.
    InvalidResponse(lexicon_types::Error),
    /// A stored record is not valid as the type that was asked for.
    #[non_exhaustive]
    InvalidRecord {
        /// The record's URI.
        uri: AtUri,
        /// The record's first fault.
        error: lexicon_types::Error,
        /// The record as it is stored.
        value: Box<Data>,
    },
    /// The response took longer than this.
    Timeout(Duration),
    /// The response or a frame has more bytes than this.
    TooLarge(usize),
    /// A stream's sequence numbers went back, to one that it has not given.
    #[non_exhaustive]
    OutOfOrder {
        /// The last `seq` that was in order.
        last: i64,
        /// The `seq` that came after it.
        found: i64,
    },
    /// The connection could not be made, or broke.
    Transport(Box<dyn std::error::Error + Send + Sync>),
}

/// What a service sent with an error, or in a response that cannot be read. For a frame, the status
/// and headers are those of the WebSocket handshake.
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

    /// A `Transport` error after which nothing is retried.
    pub(crate) fn permanent(why: impl fmt::Display) -> Self {
        Error::transport(Permanent(why.to_string()))
    }

    /// Converts to an error of another method. `named` converts a `Declared` error, which it gets
    /// as `Ok`, and an `Undeclared` one, whose name it gets as `Err`.
    fn renamed<F>(
        self,
        named: impl FnOnce(Result<E, String>, Box<Failure>) -> Error<F>,
    ) -> Error<F> {
        match self {
            Error::Declared(error, failure) => named(Ok(error), failure),
            Error::Undeclared(name, failure) => named(Err(name), failure),
            Error::Http(failure) => Error::Http(failure),
            Error::InvalidRequest(error) => Error::InvalidRequest(error),
            Error::InvalidResponse(error) => Error::InvalidResponse(error),
            Error::InvalidRecord { uri, error, value } => {
                Error::InvalidRecord { uri, error, value }
            }
            Error::Timeout(limit) => Error::Timeout(limit),
            Error::TooLarge(limit) => Error::TooLarge(limit),
            Error::OutOfOrder { last, found } => Error::OutOfOrder { last, found },
            Error::Transport(error) => Error::Transport(error),
        }
    }
}

impl Error {
    pub(crate) fn from_response(status: StatusCode, headers: HeaderMap, body: Vec<u8>) -> Self {
        // The body is read as plain JSON and not by the data model, so that a float in another
        // field does not hide the error's name.
        let json: serde_json::Value = serde_json::from_slice(&body).unwrap_or_default();
        let text = |key: &str| json[key].as_str().map(str::to_owned);
        let failure = Box::new(Failure { status, headers, message: text("message"), body });
        match text("error") {
            Some(name) => Error::Undeclared(name, failure),
            None => Error::Http(failure),
        }
    }

    /// The same error, as one of a method that declares `E`.
    pub(super) fn typed<E: ErrorName>(self) -> Error<E> {
        self.renamed(|name, failure| {
            let (Ok(UndeclaredError::Other(name)) | Err(name)) = name;
            // `from_name` may also accept a name that the schema does not declare.
            let is_declared = E::__NAMES.contains(&name.as_str());
            match E::from_name(&name) {
                Some(error) if is_declared => Error::Declared(error, failure),
                _ => Error::Undeclared(name, failure),
            }
        })
    }

    /// Puts the client's own explanation before the service's message.
    pub(super) fn explained(mut self, why: &str) -> Self {
        if let Error::Undeclared(_, failure) | Error::Http(failure) = &mut self {
            failure.message = Some(match &failure.message {
                Some(message) => format!("{why} ({message})"),
                None => why.to_owned(),
            });
        }
        self
    }

    /// A copy of this error, for another call that has waited on the same request. A `Transport`
    /// error cannot be cloned, so only its text is copied.
    pub(super) fn copy(&self) -> Self {
        match self {
            Error::Undeclared(name, failure) => Error::Undeclared(name.clone(), failure.clone()),
            Error::Http(failure) => Error::Http(failure.clone()),
            Error::InvalidResponse(error) => Error::InvalidResponse(error.clone()),
            Error::Timeout(limit) => Error::Timeout(*limit),
            Error::Transport(error) if !error.is::<Permanent>() => {
                Error::transport(root_cause(&**error).to_string())
            }
            other => Error::permanent(other),
        }
    }
}

/// A failure to send that another attempt would meet too.
#[derive(Debug)]
pub(crate) struct Permanent(pub String);

impl fmt::Display for Permanent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Permanent {}

impl<E: ErrorName> Error<E> {
    /// The error's name, declared or not, if the service gave one.
    pub fn name(&self) -> Option<&str> {
        match self {
            Error::Declared(error, _) => Some(error.name()),
            Error::Undeclared(name, _) => Some(name),
            _ => None,
        }
    }

    /// The same error, with a declared one by its name, as `Undeclared`. It is `Debug` and an
    /// `Error` whatever `E` is, so code that is generic over methods can use
    /// `.map_err(Error::untyped)?`.
    pub fn untyped(self) -> Error {
        self.renamed(|name, failure| match name {
            Ok(declared) => Error::Undeclared(declared.name().to_owned(), failure),
            Err(name) => Error::Undeclared(name, failure),
        })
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
                if let Some(message) = &failure.message {
                    write!(f, ": {}", Printable(message))?;
                }
                Ok(())
            }
            Error::InvalidRequest(error) => write!(f, "the request breaks its schema: {error}"),
            Error::InvalidResponse(error) => write!(f, "the response breaks its schema: {error}"),
            Error::InvalidRecord { uri, error, .. } => write!(f, "{uri} is not valid: {error}"),
            Error::Timeout(limit) => {
                write!(f, "timed out after {limit:?}; `Client::timeout` raises the limit")
            }
            Error::TooLarge(limit) => write!(
                f,
                "the response is past the limit of {limit} bytes; `Client::max_response_bytes` raises it"
            ),
            Error::OutOfOrder { last, found } => {
                write!(f, "the stream is out of order: `seq` {found} came after {last}")
            }
            Error::Transport(error) if error.is::<Permanent>() => error.fmt(f),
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
        if chars.next().is_some() {
            f.write_str("…")?;
        }
        Ok(())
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

/// Defines the enum of declared errors for methods that the client calls by itself.
macro_rules! error_names {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$about])* $variant,)*
        }

        impl lexicon_types::xrpc::ErrorName for $name {
            const __NAMES: &'static [&'static str] = &[$(stringify!($variant)),*];

            fn from_name(name: &str) -> Option<Self> {
                [$($name::$variant),*].into_iter().find(|error| error.name() == name)
            }

            fn name(&self) -> &str {
                Self::__NAMES[*self as usize]
            }
        }
    };
}

pub(super) use error_names;
