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

/// The built-in [`Transport`], for another to wrap. [`with_builder`](Self::with_builder) makes one with
/// your own settings.
#[derive(Debug, Clone, Default)]
pub struct Http {
    /// Made when it is first needed, since that reads the system's certificates.
    client: Arc<OnceLock<Result<reqwest::Client, SetupError>>>,
    settings: ReqwestSettings,
}

pub(super) const LOST_VERB: &str =
    "the HTTP client followed a redirect, which may have made the procedure a GET";

/// How much of the body the client takes, as an extension of a request.
#[derive(Clone, Copy)]
pub(super) struct BodyLimit(pub usize);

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

    /// Headers that keep the caller's default ones from being sent, if those are known. reqwest has no way
    /// to leave one out.
    pub(super) fn blank_headers(&self) -> Option<HeaderMap> {
        let names = self.settings.headers.as_ref()?.iter();
        Some(names.map(|name| (name.clone(), HeaderValue::from_static(""))).collect())
    }

    /// Whether reqwest has followed a redirect that may have made a procedure a GET. The caller's own
    /// policy does not say which it followed, but no login page is JSON.
    pub(super) fn may_have_lost_verb(&self, verb: &Method, url: &str, response: &Response) -> bool {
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
        has_own_header
            || defaults.iter().any(|name| !request.headers().contains_key(name))
            || request.method() != Method::GET && has_secret(request.uri().path(), request.body())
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
        let (verb, url) = (request.method().clone(), request.uri().to_string());
        let mut response = self.execute(request.map(Bytes::from)).await?;
        if self.may_have_lost_verb(&verb, &url, &response) {
            return Err(Permanent(LOST_VERB.to_owned()).into());
        }
        let mut whole = http::Response::new(Vec::new());
        (*whole.status_mut(), *whole.headers_mut()) =
            (response.status(), response.headers().clone());
        // One byte more lets the client see that the body is past its limit.
        read(&mut response, limit.saturating_add(1), whole.body_mut()).await?;
        Ok(whole)
    }
}
