//! What a stream of records goes on after, and what ends it.

use std::time::{Duration, UNIX_EPOCH};

use axum::extract::ws::Message;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::Backoff;

use crate::mock::{Answer, LINGER, Mock, close, close_with, mock, status};
use crate::notes::Source::{Firehose, Jetstream, JetstreamV1, JetstreamV1WithSeq, Tap};
use crate::notes::{NOW, Note, all, describe};

const TOO_OLD: &str = r#"{"error":"CursorTooOld","message":"below lookback floor 50"}"#;
const FIRST_TIME: &str = "1000000000000000";

/// A server that sends one list of messages on each connection.
async fn script<const N: usize>(connections: [Vec<Message>; N]) -> Mock {
    mock(move |seen| Answer::Socket(connections[seen.index].clone())).await
}

fn cursors(service: &Mock) -> Vec<String> {
    service.seen().iter().map(|seen| seen.param("cursor").unwrap_or("none").to_owned()).collect()
}

#[tokio::test]
async fn a_record_of_18_megabytes_costs_only_itself() {
    let padding = format!(r#""text":"","x":[{}0]"#, r#"{"$bytes":""},"#.repeat(1_300_000));
    let large = Jetstream.note(2, 2).into_text().unwrap().replace(r#""text":"""#, &padding);
    assert!(large.len() > 18_000_000);
    let service = script([vec![Message::text(large), Jetstream.note(3, 3), close()]]).await;
    let mut events = Jetstream.open(&service.client, None).await.unwrap();
    assert_eq!(all(&mut events).await, ["2 TooLarge", "3"]);
    assert_eq!(events.gaps(), 0);
}

#[tokio::test]
async fn a_message_past_any_limit_is_reported_and_passed() {
    // The text imitates the end of a record and an envelope.
    let texts = [30, 100, 50_000].map(|times| r#"},"seq":99,"rkey":"9"}} é "#.repeat(times));
    for source in [Jetstream, JetstreamV1, JetstreamV1WithSeq, Firehose] {
        for text in &texts {
            let large = source.write(1, "com.example.note/1", text);
            let service = script([vec![large, source.note(2, 2), close()]]).await;
            let client = service.client.clone().max_response_bytes(1000);
            let mut events = source.open(&client, None).await.unwrap();
            let first = describe(events.next().await.unwrap());
            if source == Firehose {
                assert_eq!((&*first, events.gaps()), ("TooLarge", 1));
            } else {
                assert_eq!((&*first, events.gaps()), ("1 TooLarge", 0));
                assert_eq!(events.cursor().unwrap() % NOW, 1);
            }
            assert_eq!(all(events).await, ["2"], "{source:?}");
        }
    }
}

#[tokio::test]
async fn taps_large_or_broken_message_can_be_acknowledged() {
    let text = "a".repeat(9000);
    let service = script([vec![
        Tap.write(1, "com.example.other/1", &text),
        Tap.write(2, "com.example.note/2", &text),
        Message::text(r#"{"id":3,"type":"record","record":{"#),
        LINGER,
    ]])
    .await;
    let mut events = service.client.clone().max_response_bytes(1000).tap::<Note>().await.unwrap();
    assert_eq!(describe(events.next().await.unwrap()), "2 TooLarge");
    assert_eq!(describe(events.next().await.unwrap()), "Syntax");
    events.ack().await;
    let expected = [1, 2, 3].map(|id| format!(r#"{{"type":"ack","id":{id}}}"#));
    assert_eq!(service.hear(3).await, expected);
}

#[tokio::test]
async fn a_frame_that_is_not_even_json_or_cbor_is_reported_and_counted() {
    for source in [Jetstream, Firehose] {
        let service = script([vec![Message::binary(vec![0xA2]), source.note(1, 1), close()]]).await;
        let mut events = source.open(&service.client, None).await.unwrap();
        assert_eq!(all(&mut events).await, ["Syntax", "1"]);
        assert_eq!(events.gaps(), 1);
    }
}

#[tokio::test]
async fn a_servers_fault_is_followed_by_a_new_connection() {
    for source in [Jetstream, JetstreamV1, Firehose] {
        for fault in [
            source.error("InternalError"),
            source.error("InternalServerError"),
            source.error("NeverHeardOf"),
            close_with(1000, "failed to replay events"),
            close_with(1012, "RelayRestart"),
        ] {
            let first = source.note(1, 1);
            let service =
                script([vec![first.clone(), fault], vec![first, source.note(2, 2), close()]]).await;
            let mut events = source.open(&service.client, None).await.unwrap();
            assert_eq!(all(&mut events).await, ["1", "2"], "{source:?}");
            assert_eq!(events.gaps(), 0);
        }
    }
}

#[tokio::test]
async fn a_bare_normal_close_ends_the_stream_unless_the_caller_asks() {
    let service =
        mock(|seen| Answer::Socket(vec![Firehose.note(seen.index as i64, 7), close()])).await;
    assert_eq!(all(Firehose.open(&service.client, None).await.unwrap()).await, ["7"]);

    let backoff = Backoff::new().delays(Duration::ZERO, Duration::ZERO).reconnect_on_close();
    let mut events = Firehose.open(&service.client.clone().backoff(backoff), None).await.unwrap();
    for seq in 1..=3 {
        events.next().await.unwrap().unwrap();
        assert_eq!(events.cursor(), Some(seq));
    }
}

#[tokio::test]
async fn only_a_refusal_ends_a_stream_and_it_says_what_to_do() {
    type Refusal = fn() -> Answer;
    // A refusal, its advice, and how many connections are asked for in all.
    let cases: [(Refusal, &str, usize); 6] = [
        (|| Answer::Socket(vec![Firehose.error("FutureCursor")]), "another server's `seq`", 2),
        (|| Answer::Socket(vec![Firehose.error("InvalidRequest")]), "check the cursor", 2),
        (|| status(400, "invalid cursor"), "check the cursor", 2),
        (|| status(401, ""), "check its login or headers", 2),
        (|| status(501, ""), "has no such stream", 2),
        (|| status(404, "404 page not found"), "has no such stream", 11),
    ];
    for (refusal, advice, connections) in cases {
        let service = mock(move |seen| match seen.index {
            0 => Answer::Socket(vec![Firehose.note(1, 1)]),
            _ => refusal(),
        })
        .await;
        let items = all(Firehose.open(&service.client, None).await.unwrap()).await;
        assert!(items.len() == 2 && items[1].contains(advice), "{items:?}");
        assert_eq!(service.seen().len(), connections, "{advice}");
    }
}

#[tokio::test]
async fn a_proxys_404_at_the_end_of_a_long_outage_does_not_end_a_stream() {
    let service = mock(|seen| match seen.index {
        0 => Answer::Socket(vec![Firehose.note(1, 1)]),
        1..=10 => status(502, ""),
        11 => status(404, "404 page not found"),
        _ => Answer::Socket(vec![Firehose.note(2, 2), close()]),
    })
    .await;
    assert_eq!(all(Firehose.open(&service.client, None).await.unwrap()).await, ["1", "2"]);
}

/// A Jetstream 2 whose oldest `seq` is 50, once its first `young` connections are over.
async fn aged(young: usize) -> Mock {
    mock(move |seen| match seen.param("cursor") {
        _ if seen.index < young => Answer::Socket(vec![Jetstream.note(7, 7)]),
        Some(FIRST_TIME) => {
            Answer::Socket(vec![Jetstream.outdated(), Jetstream.note(50, 50), close()])
        }
        _ => status(400, TOO_OLD),
    })
    .await
}

#[tokio::test]
async fn cursor_0_is_all_that_jetstream_still_has() {
    let mut events = Jetstream.open(&aged(0).await.client, Some(0)).await.unwrap();
    assert_eq!(events.cursor(), Some(0));
    assert_eq!(all(&mut events).await, ["50"]);
    assert_eq!((events.cursor(), events.gaps()), (Some(50), 0));
}

#[tokio::test]
async fn a_saved_cursor_that_is_too_old_is_an_error_with_advice() {
    let error = Jetstream.open(&aged(0).await.client, Some(7)).await.unwrap_err();
    assert_eq!(error.name(), Some("CursorTooOld"));
    for part in ["another server's `seq`", "start from 0", "below lookback floor 50"] {
        assert!(error.to_string().contains(part), "{error}");
    }
}

#[tokio::test]
async fn a_cursor_that_grows_too_old_is_one_gap() {
    let service = aged(1).await;
    let mut events = Jetstream.open(&service.client, None).await.unwrap();
    assert_eq!(all(&mut events).await, ["7", "OutdatedCursor", "50"]);
    assert_eq!(cursors(&service), ["none", "7", FIRST_TIME]);
    assert_eq!(events.gaps(), 1);
}

#[tokio::test]
async fn version_2_can_replace_version_1_and_the_reverse() {
    let service = script([
        vec![JetstreamV1.note(900, 1)],
        vec![JetstreamV1WithSeq.note(5, 2)],
        vec![JetstreamV1.note(901, 3), close()],
    ])
    .await;
    let mut events = JetstreamV1.open(&service.client, None).await.unwrap();
    assert_eq!(all(&mut events).await, ["1", "2", "3"]);
    assert_eq!(cursors(&service), ["none".to_owned(), (NOW + 900).to_string(), "5".to_owned()]);
    assert_eq!(events.gaps(), 0);
}

#[tokio::test]
async fn a_seq_that_is_used_again_is_taken_and_is_a_gap() {
    // After the crash the server is behind the cursor, is at it, or has passed it with no wanted event there.
    for source in [Jetstream, JetstreamV1WithSeq] {
        for seq in [3, 5, 6, 9] {
            let before = vec![source.note(5, 1), source.note(6, 2)];
            let after = vec![source.note(seq, 3), source.note(seq + 1, 4), close()];
            let mut events =
                source.open(&script([before, after]).await.client, None).await.unwrap();
            assert_eq!(all(&mut events).await, ["1", "2", "3", "4"], "{seq}");
            assert_eq!((events.cursor(), events.gaps()), (Some(seq + 1), 1), "{seq}");
        }
    }
}

#[tokio::test]
async fn a_server_that_is_behind_a_saved_cursor_is_followed_and_is_a_gap() {
    for source in [Jetstream, Firehose] {
        let service = script([vec![source.note(3, 1), source.note(4, 2), close()]]).await;
        let mut events = source.open(&service.client, Some(900)).await.unwrap();
        assert_eq!(all(&mut events).await, ["1", "2"]);
        assert_eq!((events.cursor(), events.gaps()), (Some(4), 1));
    }
}

#[tokio::test]
async fn rskys_notice_is_taken() {
    let service = script([vec![Firehose.outdated(), Firehose.note(9, 9), close()]]).await;
    let mut events = Firehose.open(&service.client, Some(1)).await.unwrap();
    assert_eq!(all(&mut events).await, ["OutdatedCursor", "9"]);
    assert_eq!(events.gaps(), 1);
}

#[tokio::test]
async fn the_time_and_live_are_beside_the_cursor() {
    let new_year = 1_767_225_600_000_000;
    for (source, micros) in [(Jetstream, new_year), (Firehose, new_year), (JetstreamV1, NOW + 1)] {
        let service = script([vec![source.note(1, 1), LINGER]]).await;
        let mut events = source.open(&service.client, None).await.unwrap();
        assert_eq!(events.time(), None);
        events.next().await.unwrap().unwrap();
        assert_eq!(events.time(), Some(UNIX_EPOCH + Duration::from_micros(micros as u64)));
    }

    let backfill = Tap.note(1, 1).into_text().unwrap().replace("true", "false");
    let service = script([vec![Message::text(backfill), Tap.note(2, 2), LINGER]]).await;
    let mut events = service.client.tap::<Object>().await.unwrap();
    for is_live in [false, true] {
        events.next().await.unwrap().unwrap();
        assert_eq!(events.is_live(), Some(is_live));
    }
}
