//! What the client and the resolver both need of reqwest.

use std::error::Error;
use std::sync::{Arc, OnceLock};

use bytes::Bytes;
use http::header::{CONNECTION, CONTENT_LENGTH, CONTENT_TYPE, UPGRADE};
use http::{HeaderMap, HeaderValue, Method};
use reqwest::redirect::Policy;
use reqwest::{ClientBuilder, Response, Url};
use rustls::crypto::{CryptoProvider, aws_lc_rs};
use rustls::{ClientConfig, RootCertStore};
use rustls_platform_verifier::BuilderVerifierExt;

use super::custom::{self, Redirects, Settings};
use super::error::Lasting;
use super::secret::has_secret;
use super::{SetupError, Transport, TransportError};

/// The built-in [`Transport`], for another to wrap. [`with_builder`](Self::with_builder) makes one with
/// your own settings.
#[derive(Debug, Clone, Default)]
pub struct Http {
    /// Made when it is first needed, since that reads the system's certificates.
    client: Arc<OnceLock<Result<reqwest::Client, SetupError>>>,
    settings: Settings,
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

    /// One with your own settings, as for [`Client::with_builder`](super::Client::with_builder).
    ///
    /// # Errors
    /// If reqwest refuses the settings.
    pub fn with_builder(builder: ClientBuilder) -> Result<Self, SetupError> {
        let client = builder.redirect(Policy::none()).http1_only().build();
        let mut http = Http::from(client.map_err(SetupError::caused)?);
        http.settings.redirects = Redirects::Off;
        Ok(http)
    }

    pub(super) fn client(&self) -> Result<&reqwest::Client, SetupError> {
        let made = self.client.get_or_init(|| builder()?.build().map_err(SetupError::caused));
        made.as_ref().map_err(SetupError::clone)
    }

    /// How many redirects the caller's policy allows, if there is such a policy.
    pub(super) fn own_redirect_limit(&self) -> Option<usize> {
        match self.settings.redirects {
            Redirects::Default => None,
            Redirects::Limit(limit) => Some(limit),
            Redirects::Off | Redirects::Unknown => Some(0),
        }
    }

    /// Headers that keep the caller's default ones from being sent, if those are known. reqwest has no way
    /// to leave one out.
    pub(super) fn blanks(&self) -> Option<HeaderMap> {
        let names = self.settings.headers.as_ref()?.iter();
        Some(names.map(|name| (name.clone(), HeaderValue::from_static(""))).collect())
    }

    /// Whether reqwest has followed a redirect that may have made a procedure a GET. The caller's own
    /// policy does not say which it followed, but no login page is JSON.
    pub(super) fn has_lost(&self, verb: &Method, url: &str, response: &Response) -> bool {
        let content_type = response.headers().get(CONTENT_TYPE);
        let is_json =
            content_type.is_some_and(|found| found.as_bytes().starts_with(b"application/json"));
        let has_moved = Url::parse(url).is_ok_and(|url| url != *response.url());
        verb != Method::GET && has_moved && !(self.own_redirect_limit().is_some() && is_json)
    }

    pub(super) async fn execute(
        &self,
        request: http::Request<Bytes>,
    ) -> Result<Response, TransportError> {
        let client = self.client()?;
        match self.settings.redirects {
            Redirects::Off => {}
            _ if self.is_private(&request) => return custom::send_guarded(client, request).await,
            Redirects::Default => return custom::send_once(client, request).await,
            Redirects::Limit(_) | Redirects::Unknown => {}
        }
        Ok(client.execute(request.try_into()?).await?)
    }

    /// Whether a request would be sent with anything that another origin must not get.
    fn is_private(&self, request: &http::Request<Bytes>) -> bool {
        let Some(defaults) = &self.settings.headers else { return true };
        let has_own_header = request.headers().iter().any(|(name, value)| {
            let is_protocols = [CONNECTION, CONTENT_LENGTH, CONTENT_TYPE, UPGRADE].contains(name)
                || name.as_str().starts_with("sec-websocket-");
            !is_protocols && !value.is_empty()
        });
        has_own_header
            || defaults.iter().any(|name| !request.headers().contains_key(name))
            || request.method() != Method::GET && has_secret(request.uri().path(), request.body())
    }
}

impl From<reqwest::Client> for Http {
    /// See [`Client::with_http`](super::Client::with_http) for what becomes of redirects.
    fn from(client: reqwest::Client) -> Self {
        Http { settings: Settings::of(&client), client: Arc::new(OnceLock::from(Ok(client))) }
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
