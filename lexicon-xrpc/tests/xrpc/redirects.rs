//! Redirects, and what must not follow them.

use http::header::AUTHORIZATION;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Client, Error, Http};
use lexicon_xrpc::reqwest::{self, redirect::Policy};

use crate::com::example::upload_cover::UploadCover;
use crate::mock::{Answer, Get, Post, close, http, mock, redirect, status};

fn with_policy(origin: &str, policy: Policy) -> Client {
    Client::with_http(origin, reqwest::Client::builder().redirect(policy).build().unwrap()).unwrap()
}

/// Each way to make a client that leaves redirects to this crate.
fn clients(origin: &str) -> [Client; 4] {
    [
        Client::new(origin).unwrap(),
        Client::with_http(origin, reqwest::Client::new()).unwrap(),
        with_policy(origin, Policy::none()).max_redirects(10),
        Client::with_transport(origin, Http::new()).unwrap(),
    ]
    .map(|client| client.header(AUTHORIZATION, "t".parse().unwrap()))
    .map(|client| client.header("x-key".parse().unwrap(), "k".parse().unwrap()))
}

#[tokio::test]
async fn headers_stay_at_the_origin_and_are_dropped_for_good() {
    let stranger = mock(|seen| match seen.line.split_once("?back=") {
        Some((path, back)) if path.ends_with("one") => redirect(302, &format!("/two?back={back}")),
        back => redirect(307, &format!("http://{}/last", back.unwrap().1)),
    })
    .await;
    let away = stranger.origin.clone();
    let home = mock(move |seen| match &*seen.line {
        "GET /last" => status(200, ""),
        "GET /moved" => redirect(302, &format!("{away}/one?back={}", seen.header("host"))),
        _ => redirect(301, "/moved"),
    })
    .await;
    for client in clients(&home.origin) {
        client.send::<Get>(()).await.unwrap();
    }
    let sent = |seen: &crate::mock::Seen| {
        format!("{}{}", seen.header("authorization"), seen.header("x-key"))
    };
    assert_eq!(home.seen().iter().map(sent).collect::<Vec<_>>(), ["tk", "tk", ""].repeat(4));
    assert_eq!(stranger.seen().iter().map(sent).collect::<Vec<_>>(), [""; 8]);
    assert!(home.seen().iter().all(|seen| seen.header("transfer-encoding").is_empty()));
}

#[tokio::test]
async fn the_http_clients_default_headers_stay_at_the_origin_too() {
    let stranger = mock(|_| status(200, "")).await;
    let away = stranger.origin.clone();
    let home = mock(move |_| redirect(302, &away)).await;
    let names = ["authorization", "x-key", "user-agent"];
    let headers: http::HeaderMap =
        names.iter().map(|name| (name.parse().unwrap(), "a\": b".parse().unwrap())).collect();
    for policy in [Policy::default(), Policy::none()] {
        let http = reqwest::Client::builder().default_headers(headers.clone()).redirect(policy);
        Client::with_http(&home.origin, http.build().unwrap())
            .unwrap()
            .max_redirects(1)
            .send::<Get>(())
            .await
            .unwrap();
    }
    let sent = |seen: crate::mock::Seen| names.map(|name| !seen.header(name).is_empty());
    assert_eq!(home.seen().into_iter().map(sent).collect::<Vec<_>>(), [[true; 3]; 2]);
    assert_eq!(
        stranger.seen().into_iter().map(sent).collect::<Vec<_>>(),
        [[false, false, true]; 2]
    );
}

#[tokio::test]
async fn a_stream_follows_a_redirect_without_its_token() {
    let there = mock(|_| Answer::Socket(vec![close()])).await;
    let location = there.origin.replace("http", "ws");
    let home = mock(move |_| redirect(302, &location)).await;
    let [client, ..] = clients(&home.origin);
    assert!(client.firehose::<Object>(None).await.unwrap().next().await.is_none());
    assert_eq!(
        (home.seen()[0].header("authorization"), there.seen()[0].header("authorization")),
        ("t", "")
    );
}

#[tokio::test]
async fn a_procedure_follows_only_what_keeps_its_verb_and_body() {
    for code in [301, 302, 303, 307, 308] {
        let service = mock(move |seen| match &*seen.line {
            "GET /next" => http("Please log in"),
            "POST /next" => status(400, &format!(r#"{{"error":"Got{}"}}"#, seen.body)),
            _ => redirect(code, "/next"),
        })
        .await;
        let eager = with_policy(&service.origin, Policy::limited(3));
        let wrapped = Client::with_transport(&service.origin, Http::from(reqwest::Client::new()));
        for client in clients(&service.origin).into_iter().chain([eager, wrapped.unwrap()]) {
            let bare = client.send::<Post>(()).await.unwrap_err();
            let full =
                client.send::<UploadCover>(RawBody::new("image/png", "Body")).await.unwrap_err();
            let expected = if code >= 307 { (Some("Got"), Some("GotBody")) } else { (None, None) };
            assert_eq!((bare.name(), full.name()), expected, "{code}");
            assert!(code >= 307 || bare.to_string().contains("procedure"), "{bare}");
        }
    }
}

#[tokio::test]
async fn redirects_have_a_limit_and_the_callers_policy_stands() {
    let circle = mock(|_| redirect(302, "/again")).await;
    let error = circle.client.send::<Get>(()).await.unwrap_err();
    assert!(
        error
            .to_string()
            .ends_with("more than 10 redirects; `Client::max_redirects` raises the limit")
    );
    assert_eq!(circle.seen().len(), 11);

    let stopped = with_policy(&circle.origin, Policy::none()).send::<Get>(()).await;
    assert!(matches!(stopped, Err(Error::Http(failure)) if failure.status == 302));
    assert_eq!(circle.seen().len(), 12);
}

#[tokio::test]
async fn a_web_page_is_no_answer() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.getRepo", query, output_encoding = "application/vnd.ipld.car")]
    struct GetRepo;
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.getBlob", query, output_encoding = "*/*")]
    struct GetBlob;

    for (content_type, body, is_car, is_nothing) in [
        ("application/vnd.ipld.car", "car", true, true),
        ("application/octet-stream", "car", true, true),
        ("text/html; charset=utf-8", "OK", false, true),
        ("application/json", "{}", false, true),
        ("application/octet-stream", "\n<!DOCTYPE html>", false, false),
    ] {
        let client = mock(move |_| http(([("content-type", content_type)], body))).await.client;
        assert_eq!(client.send::<GetRepo>(()).await.is_ok(), is_car, "{content_type}");
        assert_eq!(client.send::<Post>(()).await.is_ok(), is_nothing, "{content_type}");
        assert_eq!(client.send::<GetBlob>(()).await.unwrap().bytes, body.as_bytes());
    }
}
