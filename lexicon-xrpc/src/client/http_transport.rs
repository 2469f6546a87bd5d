//! The built-in transport, which sends each request with reqwest.

use std::sync::{Arc, OnceLock};

use bytes::Bytes;
use http::header::{CONNECTION, CONTENT_LENGTH, CONTENT_TYPE, UPGRADE};
use http::{HeaderMap, HeaderValue, Method};
use reqwest::redirect::Policy;
use reqwest::{ClientBuilder, Response, Url};

use super::error::Permanent;
use super::finished::{self, Redirects, ReqwestSettings};
use super::net::{builder, read};
use super::secret::has_secret;
use super::{SetupError, Transport, TransportError};

/// The built-in [`Transport`], for another to wrap. [`with_builder`](Self::with_builder) makes one
/// with your own settings.
#[derive(Debug, Clone, Default)]
pub struct Http {
    /// The HTTP client. It is built when it is first needed, since building it reads the system's
    /// certificates.
    client: Arc<OnceLock<Result<reqwest::Client, SetupError>>>,
    settings: ReqwestSettings,
}

pub(super) const LOST_VERB: &str =
    "the HTTP client followed a redirect, which may have made the procedure a GET";

/// An extension of a request: the most bytes that the client takes of the response's body.
#[derive(Clone, Copy)]
pub(super) struct BodyLimit(pub usize);

impl Http {
    /// A transport that trusts the system's certificates, and follows no redirect.
    pub fn new() -> Self {
        Http::default()
    }

    /// A transport with your own settings, as for
    /// [`Client::with_builder`](super::Client::with_builder).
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
        let built = self.client.get_or_init(|| builder()?.build().map_err(SetupError::caused));
        built.as_ref().map_err(SetupError::clone)
    }

    /// How many redirects the caller's policy allows, if there is such a policy.
    pub(super) fn own_redirect_limit(&self) -> Option<usize> {
        match self.settings.redirects {
            Redirects::Default => None,
            Redirects::Limit(limit) => Some(limit),
            Redirects::Off | Redirects::Unknown => Some(0),
        }
    }

    /// An empty value for each of the caller's default headers, or `None` if those are not known.
    /// reqwest cannot leave a default header out of a request, but it lets the request override
    /// one.
    pub(super) fn blank_headers(&self) -> Option<HeaderMap> {
        let names = self.settings.headers.as_ref()?.iter();
        Some(names.map(|name| (name.clone(), HeaderValue::from_static(""))).collect())
    }

    /// Whether reqwest has followed a redirect that may have turned a procedure into a GET. Under a
    /// policy of the caller's own, the redirect may have been a harmless 307. A JSON response is
    /// then trusted, since a GET would most likely have reached a login page.
    pub(super) fn may_have_lost_verb(&self, verb: &Method, url: &str, response: &Response) -> bool {
        let has_moved = Url::parse(url).is_ok_and(|url| url != *response.url());
        if verb == Method::GET || !has_moved {
            return false;
        }
        let content_type = response.headers().get(CONTENT_TYPE);
        let is_json =
            content_type.is_some_and(|found| found.as_bytes().starts_with(b"application/json"));
        let has_own_policy = self.own_redirect_limit().is_some();
        !(has_own_policy && is_json)
    }

    /// Sends one request. If reqwest might follow a redirect with credentials, it is stopped.
    pub(super) async fn execute(
        &self,
        request: http::Request<Bytes>,
    ) -> Result<Response, TransportError> {
        let client = self.client()?;
        match self.settings.redirects {
            Redirects::Off => {}
            _ if self.is_private(&request) => return finished::send_guarded(client, request).await,
            Redirects::Default => return finished::send_once(client, request).await,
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
        let has_default_header = defaults.iter().any(|name| !request.headers().contains_key(name));
        if has_own_header || has_default_header {
            return true;
        }
        request.method() != Method::GET && has_secret(request.uri().path(), request.body())
    }
}

impl From<reqwest::Client> for Http {
    /// See [`Client::with_http`](super::Client::with_http) for what becomes of redirects.
    fn from(client: reqwest::Client) -> Self {
        Http {
            settings: ReqwestSettings::of(&client),
            client: Arc::new(OnceLock::from(Ok(client))),
        }
    }
}

impl Transport for Http {
    async fn send(
        &self,
        request: http::Request<Vec<u8>>,
    ) -> Result<http::Response<Vec<u8>>, TransportError> {
        let limit = request.extensions().get().map_or(usize::MAX, |&BodyLimit(bytes)| bytes);
        let verb = request.method().clone();
        let url = request.uri().to_string();
        let mut response = self.execute(request.map(Bytes::from)).await?;
        if self.may_have_lost_verb(&verb, &url, &response) {
            return Err(Permanent(LOST_VERB.to_owned()).into());
        }
        let mut whole = http::Response::new(Vec::new());
        *whole.status_mut() = response.status();
        *whole.headers_mut() = response.headers().clone();
        // One byte more lets the client see that the body is past its limit.
        read(&mut response, limit.saturating_add(1), whole.body_mut()).await?;
        Ok(whole)
    }
}
