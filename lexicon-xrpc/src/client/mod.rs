//! Calling a service. What is sent is validated; what is received is read tolerantly.

#[cfg(feature = "subscribe")]
mod backoff;
#[cfg(feature = "subscribe")]
mod channel;
mod error;
#[cfg(feature = "subscribe")]
mod events;
mod pages;
mod reply;
#[cfg(feature = "subscribe")]
mod socket;
pub(crate) mod transport;

use std::time::Duration;

use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderName, HeaderValue};
use lexicon_types::xrpc::{Body, Call, ErrorName, RawBody};
use lexicon_types::{Codec, Data, Mode, Object, ReadOptions};
use reqwest::{RequestBuilder, Url};

#[cfg(feature = "subscribe")]
pub use self::backoff::Backoff;
#[cfg(feature = "subscribe")]
pub use self::channel::Channel;
pub use self::error::{Error, Failure, SetupError};
#[cfg(feature = "subscribe")]
pub use self::events::Events;
pub use self::pages::Pages;
use self::reply::Reply;
use crate::Response;

/// A client of one service. Clones share their connections, so one with other headers is cheap.
#[derive(Debug, Clone)]
#[must_use]
pub struct Client {
    http: reqwest::Client,
    service: Url,
    headers: HeaderMap,
    timeout: Duration,
    max_bytes: usize,
    options: ReadOptions,
    #[cfg(feature = "subscribe")]
    backoff: Backoff,
}

impl Client {
    /// A client of the service at an origin, such as `https://pds.example.com`.
    ///
    /// # Errors
    /// If that is not an origin: XRPC paths are never below a prefix.
    pub fn new(service: &str) -> Result<Self, SetupError> {
        Client::with_http(service, transport::builder()?.build().map_err(SetupError::caused)?)
    }

    /// As [`new`](Self::new), with your own HTTP client.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_http(service: &str, http: reqwest::Client) -> Result<Self, SetupError> {
        Ok(Client {
            http,
            service: transport::origin(service).map_err(SetupError)?,
            headers: HeaderMap::new(),
            timeout: Duration::from_secs(30),
            max_bytes: 16 << 20,
            options: Mode::Tolerant.into(),
            #[cfg(feature = "subscribe")]
            backoff: Backoff::new(),
        })
    }

    /// Sends a header with every request, in place of any earlier one of that name.
    pub fn header(mut self, name: HeaderName, mut value: HeaderValue) -> Self {
        // Keeps a token out of `Debug` output.
        value.set_sensitive(value.is_sensitive() || name == http::header::AUTHORIZATION);
        self.headers.insert(name, value);
        self
    }

    /// Sets how long a call may take, to the end of its response. The default is 30 seconds.
    ///
    /// An event stream that is silent for this long is pinged, and after as long again is reopened.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// Sets the size of the largest response body or frame. The default is 16 MiB.
    pub fn max_response_bytes(mut self, bytes: usize) -> Self {
        self.max_bytes = bytes;
        self
    }

    /// Sets how replies are read. The default is [`Mode::Tolerant`], and each fault that it holds is
    /// logged with `tracing`. Streams take the limits, but are always [`Mode::Lenient`]: there a bad
    /// message costs only itself.
    ///
    /// A `max_bytes` other than the default is taken as [`max_response_bytes`](Self::max_response_bytes).
    pub fn read_options(mut self, options: impl Into<ReadOptions>) -> Self {
        self.options = options.into();
        if self.options.__max_bytes() != ReadOptions::new().__max_bytes() {
            self.max_bytes = self.options.__max_bytes();
        }
        self
    }

    /// Calls a query or a procedure. `input` is `()` for one that takes no body.
    ///
    /// # Errors
    /// If the request breaks its schema, in which case nothing is sent, or the call fails.
    pub async fn call<M: Call>(
        &self,
        params: &M::Params,
        input: M::Input,
    ) -> Result<M::Output, Error<M::Error>> {
        Ok(self.call_for_response::<M>(params, input).await?.output)
    }

    /// As [`call`](Self::call), but gives the response's headers too.
    ///
    /// # Errors
    /// As for [`call`](Self::call).
    pub async fn call_for_response<M: Call>(
        &self,
        params: &M::Params,
        input: M::Input,
    ) -> Result<Response<M::Output>, Error<M::Error>> {
        let query = params.to_query_with_defaults().map_err(Error::InvalidRequest)?;
        let body = input.encode(M::INPUT_ENCODING, Mode::Checked).map_err(Error::InvalidRequest)?;
        let mut reply = self.exchange::<M>(&query, body).await?;
        match reply.read::<M>(self.reply_options()) {
            Ok(output) => Ok(Response { output, headers: reply.headers }),
            Err(error) => Err(reply.refuse(error)),
        }
    }

    async fn exchange<M: Call>(
        &self,
        query: &str,
        body: Option<RawBody>,
    ) -> Result<Reply, Error<M::Error>> {
        let verb = M::VERB.parse().map_err(Error::transport)?;
        let mut request = self.request(verb, M::PATH, query);
        if let Some(RawBody { content_type, bytes }) = body {
            let content_type = HeaderValue::try_from(content_type).map_err(Error::transport)?;
            request = request.headers(HeaderMap::from_iter([(CONTENT_TYPE, content_type)]));
            request = request.body(bytes);
        }
        self.in_time(async {
            let mut response = request.send().await.map_err(Error::transport)?;
            if !response.status().is_success() {
                return Err(self.failure(response).await);
            }
            let mut bytes = Vec::new();
            match transport::read(&mut response, self.max_bytes, &mut bytes).await {
                Ok(transport::Read::Whole) => {
                    Ok(Reply::new(response.status(), response.headers().clone(), bytes))
                }
                Ok(transport::Read::Cut) => Err(Error::TooLarge(self.max_bytes)),
                Err(error) => Err(Error::transport(error)),
            }
        })
        .await
    }

    fn request(&self, verb: http::Method, path: &str, query: &str) -> RequestBuilder {
        let mut url = self.service.clone();
        url.set_path(path);
        url.set_query(Some(query).filter(|query| !query.is_empty()));
        self.http.request(verb, url).headers(self.headers.clone())
    }

    fn reply_options(&self) -> ReadOptions {
        self.options.max_bytes(self.max_bytes)
    }

    #[cfg(feature = "subscribe")]
    fn stream_options(&self) -> ReadOptions {
        self.reply_options().mode(Mode::Lenient)
    }

    async fn in_time<T, E>(
        &self,
        work: impl Future<Output = Result<T, Error<E>>>,
    ) -> Result<T, Error<E>> {
        tokio::time::timeout(self.timeout, work).await.unwrap_or(Err(Error::Timeout(self.timeout)))
    }

    async fn failure<E: ErrorName>(&self, mut response: reqwest::Response) -> Error<E> {
        let mut body = Vec::new();
        // The status says more than a broken or oversized body could, so it is what is reported.
        let _ = transport::read(&mut response, self.max_bytes, &mut body).await;
        Error::from_response(response.status(), response.headers().clone(), body)
    }
}

/// A query string with its `cursor` replaced, and all else as it was.
fn with_cursor(query: &str, cursor: Data) -> lexicon_types::Result<String> {
    let cursor = Object::from_iter([("cursor", cursor)]).to_query()?;
    let others = query.split('&').filter(|pair| !pair.is_empty() && !pair.starts_with("cursor="));
    Ok(others.chain([cursor.as_str()]).collect::<Vec<_>>().join("&"))
}
