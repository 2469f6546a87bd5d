//! Logins, and transports that sign.

use std::sync::{Arc, Mutex};

use http::{Request, Response};
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Client, Error, Http, LoginError, Session, Transport, TransportError};

use crate::mock::{Answer, Get, Mock, Post, mock, redirect, status};
use crate::network::DID;

pub fn tokens(generation: u8, pds: &str) -> Answer {
    let service = format!(
        r##"{{"id":"#atproto_pds","type":"AtprotoPersonalDataServer","serviceEndpoint":"{pds}"}}"##
    );
    let session = format!(
        r#"{{"did":"{DID}","handle":"a.test","accessJwt":"access{generation}","refreshJwt":"refresh{generation}",
        "didDoc":{{"id":"{DID}","service":[{service}]}}}}"#
    );
    status(200, &session)
}

/// A PDS that takes only the second generation of tokens, and a client that has the first.
async fn expired(refresh: u16) -> (Mock, Client) {
    let pds = mock(move |seen| match seen.header("authorization") {
        "Bearer refresh1" if refresh == 200 => {
            tokens(2, &format!("http://{}", seen.header("host")))
        }
        "Bearer access2" => status(200, ""),
        _ => status(400, r#"{"error":"ExpiredToken"}"#),
    })
    .await;
    let origin = pds.origin.clone();
    let entryway = mock(move |seen| {
        assert_eq!(seen.body, r#"{"identifier":"a.test","password":"secret"}"#);
        tokens(1, &origin)
    });
    let client = entryway.await.client.login("@a.test", "secret").await.unwrap();
    (pds, client)
}

fn refreshes(pds: &Mock) -> usize {
    pds.lines().iter().filter(|line| line.ends_with("refreshSession")).count()
}

#[tokio::test]
async fn a_login_moves_to_its_pds_and_refreshes_once_for_all_calls() {
    let (pds, client) = expired(200).await;
    let saved = Arc::new(Mutex::new(Vec::new()));
    let (proxied, log) = (client.proxy(&did!("did:web:api.test"), "api"), saved.clone());
    let client =
        client.on_session(move |session| log.lock().unwrap().push(session.to_json().unwrap()));
    for outcome in futures_util::future::join_all((0..20).map(|_| proxied.send::<Post>(()))).await {
        outcome.unwrap();
    }
    assert_eq!((refreshes(&pds), saved.lock().unwrap().len()), (1, 1));
    assert!(
        pds.seen()
            .iter()
            .all(|seen| seen.line.ends_with("Session") == seen.header("atproto-proxy").is_empty())
    );

    let session = Session::from_json(&saved.lock().unwrap()[0]).unwrap();
    assert_eq!((&session, &*session.refresh_jwt), (&client.session().unwrap(), "refresh2"));
    let resumed = Client::new("http://127.0.0.1:1").unwrap().resume(session).unwrap();
    resumed.send::<Get>(()).await.unwrap();
    let shown = format!("{resumed:?}");
    assert!(
        shown.contains(DID) && !shown.contains("access2") && !shown.contains("refresh2"),
        "{shown}"
    );
}

#[tokio::test]
async fn a_refresh_that_fails_fails_once_for_all_calls() {
    let (pds, client) = expired(400).await;
    for outcome in futures_util::future::join_all((0..5).map(|_| client.send::<Get>(()))).await {
        assert!(
            outcome
                .unwrap_err()
                .to_string()
                .ends_with("ExpiredToken: the session could not be refreshed")
        );
    }
    assert_eq!(refreshes(&pds), 1);
}

#[tokio::test]
async fn a_call_that_is_dropped_during_a_refresh_loses_no_token() {
    let (pds, client) = expired(200).await;
    let refreshing = async {
        while refreshes(&pds) == 0 {
            tokio::task::yield_now().await;
        }
    };
    tokio::select! {
        biased;
        () = refreshing => {}
        _ = client.send::<Get>(()) => panic!("the call was to be dropped"),
    }
    client.send::<Get>(()).await.unwrap();
    assert_eq!(refreshes(&pds), 1);
}

#[tokio::test]
async fn a_refused_login_has_its_name() {
    let service = mock(|_| status(401, r#"{"error":"AuthFactorTokenRequired"}"#)).await;
    let refused = service.client.login("a.test", "secret").await;
    assert!(matches!(refused, Err(Error::Declared(LoginError::AuthFactorTokenRequired, _))));
}

#[tokio::test]
async fn a_login_can_give_the_emailed_code() {
    let service = mock(|seen| tokens(1, &format!("http://{}", seen.header("host")))).await;
    let client = service.client.login_with_code("a.test", "secret", "ABCDE-12345\n").await.unwrap();
    assert_eq!(client.did().unwrap(), DID);
    let expected = r#"{"identifier":"a.test","password":"secret","authFactorToken":"ABCDE-12345"}"#;
    assert_eq!(service.seen()[0].body, expected);
}

#[tokio::test]
async fn any_401_is_answered_by_one_refresh() {
    // The refresh's status, the status with the new token, and what the caller gets.
    for (refresh, second, expected) in [
        (200, 200, None),
        (200, 401, Some("answered 401 with Second")),
        (400, 200, Some("401 with First: the session could not be refreshed; log in again")),
        (503, 200, Some("answered 503 with Refresh")),
    ] {
        let pds = mock(move |seen| {
            let origin = format!("http://{}", seen.header("host"));
            match seen.header("authorization") {
                "" => tokens(1, &origin),
                "Bearer access1" => status(401, r#"{"error":"First"}"#),
                "Bearer refresh1" if refresh == 200 => tokens(2, &origin),
                "Bearer refresh1" => status(refresh, r#"{"error":"Refresh"}"#),
                _ => status(second, r#"{"error":"Second"}"#),
            }
        })
        .await;
        let outcome = pds.client.login("a.test", "secret").await.unwrap().send::<Post>(()).await;
        match expected {
            Some(expected) => {
                assert!(outcome.unwrap_err().to_string().contains(expected), "{expected}")
            }
            None => outcome.unwrap(),
        }
        assert_eq!(refreshes(&pds), 1);
    }
}

/// Signs each request with the server's last nonce, and sends it again when it is given a new one.
struct Signing(Http, Mutex<String>);

impl Transport for Signing {
    async fn send(
        &self,
        mut request: Request<Vec<u8>>,
    ) -> Result<Response<Vec<u8>>, TransportError> {
        loop {
            let proof = format!("{} {}", request.uri().path(), self.1.lock().unwrap());
            request.headers_mut().insert("proof", proof.trim().parse()?);
            let response = self.0.send(request.clone()).await?;
            let Some(nonce) = response.headers().get("nonce") else { return Ok(response) };
            *self.1.lock().unwrap() = nonce.to_str()?.to_owned();
        }
    }
}

#[tokio::test]
async fn a_transport_signs_each_request_to_the_service_and_no_other() {
    let stranger = mock(|_| status(200, "0123456789")).await;
    let away = stranger.origin.clone();
    let service = mock(move |seen| match seen.header("proof") {
        "/xrpc/com.example.get n1" => redirect(302, &away),
        "/xrpc/com.example.post n1" => status(200, "0123456789"),
        _ => crate::mock::http((http::StatusCode::UNAUTHORIZED, [("nonce", "n1")])),
    })
    .await;
    let client =
        Client::with_transport(&service.origin, Signing(Http::new(), Mutex::default())).unwrap();
    client.send::<Post>(()).await.unwrap();
    client.send::<Get>(()).await.unwrap();
    assert_eq!((service.seen().len(), stranger.seen()[0].header("proof")), (3, ""));
    assert!(matches!(client.max_response_bytes(9).send::<Post>(()).await, Err(Error::TooLarge(9))));
}
