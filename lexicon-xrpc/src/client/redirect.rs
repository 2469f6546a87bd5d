//! Following redirects, so that what is meant for the service goes nowhere else.

use http::header::{AUTHORIZATION, LOCATION};
use http::{HeaderValue, StatusCode, Version};
use reqwest::{Response, Url};

use super::call::Outgoing;
use super::http_transport::{BodyLimit, LOST_VERB};
use super::net;
use super::secret::has_secret;
use super::{Client, Error};

const UNKNOWN_HEADERS: &str = "a redirect leaves the service's origin, and the HTTP client may have \
    default headers that would go with it; use `Client::new`, and give them to `Client::header`";

/// Who gets one request of a chain of redirects.
#[derive(Clone, Copy)]
enum Destination<'a> {
    /// The service, which gets the caller's headers and the login's token.
    Service { token: Option<&'a HeaderValue> },
    /// Any host once the chain has left the service's origin, even the service again: another host
    /// could otherwise send the credentials to a path of its own choice there.
    Elsewhere,
}

impl Client {
    /// Sends a request to `origin`, and gives the response that it leads to, if that is a success.
    pub(super) async fn follow(
        &self,
        request: &Outgoing<'_>,
        origin: &Url,
        token: Option<&HeaderValue>,
    ) -> Result<Response, Error> {
        let mut url = origin.clone();
        url.set_path(request.path);
        url.set_query(Some(request.query).filter(|query| !query.is_empty()));
        let mut destination = Destination::Service { token };
        let mut followed = 0;
        loop {
            let response = self.hop(request, &url, destination).await?;
            let status = response.status();
            if status.is_success() || status == StatusCode::SWITCHING_PROTOCOLS {
                return Ok(response);
            }
            let next =
                location(&response).and_then(|location| url.join(&net::as_http(location)).ok());
            let why = match (status.as_u16(), next) {
                (301..=303, _) if !request.is_query() => {
                    "a procedure follows only 307 and 308, which keep its verb and its body"
                        .to_owned()
                }
                (301..=303 | 307 | 308, _) if followed == self.max_redirects => format!(
                    "there are more than {followed} redirects; `Client::max_redirects` raises the limit"
                ),
                (307 | 308, Some(next))
                    if !request.body.is_empty()
                        && url.scheme() == "https"
                        && next.scheme() == "http" =>
                {
                    "the redirect would send the body without TLS".to_owned()
                }
                (307 | 308, Some(next))
                    if next.origin() != origin.origin()
                        && !request.is_query()
                        && has_secret(request.path, &request.body) =>
                {
                    format!(
                        "the redirect would take a password or a token to {}; if you trust that \
                         origin, make a client of it",
                        next.origin().ascii_serialization()
                    )
                }
                (301..=303 | 307 | 308, Some(next))
                    if matches!(next.scheme(), "http" | "https") =>
                {
                    if next.origin() != origin.origin() {
                        destination = Destination::Elsewhere;
                    }
                    url = next;
                    followed += 1;
                    continue;
                }
                _ if request.headers.contains_key(http::header::UPGRADE)
                    && response.version() > Version::HTTP_11 =>
                {
                    "the HTTP client chose HTTP/2, which cannot open a WebSocket; use \
                     `Client::with_builder`, which sets `http1_only()`"
                        .to_owned()
                }
                _ => return Err(self.failure(response).await),
            };
            return Err(self.failure(response).await.explained(&why));
        }
    }

    /// Sends one request of a chain of redirects.
    async fn hop(
        &self,
        request: &Outgoing<'_>,
        url: &Url,
        destination: Destination<'_>,
    ) -> Result<Response, Error> {
        let mut hop = http::Request::new(request.body.clone());
        *hop.method_mut() = request.verb.clone();
        *hop.uri_mut() = url.as_str().parse().map_err(Error::permanent)?;
        let mut transport = None;
        match destination {
            Destination::Service { token } => {
                *hop.headers_mut() = self.headers.clone();
                if let Some(token) = token {
                    hop.headers_mut().insert(AUTHORIZATION, token.clone());
                }
                if !request.is_stream {
                    transport = self.transport.as_ref();
                }
            }
            Destination::Elsewhere => {
                let blanks = self.http.blank_headers();
                *hop.headers_mut() = blanks.ok_or_else(|| Error::permanent(UNKNOWN_HEADERS))?;
            }
        }
        hop.headers_mut().extend(request.headers.clone());
        if let Some(transport) = transport {
            hop.extensions_mut().insert(BodyLimit(self.max_bytes));
            let response = transport.send_boxed(hop.map(Vec::from)).await;
            return response.map(Response::from).map_err(Error::Transport);
        }
        let response = self.http.execute(hop).await.map_err(Error::Transport)?;
        if self.http.may_have_lost_verb(&request.verb, url.as_str(), &response) {
            return Err(self.failure(response).await.explained(LOST_VERB));
        }
        Ok(response)
    }

    /// The error for a response that is not a success.
    pub(super) async fn failure(&self, mut response: Response) -> Error {
        let mut body = Vec::new();
        // A failure to read the body is ignored, since the status is the more useful thing to
        // report.
        let _ = net::read(&mut response, self.max_bytes, &mut body).await;
        Error::from_response(response.status(), response.headers().clone(), body)
    }
}

fn location(response: &Response) -> Option<&str> {
    std::str::from_utf8(response.headers().get(LOCATION)?.as_bytes()).ok()
}
