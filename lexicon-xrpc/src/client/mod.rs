//! Calling a service. What is sent is validated; what is received is read tolerantly.
//!
//! Needs the feature `client`. Start at [`Client`].

#[cfg(feature = "atrium")]
mod atrium;
mod call;
mod error;
mod finished;
mod http_transport;
pub(crate) mod net;
mod pages;
mod rate_limit;
mod redirect;
mod reply;
mod repo;
pub(crate) mod retry;
mod secret;
mod session;
#[cfg(feature = "subscribe")]
mod stream;
mod transport;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use http::{HeaderMap, HeaderName, HeaderValue};
use lexicon_types::{Did, Mode, ReadOptions};
use reqwest::Url;

#[cfg(feature = "resolve")]
pub(crate) use self::error::Permanent;
pub use self::error::{Error, Failure, SetupError};
pub use self::http_transport::Http;
pub use self::pages::Pages;
pub use self::rate_limit::RateLimit;
#[cfg(feature = "resolve")]
pub(crate) use self::repo::Address;
#[cfg(feature = "events")]
pub use self::repo::Download;
#[cfg(feature = "spaces")]
pub use self::repo::space::{
    ManagedPolicy, MemberPolicy, SpaceError, SpacePolicy, SpaceRecords, SpaceRepo, SpaceWrites,
    Spaces,
};
pub use self::repo::{Applied, Records, Repo, RepoError, Stored, Writes};
use self::session::{Login, SessionSaver};
pub use self::session::{LoginError, Session};
#[cfg(feature = "subscribe")]
pub use self::stream::{Backoff, Channel, Events};
#[cfg(feature = "events")]
pub use self::stream::{RecordEvents, TapEvents};
use self::transport::AnyTransport;
pub use self::transport::{Transport, TransportError};

const PROXY: HeaderName = HeaderName::from_static("atproto-proxy");
const DEFAULT_MAX_BYTES: usize = 16 << 20;

/// A client of one service. Clones share their connections and their login, so it is cheap to clone a
/// client and give the clone other headers.
///
/// ```
/// use lexicon_types::prelude::*;
/// use lexicon_xrpc::client::{Client, Error};
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.rate", procedure, input = Rating, output = Rating)]
/// struct Rate;
///
/// #[derive(Debug, Lexicon)]
/// struct Rating {
///     #[lexicon(maximum = 5)]
///     stars: i64,
/// }
///
/// #[tokio::main(flavor = "current_thread")]
/// async fn main() -> Result<(), Box<dyn std::error::Error>> {
///     // A service that answers with what it was sent.
///     let routes = axum::Router::new().fallback(async |body: String| body);
///     let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
///     let origin = format!("http://{}", listener.local_addr()?);
///     tokio::spawn(axum::serve(listener, routes).into_future());
///
///     let client = Client::new(&origin)?;
///     assert_eq!(client.send::<Rate>(Rating { stars: 4 }).await?.stars, 4);
///
///     // Input that breaks the schema is never sent.
///     let refused = client.send::<Rate>(Rating { stars: 6 }).await;
///     assert!(matches!(refused, Err(Error::InvalidRequest(_))));
///     Ok(())
/// }
/// ```
///
/// | To | Call |
/// |---|---|
/// | Call a method | [`query`](Self::query), [`send`](Self::send), [`call`](Self::call) |
/// | Get every page of a query | [`pages`](Self::pages) |
/// | Act as an account | [`login`](Self::login), [`resume`](Self::resume) |
/// | Read and write records | [`repo`](Self::repo), [`get`](Self::get), [`delete`](Self::delete) |
///
/// # Panics
/// Calls panic outside a Tokio runtime that has its timers and I/O enabled.
#[derive(Clone)]
#[must_use]
pub struct Client {
    http: Http,
    /// The transport that sends calls to the service, in place of `http`.
    transport: Option<Arc<dyn AnyTransport>>,
    service: Url,
    login: Option<Arc<Login>>,
    saver: Option<SessionSaver>,
    headers: HeaderMap,
    timeout: Duration,
    max_bytes: usize,
    /// The limit on a message of a record stream.
    #[cfg(feature = "subscribe")]
    max_event_bytes: usize,
    max_redirects: usize,
    max_retries: u32,
    options: ReadOptions,
    #[cfg(feature = "subscribe")]
    backoff: Backoff,
    #[cfg(feature = "subscribe")]
    subprotocol: Option<lexicon_types::xrpc::Subprotocol>,
    #[cfg(feature = "events")]
    filter: lexicon_events::Filter,
    #[cfg(feature = "zstd")]
    compression: stream::Compression,
}

