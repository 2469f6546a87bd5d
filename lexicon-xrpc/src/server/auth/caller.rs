//! The extractor of a request's verified caller.

use axum::extract::{FromRequestParts, OptionalFromRequestParts};
use http::HeaderMap;
use http::header::AUTHORIZATION;
use http::request::Parts;
use lexicon_types::Did;

use super::{ACCOUNT_KEY, ServiceAuth, refusal};
use crate::server::{Error, MethodId};

/// An extractor of the account that is calling, from the service token in `Authorization`. The
/// router needs a [`ServiceAuth`].
///
/// Needs the feature `service-auth`.
///
/// A request with no token or a bad one gets a 401 before its body is read or its stream is opened.
/// `Option<Caller>` lets in a request with no `Authorization`, and still refuses a bad one.
///
/// ```
/// use axum::{Extension, Router};
/// use lexicon_types::prelude::*;
/// use lexicon_xrpc::client::Client;
/// use lexicon_xrpc::resolve::Resolver;
/// use lexicon_xrpc::server::{Caller, Error, Request, RouterExt, ServiceAuth};
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.wave", procedure)]
/// struct Wave;
///
/// async fn wave(caller: Caller, _: Request<Wave>) -> Result<(), Error> {
///     println!("{} waves", caller.did);
///     Ok(())
/// }
///
/// #[tokio::main(flavor = "current_thread")]
/// async fn main() -> Result<(), Box<dyn std::error::Error>> {
///     let auth = ServiceAuth::new(did!("did:web:example.com"), Resolver::builder().build()?);
///     let routes = Router::new().xrpc(wave).layer(Extension(auth));
///     let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
///     let origin = format!("http://{}", listener.local_addr()?);
///     tokio::spawn(axum::serve(listener, routes).into_future());
///
///     // This call has no token, so the handler does not run.
///     let error = Client::new(&origin)?.send::<Wave>(()).await.unwrap_err();
///     assert_eq!(error.name(), Some("AuthenticationRequired"));
///     Ok(())
/// }
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Caller {
    /// The account that signed the token: its `iss`.
    pub did: Did,
    /// Which [`service`](ServiceAuth::service) the token is for, unless its audience is the bare
    /// DID.
    pub service: Option<String>,
    /// Which of the account's keys signed it: `atproto`, or one given to
    /// [`accept_key`](ServiceAuth::accept_key).
    pub key: String,
    /// The token's `jti`, for refusing a replay in a store that several processes share.
    pub token_id: Option<String>,
}

impl Caller {
    /// A caller that nothing has verified, for calling a handler directly.
    pub fn new(did: Did) -> Self {
        Caller { did, service: None, key: ACCOUNT_KEY.to_owned(), token_id: None }
    }
}

/// The caller that an earlier extractor verified for this request. With it, middleware and a
/// handler can both take a `Caller`, and the token still counts as used once.
#[derive(Clone)]
struct Verified {
    auth: ServiceAuth,
    method: MethodId,
    caller: Caller,
}

async fn extract(parts: &mut Parts) -> Result<Option<Caller>, Error> {
    let Some(auth) = parts.extensions.get::<ServiceAuth>().cloned() else {
        return Err(Error::internal(
            "a handler takes a `Caller`, but its route has no `ServiceAuth`; add \
             `.layer(Extension(auth))` after the routes",
        ));
    };
    let Some(token) = bearer(&parts.headers)? else { return Ok(None) };
    let Some(method) = MethodId::find(parts) else {
        let why = "a service token is for one XRPC method, and this path names none";
        return Err(refusal("BadJwtLexiconMethod", why));
    };
    if let Some(earlier) = parts.extensions.get::<Verified>() {
        if earlier.method == method && std::sync::Arc::ptr_eq(&earlier.auth.0, &auth.0) {
            return Ok(Some(earlier.caller.clone()));
        }
    }
    let caller = auth.verify(token, &method.0).await?;
    parts.extensions.insert(Verified { auth, method, caller: caller.clone() });
    Ok(Some(caller))
}

/// The token in `Authorization`, if there is such a header.
fn bearer(headers: &HeaderMap) -> Result<Option<&str>, Error> {
    let mut values = headers.get_all(AUTHORIZATION).iter();
    let Some(value) = values.next() else { return Ok(None) };
    match value.to_str().ok().and_then(|value| value.split_once(' ')) {
        Some((scheme, token))
            if scheme.eq_ignore_ascii_case("Bearer") && values.next().is_none() =>
        {
            Ok(Some(token.trim()))
        }
        _ => Err(no_token()),
    }
}

fn no_token() -> Error {
    refusal("AuthenticationRequired", "expected one `Authorization: Bearer` with a service token")
}

impl<S: Sync> FromRequestParts<S> for Caller {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Error> {
        extract(parts).await?.ok_or_else(no_token)
    }
}

impl<S: Sync> OptionalFromRequestParts<S> for Caller {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Option<Self>, Error> {
        extract(parts).await
    }
}
