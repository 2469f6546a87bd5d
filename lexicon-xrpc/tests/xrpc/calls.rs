//! Queries and procedures.

use std::time::Duration;

use axum::Router;
use axum::routing::get;
use http::{HeaderMap, StatusCode, Uri};
use lexicon_types::Mode;
use lexicon_types::prelude::*;
use lexicon_types::xrpc::RawBody;
use lexicon_xrpc::client;
use lexicon_xrpc::server::{Error, Request, RouterExt};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::com::example::add_review::{self, AddReview};
use crate::com::example::list_reviews::{self, ListReviews, Output, Params};
use crate::com::example::upload_cover::{self, UploadCover};
use crate::{review, serve};

async fn add(request: Request<AddReview>) -> Result<add_review::Output, Error> {
    match request.input.review.stars {
        1 => Err(Error::from(add_review::Error::AlreadyReviewed).message("once is enough")),
        2 => Err(Error::new(StatusCode::UNAUTHORIZED, "ExpiredToken")),
        _ => Ok(add_review::Output::new(CidLink::of_raw("").into())),
    }
}

/// The whole response to a request that no typed client would send.
pub async fn raw(origin: &str, line: &str, content_type: &str, body: &str) -> String {
    let mut socket =
        tokio::net::TcpStream::connect(origin.trim_start_matches("http://")).await.unwrap();
    let headers = format!(
        "Host: x\r\nConnection: close\r\nContent-Type: {content_type}\r\nContent-Length: {}",
        body.len()
    );
    socket
        .write_all(format!("{line} HTTP/1.1\r\n{headers}\r\n\r\n{body}").as_bytes())
        .await
        .unwrap();
    let mut response = String::new();
    socket.read_to_string(&mut response).await.unwrap();
    response
}

#[tokio::test]
async fn a_query_sends_arrays_defaults_and_headers() {
    let echo = async |uri: Uri, headers: HeaderMap, _: Request<ListReviews>| {
        let cursor = format!("{} {:?}", uri.query().unwrap(), headers["authorization"]);
        Ok(Output { cursor: Some(cursor), ..Output::new(vec![]) })
    };
    let client = serve(Router::new().xrpc(echo))
        .await
        .1
        .header(http::header::AUTHORIZATION, "t".parse().unwrap());
    let params = Params { tags: Some(vec!["a&b".into(), "é".into()]), ..Params::new() };
    let output = client.call::<ListReviews>(&params, ()).await.unwrap();
    assert_eq!(output.cursor.unwrap(), "tags=a%26b&tags=%C3%A9&limit=50 \"t\"");
}

#[tokio::test]
async fn failures_come_back_as_what_they_are() {
    let proxy = get(async || (StatusCode::BAD_GATEWAY, [("retry-after", "3")], "<html>"));
    let (_, client) = serve(Router::new().xrpc(add).route(ListReviews::PATH, proxy)).await;
    let add = async |stars| {
        client.call::<AddReview>(&Default::default(), add_review::Input::new(review(stars))).await
    };

    let client::Error::Declared(add_review::Error::AlreadyReviewed, failure) =
        add(1).await.unwrap_err()
    else {
        panic!()
    };
    assert_eq!(
        (failure.status.as_u16(), failure.message.as_deref()),
        (400, Some("once is enough"))
    );
    assert_eq!(add(2).await.unwrap_err().to_string(), "the service answered 401 with ExpiredToken");
    assert!(
        matches!(add(9).await, Err(client::Error::InvalidRequest(error)) if error.path() == "/review/stars")
    );
    let client::Error::Http(failure) =
        client.call::<ListReviews>(&Params::new(), ()).await.unwrap_err()
    else {
        panic!()
    };
    assert_eq!(
        (failure.headers["retry-after"].as_bytes(), &failure.body[..]),
        (&b"3"[..], &b"<html>"[..])
    );
}

