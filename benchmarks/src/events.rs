//! From frames and Jetstream lines to typed records, in the network's mix.

use std::hint::black_box;
use std::time::Instant;

use atrium_api::app::bsky as atrium;
use atrium_api::com::atproto::sync::subscribe_repos::Commit;
use atrium_api::types::string::{Cid as AtriumCid, Did as AtriumDid, RecordKey as AtriumKey};
use lexicon_events::{Batch, Decoder, Error, Event};
use lexicon_types::prelude::*;
use serde::Deserialize;
use serde_json::value::RawValue;
use shrike::api::app::bsky;
use shrike::streaming::{self, JetstreamCommit, JetstreamEvent, Operation};

use crate::network::{self, Block};
use crate::timing::{Race, header, row};
use crate::{AnyRecord, inputs};

/// 70% likes, 12% posts, 10% reposts, 6% follows and 2% deletes.
fn writes() -> Vec<(&'static str, String, Vec<u8>)> {
    let (likes, posts) = (inputs::likes(), inputs::posts());
    let cbor = |json: String| Data::from_json(json).unwrap().to_cbor().unwrap();
    let follow = |n: usize| {
        let did = format!("did:plc:{}", &CidLink::of_raw(n.to_le_bytes()).to_string()[20..44]);
        format!(
            r#"{{"$type":"app.bsky.graph.follow","createdAt":"{}","subject":"{did}"}}"#,
            network::TIME
        )
    };
    let write = |n: usize| {
        let (action, collection, record) = match n * 37 % 100 {
            ..70 => ("create", "feed.like", likes.cbor[n].clone()),
            70..82 => ("create", "feed.post", posts.cbor[n].clone()),
            82..92 => (
                "create",
                "feed.repost",
                cbor(likes.json[n].replacen("feed.like", "feed.repost", 1)),
            ),
            92..98 => ("create", "graph.follow", cbor(follow(n))),
            _ => ("delete", "feed.like", Vec::new()),
        };
        (
            action,
            format!("app.bsky.{collection}/{}", Tid::from_parts(1 << 50 | n as u64, 0).unwrap()),
            record,
        )
    };
    (0..5000).map(write).collect()
}

/// The path from a tree's root to a record: nine nodes of four entries.
fn nodes(n: usize) -> Vec<Block> {
    let node = |layer: usize| {
        let links =
            [0, 1, 2, 3].map(|i| CidLink::of_cbor([n, layer, i].map(usize::to_le_bytes).concat()));
        let keys = links
            .each_ref()
            .map(|link| format!("app.bsky.feed.like/3l{}", &link.to_string()[20..31]));
        let entries: Vec<_> =
            keys.iter().zip(&links).map(|(key, link)| (&**key, link, Some(link))).collect();
        network::node(Some(&links[0]), &entries)
    };
    (0..9).map(node).collect()
}

fn ours(batch: Result<Batch<AnyRecord>, Error>) -> usize {
    batch.unwrap().filter(|event| matches!(black_box(event), Event::Put { .. })).count()
}

/// Decodes a record as the peer's type for its collection.
macro_rules! typed {
    (shrike $collection:expr, |$t:ident| $read:expr) => {
        typed!(
            $collection,
            [bsky::FeedLike, bsky::FeedPost, bsky::FeedRepost, bsky::GraphFollow],
            |$t| $read
        )
    };
    (atrium $collection:expr, |$t:ident| $read:expr) => {
        typed!(
            $collection,
            [
                atrium::feed::like::Record,
                atrium::feed::post::Record,
                atrium::feed::repost::Record,
                atrium::graph::follow::Record
            ],
            |$t| $read
        )
    };
    ($collection:expr, [$like:ty, $post:ty, $repost:ty, $follow:ty], |$t:ident| $read:expr) => {{
        macro_rules! read {
            ($ty:ty) => {{
                type $t = $ty;
                drop(black_box::<$t>($read.unwrap()))
            }};
        }
        match $collection {
            "app.bsky.feed.like" => read!($like),
            "app.bsky.feed.post" => read!($post),
            "app.bsky.feed.repost" => read!($repost),
            _ => read!($follow),
        }
        1
    }};
}

fn shrike_firehose(frame: &[u8]) -> usize {
    let Ok(streaming::Event::Commit { operations, .. }) = streaming::parse_firehose_frame(frame)
    else {
        panic!()
    };
    let each = operations.iter().map(|operation| match operation {
        Operation::Create { collection, record, .. } => {
            typed!(shrike collection.as_str(), |T| T::from_cbor(record))
        }
        _ => 0,
    });
    each.sum()
}

/// atrium's types, with a CAR reader that does no more than ours: it hashes only the record.
fn atrium_firehose(frame: &[u8]) -> usize {
    const HEADER: usize = b"\xA2\x61t\x67#commit\x62op\x01".len();
    let commit: Commit = serde_ipld_dagcbor::from_slice(&frame[HEADER..]).unwrap();
    let each = commit.ops.iter().filter_map(|op| {
        let (cid, mut rest) = (op.cid.as_ref()?.0.to_bytes(), &commit.blocks[..]);
        let mut sections = std::iter::from_fn(|| {
            let digits = rest.split_off(..=rest.iter().position(|byte| byte & 0x80 == 0)?)?;
            rest.split_off(..digits.iter().rev().fold(0, |len, byte| len << 7 | usize::from(byte & 0x7F)))
        });
        let record = sections.find_map(|section| section.strip_prefix(&cid[..])).unwrap();
        assert_eq!(CidLink::of_cbor(record).as_bytes(), cid);
        Some(typed!(atrium op.path.split_once('/')?.0, |T| serde_ipld_dagcbor::from_slice::<T>(record)))
    });
    each.sum()
}

