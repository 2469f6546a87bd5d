//! Service tokens that `@atproto/xrpc-server` signs get the verdicts that it gives them.

use axum::Router;
use lexicon_types::prelude::*;
use lexicon_xrpc::resolve::Resolver;
use lexicon_xrpc::server::ServiceAuth;
use serde_json::{Value, json};
use support::{node, succeed};

const ISSUER: Did = did!("did:plc:aaaaaaaaaaaaaaaaaaaaaaaa");
const SERVICE: Did = did!("did:web:service.test");
const METHOD: Nsid = nsid!("com.example.wave");

/// A resolver whose directory gives the issuer this multikey.
async fn resolver(key: &Value) -> Resolver {
    let method = json!({ "id": "#atproto", "type": "Multikey", "controller": ISSUER, "publicKeyMultibase": key });
    let document = json!({ "id": ISSUER, "verificationMethod": [method] }).to_string();
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let origin = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, Router::new().fallback(document)).into_future());
    Resolver::builder().plc_directory(origin).build().unwrap()
}

#[tokio::test]
async fn the_verdicts_are_the_same_on_each_curve() {
    let arguments = [ISSUER.to_string(), SERVICE.to_string(), METHOD.to_string()];
    let accounts: Value = succeed(node("service-tokens.js").args(arguments)).parse().unwrap();
    let mut accepted = Vec::new();
    for account in accounts.as_array().unwrap() {
        let auth = ServiceAuth::new(SERVICE, resolver(&account["key"]).await);
        for case in account["cases"].as_array().unwrap() {
            let verdict = match auth.verify(case["token"].as_str().unwrap(), &METHOD).await {
                Ok(caller) => {
                    accepted.push(case["name"].as_str().unwrap());
                    caller.did.to_string()
                }
                Err(error) => error.to_string().split(':').next().unwrap().to_owned(),
            };
            assert_eq!(verdict, case["verdict"].as_str().unwrap(), "{case}");
        }
    }
    assert_eq!(accepted, ["good", "highS", "good", "highS"]);
}
