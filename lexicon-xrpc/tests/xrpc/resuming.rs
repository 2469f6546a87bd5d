//! Streams that must go on, and what their caller can learn.

use axum::extract::ws::Message;
use futures_util::StreamExt;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Error, Events};

use crate::mock::{Answer, Mock, close, mock, status};
use crate::network::{frame, object};

#[derive(Lexicon)]
#[lexicon(id = "com.example.ticks", subscription, params = Params, message = Tick)]
struct Ticks;

#[derive(Default, Lexicon)]
struct Params {
    cursor: Option<i64>,
    since: Option<String>,
}

#[derive(Debug, Lexicon)]
enum Tick {
    Tick(Fields),
}

#[derive(Debug, Lexicon)]
#[lexicon(id = "com.example.ticks#tick")]
struct Fields {
    seq: Option<i64>,
    name: Option<String>,
}

fn message(kind: &str, json: &str) -> Message {
    Message::binary(frame(kind, &Object::from_json(json).unwrap()))
}

fn ticks(seqs: &[i64], end: impl Into<Option<Message>>) -> Answer {
    let ticks = seqs.iter().map(|seq| message("#tick", &format!(r#"{{"seq":{seq}}}"#)));
    Answer::Socket(ticks.chain(end.into()).collect())
}

fn error(name: &str) -> Message {
    let parts = [object([("op", (-1).into())]), object([("error", name.into())])];
    Message::binary(parts.map(|part| part.to_cbor().unwrap()).concat())
}

async fn subscribe(service: &Mock) -> Events<Ticks> {
    service.client.subscribe::<Ticks>(&Params::default()).await.unwrap()
}

async fn all(events: &mut Events<Ticks>) -> Vec<String> {
    let said = |item: Result<Tick, Error>| match item {
        Ok(Tick::Tick(Fields { seq, name })) => name.unwrap_or_else(|| seq.unwrap().to_string()),
        Err(error) => error.to_string(),
    };
    events.map(said).collect().await
}

fn queries(service: &Mock) -> Vec<String> {
    service
        .lines()
        .iter()
        .map(|line| line.split_once('?').unwrap_or_default().1.to_owned())
        .collect()
}

#[tokio::test]
async fn a_stream_outlives_what_may_pass() {
    let service = mock(|seen| match seen.index {
        0 => ticks(&[1, 2, 2, 3], Message::Close(None)),
        1 => ticks(&[2, 3, 4, 4], error("ConsumerTooSlow")),
        2..6 => status([408, 500, 521, 599][seen.index - 2], ""),
        _ => ticks(&[5], close()),
    })
    .await;
    let mut events = subscribe(&service).await;
    assert_eq!(all(&mut events).await, ["1", "2", "3", "4", "5"]);
    assert_eq!(queries(&service)[..3], ["", "cursor=3", "cursor=4"]);
    assert_eq!((events.cursor(), events.gaps()), (Some(5.into()), 0));
}

#[tokio::test]
async fn a_stream_ends_on_what_will_not() {
    type Second = fn() -> Answer;
    let cases: [(Second, _); 4] = [
        (|| status(501, ""), "answered 501"),
        (|| ticks(&[], error("FutureCursor")), "failed with FutureCursor"),
        (|| ticks(&[3], None), "`seq` 3 came after 7"),
        (|| ticks(&[], Message::binary(vec![0xA2])), "cut short"),
    ];
    for (second, expected) in cases {
        let service =
            mock(move |seen| if seen.index == 0 { ticks(&[7], None) } else { second() }).await;
        let items = all(&mut subscribe(&service).await).await;
        assert!(items.len() == 2 && items[1].contains(expected), "{items:?}");
    }
}

#[tokio::test]
async fn a_bad_or_unknown_frame_moves_the_cursor_and_can_be_had() {
    let bad = || message("#tick", r#"{"seq":1,"name":5}"#);
    let service = mock(move |seen| match seen.index {
        0 => Answer::Socket(vec![bad()]),
        1 => Answer::Socket(vec![
            bad(),
            message("#new", r#"{"seq":2}"#),
            message("#tick", r#"{"seq":"x"}"#),
        ]),
        _ => ticks(&[3], close()),
    })
    .await;
    let mut events = subscribe(&service).await;
    let error = events.next().await.unwrap().unwrap_err();
    assert_eq!(
        (&error.failure().unwrap().body[..], events.cursor()),
        (&bad().into_data()[..], Some(1.into()))
    );
    assert_eq!(all(&mut events).await[1..], ["3"]);
    assert_eq!(queries(&service), ["", "cursor=1", "cursor=2"]);
}

#[tokio::test]
async fn a_possible_gap_is_counted() {
    let named = |name: &str| message("#tick", &format!(r#"{{"name":"{name}"}}"#));
    let service = mock(move |seen| match seen.index {
        0 => ticks(&[], None),
        _ => Answer::Socket(vec![named("a"), named("OutdatedCursor"), close()]),
    })
    .await;
    let mut events = subscribe(&service).await;
    for gaps in [1, 2] {
        events.next().await.unwrap().unwrap();
        assert_eq!(events.gaps(), gaps);
    }
}

#[tokio::test]
async fn the_caller_can_say_where_the_cursor_is() {
    let service = mock(|seen| {
        let names = if seen.index == 0 { ["a", "b", "c"] } else { ["b", "c", "d"] };
        let messages = names.map(|name| message("#tick", &format!(r#"{{"name":"{name}"}}"#)));
        Answer::Socket(messages.into_iter().chain((seen.index > 0).then(close)).collect())
    })
    .await;
    let params = Params { cursor: None, since: Some("a".into()) };
    let mut events =
        service.client.subscribe::<Ticks>(&params).await.unwrap().resume_by("name", "since");
    assert_eq!(all(&mut events).await, ["b", "c", "d"]);
    assert_eq!((queries(&service), events.gaps()), (vec!["since=a".into(), "since=c".into()], 0));
}

#[tokio::test]
async fn a_notice_with_a_stray_byte_is_taken() {
    let notice = || Message::binary(crate::network::outdated_with_stray_byte());
    let service =
        mock(move |_| Answer::Socket(vec![notice(), message("#tick", r#"{"seq":1}"#), close()]))
            .await;
    let mut events = subscribe(&service).await;
    assert_eq!(all(&mut events).await, ["1"]);
    assert_eq!(events.gaps(), 1);
}
