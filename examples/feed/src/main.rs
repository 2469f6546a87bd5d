//! A feed generator: the latest posts about Rust, other than the reader's own.

use std::collections::BTreeMap;
use std::env;
use std::sync::Arc;

use axum::{Extension, Router, extract::State};
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{self, Backoff, Client};
use lexicon_xrpc::events::Event;
use lexicon_xrpc::resolve::Resolver;
use lexicon_xrpc::server::{Caller, Error, Request, RouterExt, ServiceAuth};
use tokio::sync::Mutex;

lexicon!("../../lexicons/app.bsky.feed.post.json");

type Failure = Box<dyn std::error::Error>;

/// The posts of the feed, by the order in which they came.
type Posts = Arc<Mutex<BTreeMap<u64, AtUri>>>;

async fn follow(relay: &str, posts: Posts) -> Result<(), Failure> {
    let relay = Client::new(relay)?.backoff(Backoff::new().reconnect_on_close());
    let mut events = relay.firehose::<Post>(None).await?;
    let mut position = 0;
    while let Some(event) = events.next().await {
        let mut posts = posts.lock().await;
        match event {
            Ok(Event::Put { uri, record, is_update: false, .. })
                if record.text.contains("#rust") =>
            {
                position += 1;
                posts.insert(position, uri);
            }
            Ok(Event::Delete { uri, .. }) => posts.retain(|_, post| *post != uri),
            Ok(_) | Err(client::Error::InvalidResponse(_)) => {}
            Err(error) => return Err(error.into()),
        }
        if posts.len() > 10_000 {
            posts.pop_first();
        }
    }
    Err("the stream has ended".into())
}

#[derive(Lexicon)]
#[lexicon(id = "app.bsky.feed.getFeedSkeleton", query, params = Params, output = Skeleton)]
struct GetFeedSkeleton;

#[derive(Lexicon)]
struct Params {
    feed: AtUri,
    #[lexicon(minimum = 1, maximum = 100, default = 50)]
    limit: Option<i64>,
    cursor: Option<String>,
}

#[derive(Lexicon)]
struct Skeleton {
    cursor: Option<String>,
    feed: Vec<Item>,
}

#[derive(Lexicon)]
struct Item {
    post: AtUri,
}

async fn skeleton(
    State(posts): State<Posts>,
    caller: Option<Caller>,
    Request { params, .. }: Request<GetFeedSkeleton>,
) -> Result<Skeleton, Error> {
    let before = match &params.cursor {
        Some(cursor) => cursor.parse().map_err(Error::invalid_request)?,
        None => u64::MAX,
    };
    let is_own =
        |post: &AtUri| caller.as_ref().is_some_and(|caller| post.authority() == caller.did);
    let posts = posts.lock().await;
    let others = posts.range(..before).rev().filter(|(_, post)| !is_own(post));

    let mut page = Skeleton { cursor: None, feed: Vec::new() };
    for (position, post) in others.take(params.limit_or_default() as usize) {
        page.feed.push(Item { post: post.clone() });
        page.cursor = Some(position.to_string());
    }
    Ok(page)
}

#[tokio::main]
async fn main() -> Result<(), Failure> {
    let setting = |name| env::var(name).map_err(|_| format!("set {name}"));
    let plc = env::var("PLC").unwrap_or("https://plc.directory".to_owned());
    let resolver = Resolver::builder().plc_directory(plc).build()?;
    let auth = ServiceAuth::new(setting("FEED_DID")?.parse()?, resolver);
    let auth = auth.service("bsky_fg", "BskyFeedGenerator");

    let posts = Posts::default();
    let routes = Router::new().xrpc(skeleton).xrpc_fallback().merge(auth.did_json()?);
    let routes = routes.layer(Extension(auth)).with_state(posts.clone());
    let listener = tokio::net::TcpListener::bind(setting("LISTEN")?).await?;
    println!("http://{}", listener.local_addr()?);
    tokio::spawn(axum::serve(listener, routes).into_future());
    follow(&setting("RELAY")?, posts).await
}
