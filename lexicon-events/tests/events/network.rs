//! What the network sends, written from the specification and from the servers' sources.

#![allow(dead_code, reason = "several crates include this, and each uses a part")]

use lexicon_types::prelude::*;

pub const DID: &str = "did:plc:ewvi7nxzyoun6zhxrhs64oiz";
pub const REV: &str = "3l3qo2vutsw2b";
pub const TIME: &str = "2026-01-01T00:00:00.000000Z";

pub type Block = (CidLink, Vec<u8>);

pub fn block(bytes: Vec<u8>) -> Block {
    (CidLink::of_cbor(&bytes), bytes)
}

pub fn object<const N: usize>(fields: [(&str, Data); N]) -> Object {
    fields.into_iter().collect()
}

fn link(cid: Option<&CidLink>) -> Data {
    cid.cloned().map_or(Data::Null, Data::from)
}

pub fn car(root: &CidLink, blocks: &[Block]) -> Vec<u8> {
    let header = object([("version", 1.into()), ("roots", vec![link(Some(root))].into())]);
    let sections = blocks.iter().map(|(cid, bytes)| [cid.as_bytes(), bytes].concat());
    let mut car = Vec::new();
    for section in [header.to_cbor().unwrap()].into_iter().chain(sections) {
        let mut len = section.len();
        while len >= 0x80 {
            car.push(len as u8 | 0x80);
            len >>= 7;
        }
        car.push(len as u8);
        car.extend(section);
    }
    car
}

pub fn commit(data: &CidLink) -> Block {
    let commit = object([
        ("did", DID.into()),
        ("version", 3.into()),
        ("data", link(Some(data))),
        ("rev", REV.into()),
        ("prev", Data::Null),
        ("sig", Bytes::from(vec![7; 64]).into()),
    ]);
    block(commit.to_cbor().unwrap())
}

/// A node of the tree: the subtree on its left, and each key with its record and the subtree after it.
pub fn node(left: Option<&CidLink>, entries: &[(&str, &CidLink, Option<&CidLink>)]) -> Block {
    let mut last = "";
    let entries = entries.iter().map(|&(key, value, right)| {
        let shared = std::mem::replace(&mut last, key).bytes().zip(key.bytes());
        let shared = shared.take_while(|(a, b)| a == b).count();
        Data::from(object([
            ("p", (shared as i64).into()),
            ("k", Bytes::from(key.as_bytes()[shared..].to_vec()).into()),
            ("v", link(Some(value))),
            ("t", link(right)),
        ]))
    });
    block(object([("l", link(left)), ("e", entries.collect::<Vec<_>>().into())]).to_cbor().unwrap())
}

fn layer(key: &str) -> u32 {
    u128::from_be_bytes(CidLink::of_raw(key).digest()[..16].try_into().unwrap()).leading_zeros() / 2
}

/// The blocks of a subtree in streamable order, its root first.
fn subtree(records: &[(u32, &str, Block)], layer: u32) -> Vec<Block> {
    if records.is_empty() {
        return Vec::new();
    }
    let mut below =
        records.split(|record| record.0 == layer).map(|run| subtree(run, layer.wrapping_sub(1)));
    let left = below.next().unwrap();
    let own: Vec<_> = records.iter().filter(|record| record.0 == layer).zip(below).collect();
    let root = |blocks: &'_ [Block]| blocks.first().map(|block| block.0.clone());
    let rights: Vec<_> = own.iter().map(|(_, right)| root(right)).collect();
    let entries = own
        .iter()
        .zip(&rights)
        .map(|(((_, key, record), _), right)| (*key, &record.0, right.as_ref()));
    let mut blocks = vec![node(root(&left).as_ref(), &entries.collect::<Vec<_>>())];
    blocks.extend(left);
    own.into_iter()
        .for_each(|(record, right)| blocks.extend([record.2.clone()].into_iter().chain(right)));
    blocks
}

