//! The route of a query or a procedure: check the request, call the handler, check its output.

use std::fmt;

use axum::body::Bytes;
use axum::extract::{self, FromRequest, State};
use axum::response::{self, IntoResponse};
use http::header::{CONTENT_ENCODING, CONTENT_TYPE};
use http::{HeaderValue, StatusCode};
use lexicon_types::xrpc::{Body, Call, RawBody};
use lexicon_types::{Mode, ReadOptions};

use super::error::rejected;
use super::{Error, Handler, MethodId, log_tolerated, outgoing, read_params};
use crate::Response;

/// A request that has passed its method's schema: the last argument of a handler.
#[non_exhaustive]
pub struct Request<M: Call> {
    /// The query parameters.
    pub params: M::Params,
    /// The body; `()` if the method takes none.
    pub input: M::Input,
}

impl<M: Call> Request<M> {
    /// A request, for calling a handler directly.
    pub fn new(params: M::Params, input: M::Input) -> Self {
        Request { params, input }
    }
}

impl<M: Call<Params: fmt::Debug, Input: fmt::Debug>> fmt::Debug for Request<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request").field("params", &self.params).field("input", &self.input).finish()
    }
}

pub(super) async fn serve<M: Call, T, S, H>(
    handler: H,
    mode: Mode,
    State(state): State<S>,
    request: extract::Request,
) -> Result<response::Response, Error>
where
    H: Handler<Request<M>, T, S, Output: Into<Response<M::Output>>>,
{
    // Extractors come first, so that a caller who fails authentication has no body read.
    let (mut parts, body) = request.into_parts();
    parts.extensions.insert(MethodId(M::METHOD_ID));
    let found = match H::__extract(&mut parts, &state).await {
        Ok(found) => found,
        Err(rejection) => return Ok(rejected(rejection).await),
    };
    let params = read_params::<M>(&parts.uri, mode)?;
    let input = read_input::<M>(extract::Request::from_parts(parts, body), mode).await?;
    let output = handler.__call(found, Request { params, input }).await?;
    write_output::<M>(output.into(), mode)
}

async fn read_input<M: Call>(request: extract::Request, mode: Mode) -> Result<M::Input, Error> {
    let invalid = |error| Error::invalid_part("input", &error);
    let mut body = RawBody::new("", []);
    if let Some(encoding) = M::INPUT_ENCODING {
        let header = |name| request.headers().get(name).and_then(|value| value.to_str().ok());
        let missing = || Error::invalid_request(format!("expected a Content-Type of {encoding}"));
        body.content_type = header(CONTENT_TYPE).ok_or_else(missing)?.to_owned();
        body.check_encoding(encoding).map_err(invalid)?;
        // A layer that decompresses the body removes this header. If it is still there, the body is
        // still compressed.
        if let Some(coding) = header(CONTENT_ENCODING).filter(|&coding| coding != "identity") {
            return Err(Error::invalid_request(format!("cannot read Content-Encoding {coding}")));
        }
    }
    let bytes = Bytes::from_request(request, &()).await.map_err(|rejection| {
        Error::for_status(rejection.status()).message(match rejection.status() {
            StatusCode::PAYLOAD_TOO_LARGE => {
                "the body is past this service's limit, which `DefaultBodyLimit` sets".to_owned()
            }
            _ => rejection.body_text(),
        })
    })?;
    if M::INPUT_ENCODING.is_none() && !bytes.is_empty() {
        return Err(Error::invalid_request(format!("{} takes no body", M::NSID)));
    }
    body.bytes = bytes.into();
    // The router's own limit has been applied, and may be higher than the reader's default.
    let options = ReadOptions::new().mode(mode).max_bytes(usize::MAX);
    let input = M::Input::decode(body, M::INPUT_ENCODING, options).map_err(invalid)?;
    log_tolerated::<M>(mode, "input", || input.__violations());
    Ok(input)
}

fn write_output<M: Call>(
    Response { output, mut headers }: Response<M::Output>,
    mode: Mode,
) -> Result<response::Response, Error> {
    let invalid = |error: &dyn fmt::Display| {
        Error::internal(format_args!("invalid output of {}: {error}", M::NSID))
    };
    log_tolerated::<M>(mode, "output", || output.__violations());
    let body = output.encode(M::OUTPUT_ENCODING, outgoing(mode)).map_err(|e| invalid(&e))?;
    let Some(RawBody { content_type, bytes }) = body else { return Ok(headers.into_response()) };
    headers.insert(CONTENT_TYPE, HeaderValue::try_from(content_type).map_err(|e| invalid(&e))?);
    Ok((headers, bytes).into_response())
}
