//! atrium's sessions as the client's transport: a password, and OAuth with DPoP.

use std::collections::BTreeMap;
use std::sync::Arc;

use atrium_api::agent::atp_agent::CredentialSession;
use atrium_api::agent::atp_agent::store::MemorySessionStore;
use atrium_common::store::Store;
use atrium_identity::did::{CommonDidResolver, CommonDidResolverConfig};
use atrium_identity::handle::{AppViewHandleResolver, AppViewHandleResolverConfig};
use atrium_oauth::store::{session, state};
use atrium_oauth::{
    AtprotoLocalhostClientMetadata, AuthorizeOptions, CallbackParams, OAuthClient,
    OAuthClientConfig, OAuthResolverConfig, Scope,
};
use lexicon_types::prelude::*;
use lexicon_types::scope::Scopes;
use lexicon_xrpc::client::{Client, Http, Transport, TransportError};
use lexicon_xrpc::http::{Request, Response};
use lexicon_xrpc::reqwest::Url;
use serde_json::{Value, json};
use support::pds::{ORIGIN, PLC, Pds};

use crate::records::every_call;
use crate::{Note, PASSWORD, account, expired};

#[derive(Clone, Default)]
struct Web(Http);

impl atrium_xrpc::HttpClient for Web {
    async fn send_http(
        &self,
        request: Request<Vec<u8>>,
    ) -> Result<Response<Vec<u8>>, TransportError> {
        self.0.send(request).await
    }
}

impl atrium_xrpc::XrpcClient for Web {
    fn base_uri(&self) -> String {
        ORIGIN.to_owned()
    }
}

#[tokio::test]
async fn a_password_session_is_refreshed_and_makes_every_call() {
    let _pds = Pds::start();
    let (_, did) = account("one.test").await;
    let store = MemorySessionStore::default();
    let session = CredentialSession::new(Web::default(), store.clone());
    let mut tokens = session.login("one.test", PASSWORD).await.unwrap();
    tokens.access_jwt = expired(&tokens.access_jwt);
    store.set((), tokens.clone()).await.unwrap();

    let client = Client::with_session(session);
    every_call(&client, &did).await;
    assert_ne!(store.get(&()).await.unwrap().unwrap().refresh_jwt, tokens.refresh_jwt);

    let proxied =
        client.proxy(&did, "api").send::<crate::CreateAccount>(Object::new().into()).await;
    assert!(proxied.unwrap_err().to_string().contains("clone_with_proxy"));
}

/// Does what a person and a browser do on the PDS's pages, and gives where that leads.
async fn consent(page: &str, did: &Did) -> Url {
    let mut cookies = BTreeMap::<String, String>::new();
    let mut send = async |request: lexicon_xrpc::http::request::Builder, body: String| {
        let jar: Vec<_> = cookies.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let csrf = cookies.get("csrf-token").cloned().unwrap_or_default();
        let request = request.header("cookie", jar.join("; ")).header("x-csrf-token", csrf);
        let response = Http::new().send(request.body(body.into()).unwrap()).await.unwrap();
        for cookie in response.headers().get_all("set-cookie") {
            let (name, value) =
                cookie.to_str().unwrap().split(';').next().unwrap().split_once('=').unwrap();
            cookies.insert(name.into(), value.into());
        }
        assert!(response.status().is_success(), "{}", String::from_utf8_lossy(response.body()));
        response.into_body()
    };
    let visit =
        Request::get(page).header("sec-fetch-site", "none").header("sec-fetch-mode", "navigate");
    send(visit.header("sec-fetch-dest", "document"), String::new()).await;
    let api = |name| {
        let request = Request::post(format!("{ORIGIN}/@atproto/oauth-provider/~api/{name}"));
        let request =
            request.header("sec-fetch-site", "same-origin").header("sec-fetch-mode", "same-origin");
        request
            .header("origin", ORIGIN)
            .header("referer", page)
            .header("content-type", "application/json")
    };
    let person =
        json!({ "username": "one.test", "password": PASSWORD, "remember": true, "locale": "en" });
    send(api("sign-in"), person.to_string()).await;
    let answer: Value =
        serde_json::from_slice(&send(api("consent"), json!({ "did": did }).to_string()).await)
            .unwrap();
    answer["url"].as_str().unwrap().parse().unwrap()
}

#[tokio::test]
async fn an_oauth_session_makes_every_call_with_only_the_scopes_of_its_types() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.other", record, key = "tid")]
    struct Other {}

    let _pds = Pds::start();
    let (_, did) = account("one.test").await;
    let scope = Scopes::new().record::<Note>().to_string();
    let (scopes, web) = (vec![Scope::Unknown(scope)], Arc::new(Web::default()));
    let oauth = OAuthClient::new(OAuthClientConfig {
        client_metadata: AtprotoLocalhostClientMetadata {
            redirect_uris: Some(vec!["http://127.0.0.1/".into()]),
            scopes: Some(scopes.clone()),
        },
        keys: None,
        state_store: state::MemoryStateStore::default(),
        session_store: session::MemorySessionStore::default(),
        resolver: OAuthResolverConfig {
            did_resolver: CommonDidResolver::new(CommonDidResolverConfig {
                plc_directory_url: PLC.into(),
                http_client: web.clone(),
            }),
            handle_resolver: AppViewHandleResolver::new(AppViewHandleResolverConfig {
                service_url: ORIGIN.into(),
                http_client: web,
            }),
            authorization_server_metadata: Default::default(),
            protected_resource_metadata: Default::default(),
        },
        http_client: Web::default(),
    })
    .unwrap();
    let page =
        oauth.authorize(&did, AuthorizeOptions { scopes, ..Default::default() }).await.unwrap();
    let mut answer: BTreeMap<_, _> =
        consent(&page, &did).await.query_pairs().into_owned().collect();
    let params = CallbackParams {
        code: answer.remove("code").unwrap(),
        state: answer.remove("state"),
        iss: answer.remove("iss"),
    };

    let client = Client::with_session(oauth.callback(params).await.unwrap().0);
    every_call(&client, &did).await;
    let refused = client.repo(&did).create(&Other {}).await.unwrap_err();
    assert!(refused.to_string().contains("repo:com.example.other"), "{refused}");
}
