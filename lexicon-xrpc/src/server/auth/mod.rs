//! Service auth: who is calling, by a token that their account's key has signed.

mod caller;
mod did_json;
mod key;
mod replay;
mod token;

use std::sync::Arc;
use std::time::SystemTime;

use http::StatusCode;
use lexicon_types::{Did, Nsid};

pub use self::caller::Caller;
use self::replay::UsedTokens;
use self::token::Jwt;
use super::Error;
use crate::resolve::{DidDocument, Resolver};

/// The fragment of the key that signs an account's commits and, as a rule, its tokens.
const ACCOUNT_KEY: &str = "atproto";

/// A service's identity, and its rules for tokens. Put it on the router as an
/// [`Extension`](axum::Extension), after the routes, and a handler can take a [`Caller`].
///
/// Needs the feature `service-auth`.
///
/// ```
/// use axum::{Extension, Router};
/// use lexicon_types::prelude::*;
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
/// fn routes(resolver: Resolver) -> Result<Router, Box<dyn std::error::Error>> {
///     let auth = ServiceAuth::new(did!("did:web:example.com"), resolver).service("waves", "WaveService");
///     Ok(Router::new().xrpc(wave).merge(auth.did_json()?).layer(Extension(auth)))
/// }
/// ```
///
/// Clones are cheap, and share their memory of used tokens.
#[derive(Debug, Clone)]
#[must_use]
pub struct ServiceAuth(Arc<AuthSettings>);

#[derive(Debug, Clone)]
struct AuthSettings {
    did: Did,
    resolver: Resolver,
    services: Vec<Service>,
    accepts_bare_audience: bool,
    /// The fragments of the keys that may sign a token.
    keys: Vec<String>,
    /// The tokens that have been used, if each may be used only once.
    used: Option<Arc<UsedTokens>>,
}

/// An entry of the `service` array in this service's DID document.
#[derive(Debug, Clone)]
struct Service {
    fragment: String,
    kind: String,
}

impl ServiceAuth {
    /// Accepts tokens whose audience is `did`, the service's own. `resolver` finds callers' keys.
    pub fn new(did: Did, resolver: Resolver) -> Self {
        ServiceAuth(Arc::new(AuthSettings {
            did,
            resolver,
            services: Vec::new(),
            accepts_bare_audience: true,
            keys: vec![ACCOUNT_KEY.to_owned()],
            used: None,
        }))
    }

    /// Names a service of this DID by its `id` and `type`, such as `bsky_fg` and
    /// `BskyFeedGenerator`. The audience `DID#id` is then accepted, and
    /// [`did_json`](Self::did_json) lists the service.
    pub fn service(mut self, id: &str, kind: &str) -> Self {
        let service = Service { fragment: fragment(id), kind: kind.to_owned() };
        Arc::make_mut(&mut self.0).services.push(service);
        self
    }

    /// Refuses a token whose audience is the DID alone, with no [`service`](Self::service). The
    /// specification deprecates those, but Bluesky's PDS signs one for each call that it proxies.
    pub fn refuse_bare_audience(mut self) -> Self {
        Arc::make_mut(&mut self.0).accepts_bare_audience = false;
        self
    }

    /// Also accepts tokens whose `kid` is this key of their issuer, such as `atproto_label`. By
    /// default only `atproto` is accepted. [`Caller::key`] tells them apart.
    pub fn accept_key(mut self, id: &str) -> Self {
        Arc::make_mut(&mut self.0).keys.push(fragment(id));
        self
    }

    /// Accepts each token only once, by its `jti`. By default a token is good until it expires, as
    /// on Bluesky's services.
    ///
    /// Tokens are remembered in this process until they expire, so one must then have a `jti` and
    /// last no more than an hour. While a million are remembered, a new one gets a 503.
    pub fn single_use(mut self) -> Self {
        Arc::make_mut(&mut self.0).used.get_or_insert_default();
        self
    }

    /// Checks a token for a call of `method`, as the [`Caller`] extractor does. Use this for a token
    /// that comes some other way than in `Authorization`.
    ///
    /// # Errors
    /// A 401, with the name that Bluesky's services give the fault, such as `JwtExpired`. Under
    /// [`single_use`](Self::single_use), a 503 while the memory of tokens is full. A 500 if the
    /// settings accept no audience at all.
    pub async fn verify(&self, token: &str, method: &Nsid) -> Result<Caller, Error> {
        let token = Jwt::parse(token)?;
        // Everything that needs no network is checked first.
        token.check_time(now())?;
        let service = self.service_of(&token.audience)?;
        if token.method.as_deref() != Some(method.as_str()) {
            return Err(refusal(
                "BadJwtLexiconMethod",
                format!("the token's `lxm` must be {method}"),
            ));
        }
        if !self.0.keys.contains(&token.key) {
            let accepted = self.0.keys.join(" or #");
            return Err(refusal("BadJwt", format!("the token's `kid` must be #{accepted}")));
        }
        self.check_signature(&token).await?;
        if let Some(used) = &self.0.used {
            used.spend(&token, now())?;
        }
        Ok(Caller { did: token.issuer, service, key: token.key, token_id: token.id })
    }

    /// Checks that a token's audience is this service, and gives the audience's fragment if it has
    /// one.
    fn service_of(&self, audience: &str) -> Result<Option<String>, Error> {
        let AuthSettings { did, services, accepts_bare_audience, .. } = &*self.0;
        if *accepts_bare_audience && audience == did.as_str() {
            return Ok(None);
        }
        let in_full = |service: &Service| format!("{did}#{}", service.fragment);
        if let Some(service) = services.iter().find(|service| in_full(service) == audience) {
            return Ok(Some(service.fragment.clone()));
        }
        let mut accepted: Vec<_> = services.iter().map(in_full).collect();
        if *accepts_bare_audience {
            accepted.push(did.to_string());
        }
        if accepted.is_empty() {
            return Err(Error::internal("`refuse_bare_audience` needs a `service` to accept"));
        }
        let why = format!("the token's `aud` must be {}", accepted.join(" or "));
        Err(refusal("BadJwtAudience", why))
    }

    async fn check_signature(&self, token: &Jwt<'_>) -> Result<(), Error> {
        let is_signer = |document: &DidDocument| {
            let key = key::find(document, &token.key)?;
            key.verify(token.curve, token.signed.as_bytes(), &token.signature)
        };
        match self.0.resolver.check_document(&token.issuer, is_signer).await {
            Ok(verdict) => verdict.map_err(|why| refusal("BadJwtSignature", why)),
            Err(cause) => {
                // The cause would tell a stranger what this host can reach, so it is only logged.
                tracing::info!(%cause, "refusing a service token");
                Err(refusal("BadJwtIss", "the DID document of the token's `iss` cannot be fetched"))
            }
        }
    }
}

fn fragment(id: &str) -> String {
    id.strip_prefix('#').unwrap_or(id).to_owned()
}

/// The seconds since 1970, as a token counts them.
fn now() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}

fn refusal(name: &str, why: impl Into<String>) -> Error {
    Error::new(StatusCode::UNAUTHORIZED, name).message(why)
}
