//! Agreeing on how frames are written.

use axum::Router;
use lexicon_types::Mode;
use lexicon_types::prelude::*;
use lexicon_types::xrpc::{Frame, Subprotocol};
use lexicon_xrpc::server::{Error, Messages, RouterExt, Subscribe};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::serve;

#[derive(Lexicon)]
#[lexicon(id = "com.example.news", subscription, subprotocol = "xrpc.v1.json", message = Message)]
struct News;

#[derive(Debug, Clone, PartialEq, Lexicon)]
enum Message {
    Item(Item),
}

#[derive(Debug, Clone, PartialEq, Lexicon)]
#[lexicon(id = "com.example.news#item")]
struct Item {
    seq: i64,
}

const ITEM: Message = Message::Item(Item { seq: 1 });
const ALL: [Subprotocol; 3] = [Subprotocol::V0Cbor, Subprotocol::V1Json, Subprotocol::V1Cbor];
const JSON: &str = r#"{"$type":"message","payload":{"$type":"com.example.news#item","seq":1}}"#;

async fn news(_: Subscribe<News>) -> Result<Messages<News>, Error> {
    Ok(Messages::new(futures_util::stream::iter([
        Ok(ITEM),
        Err(Error::invalid_request("no more")),
    ])))
}

#[test]
fn every_frame_comes_back_in_every_subprotocol() {
    let unknown = Frame::Unknown {
        op: 1,
        t: Some("#new".into()),
        payload: Object::from_json(r#"{"a":1}"#).unwrap(),
    };
    for frame in
        [Frame::Message(ITEM), Frame::Error { error: "Gone".into(), message: None }, unknown]
    {
        let [v0, json, cbor] = ALL.map(|subprotocol| {
            let bytes = News::encode_frame_as(subprotocol, &frame, Mode::Checked).unwrap();
            assert_eq!(News::decode_frame_as(subprotocol, &bytes, Mode::Strict).unwrap(), frame);
            bytes
        });
        assert_eq!(Data::from_json(&json).unwrap().to_cbor().unwrap(), cbor);
        assert_eq!(
            [News::decode_frame(&v0), News::decode_frame(&json)],
            [Ok(frame.clone()), Ok(frame)]
        );
    }
    assert_eq!(News::encode_frame(&Frame::Message(ITEM)).unwrap(), JSON.as_bytes());
    assert!(
        serde_json::to_string(&News::document())
            .unwrap()
            .contains(r#""subprotocol":"xrpc.v1.json""#)
    );
}

#[tokio::test]
async fn the_client_gets_what_it_asks_for() {
    let (_, client) = serve(Router::new().xrpc_stream(news)).await;
    for asked in ALL.map(Some).into_iter().chain([None]) {
        let client =
            asked.into_iter().fold(client.clone(), |client, asked| client.subprotocol(asked));
        let mut events = client.subscribe::<News>(&Default::default()).await.unwrap();
        assert_eq!(events.next().await.unwrap().unwrap(), ITEM);
        let error = events.next().await.unwrap().unwrap_err();
        let failure = error.failure().unwrap();
        assert_eq!(
            failure.headers["sec-websocket-protocol"],
            asked.unwrap_or(News::SUBPROTOCOL).name()
        );
        assert_eq!(failure.message.as_deref(), Some("no more"));
    }
}

#[tokio::test]
async fn a_client_that_asks_for_nothing_known_gets_the_schemas_as_text() {
    let (origin, _) = serve(Router::new().xrpc_stream(news)).await;
    let mut socket = tokio::net::TcpStream::connect(&origin["http://".len()..]).await.unwrap();
    let request = "GET /xrpc/com.example.news HTTP/1.1\r\nHost: x\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\
        Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Protocol: xrpc.v9\r\n\r\n";
    socket.write_all(request.as_bytes()).await.unwrap();
    let mut head = Vec::new();
    while !head.ends_with(b"\r\n\r\n") {
        head.push(socket.read_u8().await.unwrap());
    }
    let mut frame = vec![0; 2 + JSON.len()];
    socket.read_exact(&mut frame).await.unwrap();
    assert_eq!((frame[0], &frame[2..]), (0x81, JSON.as_bytes()));
    assert!(!String::from_utf8(head).unwrap().contains("protocol:"));
}

#[tokio::test]
async fn a_server_that_knows_no_subprotocol_is_still_understood() {
    use crate::mock::{Answer, mock};
    let frame =
        News::encode_frame_as(Subprotocol::V0Cbor, &Frame::Message(ITEM), Mode::Checked).unwrap();
    let old = mock(move |_| Answer::Socket(vec![frame.clone().into()])).await;
    let mut events = old.client.subscribe::<News>(&Default::default()).await.unwrap();
    assert_eq!(events.next().await.unwrap().unwrap(), ITEM);
}
