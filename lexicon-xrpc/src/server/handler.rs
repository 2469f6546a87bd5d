//! Async functions as handlers.

use axum::extract::FromRequestParts;
use axum::response::{IntoResponse, Response};
use http::request::Parts;

use super::Error;

/// An async function of up to eight extractors, `T`, and then a request, `R`. `S` is the router's
/// state. This is implemented for every such function, and is not for implementing by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an XRPC handler",
    note = "a handler is an async function of axum extractors and then `Request<TheMethod>` or \
            `Subscribe<TheMethod>`, that returns `Result<_, lexicon_xrpc::server::Error>`"
)]
pub trait Handler<R, T, S>: Clone + Send + Sync + 'static {
    /// What the function gives when it succeeds.
    type Output;

    #[doc(hidden)]
    fn __extract(parts: &mut Parts, state: &S) -> impl Future<Output = Result<T, Response>> + Send;

    #[doc(hidden)]
    fn __call(
        self,
        found: T,
        request: R,
    ) -> impl Future<Output = Result<Self::Output, Error>> + Send;
}

macro_rules! handler {
    ($($ty:ident $value:ident),*) => {
        impl<F, Fut, O, R, S, $($ty),*> Handler<R, ($($ty,)*), S> for F
        where
            F: FnOnce($($ty,)* R) -> Fut + Clone + Send + Sync + 'static,
            Fut: Future<Output = Result<O, Error>> + Send,
            S: Send + Sync,
            $($ty: FromRequestParts<S> + Send,)*
        {
            type Output = O;

            async fn __extract(_parts: &mut Parts, _state: &S) -> Result<($($ty,)*), Response> {
                $(let $value = $ty::from_request_parts(_parts, _state)
                    .await
                    .map_err(IntoResponse::into_response)?;)*
                Ok(($($value,)*))
            }

            fn __call(
                self,
                ($($value,)*): ($($ty,)*),
                request: R,
            ) -> impl Future<Output = Result<O, Error>> + Send {
                self($($value,)* request)
            }
        }
    };
}

handler!();
handler!(T1 a);
handler!(T1 a, T2 b);
handler!(T1 a, T2 b, T3 c);
handler!(T1 a, T2 b, T3 c, T4 d);
handler!(T1 a, T2 b, T3 c, T4 d, T5 e);
handler!(T1 a, T2 b, T3 c, T4 d, T5 e, T6 f);
handler!(T1 a, T2 b, T3 c, T4 d, T5 e, T6 f, T7 g);
handler!(T1 a, T2 b, T3 c, T4 d, T5 e, T6 f, T7 g, T8 h);
