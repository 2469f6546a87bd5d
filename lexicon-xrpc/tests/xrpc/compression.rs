//! Compressed Jetstream, with dictionaries that are trained here.

use axum::extract::ws::Message;

use crate::mock::{Answer, Mock, close, http, mock, status};
use crate::notes::Source::{Firehose, Jetstream, JetstreamV1};
use crate::notes::all;

const UNKNOWN: &str = r#"{"error":"UnknownZstdDictionary"}"#;

fn dictionary(id: u32) -> Vec<u8> {
    let samples: Vec<_> =
        (0..40).map(|number| Jetstream.note(number, number).into_data()).collect();
    let mut dictionary = zstd::dict::from_samples(&samples, 2000).unwrap();
    dictionary[4..8].copy_from_slice(&id.to_le_bytes());
    dictionary
}

fn compress(dictionary: &[u8], message: Message) -> Message {
    let mut compressor = zstd::bulk::Compressor::with_dictionary(1, dictionary).unwrap();
    Message::binary(compressor.compress(&message.into_data()).unwrap())
}

/// For each request, `fetch` or the id of the dictionary that it asks for.
fn requests(service: &Mock) -> Vec<String> {
    let seen = service.seen();
    let names = seen.iter().map(|seen| match seen.param("zstdDictionary") {
        Some(id) => id,
        None if seen.line.ends_with("network.bsky.jetstream.getZstdDictionary") => "fetch",
        None => "plain",
    });
    names.map(String::from).collect()
}

#[tokio::test]
async fn version_2_gives_its_dictionary_and_later_another() {
    let old = dictionary(1);
    let new = dictionary(2);
    let service = mock(move |seen| match seen.index {
        0 => http(old.clone()),
        1 => Answer::Socket(vec![
            compress(&old, Jetstream.note(1, 1)),
            compress(&old, Jetstream.error("InternalError")),
        ]),
        2 => status(400, UNKNOWN),
        3 => http(new.clone()),
        _ => {
            let notes = [1, 2].map(|seq| compress(&new, Jetstream.note(seq, seq)));
            Answer::Socket(notes.into_iter().chain([close()]).collect())
        }
    })
    .await;
    let mut events = Jetstream.open(&service.client.clone().zstd(), None).await.unwrap();
    assert_eq!(all(&mut events).await, ["1", "2"]);
    assert_eq!(requests(&service), ["fetch", "1", "1", "fetch", "2"]);
    assert_eq!(events.gaps(), 0);
}

#[tokio::test]
async fn with_no_dictionary_that_the_server_knows_the_stream_goes_on_plain() {
    let stale = dictionary(2);
    let service = mock(move |seen| match seen.param("zstdDictionary") {
        Some(_) => status(400, UNKNOWN),
        None if seen.line.ends_with("Dictionary") => http(stale.clone()),
        None => Answer::Socket(vec![Jetstream.note(1, 1), close()]),
    })
    .await;
    let client = service.client.clone().zstd_dictionary(dictionary(1));
    assert_eq!(all(Jetstream.open(&client, None).await.unwrap()).await, ["1"]);
    assert_eq!(requests(&service), ["1", "fetch", "2", "plain"]);
}

#[tokio::test]
async fn version_1_takes_its_dictionary_from_the_caller() {
    let right = dictionary(1);
    let note = compress(&right, JetstreamV1.note(1, 1));
    let service = mock(move |_| Answer::Socket(vec![note.clone(), close()])).await;
    let client = || service.client.clone();
    assert_eq!(
        all(JetstreamV1.open(&client().zstd_dictionary(right), None).await.unwrap()).await,
        ["1"]
    );
    assert_eq!(service.seen()[0].param("compress"), Some("true"));

    let wrong = client().zstd_dictionary(dictionary(2));
    let items = all(JetstreamV1.open(&wrong, None).await.unwrap()).await;
    assert!(items[0].contains("with the dictionary 1, and the client has 2"), "{items:?}");
    for (client, expected) in [
        (client().zstd(), "give it to `Client::zstd_dictionary`"),
        (client().zstd_dictionary("<html>"), "is not a zstd dictionary"),
    ] {
        let error = JetstreamV1.open(&client, None).await.unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    assert_eq!(service.seen().len(), 2);
}

#[tokio::test]
async fn a_message_that_grows_past_the_limit_or_is_broken_costs_only_itself() {
    let dictionary = dictionary(1);
    let sized = |seq, len| {
        let message = Jetstream.write(seq, &format!("com.example.note/{seq}"), &"a".repeat(len));
        compress(&dictionary, message).into_data()
    };
    let room = 20_000 - Jetstream.note(1, 1).into_data().len();
    let whole = sized(4, 0);
    let frames = [
        sized(1, room),
        sized(2, room + 1),
        sized(3, 5_000_000),
        whole.slice(..whole.len() - 1),
        [&whole[..], b"more"].concat().into(),
        sized(5, 0),
    ];
    assert!(frames.iter().all(|frame| frame.len() < 1000));
    let messages: Vec<_> = frames.into_iter().map(Message::Binary).chain([close()]).collect();
    let service = mock(move |_| Answer::Socket(messages.clone())).await;
    let client = service.client.zstd_dictionary(&dictionary).max_response_bytes(20_000);
    let mut events = Jetstream.open(&client, None).await.unwrap();
    assert_eq!(all(&mut events).await, ["1", "TooLarge", "TooLarge", "Syntax", "Syntax", "5"]);
    assert_eq!(events.gaps(), 4);
}

#[tokio::test]
async fn the_firehose_is_not_asked_to_compress() {
    let service = mock(|_| Answer::Socket(vec![Firehose.note(1, 1), close()])).await;
    assert_eq!(
        all(Firehose.open(&service.client.clone().zstd(), None).await.unwrap()).await,
        ["1"]
    );
    assert_eq!(requests(&service), ["plain"]);
}
