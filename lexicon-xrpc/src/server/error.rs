//! Errors as `{error, message}` responses.

use std::fmt;

use axum::response::{IntoResponse, Response};
use http::header::{CONTENT_LENGTH, CONTENT_TYPE, WWW_AUTHENTICATE};
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use lexicon_types::xrpc::{ErrorName, RawBody};

use super::IntoMessage;

/// A handler's failure. One of a method's declared errors converts to it, with status 400.
///
/// It is also a response, so it can be an extractor's rejection.
#[derive(Debug, Clone)]
#[must_use]
pub struct Error(pub(super) Box<ErrorParts>);

#[derive(Debug, Clone)]
pub(super) struct ErrorParts {
    pub status: StatusCode,
    pub name: String,
    pub message: Option<String>,
    headers: HeaderMap,
}

impl Error {
    /// An error of any name, such as `AuthenticationRequired`.
    pub fn new(status: StatusCode, name: impl Into<String>) -> Self {
        Error(Box::new(ErrorParts {
            status,
            name: name.into(),
            message: None,
            headers: HeaderMap::new(),
        }))
    }

    /// A 400 `InvalidRequest`, from text or from one of the [common parsing errors](IntoMessage).
    ///
    /// ```
    /// use lexicon_xrpc::server::Error;
    ///
    /// let error = "ten".parse::<u32>().map_err(Error::invalid_request).unwrap_err();
    /// assert_eq!(error.to_string(), "InvalidRequest: invalid digit found in string");
    /// ```
    pub fn invalid_request<Kind>(message: impl IntoMessage<Kind>) -> Self {
        Error::for_status(StatusCode::BAD_REQUEST).message(message.__into_message())
    }

    /// A 500 `InternalServerError`. The cause is logged with `tracing`, and is not sent.
    pub fn internal(cause: impl fmt::Display) -> Self {
        tracing::error!(%cause, "an XRPC method failed");
        Error::for_status(StatusCode::INTERNAL_SERVER_ERROR)
    }

    /// Sets the description for people.
    pub fn message(mut self, message: impl Into<String>) -> Self {
        self.0.message = Some(message.into());
        self
    }

    /// Sets the HTTP status.
    pub fn status(mut self, status: StatusCode) -> Self {
        self.0.status = status;
        self
    }

    /// Adds a header, such as `Retry-After`. A 401 gets `WWW-Authenticate: Bearer` unless it is
    /// given another.
    pub fn header(mut self, name: HeaderName, value: HeaderValue) -> Self {
        self.0.headers.append(name, value);
        self
    }

    /// An error with the name that atproto services use for its status.
    pub(super) fn for_status(status: StatusCode) -> Self {
        let name = match status.as_u16() {
            401 => "AuthenticationRequired",
            403 => "Forbidden",
            413 => "PayloadTooLarge",
            429 => "RateLimitExceeded",
            501 => "MethodNotImplemented",
            500.. => "InternalServerError",
            _ => "InvalidRequest",
        };
        Error::new(status, name)
    }

    /// The error for a part of a request, such as its input, that cannot be read or breaks its
    /// schema.
    pub(super) fn invalid_part(part: &str, error: &lexicon_types::Error) -> Self {
        match error.kind() {
            // The reader's own message names a setting that the caller cannot change.
            lexicon_types::ErrorKind::TooLarge => Error::for_status(StatusCode::PAYLOAD_TOO_LARGE)
                .message(format!("the {part} is past this service's limit")),
            lexicon_types::ErrorKind::TooDeep => {
                Error::invalid_request(format!("the {part} is nested past this service's limit"))
            }
            _ => Error::invalid_request(format!("invalid {part}: {error}")),
        }
    }
}

/// Puts an extractor's rejection, which is most often plain text, into XRPC's form.
pub(super) async fn rejected(rejection: Response) -> Response {
    let content_type = rejection.headers().get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let typed = RawBody::new(content_type.unwrap_or_default(), []);
    if rejection.status().as_u16() < 400 || typed.check_encoding("application/json").is_ok() {
        return rejection;
    }
    let (mut parts, body) = rejection.into_parts();
    let text = axum::body::to_bytes(body, 64 << 10).await.unwrap_or_default();
    let text = String::from_utf8_lossy(&text);
    let mut error = Error::for_status(parts.status);
    if parts.status.is_server_error() {
        tracing::error!(cause = %text, "an extractor failed");
    } else if !text.is_empty() {
        error = error.message(text);
    }
    parts.headers.remove(CONTENT_LENGTH);
    error.0.headers = parts.headers;
    error.into_response()
}

impl<E: ErrorName> From<E> for Error {
    fn from(declared: E) -> Self {
        Error::new(StatusCode::BAD_REQUEST, declared.name())
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let ErrorParts { status, name, message, mut headers } = *self.0;
        let mut body = serde_json::json!({ "error": name });
        if let Some(message) = message {
            body["message"] = message.into();
        }
        headers.insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
        if status == StatusCode::UNAUTHORIZED {
            headers.entry(WWW_AUTHENTICATE).or_insert(HeaderValue::from_static("Bearer"));
        }
        (status, headers, body.to_string()).into_response()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.name)?;
        if let Some(message) = &self.0.message {
            write!(f, ": {message}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
