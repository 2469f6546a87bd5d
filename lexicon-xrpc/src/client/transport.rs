//! The trait through which a caller can sign requests, or send them in another way.

use futures_util::future::BoxFuture;
use http::{Request, Response};

/// Why a transport could not get an answer. An answer is never such an error, whatever its status.
pub type TransportError = Box<dyn std::error::Error + Send + Sync>;

/// What sends a [`Client`](super::Client)'s calls. Wrap [`Http`](super::Http) to sign them:
///
/// ```
/// use lexicon_xrpc::client::{Client, Http, Transport, TransportError};
/// use lexicon_xrpc::http::{Request, Response};
///
/// struct Signed(Http);
///
/// impl Transport for Signed {
///     async fn send(&self, mut request: Request<Vec<u8>>) -> Result<Response<Vec<u8>>, TransportError> {
///         let proof = format!("{} {}", request.method(), request.uri().path());
///         request.headers_mut().insert("x-proof", proof.parse()?);
///         self.0.send(request).await // `request.clone()` can be sent again
///     }
/// }
///
/// let client = Client::with_transport("https://pds.example.com", Signed(Http::new()))?;
/// # Ok::<(), lexicon_xrpc::client::SetupError>(())
/// ```
///
/// The client keeps the time limit, retries queries and follows redirects. A transport never gets a
/// request that a redirect has taken to another origin, nor one for a WebSocket or a repository's
/// download: those go by plain HTTP.
pub trait Transport: Send + Sync + 'static {
    /// Sends one request, whose URI is absolute, and gives the whole response.
    fn send(
        &self,
        request: Request<Vec<u8>>,
    ) -> impl Future<Output = Result<Response<Vec<u8>>, TransportError>> + Send;
}

impl<T: Transport> Transport for std::sync::Arc<T> {
    async fn send(&self, request: Request<Vec<u8>>) -> Result<Response<Vec<u8>>, TransportError> {
        T::send(self, request).await
    }
}

/// A [`Transport`] that can be a trait object.
pub(super) trait AnyTransport: Send + Sync {
    fn send_boxed(
        &self,
        request: Request<Vec<u8>>,
    ) -> BoxFuture<'_, Result<Response<Vec<u8>>, TransportError>>;
}

impl<T: Transport> AnyTransport for T {
    fn send_boxed(
        &self,
        request: Request<Vec<u8>>,
    ) -> BoxFuture<'_, Result<Response<Vec<u8>>, TransportError>> {
        Box::pin(self.send(request))
    }
}
