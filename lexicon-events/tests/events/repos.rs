//! Repositories.

use std::io::{self, Read};

use lexicon_events::__private::Indexed;
use lexicon_events::{Decoder, Error};
use lexicon_types::ReadOptions;
use lexicon_types::prelude::*;

use crate::network::{self, Block, block, car, commit, node};
use crate::{POST, Post, damage, post, said};

/// Posts, of which the first and the last are one record, among likes that are not wanted.
pub fn records(len: u64) -> Vec<(String, Vec<u8>)> {
    let record = |i| {
        let (key, text) = (Tid::from_parts(i, 0).unwrap(), (i % (len - 1).max(1)).to_string());
        [
            (format!("app.bsky.feed.post/{key}"), post(&text)),
            (format!("app.bsky.feed.like/{key}"), vec![i as u8]),
        ]
    };
    (0..len).flat_map(record).collect()
}

fn read_with(decoder: Decoder<Post>, reader: impl Read) -> Vec<String> {
    match decoder.repo(reader) {
        Ok(events) => events
            .map(|item| item.map_or_else(|error| error.to_string(), |event| said(&event)))
            .collect(),
        Err(error) => vec![error.to_string()],
    }
}

fn read(blocks: &[Block]) -> Vec<String> {
    read_with(Decoder::new(), &car(&blocks[0].0, blocks)[..])
}

/// Gives a few bytes at a time, and is often interrupted.
struct Trickle<'a>(&'a [u8], fastrand::Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.1.usize(..200) {
            ..20 => Err(io::ErrorKind::Interrupted.into()),
            len => self.0.read(&mut buffer[..len - 19]),
        }
    }
}

fn once_each(blocks: &mut Vec<Block>) {
    let mut seen = std::collections::HashSet::new();
    blocks.retain(|block| seen.insert(block.0.clone()));
}

#[test]
fn any_order_of_blocks_gives_the_records_in_the_order_of_their_keys() {
    for seed in 0..120 {
        let mut random = fastrand::Rng::with_seed(seed);
        let records = records(seed / 2);
        let mut blocks = network::repo(&records);
        let root = blocks[0].0.clone();
        if random.bool() {
            once_each(&mut blocks);
        }
        for _ in 0..random.usize(..3) {
            let stray = if random.bool() {
                block(vec![0xF6])
            } else {
                random.choice(&blocks).unwrap().clone()
            };
            blocks.insert(random.usize(..=blocks.len()), stray);
        }
        if seed % 2 == 0 {
            random.shuffle(&mut blocks);
        }
        let expected: Vec<_> =
            records.iter().step_by(2).map(|(path, _)| format!("create {path}")).collect();
        let indexed = Indexed::new(Decoder::<Post>::new(), io::Cursor::new(car(&root, &blocks)));
        assert_eq!(
            Vec::from_iter(indexed.unwrap().map(|event| said(&event.unwrap()))),
            expected,
            "{seed}"
        );
        assert_eq!(
            read_with(Decoder::new(), Trickle(&car(&root, &blocks), random)),
            expected,
            "{seed}"
        );
    }
}

#[test]
fn the_commit_names_the_account_and_a_bad_record_costs_only_itself() {
    let mut records = records(3);
    records[2].1 = vec![0xF9, 0x3C, 0];
    let blocks = network::repo(&records);
    let bytes = car(&blocks[0].0, &blocks);
    let events = Decoder::<Post>::new().repo(&bytes[..]).unwrap();
    assert_eq!(
        (events.did().as_str(), events.revision().unwrap().as_str()),
        (network::DID, network::REV)
    );
    let kinds: Vec<_> = events.map(|event| said(&event.unwrap())[..6].to_owned()).collect();
    assert_eq!(kinds, ["create", "invali", "create"]);
}

#[test]
fn a_block_that_is_missing_or_forged_is_an_error_and_the_rest_follow() {
    let records = records(40);
    let whole = network::repo(&records);
    let record = whole.iter().position(|block| block.1 == records[20].1).unwrap();
    let leaf = whole.iter().rposition(|block| block.1.starts_with(b"\xA2\x61e")).unwrap();
    for (at, is_forged, expected) in [
        (record, false, format!("{}: the CAR has no block", records[20].0)),
        (record, true, "does not match its CID".to_owned()),
        (leaf, false, "which is a node of its tree".to_owned()),
        (leaf, true, "does not match its CID".to_owned()),
    ] {
        let mut blocks = whole.clone();
        if is_forged {
            blocks[at].1.push(0)
        } else {
            drop(blocks.remove(at))
        }
        let (good, bad): (Vec<_>, Vec<_>) =
            read(&blocks).into_iter().partition(|item| item.starts_with("create"));
        assert!(matches!(&bad[..], [only] if only.contains(&expected)), "{bad:?}");
        assert!((25..40).contains(&good.len()), "{}", good.len());
    }
}

