//! What the client and the resolver both need of reqwest.

use std::convert::Infallible;
use std::error::Error;
use std::pin::Pin;
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll};

use bytes::Bytes;
use http::header::{ACCEPT, CONTENT_TYPE, USER_AGENT};
use http::{HeaderMap, HeaderName, HeaderValue, Method};
use http_body::Frame;
use reqwest::redirect::Policy;
use reqwest::{ClientBuilder, Response, Url};
use rustls::crypto::{CryptoProvider, aws_lc_rs};
use rustls::{ClientConfig, RootCertStore};
use rustls_platform_verifier::BuilderVerifierExt;

use super::error::Lasting;
use super::{SetupError, Transport, TransportError};

/// The built-in [`Transport`], for another to wrap. It is also made from a `reqwest::Client`.
#[derive(Debug, Clone, Default)]
pub struct Http {
    /// Made when it is first needed, since that reads the system's certificates.
    client: Arc<OnceLock<Result<reqwest::Client, SetupError>>>,
    has_own_policy: bool,
    /// The caller's `default_headers`, which reqwest adds to a request for any host.
    own_headers: Arc<[HeaderName]>,
}

pub(super) const LOST_VERB: &str =
    "the HTTP client followed a redirect, which may have made the procedure a GET";

/// How much of the body the client takes, as an extension of a request.
#[derive(Clone, Copy)]
pub(super) struct Limit(pub usize);

impl Http {
    /// One that trusts the system's certificates, and follows no redirect.
    pub fn new() -> Self {
        Http::default()
    }

    pub(super) fn client(&self) -> Result<&reqwest::Client, SetupError> {
        let made = self.client.get_or_init(|| builder()?.build().map_err(SetupError::caused));
        made.as_ref().map_err(SetupError::clone)
    }

    /// Whether the caller has chosen which redirects are followed.
    pub(super) fn has_own_policy(&self) -> bool {
        self.has_own_policy
    }

    /// Headers that keep the caller's default ones from being sent. reqwest has no way to leave one out.
    pub(super) fn blanks(&self) -> HeaderMap {
        self.own_headers.iter().map(|name| (name.clone(), HeaderValue::from_static(""))).collect()
    }

    /// Whether reqwest has followed a redirect that may have made a procedure a GET. The caller's own
    /// policy does not say which it followed, but no login page is JSON.
    pub(super) fn has_lost(&self, verb: &Method, url: &str, response: &Response) -> bool {
        let content_type = response.headers().get(CONTENT_TYPE);
        let is_json =
            content_type.is_some_and(|found| found.as_bytes().starts_with(b"application/json"));
        let has_moved = Url::parse(url).is_ok_and(|url| url != *response.url());
        verb != Method::GET && has_moved && !(self.has_own_policy && is_json)
    }

    pub(super) async fn execute(
        &self,
        request: http::Request<Bytes>,
    ) -> Result<Response, TransportError> {
        let request = request.map(|body| match self.has_own_policy {
            true => reqwest::Body::from(body),
            false => reqwest::Body::wrap(Once(body)),
        });
        Ok(self.client()?.execute(request.try_into()?).await?)
    }
}

impl From<reqwest::Client> for Http {
    fn from(client: reqwest::Client) -> Self {
        // reqwest shows these nowhere else, and a policy only if it is not the default. Tests hold both.
        let shown = format!("{client:?}");
        let keys = shown
            .rsplit("\": ")
            .skip(1)
            .filter_map(|before| before.rsplit('"').next()?.parse().ok());
        Http {
            has_own_policy: shown.contains("redirect_policy"),
            own_headers: keys.filter(|name| ![ACCEPT, USER_AGENT].contains(name)).collect(),
            client: Arc::new(OnceLock::from(Ok(client))),
        }
    }
}

impl Transport for Http {
    async fn send(
        &self,
        request: http::Request<Vec<u8>>,
    ) -> Result<http::Response<Vec<u8>>, TransportError> {
        let limit = request.extensions().get().map_or(usize::MAX, |&Limit(bytes)| bytes);
        let (verb, url) = (request.method().clone(), request.uri().to_string());
        let mut response = self.execute(request.map(Bytes::from)).await?;
        if self.has_lost(&verb, &url, &response) {
            return Err(Lasting(LOST_VERB.to_owned()).into());
        }
        let mut whole = http::Response::new(Vec::new());
        (*whole.status_mut(), *whole.headers_mut()) =
            (response.status(), response.headers().clone());
        // One byte more lets the client see that the body is past its limit.
        read(&mut response, limit.saturating_add(1), whole.body_mut()).await?;
        Ok(whole)
    }
}

