//! Flexicon's verbs, paths and directions.

use axum::Router;
use futures_util::stream;
use lexicon_types::prelude::*;
use lexicon_xrpc::client;
use lexicon_xrpc::server::{Error, Messages, Request, RouterExt, Subscribe};

use self::com::example::weather::live::{self, Gust, WsPub, WsPubsub};
use self::com::example::weather::station::{self, Delete, DeleteError, Get, Patch, Put, Station};
use crate::serve;

lexicon!(
    "../examples/flexicon",
    include = ["com.example.weather.live", "com.example.weather.station"]
);

#[tokio::test]
async fn several_verbs_share_a_mounted_path() {
    let routes = Router::new()
        .xrpc(async |_: Request<Get>| Ok(Station::new("north")))
        .xrpc(async |request: Request<Put>| Ok(request.input))
        .xrpc(async |request: Request<Patch>| match request.params.offset {
            Some(offset) if offset.get() == 0.25 => Ok(()),
            _ => Err(Error::invalid_request("another offset")),
        })
        .xrpc(async |_: Request<Delete>| Err::<(), _>(DeleteError::InUse.into()));
    let plain = Router::new()
        .route("/.well-known/station", axum::routing::get(async || r#"{"name":"plain"}"#))
        .route("/api/station", axum::routing::delete(async || ()));
    let (_, client) = serve(routes).await;
    let none = station::GetParams::new();

    assert_eq!(client.call::<Get>(&none, ()).await.unwrap().name, "north");
    assert_eq!(client.call::<Put>(&none, Station::new("south")).await.unwrap().name, "south");
    let offset = station::PatchParams { offset: Some(0.25.into()), ..Default::default() };
    client.call::<Patch>(&offset, ()).await.unwrap();
    let refused = client.call::<Delete>(&none, ()).await;
    assert!(matches!(refused, Err(client::Error::Declared(DeleteError::InUse, _))));

    let (_, client) = serve(plain).await;
    assert_eq!(client.call::<Get>(&none, ()).await.unwrap().name, "plain");
    client.call::<Delete>(&none, ()).await.unwrap();
}

#[tokio::test]
async fn all_that_a_client_publishes_has_arrived_when_it_has_closed() {
    let (sender, mut received) = tokio::sync::mpsc::unbounded_channel();
    let collect = async move |Subscribe { mut incoming, .. }: Subscribe<WsPub>| {
        Ok(Messages::<WsPub>::until(async move {
            while let Some(message) = incoming.next().await {
                sender.send(message?).map_err(Error::internal)?;
            }
            Ok(())
        }))
    };
    let (_, client) = serve(Router::new().xrpc_stream(collect)).await;
    let mut channel = client.connect::<WsPub>(&live::WsPubParams::new()).await.unwrap();
    assert!(matches!(channel.send(Gust::new(-1)).await, Err(client::Error::InvalidRequest(_))));
    for knots in 0..100 {
        channel.send(Gust::new(knots)).await.unwrap();
    }
    channel.close().await.unwrap();
    (0..100).for_each(|knots| assert_eq!(received.try_recv(), Ok(Gust::new(knots).into())));
}

#[tokio::test]
async fn messages_go_both_ways_and_the_server_checks_what_it_gets() {
    // The same stream, as a client without the limit knows it.
    lexicon!({ "flexicon": 1, "id": "com.example.weather.live",
        "ws-pubsub": { "mount": "/relay", "message": { "schema": { "type": "union", "refs": ["#gust"] } } },
        "defs": { "gust": { "type": "object", "required": ["knots"], "properties": { "knots": { "type": "integer" } } } }
    });
    let echo = async |request: Subscribe<WsPubsub>| Ok(Messages::<WsPubsub>::new(request.incoming));
    let (_, client) = serve(Router::new().xrpc_stream(echo)).await;
    let mut channel = client.connect::<Live>(&live::Params::new()).await.unwrap();
    channel.send(live::Gust::new(7)).await.unwrap();
    assert_eq!(channel.next().await.unwrap().unwrap(), live::Gust::new(7).into());
    channel.send(live::Gust::new(-1)).await.unwrap();
    assert_eq!(
        channel.close().await.unwrap_err().to_string(),
        "the stream failed with InvalidRequest: invalid message: /knots: expected at least 0, found -1"
    );
}

#[tokio::test]
async fn a_server_cannot_send_where_only_the_client_does() {
    let wrong = async |_: Subscribe<WsPub>| {
        Ok(Messages::<WsPub>::new(stream::iter([Ok(Gust::new(1).into())])))
    };
    let (_, client) = serve(Router::new().xrpc_stream(wrong)).await;
    let mut channel = client.connect::<WsPub>(&live::WsPubParams::new()).await.unwrap();
    assert_eq!(channel.next().await.unwrap().unwrap_err().name(), Some("InternalServerError"));
    assert!(channel.next().await.is_none());
}
