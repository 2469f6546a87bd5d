//! Serving methods on an axum [`Router`].
//!
//! A handler is an async function. It takes up to eight of axum's extractors, then a [`Request`]
//! that names its method, and returns the method's output or an [`Error`]. [`RouterExt`] has an
//! example.
//!
//! Needs the feature `server`.

#[cfg(feature = "service-auth")]
mod auth;
mod call;
mod error;
mod handler;
#[cfg(feature = "subscribe")]
mod incoming;
mod message;
mod method_id;
#[cfg(feature = "subscribe")]
mod stream;

use axum::Router;
use axum::routing::{MethodFilter, MethodRouter, any, on};
use http::{StatusCode, Uri};
use lexicon_types::xrpc::{Call, Method};
use lexicon_types::{Codec, Mode};

#[cfg(feature = "service-auth")]
pub use self::auth::{Caller, ServiceAuth};
pub use self::call::Request;
pub use self::error::Error;
pub use self::handler::Handler;
#[cfg(feature = "subscribe")]
pub use self::incoming::Incoming;
pub use self::message::IntoMessage;
pub use self::method_id::MethodId;
#[cfg(feature = "subscribe")]
pub use self::stream::{Messages, Subscribe};
use crate::Response;

/// XRPC routes for a [`Router`].
///
/// ```
/// use std::sync::Arc;
/// use std::sync::atomic::{AtomicI64, Ordering};
///
/// use axum::Router;
/// use axum::extract::State;
/// use lexicon_types::prelude::*;
/// use lexicon_xrpc::client::Client;
/// use lexicon_xrpc::server::{Error, Request, RouterExt};
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.add", procedure, input = Amount)]
/// struct Add;
///
/// #[derive(Lexicon)]
/// struct Amount {
///     #[lexicon(minimum = 1)]
///     value: i64,
/// }
///
/// // The input has been validated by the time that this runs.
/// async fn add(State(total): State<Arc<AtomicI64>>, request: Request<Add>) -> Result<(), Error> {
///     total.fetch_add(request.input.value, Ordering::SeqCst);
///     Ok(())
/// }
///
/// #[tokio::main(flavor = "current_thread")]
/// async fn main() -> Result<(), Box<dyn std::error::Error>> {
///     let total = Arc::new(AtomicI64::new(0));
///     let routes: Router = Router::new().xrpc(add).xrpc_fallback().with_state(total.clone());
///     let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
///     let origin = format!("http://{}", listener.local_addr()?);
///     tokio::spawn(axum::serve(listener, routes).into_future());
///
///     Client::new(&origin)?.send::<Add>(Amount { value: 3 }).await?;
///     assert_eq!(total.load(Ordering::SeqCst), 3);
///     Ok(())
/// }
/// ```
///
/// | [`Mode`] | A broken limit | An unknown field in a request |
/// |---|---|---|
/// | `Lenient`, `Tolerant` | logged with `tracing` | kept |
/// | `Checked`, the default | refused | kept |
/// | `Strict` | refused | refused |
///
/// The largest body is set by axum's [`DefaultBodyLimit`](axum::extract::DefaultBodyLimit).
/// One that needs more than 512 MiB of memory to read is refused as too large.
///
/// # Panics
/// If a method is added twice, as [`Router::route`] does.
pub trait RouterExt<S>: Sized + sealed::Sealed {
    /// Serves the query or procedure that the handler's last argument names.
    #[must_use]
    fn xrpc<M: Call, T: Send + 'static, H>(self, handler: H) -> Self
    where
        H: Handler<Request<M>, T, S, Output: Into<Response<M::Output>>>,
    {
        self.xrpc_with(Mode::Checked, handler)
    }

    /// As [`xrpc`](Self::xrpc), in another mode.
    #[must_use]
    fn xrpc_with<M: Call, T: Send + 'static, H>(self, mode: Mode, handler: H) -> Self
    where
        H: Handler<Request<M>, T, S, Output: Into<Response<M::Output>>>;

    /// Serves the subscription that the handler's last argument, a [`Subscribe`], names.
    ///
    /// Needs the feature `subscribe`.
    #[cfg(feature = "subscribe")]
    #[must_use]
    fn xrpc_stream<M, T: Send + 'static, H>(self, handler: H) -> Self
    where
        M: lexicon_types::xrpc::Subscription,
        H: Handler<Subscribe<M>, T, S, Output = Messages<M>>,
    {
        self.xrpc_stream_with(Mode::Checked, handler)
    }

