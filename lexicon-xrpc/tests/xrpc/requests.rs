//! What a request carries, and what the server makes of it.

use axum::Router;
use axum::middleware::{Next, from_fn};
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{self, Client};
use lexicon_xrpc::server::{MethodId, Request, RouterExt};

use crate::calls::raw;
use crate::mock::{Post, mock, status};
use crate::serve;

#[derive(Lexicon)]
#[lexicon(id = "com.example.search", query, params = Params, output = Params, errors = Errors)]
struct Search;

#[derive(Lexicon)]
struct Params {
    q: String,
    limit: Option<i64>,
    cursor: Option<String>,
    tag: Option<Vec<String>>,
}

/// It is not `Debug`.
#[derive(Lexicon)]
enum Errors {
    BadQuery,
}

#[tokio::test]
async fn an_empty_post_says_so_and_a_proxy_is_named() {
    let service = mock(|_| status(200, "")).await;
    service
        .client
        .proxy(&did!("did:web:api.test"), "#bsky_appview")
        .send::<Post>(())
        .await
        .unwrap();
    let seen = &service.seen()[0];
    assert_eq!(seen.header("content-length"), "0");
    assert_eq!(seen.header("atproto-proxy"), "did:web:api.test#bsky_appview");
}

#[tokio::test]
async fn the_server_reads_parameters_as_the_reference_does() {
    let (origin, _) =
        serve(Router::new().xrpc(async |request: Request<Search>| Ok(request.params))).await;
    for (query, expected) in [
        ("q=a&limit=&cursor=&tag=", r#"{"q":"a"}"#),
        ("q=&cursor", r#"{"q":""}"#),
        ("q=a&tag[]=x&tag%5B%5D=y&tag[7]=z&tag=", r#"{"q":"a","tag":["x","y","z"]}"#),
    ] {
        let response = raw(&origin, &format!("GET {}?{query}", Search::PATH), "a/b", "").await;
        assert!(response.ends_with(expected), "{response}");
    }
}

#[tokio::test]
async fn middleware_and_extractors_learn_the_method() {
    let handler = async |MethodId(id): MethodId, request: Request<Search>| {
        Ok(Params { cursor: Some(id.into()), ..request.params })
    };
    let stamp = async |id: Option<MethodId>, request, next: Next| {
        ([("x-method", id.map_or("none".into(), |id| String::from(id.0)))], next.run(request).await)
    };
    let (origin, _) = serve(Router::new().xrpc(handler).layer(from_fn(stamp))).await;
    let response = raw(&origin, "GET /xrpc/com.example.search?q=a", "a/b", "").await;
    assert_eq!(response.matches(Search::METHOD_ID.as_str()).count(), 2, "{response}");
    assert!(raw(&origin, "GET /other", "a/b", "").await.contains("x-method: none"));
}

#[tokio::test]
async fn generic_code_can_pass_on_any_methods_error() {
    async fn ask<M: Call<Input = ()>>(
        client: &Client,
        params: &M::Params,
    ) -> Result<(), Box<dyn std::error::Error>> {
        Ok(client.query::<M>(params).await.map(drop).map_err(client::Error::untyped)?)
    }
    let client = mock(|_| status(400, r#"{"error":"BadQuery"}"#)).await.client;
    let error = ask::<Search>(&client, &Params::from_query("q=a").unwrap()).await.unwrap_err();
    assert_eq!(error.to_string(), "the service answered 400 with BadQuery");
}
