//! Typed events from mocks of Jetstream, Tap and the firehose, each written from its server's source.

use axum::extract::ws::Message;
use lexicon_events::Event;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Error, RecordEvents};

use crate::com::example::review::Review;
use crate::mock::{Answer, LINGER, close, mock, status};
use crate::network::{self, commit_payload, frame};
use crate::review;

const NOW: i64 = 1_780_000_000_000_000;

/// A message about the review with this many stars, or for 0 about another collection.
fn about<T>(stars: i64, write: impl Fn(network::Op<'_>) -> T) -> T {
    let collection = if stars == 0 { "com.example.other" } else { Review::NSID };
    let bytes =
        Data::from_json(serde_json::to_vec(&review(stars)).unwrap()).unwrap().to_cbor().unwrap();
    write(("create", &format!("{collection}/3jzfcijpj2z2a"), &bytes))
}

fn stars(item: Result<Event<Review>, Error>) -> String {
    match item {
        Ok(Event::Put { record, .. }) => record.stars.to_string(),
        Ok(Event::Invalid { .. }) => "invalid".into(),
        Ok(Event::Info { name, .. }) => name,
        Ok(_) => "other".into(),
        Err(error) => format!("{:.12}", error.to_string()),
    }
}

async fn all(events: &mut RecordEvents<Review>) -> Vec<String> {
    let mut all = Vec::new();
    while let Some(item) = events.next().await {
        all.push(format!("{}@{}", stars(item), events.cursor().unwrap_or_default() % 1000));
    }
    all
}

#[tokio::test]
async fn jetstream_starts_at_a_time_and_resumes_at_an_inclusive_seq() {
    let service = mock(|seen| {
        let event = |seq, stars| Message::text(about(stars, |op| network::jetstream(seq, op)));
        let info = Message::text(network::jetstream_message("info", r#""name":"OutdatedCursor""#));
        let slow = Message::text(r#"{"$type":"error","error":"ConsumerTooSlow"}"#);
        let broken = Message::text(network::jetstream_message("commit", r#""seq":8"#));
        Answer::Socket(match seen.index {
            0 => vec![info, event(5, 1), event(6, 9), slow],
            _ => vec![event(6, 9), event(7, 0), broken, event(9, 2), close()],
        })
    })
    .await;
    let mut events = service.client.jetstream::<Review>(NOW).await.unwrap();
    assert_eq!(
        all(&mut events).await,
        ["OutdatedCursor@0", "1@5", "invalid@6", "the response@8", "2@9"]
    );
    let line =
        "GET /xrpc/network.bsky.jetstream.subscribeEvents?collections=com.example.review&cursor=";
    assert_eq!(service.lines(), [format!("{line}{NOW}"), format!("{line}6")]);
    assert_eq!(
        (service.seen()[0].header("sec-websocket-protocol"), events.gaps()),
        ("xrpc.v1.json", 1)
    );
}

#[tokio::test]
async fn jetstream_1_resumes_by_time_which_events_may_share() {
    let service = mock(|seen| {
        let event =
            |time, stars| Message::text(about(stars, |op| network::jetstream_v1(NOW + time, op)));
        match seen.index {
            _ if seen.line.contains("/xrpc/") => status(404, ""),
            0 => Answer::Socket(vec![event(2, 1), event(1, 2), event(3, 3)]),
            _ => Answer::Socket(vec![event(3, 3), event(3, 4), close()]),
        }
    })
    .await;
    assert_eq!(
        all(&mut service.client.jetstream_v1::<Review>(None).await.unwrap()).await,
        ["1@2", "2@1", "3@3", "4@3"]
    );
    assert_eq!(
        service.lines()[1],
        format!("GET /subscribe?wantedCollections=com.example.review&cursor={}", NOW + 3)
    );
    assert!(
        service
            .client
            .jetstream::<Review>(None)
            .await
            .unwrap_err()
            .to_string()
            .contains("use `jetstream_v1`")
    );
}

#[tokio::test]
async fn the_firehoses_cursor_passes_a_commit_only_with_its_last_event() {
    let service = mock(|_| {
        let commit = |seq, stars, times| {
            about(stars, |op| frame("#commit", &commit_payload(seq, &vec![op; times], &[])))
        };
        let frames = [commit(1, 1, 1), commit(2, 2, 3), commit(3, 0, 1)].map(Message::binary);
        Answer::Socket(frames.into_iter().chain([close()]).collect())
    })
    .await;
    let mut events = service.client.firehose::<Review>(0).await.unwrap();
    assert_eq!(all(&mut events).await, ["1@1", "2@1", "2@1", "2@2"]);
    assert_eq!(
        (events.cursor(), &*service.lines()[0]),
        (Some(3), "GET /xrpc/com.atproto.sync.subscribeRepos?cursor=0")
    );
}

#[tokio::test]
async fn tap_hears_of_an_event_only_when_the_caller_says_so() {
    let service = mock(|seen| {
        let event = |id, stars| Message::text(about(stars, |op| network::tap(id, op)));
        Answer::Socket(match seen.index {
            0 => vec![event(4, 1)],
            _ => vec![event(2, 0), event(3, 9), event(1, 2), LINGER],
        })
    })
    .await;
    let heard = async |count| {
        while service.heard.lock().unwrap().len() < count {
            tokio::task::yield_now().await;
        }
        service
            .heard
            .lock()
            .unwrap()
            .join("")
            .replace(r#"{"type":"ack","id":"#, "")
            .replace('}', " ")
    };
    let mut events = service.client.tap::<Review>().await.unwrap();
    assert_eq!(
        [stars(events.next().await.unwrap()), stars(events.next().await.unwrap())],
        ["1", "invalid"]
    );
    assert_eq!(heard(1).await, "2 ");
    events.ack().await;
    // The id 4 came on the first connection, and on this one may mean another event.
    assert_eq!(heard(2).await, "2 3 ");

    // An acknowledgement is sent while a read that was given up is still pending.
    assert_eq!(stars(events.next().await.unwrap()), "2");
    assert!(futures_util::FutureExt::now_or_never(events.next()).is_none());
    events.ack().await;
    assert_eq!((&*heard(3).await, &*service.lines()[0]), ("2 3 1 ", "GET /channel"));
}
