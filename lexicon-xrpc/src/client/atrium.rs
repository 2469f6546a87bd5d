//! One of atrium's sessions as a transport.

use std::sync::Arc;

use atrium_xrpc::error::{XrpcError, XrpcErrorKind};
use atrium_xrpc::{InputDataOrBytes, OutputDataOrBytes, XrpcClient, XrpcRequest};
use http::header::{CONTENT_LENGTH, CONTENT_TYPE, WWW_AUTHENTICATE};
use http::{Request, Response, StatusCode};
use reqwest::Url;
use serde_json::json;
use serde_json::value::RawValue;

use super::error::Permanent;
use super::{Client, Http, Transport, TransportError, net};

impl Client {
    /// A client whose calls are made by a session of atrium's: a `CredentialSession` or an
    /// `OAuthSession`. That signs them, refreshes its tokens, and follows redirects by its own
    /// rules.
    ///
    /// Needs the feature `atrium`.
    ///
    /// atrium lets no caller add a header, so a client with one fails its calls; for
    /// `atproto-proxy`, give `session.clone_with_proxy(…)`. Nor does it pass on a response's
    /// headers.
    pub fn with_session(session: impl XrpcClient + Sync + 'static) -> Self {
        // Only streams and downloads use this origin. The session sends each call to the PDS that
        // its account has at that time.
        let service =
            net::origin(&session.base_uri()).or_else(|_| net::origin("https://pds.invalid"));
        let client = Client::at(service.expect("that is an origin"), Http::new());
        Client { transport: Some(Arc::new(Atrium(session))), ..client }
    }
}

struct Atrium<S>(S);

/// An error type that nothing parses as. atrium refreshes a token only if the service's error does
/// not parse as the method's own.
#[derive(Debug)]
enum NoError {}

impl<'de> serde::Deserialize<'de> for NoError {
    fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Err(serde::de::Error::custom("the client reads errors itself"))
    }
}

impl<S: XrpcClient + Send + Sync + 'static> Transport for Atrium<S> {
    async fn send(&self, request: Request<Vec<u8>>) -> Result<Response<Vec<u8>>, TransportError> {
        // JSON stays text, so that it can be read tolerantly.
        let outcome = self.0.send_xrpc::<_, _, Box<RawValue>, NoError>(&translate(request)?).await;
        let typed = Response::builder().header(CONTENT_TYPE, "application/json");
        Ok(match outcome {
            Ok(OutputDataOrBytes::Data(json)) => typed.body(json.get().into())?,
            Ok(OutputDataOrBytes::Bytes(bytes)) => Response::new(bytes),
            Err(atrium_xrpc::Error::XrpcResponse(XrpcError { status, error })) => match error {
                Some(XrpcErrorKind::Undefined(body)) => {
                    typed.status(status).body(serde_json::to_vec(&body)?)?
                }
                _ => Response::builder().status(status).body(Vec::new())?,
            },
            // Of a response with a `WWW-Authenticate` header, atrium keeps only that header.
            Err(atrium_xrpc::Error::Authentication(challenge)) => {
                let text = challenge.to_str().unwrap_or_default();
                let name = quoted(text, "error").unwrap_or("AuthenticationRequired");
                let body = json!({ "error": name, "message": quoted(text, "error_description") });
                let typed = typed.status(StatusCode::UNAUTHORIZED);
                typed.header(WWW_AUTHENTICATE, challenge).body(body.to_string().into())?
            }
            // The body is empty, though its type says JSON.
            Err(atrium_xrpc::Error::SerdeJson(error)) if error.is_eof() && error.column() == 0 => {
                Response::new(Vec::new())
            }
            Err(atrium_xrpc::Error::HttpClient(error)) => return Err(error),
            Err(atrium_xrpc::Error::SerdeJson(error)) => {
                return Err(Permanent(format!("the response is not JSON: {error}")).into());
            }
            Err(other) => {
                return Err(Permanent(format!("atrium could not send this: {other:?}")).into());
            }
        })
    }
}

type Pairs = Vec<(String, String)>;

/// Turns an HTTP request into atrium's form.
fn translate(request: Request<Vec<u8>>) -> Result<XrpcRequest<Pairs, ()>, TransportError> {
    let (parts, body) = request.into_parts();
    if let Some(name) =
        parts.headers.keys().find(|&name| name != CONTENT_TYPE && name != CONTENT_LENGTH)
    {
        let advice = "for `atproto-proxy`, give `with_session` the session's `clone_with_proxy(…)`";
        return Err(Permanent(format!(
            "atrium's session cannot send the header `{name}`; {advice}"
        ))
        .into());
    }
    let url = Url::parse(&parts.uri.to_string())?;
    let nsid = url.path().strip_prefix("/xrpc/").ok_or_else(|| {
        Permanent(format!("atrium's session calls only paths under /xrpc/, and not {}", url.path()))
    })?;
    let encoding = parts.headers.get(CONTENT_TYPE).map(|value| value.to_str()).transpose()?;
    Ok(XrpcRequest {
        method: parts.method,
        nsid: nsid.to_owned(),
        parameters: url.query().map(|_| url.query_pairs().into_owned().collect()),
        input: encoding.map(|_| InputDataOrBytes::Bytes(body)),
        encoding: encoding.map(str::to_owned),
    })
}

/// A parameter of a `WWW-Authenticate` challenge.
fn quoted<'c>(challenge: &'c str, name: &str) -> Option<&'c str> {
    challenge.split_once(&format!("{name}=\""))?.1.split('"').next()
}
