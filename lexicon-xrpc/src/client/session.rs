//! Logging in with a password, and keeping the session alive.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use futures_util::future::BoxFuture;
use http::HeaderValue;
use http::header::AUTHORIZATION;
use lexicon_types::{Did, Extra, Handle, Lexicon, Object, Uri};
use reqwest::{Response, Url};

use super::call::Outgoing;
use super::{Client, Error, PROXY, SetupError, net};

/// A login, to save and later [`resume`](Client::resume). It has `to_json`, `from_json` and serde's
/// traits. Keep it as you would the password; its `Debug` output has no token.
#[derive(Clone, PartialEq, Eq, Lexicon)]
#[non_exhaustive]
pub struct Session {
    /// The account.
    pub did: Did,
    /// The account's handle.
    pub handle: Handle,
    /// The origin that calls go to.
    pub pds: Uri,
    /// The token that calls carry.
    pub access_jwt: String,
    /// The token that gets new ones. Each refresh replaces it.
    pub refresh_jwt: String,
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut session = f.debug_struct("Session");
        session.field("did", &self.did).field("handle", &self.handle).field("pds", &self.pds);
        session.finish_non_exhaustive()
    }
}

super::error::error_names! {
    /// The errors that a login declares. A wrong password is the undeclared
    /// `AuthenticationRequired`.
    LoginError {
        /// The account has been taken down.
        AccountTakedown,
        /// The account's main password needs the code that has now been sent by e-mail, for
        /// [`Client::login_with_code`]. An app password does not.
        AuthFactorTokenRequired,
    }
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.server.createSession", procedure, input = Credentials, output = Tokens)]
struct CreateSession;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.server.refreshSession", procedure, output = Tokens)]
struct RefreshSession;

#[derive(Lexicon)]
struct Credentials {
    identifier: String,
    password: String,
    auth_factor_token: Option<String>,
}

#[derive(Lexicon)]
struct Tokens {
    did: Did,
    handle: Handle,
    access_jwt: String,
    refresh_jwt: String,
    did_doc: Option<Object>,
    #[lexicon(extra)]
    extra: Extra,
}

pub(super) type SessionSaver = Arc<dyn Fn(&Session) + Send + Sync>;

/// A session in the form that a request takes.
struct Grant {
    session: Session,
    origin: Url,
    token: HeaderValue,
}

impl Grant {
    fn new(session: Session) -> Result<Self, String> {
        let origin = net::origin(session.pds.as_str())?;
        let token = bearer(&session.access_jwt)?;
        Ok(Grant { session, origin, token })
    }

    /// The session that `issuer` has granted, at the PDS that the account's document names.
    fn issued(tokens: Tokens, issuer: &Url) -> Result<Self, Error> {
        let Tokens { did, handle, access_jwt, refresh_jwt, did_doc, .. } = tokens;
        let document = serde_json::to_value(did_doc).unwrap_or_default();
        let is_own_document = document["id"] == did.as_str();
        let named = if is_own_document { net::pds_in(did.as_str(), &document) } else { None };
        let unusable = |why| Error::permanent(format_args!("the session cannot be used: {why}"));
        let pds = named.map_or_else(|| Ok(issuer.clone()), net::origin).map_err(unusable)?;
        if issuer.scheme() == "https" && pds.scheme() == "http" {
            return Err(unusable(format!("its PDS, {pds}, would get the tokens without TLS")));
        }
        let pds = pds.origin().ascii_serialization().parse().map_err(Error::permanent)?;
        Grant::new(Session { did, handle, pds, access_jwt, refresh_jwt }).map_err(unusable)
    }
}

fn bearer(token: &str) -> Result<HeaderValue, String> {
    let value = HeaderValue::try_from(format!("Bearer {token}"));
    let mut value = value.map_err(|_| "a token has a character that no header can hold")?;
    value.set_sensitive(true);
    Ok(value)
}

/// The login that the clones of a client share.
pub(super) struct Login {
    state: Mutex<LoginState>,
    /// Locked during a refresh, so that only one runs at a time.
    refresh_lock: Arc<tokio::sync::Mutex<()>>,
}

struct LoginState {
    grant: Arc<Grant>,
    /// How many refreshes have ended.
    refreshes: u64,
    /// Why the last refresh failed, if it did.
    failure: Option<Error>,
    saver: Option<SessionSaver>,
}

impl Login {
    fn state(&self) -> MutexGuard<'_, LoginState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Refreshes the session, unless another call has done so since there had been `seen`
    /// refreshes. Either way, it gives the outcome of the latest refresh.
    async fn refreshed(self: &Arc<Self>, client: &Client, seen: u64) -> Result<Arc<Grant>, Error> {
        let refresh_lock = self.refresh_lock.clone().lock_owned().await;
        if self.state().refreshes == seen {
            let refresh = self.clone().refresh(client.clone());
            // The old token is spent once it is sent. So the refresh is a task of its own, which
            // stores the new token even if this call is cancelled.
            let task = tokio::spawn(async move {
                refresh.await;
                drop(refresh_lock);
            });
            task.await.map_err(Error::permanent)?;
        }
        let state = self.state();
        match &state.failure {
            Some(error) => Err(error.copy()),
            None => Ok(state.grant.clone()),
        }
    }

    fn refresh(self: Arc<Self>, client: Client) -> BoxFuture<'static, ()> {
        Box::pin(async move {
            let old = self.state().grant.clone();
            let outcome = client.renew(&old).await.map(Arc::new);
            let mut state = self.state();
            state.refreshes += 1;
            let grant = match outcome {
                Ok(grant) => grant,
                Err(error) => {
                    state.failure = Some(error);
                    return;
                }
            };
            state.failure = None;
            state.grant = grant.clone();
            let saver = state.saver.clone();
            // The saver may read the session, which takes the same lock.
            drop(state);
            if let Some(save) = saver {
                save(&grant.session);
            }
        })
    }
}

