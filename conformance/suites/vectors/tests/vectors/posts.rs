//! `posts/`: the labelled cases, and the generated posts.

use lexicon_types::prelude::*;
use serde_json::Value;

use crate::Post;

fn holds_the_labelled_cases<T: Codec>() {
    let cases = support::corpus_text("posts/cases.jsonl");
    assert_eq!(cases.lines().count(), 54);
    for case in cases.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let hex = case["cbor"].as_str().unwrap();
        let cbor: Vec<_> = (0..hex.len())
            .step_by(2)
            .map(|i| u8::from_str_radix(&hex[i..i + 2], 16).unwrap())
            .collect();
        for read in [T::from_json(case["json"].as_str().unwrap()), T::from_cbor(&cbor)] {
            match read {
                Ok(post) => {
                    assert_eq!(case["valid"], true, "{}", case["name"]);
                    assert_eq!(post.to_cbor().unwrap(), cbor, "{}", case["name"]);
                    assert_eq!(
                        T::from_json(post.to_json().unwrap()).unwrap().to_cbor().unwrap(),
                        cbor
                    );
                }
                Err(error) => {
                    assert_eq!(error.path().to_string(), case["path"], "{}: {error}", case["name"])
                }
            }
        }
    }
}

#[test]
fn the_labelled_cases_get_their_verdicts_and_paths() {
    holds_the_labelled_cases::<Post>();
    holds_the_labelled_cases::<crate::derived::Post>();
}

#[test]
fn the_generated_posts_come_back_byte_for_byte() {
    let folder = tempfile::tempdir().unwrap();
    support::generate_posts(folder.path());
    let lines = std::fs::read_to_string(folder.path().join("posts.jsonl")).unwrap();
    let blocks = std::fs::read(folder.path().join("posts.cborseq")).unwrap();
    let mut rest = &blocks[..];
    assert_eq!(lines.lines().count(), 20_000);
    for json in lines.lines() {
        let len = u32::from_be_bytes(rest.split_off(..4).unwrap().try_into().unwrap());
        let cbor = rest.split_off(..len as usize).unwrap();
        assert_eq!(Post::from_cbor(cbor).unwrap().to_cbor().unwrap(), cbor);
        assert_eq!(Post::from_json(json).unwrap().to_cbor().unwrap(), cbor);
    }
}
