//! Subscriptions.

use std::time::Duration;

use axum::Router;
use axum::extract::ws::{Message as Socket, WebSocketUpgrade};
use lexicon_types::prelude::*;
use lexicon_types::xrpc::Frame;
use lexicon_xrpc::client::{self, Backoff};
use lexicon_xrpc::server::{Messages, RouterExt, Subscribe};

use crate::com::example::subscribe_reviews::{Added, Error, Message, Params, SubscribeReviews};
use crate::{review, serve};

fn added(seq: i64) -> Message {
    Added::new(seq, review(3)).into()
}

#[tokio::test]
async fn messages_arrive_and_an_error_frame_ends_them() {
    let stream = async |_: Subscribe<SubscribeReviews>| {
        Ok(Messages::<SubscribeReviews>::new(futures_util::stream::iter([
            Ok(added(1)),
            Err(Error::FutureCursor.into()),
        ])))
    };
    let (_, client) = serve(Router::new().xrpc_stream(stream)).await;
    let mut events = client.subscribe::<SubscribeReviews>(&Params::new()).await.unwrap();
    assert_eq!(events.next().await.unwrap().unwrap(), added(1));
    assert!(matches!(
        events.next().await,
        Some(Err(client::Error::Declared(Error::FutureCursor, _)))
    ));
    assert!(events.next().await.is_none());
}

#[tokio::test]
async fn a_dropped_stream_resumes_with_no_gap_or_repeat() {
    // Replays the cursor's own message, adds a frame of an unknown type, and drops the socket.
    let flaky = async |uri: http::Uri, upgrade: WebSocketUpgrade| {
        let from = Params::from_query(uri.query().unwrap_or_default()).unwrap().cursor.unwrap_or(1);
        upgrade.on_upgrade(async move |mut socket| {
            let unknown = Frame::Unknown { op: 1, t: Some("#new".into()), payload: Object::new() };
            for frame in (from..from + 3).map(|seq| Frame::Message(added(seq))).chain([unknown]) {
                let _ = socket
                    .send(Socket::binary(SubscribeReviews::encode_frame(&frame).unwrap()))
                    .await;
            }
        })
    };
    let (_, client) =
        serve(Router::new().route(SubscribeReviews::PATH, axum::routing::get(flaky))).await;
    let client =
        client.backoff(Backoff::new().delays(Duration::from_millis(1), Duration::from_millis(5)));
    let mut events = client.subscribe::<SubscribeReviews>(&Params::new()).await.unwrap();
    for seq in 1..=8 {
        assert_eq!(events.next().await.unwrap().unwrap(), added(seq));
    }
}
