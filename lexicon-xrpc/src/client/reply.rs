//! Reading a successful response, which is kept whole in case it cannot be read.

use http::header::CONTENT_TYPE;
use http::{HeaderMap, StatusCode};
use lexicon_types::xrpc::{Body, Call, RawBody};
use lexicon_types::{ErrorKind, ReadOptions};

use super::error::Printable;
use super::{Error, Failure};

/// How many faults of one reply get a line each in the log. One record can have thousands.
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

    #[cfg(feature = "zstd")]
    pub fn bytes(&self) -> &[u8] {
        &self.body.bytes
    }

    /// Reads the output, and logs the faults that were tolerated.
    pub fn read<M: Call>(&mut self, options: ReadOptions) -> lexicon_types::Result<M::Output> {
        check_type(&self.body, M::OUTPUT_ENCODING)?;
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

    /// The error for a reply that cannot be used. [`Error::failure`] gives the whole reply from it.
    pub fn refuse<E>(self, error: lexicon_types::Error) -> Error<E> {
        let Reply { status, headers, body } = self;
        let failure = Failure { status, headers, message: None, body: body.bytes };
        Error::InvalidResponse(error.__attach(failure))
    }
}

/// Refuses a body that is plainly something else, such as a login page in place of a CAR. Servers
/// are loose about types, so one that merely differs from the schema's is accepted.
pub(super) fn check_type(body: &RawBody, encoding: Option<&str>) -> lexicon_types::Result<()> {
    let has_type = |pattern| body.check_encoding(pattern).is_ok();
    let is_page = starts_as_html(&body.bytes);
    let is_wrong = match encoding {
        None => is_page,
        // The schema allows a web page.
        Some(wanted) if RawBody::new("text/html", []).check_encoding(wanted).is_ok() => false,
        // Text of one kind is often labelled as another.
        Some(wanted) if ["json", "text/", "xml"].iter().any(|kind| wanted.contains(kind)) => {
            is_page
        }
        Some(wanted) => {
            let is_labelled_as_text = has_type("text/html") || has_type("application/json");
            is_page || (is_labelled_as_text && !has_type(wanted))
        }
    };
    if !is_wrong {
        return Ok(());
    }
    let expected =
        encoding.map_or("no body".to_owned(), |wanted| format!("a body of type {wanted:?}"));
    let found =
        if is_page { "a web page".to_owned() } else { format!("{:.80?}", body.content_type) };
    Err(lexicon_types::Error::__new(
        ErrorKind::MimeType,
        &[],
        format!("expected {expected}, found {found}"),
    ))
}

fn starts_as_html(body: &[u8]) -> bool {
    let body = body.trim_ascii_start();
    let starts_with =
        |mark: &[u8]| body.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark));
    starts_with(b"<!doctype html") || starts_with(b"<html")
}
