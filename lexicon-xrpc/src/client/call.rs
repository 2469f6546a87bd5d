//! Making one call: building its request, sending it with retries, and reading its reply.

use bytes::Bytes;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use http::{HeaderMap, HeaderValue, Method};
use lexicon_types::xrpc::{Body, Call, RawBody};
use lexicon_types::{Codec, Mode};

use super::reply::Reply;
use super::{Client, Error, net, retry};
use crate::Response;

/// A request, in the form that every attempt and redirect starts from.
pub(super) struct Outgoing<'a> {
    pub verb: Method,
    pub path: &'a str,
    pub query: &'a str,
    /// The headers that the protocol needs. Unlike the caller's, they follow every redirect.
    pub headers: HeaderMap,
    pub body: Bytes,
    /// Whether the answer is read as it comes, which a [`Transport`](super::Transport) cannot do.
    pub is_stream: bool,
}

impl<'a> Outgoing<'a> {
    pub fn get(path: &'a str, query: &'a str) -> Self {
        Outgoing {
            verb: Method::GET,
            path,
            query,
            headers: HeaderMap::new(),
            body: Bytes::new(),
            is_stream: false,
        }
    }

    pub fn of<M: Call>(query: &'a str, body: Option<RawBody>) -> Result<Self, Error> {
        let mut request = Outgoing::get(M::PATH, query);
        request.verb = M::VERB.parse().map_err(Error::transport)?;
        if let Some(RawBody { content_type, bytes }) = body {
            let content_type = HeaderValue::try_from(content_type).map_err(Error::transport)?;
            request.headers.insert(CONTENT_TYPE, content_type);
            request.body = bytes.into();
        }
        // Some proxies refuse a POST that does not say that it is empty.
        if !request.is_query() {
            request.headers.insert(CONTENT_LENGTH, request.body.len().into());
        }
        Ok(request)
    }

    pub fn is_query(&self) -> bool {
        self.verb == Method::GET
    }
}

impl Client {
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

    /// Calls a method that takes no body, as every query does.
    ///
    /// # Errors
    /// As for [`call`](Self::call).
    pub async fn query<M: Call<Input = ()>>(
        &self,
        params: &M::Params,
    ) -> Result<M::Output, Error<M::Error>> {
        self.call::<M>(params, ()).await
    }

    /// Calls a method with no parameters, as most procedures are. `input` is `()` for one that takes
    /// nothing at all, such as `getSession`.
    ///
    /// # Errors
    /// As for [`call`](Self::call).
    pub async fn send<M: Call<Params: Default>>(
        &self,
        input: M::Input,
    ) -> Result<M::Output, Error<M::Error>> {
        self.call::<M>(&Default::default(), input).await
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
        let request = Outgoing::of::<M>(&query, body).map_err(Error::typed)?;
        let mut reply = self.exchange(&request).await.map_err(Error::typed)?;
        match reply.read::<M>(self.reply_options()) {
            Ok(output) => Ok(Response { output, headers: reply.headers }),
            Err(error) => Err(reply.refuse(error)),
        }
    }

    /// Sends a request, with retries, and reads the whole body of its reply.
    pub(super) async fn exchange(&self, request: &Outgoing<'_>) -> Result<Reply, Error> {
        self.with_retries(request, || async {
            let mut response = self.authorized(request).await?;
            let mut bytes = Vec::new();
            match net::read(&mut response, self.max_bytes, &mut bytes).await {
                Ok(net::BodyRead::Whole) => {
                    Ok(Reply::new(response.status(), response.headers().clone(), bytes))
                }
                Ok(net::BodyRead::Cut) => Err(Error::TooLarge(self.max_bytes)),
                Err(error) => Err(Error::transport(error)),
            }
        })
        .await
    }

    /// Repeats a query that fails, within the limits on retries and time. A procedure gets one
    /// attempt.
    pub(super) async fn with_retries<T, F: Future<Output = Result<T, Error>>>(
        &self,
        request: &Outgoing<'_>,
        attempt: impl FnMut() -> F,
    ) -> Result<T, Error> {
        let retries = if request.is_query() { self.max_retries } else { 0 };
        self.in_time(retry::with_retries(retries, self.timeout, attempt)).await
    }

    pub(super) async fn in_time<T>(
        &self,
        work: impl Future<Output = Result<T, Error>>,
    ) -> Result<T, Error> {
        tokio::time::timeout(self.timeout, work).await.unwrap_or(Err(Error::Timeout(self.timeout)))
    }
}
