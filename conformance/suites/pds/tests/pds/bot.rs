//! The example bot, and records by URI.

use std::process::Command;

use base64::prelude::*;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Error, RepoError};
use serde_json::{Value, json};
use support::pds::{DNS, ORIGIN, PLC, Pds};
use support::succeed;

use crate::{CreateAnything, Note, PASSWORD, account};

lexicon!("../../../lexicons/app.bsky.feed.post.json");

/// An image of one pixel.
const PNG: &str = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==";

#[tokio::test]
async fn the_bot_replies_with_a_mention_a_link_and_an_image() {
    let binary = support::binary("reply-bot");
    let pds = Pds::start();
    drop(account("one.test").await);
    let (client, alice) = account("alice.test").await;
    pds.set_dns(&json!({ "_atproto.alice.test": format!("did={alice}") }));
    let root = client.repo(&alice).create(&Post::new("hello", Datetime::now())).await.unwrap();

    let folder = tempfile::tempdir().unwrap();
    let image = BASE64_STANDARD.decode(PNG).unwrap();
    std::fs::write(folder.path().join("dot.png"), &image).unwrap();
    let reply_to = async |parent: &AtUri| {
        let mut bot = Command::new(&binary);
        bot.envs([("PDS", ORIGIN), ("TEST_PLC", PLC), ("TEST_DNS", DNS), ("NO_PROXY", "*")]);
        bot.envs([("ATP_USERNAME", "one.test"), ("ATP_PASSWORD", PASSWORD)]);
        bot.args([parent.as_str(), "alice.test", "https://example.com/a", "dot.png", "A dot"]);
        let uri = succeed(bot.current_dir(folder.path())).trim().parse().unwrap();
        client.get::<Post>(&uri).await.unwrap()
    };
    let first = reply_to(&root.uri).await;
    let second = reply_to(&first.uri).await;
    assert_eq!(first.record.reply, Some(post::ReplyRef::new(root.clone(), root.clone())));
    assert_eq!(second.record.reply, Some(post::ReplyRef::new(root, StrongRef::from(&first))));

    let text = &first.record.text;
    let facets = first.record.facets.iter().flatten();
    let marked: Vec<_> = facets
        .map(|facet| &text[facet.index.byte_start as usize..facet.index.byte_end as usize])
        .collect();
    assert_eq!(marked, ["@alice.test", "https://example.com/a"]);
    let post: Value = first.record.to_json().unwrap().parse().unwrap();
    assert_eq!(post["facets"][0]["features"][0]["did"], alice.as_str());
    assert_eq!(post["facets"][1]["features"][0]["uri"], "https://example.com/a");
    assert_eq!(post["embed"]["images"][0]["alt"], "A dot");
    assert_eq!(
        post["embed"]["images"][0]["image"]["ref"]["$link"],
        CidLink::of_raw(&image).to_string()
    );
}

#[tokio::test]
async fn a_record_under_the_wrong_kind_of_key_is_deleted_by_its_uri() {
    let _pds = Pds::start();
    let (client, did) = account("one.test").await;
    let record = json!({ "$type": Note::NSID, "text": "stray" });
    let input = json!({ "repo": did, "collection": Note::NSID, "rkey": "stray", "record": record });
    client
        .send::<CreateAnything>(RawBody::new("application/json", input.to_string()))
        .await
        .unwrap();

    let listed = client.repo(&did).list::<Note>().next().await;
    let Some(Err(Error::InvalidRecord { uri, .. })) = listed else { panic!("{listed:?}") };
    client.delete(&uri).await.unwrap();
    let gone = client.get::<Note>(&uri).await;
    assert!(matches!(gone, Err(Error::Declared(RepoError::RecordNotFound, _))), "{gone:?}");
}