#[tokio::test]
async fn a_call_is_bounded_in_time_and_size() {
    let slow = async |request: Request<ListReviews>| match request.params.cursor {
        Some(_) => std::future::pending().await,
        None => Ok(Output::new(vec![review(3)])),
    };
    let (_, client) = serve(Router::new().xrpc(slow)).await;
    let large = client.clone().max_response_bytes(50).call::<ListReviews>(&Params::new(), ()).await;
    assert!(matches!(large, Err(client::Error::TooLarge(50))));
    let params = Params { cursor: Some("x".into()), ..Params::new() };
    let late = client.timeout(Duration::from_millis(50)).call::<ListReviews>(&params, ()).await;
    assert!(matches!(late, Err(client::Error::Timeout(_))));
}

#[tokio::test]
async fn pages_go_through_an_empty_one_and_stop_at_a_repeated_cursor() {
    let page = async |request: Request<ListReviews>| match request.params.cursor.as_deref() {
        None => Ok(Output { cursor: Some("a".into()), ..Output::new(vec![review(3)]) }),
        Some("a") => Ok(Output { cursor: Some("b".into()), ..Output::new(vec![]) }),
        Some("b") => Ok(Output { cursor: Some("a".into()), ..Output::new(vec![review(3); 2]) }),
        Some(_) => Err(list_reviews::Error::BadCursor.into()),
    };
    let (mut pages, mut sizes) =
        (serve(Router::new().xrpc(page)).await.1.pages::<ListReviews>(&Params::new()), Vec::new());
    while let Some(page) = pages.next().await {
        sizes.push(page.unwrap().reviews.len());
    }
    assert_eq!(sizes, [1, 0, 2]);
}

#[tokio::test]
async fn bytes_are_uploaded_with_their_type() {
    let upload = async |Request { input, .. }: Request<UploadCover>| {
        let size = input.bytes.len() as u64;
        Ok(upload_cover::Output::new(Blob::new(
            CidLink::of_raw(input.bytes),
            input.content_type,
            size,
        )))
    };
    let (_, client) = serve(Router::new().xrpc(upload)).await;
    let output =
        client.call::<UploadCover>(&Default::default(), RawBody::new("image/png", [0, 255])).await;
    assert_eq!(output.unwrap().cover, Blob::new(CidLink::of_raw([0, 255]), "image/png", 2));
}

#[tokio::test]
async fn a_bad_request_gets_its_status_and_names_its_fault() {
    let invalid = async |_: Request<ListReviews>| Ok(Output::new(vec![review(9)]));
    let routes = Router::new().xrpc(add).xrpc(invalid).xrpc_fallback();
    let (origin, _) = serve(routes.layer(axum::extract::DefaultBodyLimit::max(100))).await;
    let (post, json, long) =
        ("POST /xrpc/com.example.addReview", "application/json", " ".repeat(101));
    for (line, content_type, body, status, text) in [
        (post, json, "{}", 400, r#""InvalidRequest","message":"invalid input: /review:"#),
        (post, "text/plain", "{}", 400, "expected a body of type"),
        (post, json, &long, 413, "PayloadTooLarge"),
        ("GET /xrpc/com.example.addReview", json, "", 405, "is called with POST"),
        ("GET /xrpc/com.example.nothing", json, "", 404, "XRPCNotSupported"),
        ("GET /xrpc/com.example.listReviews?limit=0", json, "", 400, "/limit"),
        ("GET /xrpc/com.example.listReviews", json, "", 500, r#"{"error":"InternalServerError"}"#),
    ] {
        let response = raw(&origin, line, content_type, body).await;
        assert!(
            response.starts_with(&format!("HTTP/1.1 {status}")) && response.contains(text),
            "{response}"
        );
    }
}

#[tokio::test]
async fn the_modes_tolerate_limits_or_refuse_unknown_fields() {
    for (mode, expected) in [
        (Mode::Lenient, ["200", "200"]),
        (Mode::Checked, ["400", "200"]),
        (Mode::Strict, ["400", "400"]),
    ] {
        let (origin, _) = serve(
            Router::new().xrpc_with(mode, async |_: Request<ListReviews>| Ok(Output::new(vec![]))),
        )
        .await;
        for (query, status) in ["limit=0", "surplus=1"].into_iter().zip(expected) {
            let response =
                raw(&origin, &format!("GET {}?{query}", ListReviews::PATH), "a/b", "").await;
            assert_eq!(&response[9..12], status, "{mode:?} {query}");
        }
    }
}