    /// As [`xrpc_stream`](Self::xrpc_stream), in another mode.
    #[cfg(feature = "subscribe")]
    #[must_use]
    fn xrpc_stream_with<M, T: Send + 'static, H>(self, mode: Mode, handler: H) -> Self
    where
        M: lexicon_types::xrpc::Subscription,
        H: Handler<Subscribe<M>, T, S, Output = Messages<M>>;

    /// Answers every other path under `/xrpc/` with an XRPC error. Other paths are left alone.
    #[must_use]
    fn xrpc_fallback(self) -> Self;
}

mod sealed {
    pub trait Sealed {}
    impl<S> Sealed for axum::Router<S> {}
}

impl<S: Clone + Send + Sync + 'static> RouterExt<S> for Router<S> {
    fn xrpc_with<M: Call, T: Send + 'static, H>(self, mode: Mode, handler: H) -> Self
    where
        H: Handler<Request<M>, T, S, Output: Into<Response<M::Output>>>,
    {
        let verb = M::VERB.parse::<http::Method>().ok().and_then(|verb| verb.try_into().ok());
        let route = on(verb.unwrap_or(MethodFilter::POST), move |state, request| {
            call::serve(handler, mode, state, request)
        });
        self.route(M::PATH, refusing_others::<M, S>(route, M::VERB))
    }

    #[cfg(feature = "subscribe")]
    fn xrpc_stream_with<M, T: Send + 'static, H>(self, mode: Mode, handler: H) -> Self
    where
        M: lexicon_types::xrpc::Subscription,
        H: Handler<Subscribe<M>, T, S, Output = Messages<M>>,
    {
        let route = on(MethodFilter::GET, move |state, request| {
            stream::serve(handler, mode, state, request)
        });
        self.route(M::PATH, refusing_others::<M, S>(route, "GET"))
    }

    fn xrpc_fallback(self) -> Self {
        self.route("/xrpc/{*method}", any(unknown_method))
    }
}

/// Makes a route answer every other verb with an XRPC error. A path can have only one fallback, so
/// a Flexicon method, which may share its path, is left with axum's bare 405.
fn refusing_others<M: Method, S: Clone + Send + Sync + 'static>(
    route: MethodRouter<S>,
    verb: &'static str,
) -> MethodRouter<S> {
    let wrong_verb = async move |found: http::Method| {
        Error::invalid_request(format!("{} is called with {verb}, not {found}", M::NSID))
            .status(StatusCode::METHOD_NOT_ALLOWED)
    };
    if M::__OWNS_PATH { route.fallback(wrong_verb) } else { route }
}

async fn unknown_method(uri: Uri, headers: http::HeaderMap) -> Error {
    // The specification has 404 for an endpoint that is not supported, but 501 for such a stream.
    let error = match headers.get(http::header::UPGRADE) {
        Some(protocol) if protocol.as_bytes().eq_ignore_ascii_case(b"websocket") => {
            Error::for_status(StatusCode::NOT_IMPLEMENTED)
        }
        _ => Error::new(StatusCode::NOT_FOUND, "XRPCNotSupported"),
    };
    error.message(format!("this service has no method at {}", uri.path()))
}

fn read_params<M: Method>(uri: &Uri, mode: Mode) -> Result<M::Params, Error> {
    let params =
        lexicon_types::__private::read_params::<M::Params>(uri.query().unwrap_or_default(), mode);
    let params = params.map_err(|error| Error::invalid_part("parameters", &error))?;
    log_tolerated::<M>(mode, "parameters", || params.violations());
    Ok(params)
}

/// Logs what the lenient mode lets through: one line for a value, however much is wrong with it.
fn log_tolerated<M: Method>(
    mode: Mode,
    part: &str,
    faults: impl FnOnce() -> Vec<lexicon_types::Error>,
) {
    if mode.__checks_limits() {
        return;
    }
    let faults = faults();
    if let Some(first) = faults.first() {
        let violations = faults.len();
        tracing::warn!(method = M::NSID, part, violations, %first, "allowing a schema violation");
    }
}

/// The mode for what a handler gives. Stored records may have fields that this version of the
/// schema lacks, so strictness is for requests alone.
fn outgoing(mode: Mode) -> Mode {
    if mode == Mode::Strict { Mode::Checked } else { mode }
}
