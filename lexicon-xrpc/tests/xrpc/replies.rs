//! Replies that break their schema, and a request that would take too much memory.

use axum::Router;
use axum::routing::get;
use http::{StatusCode, Uri};
use lexicon_types::prelude::*;
use lexicon_types::{Mode, ReadOptions};
use lexicon_xrpc::client::{Client, Error};
use lexicon_xrpc::server::{Request, RouterExt};

use crate::com::example::list_reviews::{ListReviews, Params};
use crate::{review, serve};

/// A client of a service that gives `first`, and for any cursor a last page.
pub async fn replying(first: String) -> Client {
    let reply = async move |uri: Uri| {
        let is_first = !uri.query().unwrap_or_default().contains("cursor");
        ([("x-served-by", "a mock")], if is_first { first } else { r#"{"reviews":[]}"#.to_owned() })
    };
    serve(Router::new().route(ListReviews::PATH, get(reply))).await.1
}

pub fn page_with_a_bad_review(cursor: &str) -> String {
    let good = review(3).to_json().unwrap();
    format!(r#"{{"reviews":[{{"$type":"com.example.review"}},{good}],"cursor":{cursor}}}"#)
}

#[tokio::test]
async fn a_bad_record_costs_only_itself_unless_another_mode_is_asked_for() {
    let client = replying(page_with_a_bad_review(r#""c""#)).await;
    let page = client.call::<ListReviews>(&Params::new(), ()).await.unwrap();
    assert_eq!((&page.reviews, page.violations().len()), (&vec![review(3)], 1));

    let shallow = ReadOptions::from(Mode::Tolerant).max_depth(0);
    for options in [Mode::Lenient.into(), shallow] {
        let refused =
            client.clone().read_options(options).call::<ListReviews>(&Params::new(), ()).await;
        assert!(matches!(refused, Err(Error::InvalidResponse(_))), "{refused:?}");
    }
    let small = client.read_options(ReadOptions::new().max_bytes(9));
    assert!(matches!(small.call::<ListReviews>(&Params::new(), ()).await, Err(Error::TooLarge(9))));
}

#[tokio::test]
async fn a_reply_that_cannot_be_read_can_still_be_had() {
    let body = r#"{"state":"JOB_STATE_CREATED"}"#;
    let error =
        replying(body.into()).await.call::<ListReviews>(&Params::new(), ()).await.unwrap_err();
    assert!(matches!(&error, Error::InvalidResponse(cause) if cause.path() == "/reviews"));
    let failure = error.failure().unwrap();
    assert_eq!((failure.status, &failure.body[..]), (StatusCode::OK, body.as_bytes()));
    assert_eq!(failure.headers["x-served-by"], "a mock");
}

#[tokio::test]
async fn pages_end_quietly_on_a_null_cursor_and_loudly_on_any_other_bad_one() {
    for (cursor, expected) in [
        (r#""c""#, &[true, true][..]),
        ("null", &[true]),
        ("7", &[true, false]),
        ("{}", &[true, false]),
        (r#""\ud83d""#, &[true, false]),
    ] {
        let mut pages =
            replying(page_with_a_bad_review(cursor)).await.pages::<ListReviews>(&Params::new());
        let mut outcomes = Vec::new();
        while let Some(page) = pages.next().await {
            if let Err(error) = &page {
                assert!(
                    error.to_string().contains("/cursor") && error.failure().is_some(),
                    "{error}"
                );
            }
            outcomes.push(page.is_ok());
        }
        assert_eq!(outcomes, expected, "{cursor}");
    }
}

#[tokio::test]
async fn the_server_refuses_a_body_that_would_outgrow_the_budget() {
    #[derive(Lexicon)]
    struct Pair {
        a: Option<StrongRef>,
        b: Option<StrongRef>,
    }
    #[derive(Lexicon)]
    struct Wide {
        a: Option<Pair>,
        b: Option<Pair>,
        c: Option<Pair>,
        d: Option<Pair>,
        e: Option<Pair>,
    }
    #[derive(Lexicon)]
    struct Input {
        all: Vec<Wide>,
    }
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.wide", procedure, input = Input)]
    struct Take;

    let (origin, _) = serve(Router::new().xrpc(async |_: Request<Take>| Ok(()))).await;
    let body = format!(r#"{{"all":[{}{{}}]}}"#, "{},".repeat((512 << 20) / size_of::<Wide>()));
    let response =
        crate::calls::raw(&origin, "POST /xrpc/com.example.wide", "application/json", &body).await;
    assert!(
        response.starts_with("HTTP/1.1 413") && response.contains("the input is past"),
        "{response}"
    );
}
