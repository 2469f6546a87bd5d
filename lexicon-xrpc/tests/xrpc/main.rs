//! The client and the server against each other, on loopback.

mod by_uri;
#[cfg(feature = "service-auth")]
mod callers;
mod calls;
#[cfg(feature = "zstd")]
mod compression;
mod faults;
mod filters;
mod flexicon;
mod handles;
mod logging;
mod mock;
#[path = "../../../lexicon-events/tests/events/network.rs"]
mod network;
mod notes;
mod records;
mod redirects;
mod replies;
mod requests;
mod resuming;
mod retries;
mod sessions;
mod sources;
mod streams;
mod subprotocols;
mod surviving;

use axum::serve::ListenerExt;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::Client;

lexicon!("../lexicons", include = ["com.example.*"]);

fn review(stars: i64) -> com::example::review::Review {
    let book =
        StrongRef::new(at_uri!("at://a.test/com.example.book/1"), CidLink::of_raw("").into());
    com::example::review::Review::new("", stars, book, datetime!("2025-01-01T00:00:00Z"))
}

/// Starts a server, and gives its origin and a client of it.
async fn serve(routes: axum::Router) -> (String, Client) {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let origin = format!("http://{}", listener.local_addr().unwrap());
    // Otherwise a connection's second message waits for the first to be acknowledged.
    let listener = listener.tap_io(|connection| connection.set_nodelay(true).unwrap());
    tokio::spawn(axum::serve(listener, routes).into_future());
    (origin.clone(), Client::new(&origin).unwrap())
}
