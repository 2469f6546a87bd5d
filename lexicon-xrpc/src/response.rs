//! A call's output together with its headers.

use http::{HeaderMap, HeaderName, HeaderValue};

/// A successful response. A client gets one from `call_for_response`, and a handler may return one
/// in place of a bare output.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Response<T> {
    /// The method's output.
    pub output: T,
    /// The HTTP headers.
    pub headers: HeaderMap,
}

impl<T> Response<T> {
    /// A response with no headers of its own.
    pub fn new(output: T) -> Self {
        Response { output, headers: HeaderMap::new() }
    }

    /// Adds a header.
    #[must_use]
    pub fn header(mut self, name: HeaderName, value: HeaderValue) -> Self {
        self.headers.append(name, value);
        self
    }
}

impl<T> From<T> for Response<T> {
    fn from(output: T) -> Self {
        Response::new(output)
    }
}