#[test]
fn a_car_that_is_cut_anywhere_is_an_error() {
    let blocks =
        network::repo(&[(POST.to_owned(), post("")), (POST.replace("2a", "2b"), post("b"))]);
    let bytes = car(&blocks[0].0, &blocks);
    for len in 0..bytes.len() {
        let items = read_with(Decoder::new(), &bytes[..len]);
        assert!(items.iter().any(|item| item.contains("CAR")), "{len}: {items:?}");
    }
    let failing = bytes[..bytes.len() - 1].chain(std::fs::File::open(".").unwrap());
    assert!(matches!(
        Decoder::<Post>::new().repo(failing).unwrap().last(),
        Some(Err(Error::Io(_)))
    ));
}

#[test]
fn an_absurd_tree_or_length_is_a_clear_error() {
    let record = block(post(""));
    let with_root =
        |nodes: Vec<Block>| [vec![commit(&nodes[0].0)], nodes, vec![record.clone()]].concat();
    let leaf = node(None, &[(POST, &record.0, None)]);
    let fake = CidLink::of_cbor("itself");
    let mut chain = vec![leaf.clone()];
    (0..200).for_each(|_| chain.insert(0, node(Some(&chain[0].0), &[])));
    let twice = node(Some(&leaf.0), &[("z/z", &record.0, Some(&leaf.0))]);
    let empty = node(None, &[]);
    let as_record = node(None, &[("a.b.c/1", &empty.0, Some(&empty.0))]);
    for (blocks, expected) in [
        (with_root(vec![as_record.clone(), empty.clone()]), "which is a node of its tree"),
        (with_root(vec![as_record, empty.clone(), empty]), "is empty, and is not the root"),
        (with_root(vec![(fake.clone(), node(Some(&fake), &[]).1)]), "does not match its CID"),
        (with_root(chain), "more than 128 layers"),
        (
            with_root(vec![twice, leaf.clone(), record.clone(), record.clone(), leaf]),
            "is out of order, or comes twice",
        ),
        (
            with_root(vec![node(None, &[(&"a".repeat(2000), &record.0, None)])]),
            "a key has a prefix of 0 bytes, and 2000 more",
        ),
        (with_root(vec![record.clone()]), "bad repository tree: in the node"),
        (vec![record.clone()], "the CAR's root is not a commit"),
    ] {
        assert!(read(&blocks).join("\n").contains(expected), "{expected}: {:?}", read(&blocks));
    }
    let huge = [&car(&fake, &[])[..], &[0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F]].concat();
    assert!(read_with(Decoder::new(), &huge[..])[0].contains("`ReadOptions::max_bytes` raises it"));
    assert!(
        read_with(Decoder::new(), &b"<!DOCTYPE html>"[..])[0]
            .contains("does not start as a CAR does")
    );
}

#[test]
fn a_limit_on_held_blocks_names_its_setting() {
    let mut blocks = network::repo(&records(200));
    let root = blocks[0].0.clone();
    once_each(&mut blocks);
    let forgetful = read_with(Decoder::new().look_back(2000), &car(&root, &blocks)[..]);
    assert!(forgetful[199].ends_with("`Decoder::look_back` keeps more"), "{}", forgetful[199]);

    blocks.reverse();
    let small = Decoder::new().read_options(ReadOptions::new().max_memory(20_000));
    assert!(
        read_with(small, &car(&root, &blocks)[..])[0].contains("`ReadOptions::max_memory` raises")
    );
}

#[test]
fn damage_is_reported_or_harmless() {
    let blocks = network::repo(&records(6));
    let (whole, expected) = (car(&blocks[0].0, &blocks), read(&blocks));
    for seed in 0..1500 {
        let mut bytes = whole.clone();
        damage(&mut bytes, &mut fastrand::Rng::with_seed(seed));
        let (good, bad): (Vec<_>, Vec<_>) = read_with(Decoder::new(), &bytes[..])
            .into_iter()
            .partition(|item| item.starts_with("create"));
        assert!(good.iter().all(|item| expected.contains(item)), "{seed}");
        assert!(good == expected || !bad.is_empty(), "{seed}");
    }
}