/// A repository's blocks in streamable order, its commit first. A record is given by its path.
pub fn repo(records: &[(String, Vec<u8>)]) -> Vec<Block> {
    let mut records: Vec<_> =
        records.iter().map(|(key, bytes)| (layer(key), &**key, block(bytes.clone()))).collect();
    records.sort_by_key(|record| record.1);
    let top = records.iter().map(|record| record.0).max();
    let tree = top.map_or_else(|| vec![node(None, &[])], |top| subtree(&records, top));
    [vec![commit(&tree[0].0)], tree].concat()
}

pub fn frame(kind: &str, payload: &Object) -> Vec<u8> {
    let header = object([("op", 1.into()), ("t", kind.into())]);
    [header.to_cbor().unwrap(), payload.to_cbor().unwrap()].concat()
}

/// A write: its action, its path, and its record's CBOR unless it deletes.
pub type Op<'a> = (&'a str, &'a str, &'a [u8]);

/// The payload of a `#commit`, whose CAR has `nodes` before the records.
pub fn commit_payload(seq: i64, ops: &[Op<'_>], nodes: &[Block]) -> Object {
    let commit = commit(&CidLink::of_cbor(seq.to_le_bytes()));
    let records = ops.iter().filter(|op| op.0 != "delete").map(|op| block(op.2.to_vec()));
    let blocks: Vec<_> =
        [commit.clone()].into_iter().chain(nodes.iter().cloned()).chain(records).collect();
    let ops = ops.iter().map(|&(action, path, bytes)| {
        let cid = (action != "delete").then(|| CidLink::of_cbor(bytes));
        Data::from(object([
            ("action", action.into()),
            ("path", path.into()),
            ("cid", link(cid.as_ref())),
        ]))
    });
    object([
        ("seq", seq.into()),
        ("rebase", false.into()),
        ("tooBig", false.into()),
        ("repo", DID.into()),
        ("commit", link(Some(&commit.0))),
        ("prevData", link(Some(&commit.0))),
        ("rev", REV.into()),
        ("since", REV.into()),
        ("blocks", Bytes::from(car(&commit.0, &blocks)).into()),
        ("ops", ops.collect::<Vec<_>>().into()),
        ("blobs", Data::Array(Vec::new())),
        ("time", TIME.into()),
    ])
}

/// The fields of a write in JSON, with the action under `verb`.
fn write(verb: &str, (action, path, bytes): Op<'_>) -> String {
    let (collection, key) = path.split_once('/').unwrap();
    let place =
        format!(r#""rev":"{REV}","{verb}":"{action}","collection":"{collection}","rkey":"{key}""#);
    if action == "delete" {
        return place;
    }
    let record = Data::from_cbor(bytes).unwrap().to_json().unwrap();
    format!(r#"{place},"record":{record},"cid":"{}""#, CidLink::of_cbor(bytes))
}

pub fn jetstream_v1(time: i64, op: Op<'_>) -> String {
    format!(
        r#"{{"did":"{DID}","time_us":{time},"kind":"commit","commit":{{{}}}}}"#,
        write("operation", op)
    )
}

pub fn jetstream_message(kind: &str, fields: &str) -> String {
    let tag = format!("network.bsky.jetstream.subscribeEvents#{kind}");
    format!(r#"{{"$type":"message","payload":{{"$type":"{tag}",{fields}}}}}"#)
}

pub fn jetstream(seq: i64, op: Op<'_>) -> String {
    jetstream_message(
        "commit",
        &format!(r#""did":"{DID}",{},"seq":{seq},"time":"{TIME}""#, write("operation", op)),
    )
}

pub fn tap(id: i64, op: Op<'_>) -> String {
    format!(
        r#"{{"id":{id},"type":"record","record":{{"live":true,"did":"{DID}",{}}}}}"#,
        write("action", op)
    )
}

/// As from rsky's relay, where the length of the notice's `message` is one short.
pub fn outdated_with_stray_byte() -> Vec<u8> {
    let notice = object([("name", "OutdatedCursor".into()), ("message", "Too old".into())]);
    [frame("#info", &notice), b".".to_vec()].concat()
}
