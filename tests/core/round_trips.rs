//! Seeded values through every encoding, and through serde's.

use fastrand::Rng;
use lexicon_types::prelude::*;

use crate::app::bsky::feed::post::{PostEmbed, ReplyRef};
use crate::{Post, post, strong_ref};

fn text(rng: &mut Rng) -> String {
    (0..rng.usize(..12))
        .map(|_| if rng.bool() { rng.char(..) } else { rng.char('\0'..='~') })
        .collect()
}

fn object(rng: &mut Rng, depth: usize) -> Object {
    let len = if rng.u8(..20) == 0 { 30 } else { rng.usize(..4) };
    (0..len).map(|_| (text(rng), data(rng, depth + 1))).collect()
}

fn data(rng: &mut Rng, depth: usize) -> Data {
    match rng.u8(..if depth < 3 { 9 } else { 7 }) {
        0 => Data::Null,
        1 => rng.bool().into(),
        2 => (rng.i64(..) >> rng.u8(..64)).into(),
        3 => text(rng).into(),
        4 => Bytes(text(rng).into_bytes()).into(),
        5 => CidLink::of_cbor(text(rng)).into(),
        6 => Blob::new(CidLink::of_raw(text(rng)), "a/b", rng.u64(1..1 << 40)).into(),
        7 => (0..rng.usize(..4)).map(|_| data(rng, depth + 1)).collect::<Vec<_>>().into(),
        _ => object(rng, depth).into(),
    }
}

fn any_post(rng: &mut Rng) -> Post {
    let mut unknown = object(rng, 0);
    unknown.insert("$type", "com.example.unheardOf");
    let root = StrongRef { extra: object(rng, 0), ..strong_ref() };
    Post {
        text: text(rng),
        reply: rng.bool().then(|| ReplyRef::new(root, strong_ref())),
        embed: rng.bool().then_some(PostEmbed::Unknown(unknown)),
        tags: rng.bool().then(|| (0..rng.usize(..3)).map(|_| text(rng)).collect()),
        extra: object(rng, 0),
        ..post()
    }
}

#[test]
fn nothing_is_lost_in_any_encoding() {
    for seed in 0..400 {
        let post = any_post(&mut Rng::with_seed(seed));
        let (json, cbor) = (post.to_json().unwrap(), post.to_cbor().unwrap());
        assert_eq!(Post::from_json(&json).as_ref(), Ok(&post));
        assert_eq!(Post::from_cbor(&cbor).as_ref(), Ok(&post));
        assert_eq!(Post::from_data(&post.to_data().unwrap()).as_ref(), Ok(&post));
        assert_eq!(Data::from_json(&json).unwrap().to_cbor().as_ref(), Ok(&cbor));
    }
}

#[test]
fn serde_agrees_with_the_codec() {
    for seed in 0..400 {
        let post = any_post(&mut Rng::with_seed(seed));
        let (json, cbor) = (post.to_json().unwrap(), post.to_cbor().unwrap());
        assert_eq!(serde_json::to_string(&post).unwrap(), json);
        assert_eq!(serde_json::from_reader::<_, Post>(json.as_bytes()).unwrap(), post);
        assert_eq!(
            serde_json::from_value::<Post>(serde_json::to_value(&post).unwrap()).unwrap(),
            post
        );
        // That crate sorts keys by itself, so it also checks that ours are canonical.
        assert_eq!(serde_ipld_dagcbor::to_vec(&post).unwrap(), cbor);
        assert_eq!(serde_ipld_dagcbor::from_slice::<Post>(&cbor).unwrap(), post);
        assert_eq!(serde_ipld_dagcbor::from_reader::<Post, _>(&cbor[..]).unwrap(), post);
    }
}

#[test]
fn damaged_json_gets_the_verdict_that_serde_json_gives() {
    let mut refused = 0;
    for seed in 0..6000 {
        let mut rng = Rng::with_seed(seed);
        let mut json: Vec<_> = data(&mut rng, 1).to_json().unwrap().chars().collect();
        let at = rng.usize(..json.len());
        json.splice(
            at..at + rng.usize(..2),
            rng.choice("\"\\/,:{}[] \n\t0-9.eun".chars().collect::<Vec<_>>()),
        );
        let json = String::from_iter(json);
        let ours = Data::from_json_lenient(&json).ok();
        assert_eq!(ours, serde_json::from_str(&json).ok(), "{json}");
        refused += usize::from(ours.is_none());
    }
    assert!((2000..5000).contains(&refused), "{refused}");
}

#[test]
fn damaged_cbor_is_refused_or_survives_a_round_trip() {
    let mut refused = 0;
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let mut cbor = any_post(&mut rng).to_cbor().unwrap();
        let at = rng.usize(..cbor.len());
        cbor[at] = rng.u8(..);
        match Post::from_cbor(&cbor) {
            Ok(post) => assert_eq!(Post::from_json(post.to_json().unwrap()), Ok(post)),
            Err(_) => refused += 1,
        }
    }
    assert!((500..2000).contains(&refused), "{refused}");
}

#[test]
fn a_name_that_needs_escapes_is_written_with_them() {
    lexicon!({ "lexicon": 1, "id": "com.example.odd", "defs": { "main": { "type": "object",
        "required": ["say \"a\\b\"\n"], "properties": { "say \"a\\b\"\n": { "type": "boolean" } }
    } } });
    assert_eq!(Odd::new(true).to_json().unwrap(), r#"{"say \"a\\b\"\n":true}"#);
}