impl Client {
    /// Logs in with a handle, a DID or an e-mail address, and an app password.
    ///
    /// The client that it gives calls the account's own PDS. When its token expires it refreshes,
    /// once for all the calls that are under way, and sends them again.
    ///
    /// # Errors
    /// If the service refuses, or the call fails.
    pub async fn login(
        &self,
        identifier: impl AsRef<str>,
        password: impl AsRef<str>,
    ) -> Result<Client, Error<LoginError>> {
        self.create_session(identifier.as_ref(), password.as_ref(), None).await
    }

    /// As [`login`](Self::login), with the code that the service sent by e-mail when it answered
    /// [`LoginError::AuthFactorTokenRequired`].
    ///
    /// # Errors
    /// If the service refuses, or the call fails.
    pub async fn login_with_code(
        &self,
        identifier: impl AsRef<str>,
        password: impl AsRef<str>,
        code: impl AsRef<str>,
    ) -> Result<Client, Error<LoginError>> {
        self.create_session(identifier.as_ref(), password.as_ref(), Some(code.as_ref().trim()))
            .await
    }

    async fn create_session(
        &self,
        identifier: &str,
        password: &str,
        code: Option<&str>,
    ) -> Result<Client, Error<LoginError>> {
        let credentials = Credentials {
            identifier: identifier.trim_start_matches('@').to_owned(),
            password: password.to_owned(),
            auth_factor_token: code.map(str::to_owned),
        };
        let tokens = self.anonymous().send::<CreateSession>(credentials).await;
        let grant = tokens.and_then(|tokens| Grant::issued(tokens, &self.service));
        let grant = grant.map_err(Error::typed)?;
        if let Some(save) = &self.saver {
            save(&grant.session);
        }
        Ok(self.granted(grant))
    }

    /// A client that goes on with a saved login, at its PDS. Nothing is sent yet.
    ///
    /// # Errors
    /// If the session's `pds` is not an origin, or its token cannot be a header.
    pub fn resume(&self, session: Session) -> Result<Client, SetupError> {
        Ok(self.granted(Grant::new(session).map_err(SetupError)?))
    }

    /// The account that this client has [logged in](Self::login) to.
    pub fn did(&self) -> Option<Did> {
        self.session().map(|session| session.did)
    }

    /// The login as it is now, if this client has one.
    pub fn session(&self) -> Option<Session> {
        Some(self.login.as_ref()?.state().grant.session.clone())
    }

    /// Calls `save` with each new session: after a login, and after every refresh by any clone. A
    /// refresh spends the old tokens, so a session that was saved only once stops working.
    pub fn on_session(mut self, save: impl Fn(&Session) + Send + Sync + 'static) -> Self {
        self.saver = Some(Arc::new(save));
        if let Some(login) = &self.login {
            login.state().saver = self.saver.clone();
        }
        self
    }

    /// A client with the same settings, and this login.
    fn granted(&self, grant: Grant) -> Client {
        let grant = Arc::new(grant);
        let saver = self.saver.clone();
        let mut client = Client { service: grant.origin.clone(), ..self.clone() };
        let state = Mutex::new(LoginState { grant, refreshes: 0, failure: None, saver });
        client.login = Some(Arc::new(Login { state, refresh_lock: Arc::default() }));
        client.headers.remove(AUTHORIZATION);
        client
    }

    /// A client with no login and no `atproto-proxy`, for the calls that create or refresh a
    /// session.
    fn anonymous(&self) -> Client {
        let mut client = Client { login: None, ..self.clone() };
        client.headers.remove(AUTHORIZATION);
        client.headers.remove(PROXY);
        client
    }

    async fn renew(&self, old: &Grant) -> Result<Grant, Error> {
        let token = bearer(&old.session.refresh_jwt).map_err(Error::permanent)?;
        let client = Client { service: old.origin.clone(), ..self.anonymous() };
        let tokens = client.header(AUTHORIZATION, token).send::<RefreshSession>(()).await;
        let tokens =
            tokens.map_err(|error| error.explained("the session could not be refreshed"))?;
        if tokens.did != old.session.did {
            return Err(Error::permanent(format_args!(
                "the refresh gave a session of {}",
                tokens.did
            )));
        }
        Grant::issued(tokens, &old.origin)
    }

    /// Sends a request with the login's token. A request that is refused for its token has not run,
    /// so after a refresh even a procedure is sent again.
    pub(super) async fn authorized(&self, request: &Outgoing<'_>) -> Result<Response, Error> {
        let login = match &self.login {
            Some(login) if !self.headers.contains_key(AUTHORIZATION) => login,
            _ => return self.follow(request, &self.service, None).await,
        };
        let (grant, seen) = {
            let state = login.state();
            (state.grant.clone(), state.refreshes)
        };
        let refusal = match self.follow(request, &grant.origin, Some(&grant.token)).await {
            Err(error) if is_expired(&error) || status(&error) == Some(401) => error,
            outcome => return outcome,
        };
        match login.refreshed(self, seen).await {
            Ok(grant) => self.follow(request, &grant.origin, Some(&grant.token)).await,
            // The 401 may have had another cause than the token, so it is what the caller sees.
            Err(error) if !is_expired(&refusal) && matches!(status(&error), Some(400 | 401)) => {
                Err(refusal.explained("the session could not be refreshed; log in again"))
            }
            Err(error) => Err(error),
        }
    }
}

fn is_expired(error: &Error) -> bool {
    error.name() == Some("ExpiredToken")
}

fn status(error: &Error) -> Option<u16> {
    error.failure().map(|failure| failure.status.as_u16())
}