/// A body that reqwest cannot send twice. It then hands a redirect back, where its default policy
/// would follow, and would restore `Authorization` on the second hop at another host.
struct Once(Bytes);

impl http_body::Body for Once {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        let bytes = std::mem::take(&mut self.0);
        Poll::Ready((!bytes.is_empty()).then(|| Ok(Frame::data(bytes))))
    }

    fn is_end_stream(&self) -> bool {
        self.0.is_empty()
    }
}

/// A builder that trusts the system's certificates and follows no redirect. It takes the process's
/// TLS provider if there is one, but does not choose that: it is not a library's business.
pub(crate) fn builder() -> Result<ClientBuilder, SetupError> {
    let provider = CryptoProvider::get_default().cloned();
    let provider = provider.unwrap_or_else(|| Arc::new(aws_lc_rs::default_provider()));
    let tls = ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let tls = tls.map_err(SetupError::caused)?;
    // A system with no certificates can still use plain HTTP; HTTPS then trusts no one.
    let tls = (tls.clone().with_platform_verifier())
        .unwrap_or_else(|_| tls.with_root_certificates(RootCertStore::empty()));
    Ok(reqwest::Client::builder()
        .tls_backend_preconfigured(tls.with_no_client_auth())
        .redirect(Policy::none())
        .user_agent(concat!("lexicon-xrpc/", env!("CARGO_PKG_VERSION"))))
}

/// Reads a URL that has only a scheme, a host and perhaps a port.
pub(crate) fn origin(text: &str) -> Result<Url, String> {
    let bad = |why: &str| format!("{text:?} is not an origin such as `https://example.com`: {why}");
    let url = Url::parse(&as_http(text)).map_err(|error| bad(&error.to_string()))?;
    if !matches!(url.scheme(), "http" | "https") {
        Err(bad("its scheme is not `https` or `http`"))
    } else if !url.username().is_empty() || url.password().is_some() {
        Err("an origin cannot hold a user name or password".to_owned())
    } else if url.path() != "/" || url.query().is_some() || url.fragment().is_some() {
        Err(bad("it has a path, a query or a fragment"))
    } else {
        Ok(url)
    }
}

/// Streams are named by WebSocket URLs, but are opened by an HTTP request.
pub(super) fn as_http(url: &str) -> String {
    match url.split_once("://") {
        Some(("ws", rest)) => format!("http://{rest}"),
        Some(("wss", rest)) => format!("https://{rest}"),
        _ => url.to_owned(),
    }
}

/// The endpoint of the `#atproto_pds` service in a DID's document.
pub(crate) fn pds_in<'d>(did: &str, document: &'d serde_json::Value) -> Option<&'d str> {
    let is_pds = |service: &&serde_json::Value| {
        let id = service["id"].as_str().unwrap_or_default();
        id.strip_prefix(did).unwrap_or(id) == "#atproto_pds"
            && service["type"] == "AtprotoPersonalDataServer"
    };
    document["service"].as_array()?.iter().find(is_pds)?["serviceEndpoint"].as_str()
}

/// How much of a body was read.
pub(crate) enum Read {
    Whole,
    Cut,
}

/// Reads at most `limit` bytes. `Content-Length` may be absent or false, so the bytes are counted.
pub(crate) async fn read(
    response: &mut Response,
    limit: usize,
    bytes: &mut Vec<u8>,
) -> reqwest::Result<Read> {
    while let Some(chunk) = response.chunk().await? {
        let room = limit - bytes.len();
        bytes.extend_from_slice(&chunk[..chunk.len().min(room)]);
        if chunk.len() > room {
            return Ok(Read::Cut);
        }
    }
    Ok(Read::Whole)
}

/// The innermost cause of an error. The outer ones of an HTTP stack say only that sending failed.
pub(crate) fn root_cause<'e>(mut error: &'e (dyn Error + 'static)) -> &'e (dyn Error + 'static) {
    while let Some(source) = error.source() {
        error = source;
    }
    error
}
