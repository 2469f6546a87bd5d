//! The example feed generator, fed by the PDS's firehose and called through the PDS.

use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};

use lexicon_types::prelude::*;
use lexicon_xrpc::client::Client;
use lexicon_xrpc::http::header::AUTHORIZATION;
use support::pds::{ORIGIN, PLC, Pds};

use crate::account;

lexicon!("../../../lexicons/app.bsky.feed.post.json");

// The example declares the method for itself, so it is called by the official schema.
lexicon!(concat!(env!("LEXICON_CORPUS"), "/official/app/bsky/feed/getFeedSkeleton.json"));

struct Generator(Child);

impl Drop for Generator {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn params() -> get_feed_skeleton::Params {
    get_feed_skeleton::Params::new(at_uri!("at://a.test/app.bsky.feed.generator/rust"))
}

/// The whole feed, read one post at a time.
async fn feed(client: &Client) -> Vec<AtUri> {
    let mut params = get_feed_skeleton::Params { limit: Some(1), ..params() };
    let mut posts = Vec::new();
    loop {
        let page = client.query::<GetFeedSkeleton>(&params).await.unwrap();
        posts.extend(page.feed.into_iter().map(|item| item.post));
        params.cursor = page.cursor;
        if params.cursor.is_none() {
            return posts;
        }
    }
}

/// Whether the feed comes to be these posts, within this many looks at it.
async fn becomes(client: &Client, expected: &[AtUri], looks: usize) -> bool {
    for _ in 0..looks {
        if feed(client).await == expected {
            return true;
        }
        tokio::time::sleep(std::time::Duration::from_millis(20)).await;
    }
    false
}

async fn write(client: &Client, text: &str) -> AtUri {
    let repo = client.repo(client.did().unwrap());
    repo.create(&Post::new(text, Datetime::now())).await.unwrap().uri
}

#[tokio::test]
async fn each_reader_gets_everyone_elses_posts() {
    let binary = support::binary("feed-generator");
    let _pds = Pds::start();
    let (alice, _) = account("alice.test").await;
    let (carol, _) = account("carol.test").await;

    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let did: Did = format!("did:web:localhost%3A{}", address.port()).parse().unwrap();
    let mut command = Command::new(binary);
    command.envs([("RELAY", ORIGIN), ("PLC", PLC), ("FEED_DID", did.as_str()), ("NO_PROXY", "*")]);
    command.env("LISTEN", address.to_string()).stdout(Stdio::piped());
    let mut generator = Generator(command.spawn().unwrap());
    let origin =
        BufReader::new(generator.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let anonymous = Client::new(&origin).unwrap();

    // The generator sees only what is written once it has connected.
    let mut attempts = 0;
    let by_alice = loop {
        let uri = write(&alice, "I like #rust").await;
        if becomes(&anonymous, std::slice::from_ref(&uri), 50).await {
            break uri;
        }
        alice.delete(&uri).await.unwrap();
        attempts += 1;
        assert!(attempts < 30, "the generator shows no post");
    };
    write(&carol, "I like tea").await;
    let deleted = write(&carol, "#rust, for now").await;
    let by_carol = write(&carol, "#rust for me too").await;
    carol.delete(&deleted).await.unwrap();
    assert!(becomes(&anonymous, &[by_carol.clone(), by_alice.clone()], 1500).await);

    // The PDS finds the generator in its `did.json`, and signs a token for each call.
    assert_eq!(feed(&alice.proxy(&did, "bsky_fg")).await, [by_carol]);
    assert_eq!(feed(&carol.proxy(&did, "bsky_fg")).await, [by_alice]);

    let access_token = format!("Bearer {}", alice.session().unwrap().access_jwt);
    let impostor = anonymous.clone().header(AUTHORIZATION, access_token.parse().unwrap());
    let refused = impostor.query::<GetFeedSkeleton>(&params()).await.unwrap_err();
    assert_eq!(refused.name(), Some("BadJwtType"));
    let bad_cursor = get_feed_skeleton::Params { cursor: Some("x".into()), ..params() };
    let refused = anonymous.query::<GetFeedSkeleton>(&bad_cursor).await.unwrap_err();
    assert_eq!(refused.name(), Some("InvalidRequest"));
}
