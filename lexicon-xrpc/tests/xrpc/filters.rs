//! Accounts and collections that are chosen at run time.

use axum::extract::ws::Message;
use lexicon_events::Filter;
use lexicon_types::prelude::*;

use crate::mock::{Answer, LINGER, Mock, close, mock, status};
use crate::network::DID;
use crate::notes::Source::{Firehose, Jetstream, JetstreamV1, Tap};
use crate::notes::{Note, all, describe};

async fn silent() -> Mock {
    mock(|_| Answer::Socket(vec![LINGER])).await
}

fn query(service: &Mock) -> String {
    service.lines().pop().unwrap().split_once('?').unwrap_or_default().1.to_owned()
}

/// [`DID`], and as many others as make `count`.
fn accounts(count: usize) -> Filter {
    let others = (1..count).map(|number| format!("did:web:{number:020}.test"));
    Filter::new().dids(others.chain([DID.to_owned()]).map(|did| did.parse().unwrap()))
}

/// A message of the same length about another account.
fn from_a_stranger(message: Message) -> Message {
    let mut bytes = message.into_data().to_vec();
    let start = bytes.windows(DID.len()).position(|window| window == DID.as_bytes()).unwrap();
    bytes[start + DID.len() - 1] = b'a';
    Message::binary(bytes)
}

#[tokio::test]
async fn jetstream_is_asked_for_the_filter_in_each_versions_words() {
    let service = silent().await;
    let filter = Filter::new().dids([did!("did:web:localhost%3A80")]);
    let filter = filter.collections(["com.example.*", "app.bsky.feed.post"]).unwrap();
    let client = service.client.clone().event_filter(filter);

    drop(client.jetstream::<Object>(5).await.unwrap());
    let expected = "collections=app.bsky.feed.post&collections=com.example.*&dids=did:web:localhost%253A80&cursor=5";
    assert_eq!(query(&service), expected);
    drop(client.jetstream_v1::<Note>(None).await.unwrap());
    assert_eq!(
        query(&service),
        "wantedCollections=com.example.note&wantedDids=did:web:localhost%253A80"
    );
    drop(client.firehose::<Note>(None).await.unwrap());
    assert_eq!(query(&service), "");
}

#[tokio::test]
async fn the_client_applies_the_filter_to_every_source() {
    let filter = accounts(2).collections(["com.example.*"]).unwrap();
    for source in [Jetstream, JetstreamV1, Firehose, Tap] {
        let service = mock(move |_| {
            let other_collection = source.write(2, "org.example.note/2", "");
            Answer::Socket(vec![
                from_a_stranger(source.note(1, 1)),
                other_collection,
                source.note(3, 3),
                LINGER,
            ])
        })
        .await;
        let client = service.client.clone().event_filter(filter.clone());
        let first = match source {
            Jetstream => client.jetstream::<Object>(None).await.unwrap().next().await,
            JetstreamV1 => client.jetstream_v1(None).await.unwrap().next().await,
            Firehose => client.firehose(None).await.unwrap().next().await,
            _ => {
                let mut events = client.tap().await.unwrap();
                let first = events.next().await;
                assert_eq!(
                    service.hear(2).await,
                    [1, 2].map(|id| format!(r#"{{"type":"ack","id":{id}}}"#))
                );
                first
            }
        };
        assert_eq!(describe(first.unwrap()), "3", "{source:?}");
    }
}

#[tokio::test]
async fn more_accounts_than_a_url_holds_are_chosen_by_the_client() {
    // How many accounts, how many of them the server is told, and how many requests that takes.
    for (count, told, requests) in [(100, 100, 1), (1000, 0, 2), (5000, 0, 1), (10_001, 0, 1)] {
        let service = mock(|seen| match seen.line.len() {
            8192.. => status(414, ""),
            _ => Answer::Socket(vec![
                from_a_stranger(Jetstream.note(1, 1)),
                Jetstream.note(2, 2),
                close(),
            ]),
        })
        .await;
        let client = service.client.clone().event_filter(accounts(count));
        assert_eq!(all(Jetstream.open(&client, None).await.unwrap()).await, ["2"]);
        assert!(query(&service).starts_with("collections=com.example.note"));
        assert_eq!(
            (query(&service).matches("dids=").count(), service.seen().len()),
            (told, requests)
        );
    }
}

#[tokio::test]
async fn version_1_gets_a_long_filter_as_a_message() {
    let service = silent().await;
    let client = service.client.clone().event_filter(accounts(10_000));
    let _events = client.jetstream_v1::<Note>(7).await.unwrap();
    assert_eq!(query(&service), "requireHello=true&cursor=7");
    let hello: serde_json::Value = service.hear(1).await[0].parse().unwrap();
    assert_eq!(hello["type"], "options_update");
    assert_eq!(hello["payload"]["wantedCollections"], serde_json::json!(["com.example.note"]));
    assert_eq!(hello["payload"]["wantedDids"].as_array().unwrap().len(), 10_000);
}

#[tokio::test]
async fn a_filter_that_the_record_type_can_never_meet_is_an_error() {
    let service = silent().await;
    let filter = Filter::new().collections(["com.example.notes"]).unwrap();
    let error =
        service.client.clone().event_filter(filter).jetstream::<Note>(None).await.unwrap_err();
    assert!(
        error
            .to_string()
            .contains(r#"none of the record type's collections, ["com.example.note"]"#)
    );
    assert!(service.seen().is_empty());
}
