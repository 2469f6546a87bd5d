//! The data that is measured: generated posts and likes, and pages and commits made from them.

use std::path::{Path, PathBuf};
use std::process::Command;

use lexicon_types::prelude::*;
use serde_json::{Value, json};

pub fn here() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn official() -> PathBuf {
    Path::new(env!("LEXICON_CORPUS")).join("official")
}

pub struct Records {
    pub json: Vec<String>,
    pub cbor: Vec<Vec<u8>>,
}

pub fn posts() -> Records {
    let folder = tempfile::tempdir().unwrap();
    let generated = Command::new("python3")
        .arg(here().join("generate.py"))
        .arg(folder.path())
        .output()
        .unwrap();
    assert!(generated.status.success(), "{}", String::from_utf8_lossy(&generated.stderr));
    let json = std::fs::read_to_string(folder.path().join("posts.jsonl")).unwrap();
    let blocks = std::fs::read(folder.path().join("posts.cborseq")).unwrap();
    let mut rest = &blocks[..];
    let cbor = std::iter::from_fn(|| {
        let len = u32::from_be_bytes(rest.split_off(..4)?.try_into().unwrap());
        rest.split_off(..len as usize).map(<[u8]>::to_vec)
    });
    Records { json: json.lines().map(str::to_owned).collect(), cbor: cbor.collect() }
}

/// The same JSON with every object's keys reversed, which puts `$type` last.
pub fn reversed(json: &str) -> String {
    fn write(value: &Value) -> String {
        match value {
            Value::Array(items) => {
                format!("[{}]", items.iter().map(write).collect::<Vec<_>>().join(","))
            }
            Value::Object(map) => {
                let entries =
                    map.iter().rev().map(|(key, value)| format!("{}:{}", json!(key), write(value)));
                format!("{{{}}}", entries.collect::<Vec<_>>().join(","))
            }
            scalar => scalar.to_string(),
        }
    }
    write(&serde_json::from_str(json).unwrap())
}

const DID: &str = "did:plc:ewvi7nxzyoun6zhxrhs64oiz";
const TIME: &str = "2025-06-01T12:00:00.000Z";

/// Likes of 20,000 posts by as many accounts. One in eight came by way of a repost.
pub fn likes() -> Records {
    let strong_ref = |seed: u64, collection: &str| {
        let cid = CidLink::of_cbor(seed.to_be_bytes()).to_string();
        let key = Tid::from_parts(1_750_000_000_000_000 + seed * 7919, 3).unwrap();
        json!({ "cid": cid, "uri": format!("at://did:plc:{}/{collection}/{key}", &cid[20..44]) })
    };
    let likes = (0..20_000).map(|n| {
        let time = format!("2025-06-{:02}T{:02}:{:02}:{:02}.{:03}Z", n % 28 + 1, n % 24, n % 60, n % 59, n % 997);
        let mut like = json!({
            "$type": "app.bsky.feed.like", "createdAt": time, "subject": strong_ref(n, "app.bsky.feed.post"),
        });
        if n % 8 == 0 {
            like["via"] = strong_ref(n + 20_000, "app.bsky.feed.repost");
        }
        like.to_string()
    });
    let json: Vec<_> = likes.collect();
    // A copy has no spare capacity, so the records lie side by side in memory, as the posts do.
    let cbor = |like| Data::from_json(like).unwrap().to_cbor().unwrap()[..].to_vec();
    let cbor = json.iter().map(cbor).collect();
    Records { json, cbor }
}

/// A timeline page of these posts.
pub fn timeline(posts: &[String]) -> String {
    let item = |post: &String| {
        json!({ "post": {
            "uri": format!("at://{DID}/app.bsky.feed.post/{}", Tid::now()),
            "cid": CidLink::of_raw(post).to_string(),
            "author": {
                "did": DID, "handle": "reader.example.com", "displayName": "A reader",
                "avatar": format!("https://cdn.example.com/avatar/{DID}"),
                "viewer": { "muted": false, "blockedBy": false }, "labels": [], "createdAt": TIME,
            },
            "record": serde_json::from_str::<Value>(post).unwrap(),
            "replyCount": 2, "repostCount": 5, "likeCount": 31, "quoteCount": 0, "indexedAt": TIME,
            "viewer": { "threadMuted": false, "embeddingDisabled": false }, "labels": [],
        } })
    };
    json!({ "cursor": TIME, "feed": posts.iter().map(item).collect::<Vec<_>>() }).to_string()
}

/// The payload of a firehose commit that creates this post. Its blocks are opaque to a schema.
pub fn commit(post: &[u8]) -> Vec<u8> {
    let link = json!({ "$link": CidLink::of_cbor(post).to_string() });
    let commit = json!({
        "seq": 9_000_000_000_i64, "rebase": false, "tooBig": false, "repo": DID, "commit": link,
        "rev": Tid::now(), "since": Tid::now(), "blocks": Bytes(post.repeat(8)), "blobs": [],
        "ops": [{ "action": "create", "path": format!("app.bsky.feed.post/{}", Tid::now()), "cid": link }],
        "prevData": link, "time": TIME,
    });
    Data::from_json(commit.to_string()).unwrap().to_cbor().unwrap()
}
