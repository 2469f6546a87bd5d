//! The document of a service's own `did:web`.

use axum::Router;
use axum::routing::get;
use http::header::{ACCESS_CONTROL_ALLOW_ORIGIN, CONTENT_TYPE};
use serde_json::json;

use super::{AuthSettings, Service, ServiceAuth};
use crate::client::SetupError;
use crate::resolve::web_origin;

impl ServiceAuth {
    /// The route `/.well-known/did.json`, to [`merge`](Router::merge) into yours. The document lists
    /// each [`service`](Self::service), at the host that the DID names.
    ///
    /// # Errors
    /// If the service's DID is not a `did:web` that atproto allows.
    pub fn did_json<S: Clone + Send + Sync + 'static>(&self) -> Result<Router<S>, SetupError> {
        let AuthSettings { did, services, .. } = &*self.0;
        let refused = |why: &str| SetupError(format!("cannot serve the document of {did}: {why}"));
        if did.method() != "web" {
            return Err(refused("only a `did:web` has a `did.json`"));
        }
        let allow_localhost = true;
        let origin = web_origin(did.identifier(), allow_localhost).map_err(|why| refused(&why))?;
        let entry = |service: &Service| {
            let id = format!("#{}", service.fragment);
            json!({ "id": id, "type": service.kind, "serviceEndpoint": origin })
        };
        let document = json!({
            "@context": ["https://www.w3.org/ns/did/v1"],
            "id": did.as_str(),
            "service": services.iter().map(entry).collect::<Vec<_>>(),
        });
        // Apps in a browser resolve DIDs too.
        let headers = [(CONTENT_TYPE, "application/json"), (ACCESS_CONTROL_ALLOW_ORIGIN, "*")];
        Ok(Router::new().route("/.well-known/did.json", get((headers, document.to_string()))))
    }
}