impl Client {
    /// A client of the service at an origin, such as `https://pds.example.com`.
    ///
    /// # Errors
    /// If `service` is not an origin. It cannot have a path, since XRPC paths always start at
    /// `/xrpc/`.
    pub fn new(service: &str) -> Result<Self, SetupError> {
        let client = Client::at(net::origin(service).map_err(SetupError)?, Http::new());
        client.http.client()?;
        Ok(client)
    }

    /// As [`new`](Self::new), with your own HTTP settings, such as a proxy or a user agent.
    ///
    /// Two of the builder's settings are replaced. Its redirect policy is turned off, since this
    /// client follows redirects itself, and it speaks HTTP/1, since HTTP/2 cannot open a WebSocket.
    ///
    /// ```
    /// use lexicon_xrpc::client::Client;
    ///
    /// let builder = lexicon_xrpc::reqwest::Client::builder().user_agent("my-app");
    /// let client = Client::with_builder("https://pds.example.com", builder)?;
    /// # Ok::<(), lexicon_xrpc::client::SetupError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`new`](Self::new), or if reqwest refuses the settings.
    pub fn with_builder(
        service: &str,
        builder: reqwest::ClientBuilder,
    ) -> Result<Self, SetupError> {
        Ok(Client::at(net::origin(service).map_err(SetupError)?, Http::with_builder(builder)?))
    }

