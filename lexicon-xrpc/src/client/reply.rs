//! Reading a successful response, which is kept whole in case it cannot be read.

use http::header::CONTENT_TYPE;
use http::{HeaderMap, StatusCode};
use lexicon_types::ReadOptions;
use lexicon_types::xrpc::{Body, Call, RawBody};

use super::error::Printable;
use super::{Error, Failure};

/// The faults of one reply that get a line each. One record can have thousands.
const MOST_LOGGED: usize = 200;

pub(super) struct Reply {
    status: StatusCode,
    pub headers: HeaderMap,
    body: RawBody,
}

impl Reply {
    pub fn new(status: StatusCode, headers: HeaderMap, bytes: Vec<u8>) -> Self {
        let content_type = headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
        let body = RawBody::new(content_type.unwrap_or("application/octet-stream"), bytes);
        Reply { status, headers, body }
    }

    /// Reads the output, and logs the faults that it holds.
    pub fn read<M: Call>(&mut self, options: ReadOptions) -> lexicon_types::Result<M::Output> {
        let output = M::Output::__read(&mut self.body, M::OUTPUT_ENCODING, options)?;
        let faults = output.__held();
        for fault in faults.iter().take(MOST_LOGGED) {
            let fault = fault.to_string();
            tracing::warn!(method = M::NSID, fault = %Printable(&fault), "a reply holds a fault");
        }
        if let Some(more @ 1..) = faults.len().checked_sub(MOST_LOGGED) {
            tracing::warn!(method = M::NSID, more, "a reply holds further faults");
        }
        Ok(output)
    }

    /// The error for a reply that is of no use, from which all of it can be had.
    pub fn refuse<E>(self, error: lexicon_types::Error) -> Error<E> {
        let Reply { status, headers, body } = self;
        let failure = Failure { status, headers, message: None, body: body.bytes };
        Error::InvalidResponse(error.__attach(failure))
    }
}
