//! Our client and server against the npm packages', on loopback.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use lexicon_types::prelude::*;
use lexicon_types::xrpc::RawBody;
use lexicon_xrpc::client::{self, Client};
use lexicon_xrpc::server::{Request, RouterExt};

lexicon!("../../../lexicons", include = ["com.example.*"]);

use com::example::add_review::{self, AddReview};
use com::example::list_reviews::{self, ListReviews};
use com::example::subscribe_reviews::{Message, SubscribeReviews};
use com::example::upload_cover::{self, UploadCover};

/// `addReview`, as a client with a wrong schema sees it.
#[derive(Lexicon)]
#[lexicon(id = "com.example.addReview", procedure, input = Data)]
struct AddAnything;

#[tokio::test]
async fn the_npm_client_calls_our_server() {
    let routes = axum::Router::new()
        .xrpc(async |Request { params, .. }: Request<ListReviews>| {
            let cursor = format!("{} {:?}", params.tags.unwrap().join("|"), params.limit);
            Ok(list_reviews::Output { cursor: Some(cursor), ..list_reviews::Output::new(vec![]) })
        })
        .xrpc(async |Request { input, .. }: Request<AddReview>| match input.review.stars {
            1 => Err(add_review::Error::AlreadyReviewed.into()),
            _ => Ok(add_review::Output::new(input.review.subject.cid)),
        })
        .xrpc(async |Request { input, .. }: Request<UploadCover>| {
            let blob = Blob::new(
                CidLink::of_raw(&input.bytes),
                input.content_type,
                input.bytes.len() as u64,
            );
            Ok(upload_cover::Output::new(blob))
        });
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let origin = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, routes).into_future());

    let script = move || support::succeed(support::node("xrpc-client.js").arg(origin));
    let printed = tokio::task::spawn_blocking(script).await.unwrap();
    let cid = CidLink::of_raw("").to_string();
    let invalid = "400 InvalidRequest invalid input: /review/stars: expected at most 5, found 9";
    assert_eq!(
        printed.lines().collect::<Vec<_>>(),
        ["a b|é& None", "2", &cid, "400 AlreadyReviewed AlreadyReviewed", invalid]
    );
}

#[tokio::test]
async fn our_client_calls_the_npm_server_and_resumes_its_stream() {
    let mut server = support::node("xrpc-server.js")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let port = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let client = Client::new(&format!("http://127.0.0.1:{port}")).unwrap();
    let none = &Default::default();

    let params =
        list_reviews::Params { tags: Some(vec!["a b".into(), "é&".into()]), ..Default::default() };
    let mut page = client.call::<ListReviews>(&params, ()).await.unwrap();
    assert_eq!(page.cursor.unwrap(), "a b|é& 50");

    let mut input = add_review::Input::new(page.reviews.remove(0));
    assert_eq!(
        client.call::<AddReview>(none, input.clone()).await.unwrap().cid,
        input.review.subject.cid
    );
    input.review.stars = 1;
    let declared = client.call::<AddReview>(none, input).await;
    assert!(matches!(
        declared,
        Err(client::Error::Declared(add_review::Error::AlreadyReviewed, _))
    ));
    let invalid = client.call::<AddAnything>(none, Object::new().into()).await.unwrap_err();
    assert_eq!(invalid.name(), Some("InvalidRequest"));

    let cover =
        client.call::<UploadCover>(none, RawBody::new("image/png", [0, 255])).await.unwrap().cover;
    assert_eq!((cover.mime_type(), cover.size()), ("image/png", Some(2)));

    let mut events = client.subscribe::<SubscribeReviews>(&Default::default()).await.unwrap();
    for seq in 1..=7 {
        assert!(
            matches!(events.next().await, Some(Ok(Message::Added(added))) if added.seq == seq),
            "{seq}"
        );
    }
    drop(server.stdin.take());
    server.wait().unwrap();
}

#[test]
fn a_frame_of_jetstream_reads_by_its_schema() {
    lexicon!(
        concat!(env!("LEXICON_CORPUS"), "/jetstream/network.bsky.jetstream.subscribeEvents.json"),
        search = [concat!(env!("LEXICON_CORPUS"), "/official")],
        strict
    );

    let frame = std::fs::read(support::shared("cases/pages/jetstream-frame.json")).unwrap();
    let decoded = SubscribeEvents::decode_frame(&frame).unwrap();
    assert!(
        matches!(decoded, lexicon_types::xrpc::Frame::Message(subscribe_events::Message::Commit(commit)) if commit.seq == 2)
    );
    let events = lexicon_xrpc::events::Decoder::<Object>::new().jetstream(frame).unwrap();
    assert!(matches!(Vec::from_iter(events)[..], [lexicon_xrpc::events::Event::Delete { .. }]));
}