    /// As [`new`](Self::new), with a `reqwest::Client` that is already built. Prefer
    /// [`with_builder`](Self::with_builder).
    ///
    /// reqwest follows a 303, and a procedure's 301 and 302, by itself, and would take headers to
    /// another host. So unless the HTTP client's policy is `Policy::none()`, a request with a
    /// login, a password or a header of yours fails on those redirects.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_http(service: &str, http: reqwest::Client) -> Result<Self, SetupError> {
        let mut client = Client::at(net::origin(service).map_err(SetupError)?, http.into());
        client.max_redirects = client.http.own_redirect_limit().unwrap_or(client.max_redirects);
        Ok(client)
    }

    /// As [`new`](Self::new), but every call to the service is sent by `transport`.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_transport(service: &str, transport: impl Transport) -> Result<Self, SetupError> {
        let client = Client::at(net::origin(service).map_err(SetupError)?, Http::new());
        Ok(Client { transport: Some(Arc::new(transport)), ..client })
    }

    fn at(service: Url, http: Http) -> Self {
        Client {
            http,
            transport: None,
            service,
            login: None,
            saver: None,
            headers: HeaderMap::new(),
            timeout: Duration::from_secs(30),
            max_bytes: DEFAULT_MAX_BYTES,
            // A record can be many times larger as JSON. This is what Jetstream's own client allows.
            #[cfg(feature = "subscribe")]
            max_event_bytes: 32 << 20,
            max_redirects: 10,
            max_retries: retry::DEFAULT_RETRIES,
            options: Mode::Tolerant.into(),
            #[cfg(feature = "subscribe")]
            backoff: Backoff::new(),
            #[cfg(feature = "subscribe")]
            subprotocol: None,
            #[cfg(feature = "events")]
            filter: lexicon_events::Filter::new(),
            #[cfg(feature = "zstd")]
            compression: stream::Compression::Off,
        }
    }

    /// Sends a header with every request to the service, in place of any earlier one of that name.
    /// The header is not sent after a redirect to another origin. An `Authorization` header is sent
    /// in place of the login's token.
    pub fn header(mut self, name: HeaderName, mut value: HeaderValue) -> Self {
        // A sensitive value is left out of `Debug` output.
        value.set_sensitive(value.is_sensitive() || name == http::header::AUTHORIZATION);
        self.headers.insert(name, value);
        self
    }

    /// A client whose calls the PDS passes on to another service, by `atproto-proxy`. `service` is
    /// the id of an entry in that DID's document, such as `bsky_appview`.
    pub fn proxy(&self, did: &Did, service: &str) -> Self {
        let escape = |byte: u8| match byte {
            b'!'..=b'~' => char::from(byte).to_string(),
            _ => format!("%{byte:02X}"),
        };
        let service: String = service.trim_start_matches('#').bytes().map(escape).collect();
        let value = format!("{did}#{service}").try_into();
        self.clone().header(PROXY, value.expect("it has only visible ASCII"))
    }

    /// Sets how long a call may take, with its retries, to the end of its response. The
    /// default is 30 seconds.
    ///
    /// An event stream that is silent for this long is pinged, and after as long again is reopened.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// Sets the size of the largest response body or frame. The default is 16 MiB, and 32 MiB for a
    /// message of a record stream. Such a stream reports a message that is over its limit, and
    /// continues with the next.
    pub fn max_response_bytes(mut self, bytes: usize) -> Self {
        self.max_bytes = bytes;
        #[cfg(feature = "subscribe")]
        {
            self.max_event_bytes = bytes;
        }
        self
    }

    /// Sets how replies are read. The default is [`Mode::Tolerant`], and each fault that is
    /// tolerated is logged with `tracing`.
    ///
    /// The limits in `options` apply to everything that is read, but the mode does not. The messages
    /// of a subscription or a channel are read with [`Mode::Lenient`], since a bad message does not
    /// affect the others. A record, from a repository or a stream of records, is read in your mode,
    /// except that `Tolerant` becomes [`Mode::Checked`].
    ///
    /// A `max_bytes` other than the default is taken as
    /// [`max_response_bytes`](Self::max_response_bytes).
    pub fn read_options(mut self, options: impl Into<ReadOptions>) -> Self {
        self.options = options.into();
        if self.options.__max_bytes() != ReadOptions::new().__max_bytes() {
            let bytes = self.options.__max_bytes();
            return self.max_response_bytes(bytes);
        }
        self
    }

    /// Sets how many redirects a request follows. The default is 10. If the HTTP client given to
    /// [`with_http`](Self::with_http) has a redirect policy of your own, the default is `n` for
    /// `Policy::limited(n)`, and 0 for any other policy.
    ///
    /// A procedure follows only 307 and 308. Once the origin has changed, no header of yours is
    /// sent. A login, a refresh or any other procedure with a password never leaves the origin.
    pub fn max_redirects(mut self, redirects: usize) -> Self {
        self.max_redirects = redirects;
        self
    }

    /// Sets how many times a query is sent again after a 429, a 502 to 504 or a failed connection.
    /// The default is 3. A procedure is never sent again, since it may have run.
    pub fn max_retries(mut self, retries: u32) -> Self {
        self.max_retries = retries;
        self
    }

    fn reply_options(&self) -> ReadOptions {
        self.options.max_bytes(self.max_bytes)
    }

    /// The options for reading a record. A record is valid or invalid as a whole, so it is never
    /// read tolerantly.
    fn record_options(&self) -> ReadOptions {
        match self.options.__mode() {
            Mode::Tolerant => self.reply_options().mode(Mode::Checked),
            _ => self.reply_options(),
        }
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client")
            .field("service", &self.service.as_str())
            .field("session", &self.session())
            .field("headers", &self.headers)
            .field("timeout", &self.timeout)
            .field("options", &self.reply_options())
            .finish_non_exhaustive()
    }
}
