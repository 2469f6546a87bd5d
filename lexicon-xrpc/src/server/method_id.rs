//! Which method a request is for, before it has been checked.

use axum::extract::{FromRequestParts, OptionalFromRequestParts};
use http::request::Parts;
use lexicon_types::Nsid;

use super::Error;

/// An extractor of the NSID of the method that a request is for, such as a service token's `lxm`
/// must name. It works in a handler, in another extractor, and in middleware.
///
/// Middleware runs before the route is known, so there it goes by the path, and finds none for a
/// method that Flexicon mounts outside `/xrpc/`. Take `Option<MethodId>` to let other paths by.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct MethodId(pub Nsid);

impl MethodId {
    pub(super) fn find(parts: &Parts) -> Option<Self> {
        let by_path = || parts.uri.path().rsplit_once("/xrpc/")?.1.parse().ok().map(MethodId);
        parts.extensions.get().cloned().or_else(by_path)
    }
}

impl<S: Sync> FromRequestParts<S> for MethodId {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Error> {
        MethodId::find(parts)
            .ok_or_else(|| Error::invalid_request("this path names no XRPC method"))
    }
}

impl<S: Sync> OptionalFromRequestParts<S> for MethodId {
    type Rejection = std::convert::Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Option<Self>, Self::Rejection> {
        Ok(MethodId::find(parts))
    }
}
