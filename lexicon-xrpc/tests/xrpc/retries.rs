//! Sending again.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use http::{Request, Response, StatusCode};
use lexicon_xrpc::client::{Client, Error, Transport, TransportError};
use lexicon_xrpc::resolve::Resolver;

use crate::mock::{Get, Post, http, mock, status};
use crate::network::DID;

#[tokio::test]
async fn only_a_query_is_sent_again_and_only_if_the_failure_may_pass() {
    let tries =
        [(429, 2), (502, 2), (503, 2), (504, 2), (500, 1), (400, 1)].map(async |(code, tries)| {
            let flaky = || mock(move |seen| status(if seen.index == 0 { code } else { 200 }, ""));
            let (queried, posted) = (flaky().await, flaky().await);
            assert_eq!(queried.client.send::<Get>(()).await.is_ok(), tries == 2, "{code}");
            assert!(posted.client.send::<Post>(()).await.is_err());
            assert_eq!((queried.seen().len(), posted.seen().len()), (tries, 1), "{code}");
        });
    futures_util::future::join_all(tries).await;
}

#[tokio::test]
async fn a_wait_past_the_time_limit_is_not_begun() {
    let busy = mock(|_| http((StatusCode::TOO_MANY_REQUESTS, [("retry-after", "3600")]))).await;
    assert!(matches!(busy.client.send::<Get>(()).await, Err(Error::Http(_))));
    assert_eq!(busy.seen().len(), 1);
}

#[tokio::test]
async fn a_failed_connection_is_tried_as_often_as_the_setting_says() {
    struct Down(AtomicUsize);
    impl Transport for Down {
        async fn send(&self, _: Request<Vec<u8>>) -> Result<Response<Vec<u8>>, TransportError> {
            Err(format!("attempt {}", self.0.fetch_add(1, Ordering::Relaxed) + 1).into())
        }
    }
    let client = Client::with_transport("http://127.0.0.1", Arc::new(Down(0.into()))).unwrap();
    let failure = async |client: Client| client.send::<Get>(()).await.unwrap_err().to_string();
    assert_eq!(failure(client.clone()).await, "the connection failed: attempt 4");
    assert_eq!(failure(client.max_retries(0)).await, "the connection failed: attempt 5");
}

#[tokio::test]
async fn the_resolver_tries_again_and_gives_a_dids_document() {
    let document = format!(
        r##"{{"id":"{DID}","verificationMethod":[{{"id":"{DID}#atproto","publicKeyMultibase":"zQ3"}}],
        "service":[{{"id":"#atproto_pds","type":"AtprotoPersonalDataServer","serviceEndpoint":"https://pds.test"}}]}}"##
    );
    let plc = mock(move |seen| status(if seen.index == 0 { 503 } else { 200 }, &document)).await;
    let resolver = Resolver::builder().plc_directory(&plc.origin).build().unwrap();
    for _ in 0..2 {
        let found = resolver.did_document(&DID.parse().unwrap()).await.unwrap();
        assert_eq!((found.pds(), found.signing_key()), (Some("https://pds.test"), Some("zQ3")));
    }
    assert_eq!(plc.seen().len(), 2);

    let other = DID.replace("ewv", "abc");
    let error = resolver.did_document(&other.parse().unwrap()).await.unwrap_err().to_string();
    assert!(
        error.starts_with(&format!("cannot resolve {other}")) && error.contains("another id"),
        "{error}"
    );
}

#[test]
fn a_limits_error_names_its_setting() {
    let errors: [Error; 2] = [Error::Timeout(Duration::ZERO), Error::TooLarge(1)];
    let [late, large] = errors.map(|error| error.to_string());
    assert!(late.contains("`Client::timeout`") && large.contains("`Client::max_response_bytes`"));
}
