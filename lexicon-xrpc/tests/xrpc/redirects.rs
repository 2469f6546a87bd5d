//! Redirects, and what must not follow them.

use http::header::AUTHORIZATION;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Client, Error, Http};
use lexicon_xrpc::reqwest::{self, redirect::Policy};

use crate::com::example::upload_cover::UploadCover;
use crate::mock::{Answer, Get, Post, close, http, mock, redirect, status};
use crate::sessions::tokens;

fn with_policy(origin: &str, policy: Policy) -> Client {
    Client::with_http(origin, reqwest::Client::builder().redirect(policy).build().unwrap()).unwrap()
}

/// Each way to make a client that leaves redirects to this crate.
fn clients(origin: &str) -> [Client; 5] {
    [
        Client::new(origin).unwrap(),
        Client::with_http(origin, reqwest::Client::new()).unwrap(),
        with_policy(origin, Policy::none()).max_redirects(10),
        Client::with_transport(origin, Http::new()).unwrap(),
        Client::with_builder(origin, reqwest::Client::builder().redirect(Policy::limited(5)))
            .unwrap(),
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
    assert_eq!(home.seen().iter().map(sent).collect::<Vec<_>>(), ["tk", "tk", ""].repeat(5));
    assert_eq!(stranger.seen().iter().map(sent).collect::<Vec<_>>(), [""; 10]);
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

/// The clients of [`clients`], and those whose own policy would follow a redirect anywhere.
fn all_clients(origin: &str) -> Vec<Client> {
    let eager = [Policy::limited(5), Policy::custom(|attempt| attempt.follow())];
    let eager = eager.map(|policy| with_policy(origin, policy));
    let wrapped = Client::with_transport(origin, Http::from(reqwest::Client::new())).unwrap();
    clients(origin).into_iter().chain(eager).chain([wrapped]).collect()
}

#[tokio::test]
async fn a_password_or_a_refresh_token_never_leaves_the_origin() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.signUp", procedure, input = Data)]
    struct SignUp;

    let stranger = mock(|seen| tokens(9, &format!("http://{}", seen.header("host")))).await;
    let away = stranger.origin.clone();
    let home = mock(move |seen| match seen.header("authorization") {
        "Bearer access1" => status(400, r#"{"error":"ExpiredToken"}"#),
        _ if seen.line == "POST /moved" => tokens(1, &format!("http://{}", seen.header("host"))),
        _ if seen.body.contains("near.test") => redirect(307, "/moved"),
        _ => redirect(307, &away),
    })
    .await;
    let session = home.client.login("near.test", "secret").await.unwrap().session().unwrap();
    let input = Data::from_json(r#"{"account":{"newPassword":"secret"}}"#).unwrap();
    for client in all_clients(&home.origin) {
        client.login("a.test", "secret").await.unwrap_err();
        client.send::<SignUp>(input.clone()).await.unwrap_err();
        client.resume(session.clone()).unwrap().send::<Get>(()).await.unwrap_err();
    }
    assert!(stranger.seen().is_empty(), "{:?}", stranger.seen());

    let error = home.client.login("a.test", "secret").await.unwrap_err().to_string();
    assert!(error.contains(&format!("a password or a token to {}", stranger.origin)), "{error}");
}

#[tokio::test]
async fn no_pair_of_redirects_takes_a_token_or_a_header_to_another_origin() {
    let stranger = mock(|seen| match seen.line.split_once(' ').unwrap().1 {
        "/one" => redirect(302, "/two"),
        _ => status(200, ""),
    })
    .await;
    let away = format!("{}/one", stranger.origin);
    let home = mock(move |seen| match seen.header("x-code").parse() {
        Ok(code) => redirect(code, &away),
        Err(_) => tokens(1, &format!("http://{}", seen.header("host"))),
    })
    .await;
    for client in all_clients(&home.origin) {
        let client = client.login("a.test", "secret").await.unwrap();
        for code in [301, 302, 303, 307, 308] {
            let client = client.clone().header("x-code".parse().unwrap(), code.into());
            // Each may fail or be followed. What matters is what the stranger gets.
            let _ = client.send::<Get>(()).await;
            let _ = client.send::<Post>(()).await;
        }
    }
    assert!(stranger.lines().contains(&"GET /two".to_owned()));
    for seen in stranger.seen() {
        let sent = ["authorization", "x-key", "x-code"].map(|name| seen.header(name));
        assert_eq!(sent, [""; 3]);
    }
}

#[tokio::test]
async fn a_builder_follows_the_303_that_a_finished_client_must_refuse() {
    let stranger = mock(|_| status(200, "")).await;
    let away = stranger.origin.clone();
    let home = mock(move |_| redirect(303, &away)).await;
    let builder = || {
        let headers =
            http::HeaderMap::from_iter([("x-key".parse().unwrap(), "k".parse().unwrap())]);
        reqwest::Client::builder().default_headers(headers)
    };
    let finished = Client::with_http(&home.origin, builder().build().unwrap()).unwrap();
    let error = finished.send::<Get>(()).await.unwrap_err().to_string();
    assert!(error.ends_with("make the client with `Client::with_builder`"), "{error}");
    assert!(stranger.seen().is_empty());

    Client::with_builder(&home.origin, builder()).unwrap().send::<Get>(()).await.unwrap();
    assert_eq!((home.seen()[1].header("x-key"), stranger.seen()[0].header("x-key")), ("k", ""));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn a_finished_client_sees_no_redirect_where_there_is_none() {
    let home = mock(|_| status(200, "")).await;
    let [_, client, ..] = clients(&home.origin);
    let tasks = (0..8).map(|_| {
        let client = client.clone();
        tokio::spawn(async move {
            for _ in 0..5 {
                let calls = (0..10).map(|_| client.send::<Post>(()));
                futures_util::future::try_join_all(calls).await.unwrap();
            }
        })
    });
    futures_util::future::try_join_all(tasks).await.unwrap();
    assert_eq!(home.seen().len(), 400);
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
