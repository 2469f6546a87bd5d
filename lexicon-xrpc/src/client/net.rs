//! What the client and the resolver share: TLS settings, origins, and reading a response.

use std::error::Error;
use std::sync::Arc;

use reqwest::redirect::Policy;
use reqwest::{ClientBuilder, Response, Url};
use rustls::crypto::{CryptoProvider, aws_lc_rs};
use rustls::{ClientConfig, RootCertStore};
use rustls_platform_verifier::BuilderVerifierExt;

use super::SetupError;

/// A builder that trusts the system's certificates and follows no redirect. It uses the process's
/// default TLS provider if there is one. It never sets that default, which is the application's
/// choice.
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

/// Turns a `ws` or `wss` URL into the `http` or `https` one that its handshake is sent to.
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
pub(crate) enum BodyRead {
    Whole,
    Cut,
}

/// Reads at most `limit` bytes. `Content-Length` may be absent or false, so the bytes are counted.
pub(crate) async fn read(
    response: &mut Response,
    limit: usize,
    bytes: &mut Vec<u8>,
) -> reqwest::Result<BodyRead> {
    while let Some(chunk) = response.chunk().await? {
        let room = limit - bytes.len();
        bytes.extend_from_slice(&chunk[..chunk.len().min(room)]);
        if chunk.len() > room {
            return Ok(BodyRead::Cut);
        }
    }
    Ok(BodyRead::Whole)
}

/// The innermost cause of an error. The outer ones of an HTTP stack say only that sending failed.
pub(crate) fn root_cause<'e>(mut error: &'e (dyn Error + 'static)) -> &'e (dyn Error + 'static) {
    while let Some(source) = error.source() {
        error = source;
    }
    error
}