fn shrike_jetstream(line: &str) -> usize {
    match streaming::jetstream::parse_jetstream_message(line).unwrap() {
        JetstreamEvent::Commit {
            collection,
            operation: JetstreamCommit::Create { record, .. },
            ..
        } => {
            typed!(shrike collection.as_str(), |T| T::deserialize(&record))
        }
        _ => 0,
    }
}

#[derive(Deserialize)]
struct Line<'a, D, K, C> {
    did: D,
    time_us: i64,
    #[serde(borrow)]
    commit: Write<'a, K, C>,
}

#[derive(Deserialize)]
struct Write<'a, K, C> {
    operation: &'a str,
    collection: &'a str,
    rkey: K,
    cid: Option<C>,
    #[serde(borrow)]
    record: Option<&'a RawValue>,
}

/// An envelope of serde's that borrows, and that checks what ours does with the peer's types.
macro_rules! by_serde {
    ($peer:ident, $did:ty, $key:ty, $cid:ty) => {
        |line: &str| -> usize {
            let Line::<$did, $key, $cid> { did, time_us, commit } = serde_json::from_str(line).unwrap();
            black_box((did, time_us, commit.operation, commit.rkey, commit.cid));
            let Some(record) = commit.record else { return 0 };
            typed!($peer commit.collection, |T| serde_json::from_str::<T>(record.get()))
        }
    };
}

pub fn report() {
    let writes = writes();
    let ops =
        || writes.iter().map(|(action, path, record)| (*action, &**path, &**record)).enumerate();
    let frame =
        |(n, op)| network::frame("#commit", &network::commit_payload(n as i64, &[op], &nodes(n)));
    let frames: Vec<_> = ops().map(frame).collect();
    let lines: Vec<_> = ops().map(|(n, op)| network::jetstream_v1(n as i64, op)).collect();
    let lines_2: Vec<_> = ops().map(|(n, op)| network::jetstream(n as i64, op)).collect();
    let decoder = Decoder::<AnyRecord>::new();
    let serde_shrike = by_serde!(shrike, shrike::syntax::Did, shrike::syntax::RecordKey, String);
    let serde_atrium = by_serde!(atrium, AtriumDid, AtriumKey, AtriumCid);
    let counts = [
        frames.iter().map(|frame| ours(decoder.firehose(frame))).sum::<usize>(),
        frames.iter().map(|frame| shrike_firehose(frame).min(atrium_firehose(frame))).sum(),
        lines.iter().chain(&lines_2).map(|line| ours(decoder.jetstream(line))).sum::<usize>() / 2,
        lines
            .iter()
            .map(|line| shrike_jetstream(line).min(serde_shrike(line)).min(serde_atrium(line)))
            .sum(),
    ];
    assert_eq!(counts, [4900; 4], "every contender must decode every record");

    let mut race = Race::default();
    race.add("frame", &frames, |frame| Ok::<_, ()>(ours(decoder.firehose(frame))));
    race.add("frame, shrike", &frames, |frame| Ok::<_, ()>(shrike_firehose(frame)));
    race.add("frame, atrium", &frames, |frame| Ok::<_, ()>(atrium_firehose(frame)));
    race.add("line", &lines, |line| Ok::<_, ()>(ours(decoder.jetstream(line))));
    race.add("line 2", &lines_2, |line| Ok::<_, ()>(ours(decoder.jetstream(line))));
    race.add("line, shrike", &lines, |line| Ok::<_, ()>(shrike_jetstream(line)));
    race.add("line, serde and shrike", &lines, |line| Ok::<_, ()>(serde_shrike(line)));
    race.add("line, serde and atrium", &lines, |line| Ok::<_, ()>(serde_atrium(line)));
    let ns = race.run();
    header("Events, nanoseconds", "This library", "Other");
    row("A firehose frame, against shrike", ns["frame"], ns["frame, shrike"], Some(0.7));
    row("A firehose frame, against atrium with serde", ns["frame"], ns["frame, atrium"], Some(0.7));
    row("A Jetstream 1 line, against shrike", ns["line"], ns["line, shrike"], Some(0.7));
    row(
        "The same, against serde with shrike's records",
        ns["line"],
        ns["line, serde and shrike"],
        None,
    );
    row(
        "The same, against serde with atrium's",
        ns["line"],
        ns["line, serde and atrium"],
        Some(0.7),
    );
    row("A Jetstream 2 line, against a Jetstream 1 line", ns["line 2"], ns["line"], None);

    let rate = |threads: usize| {
        let work = || {
            (0..20).flat_map(|_| &frames).map(|frame| ours(decoder.firehose(frame))).sum::<usize>()
        };
        let start = Instant::now();
        std::thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(work))));
        (threads * 20 * frames.len()) as f64 / start.elapsed().as_secs_f64()
    };
    let (one, two) = (0..7).fold((0.0, 0.0), |(one, two), _| (rate(1).max(one), rate(2).max(two)));
    let size = frames.iter().map(Vec::len).sum::<usize>() / frames.len();
    println!(
        "\nFrames of {size} bytes: {one:.0} a second on one thread, and {:.2} times that on two.",
        two / one
    );
}
