//! Each vector, by every way in which a URI is read.

use std::str::FromStr;

use lexicon_types::prelude::*;
use lexicon_types::{Catalog, Mode, SpaceRef};
use serde_json::json;

#[derive(Lexicon)]
#[lexicon(id = "com.example.links")]
struct Links {
    uri: Option<AtUri>,
    space: Option<SpaceRef>,
}

/// Asserts the verdict on each line of a file, as a `T` and in the field `name`. Gives their number.
fn check<T: FromStr>(file: &str, name: &str) -> usize {
    let catalog =
        Catalog::from_texts([serde_json::to_string(&Links::document()).unwrap()]).unwrap();
    let validator = catalog.def("com.example.links").unwrap();
    let text = support::corpus_text(&format!("spaces/vectors/{file}.txt"));
    let lines: Vec<_> =
        text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    for line in &lines {
        let json = json!({ name: line }).to_string();
        let cbor = Data::from_json(&json).unwrap().to_cbor().unwrap();
        let verdicts = [
            line.parse::<T>().is_ok(),
            Links::from_json(&json).is_ok(),
            Links::from_cbor_with(&cbor, Mode::Strict).is_ok(),
            serde_json::from_str::<Links>(&json).is_ok(),
            validator.validate_json(&json).is_ok(),
            validator.validate_cbor(&cbor).is_ok(),
        ];
        assert_eq!(verdicts, [file.ends_with("_valid"); 6], "{line:?}");
    }
    lines.len()
}

#[test]
fn every_vector_gets_its_verdict() {
    let counts = [
        check::<AtUri>("space_uri_valid", "uri"),
        check::<AtUri>("space_uri_invalid", "uri"),
        check::<SpaceRef>("space_ref_valid", "space"),
        check::<SpaceRef>("space_ref_invalid", "space"),
    ];
    assert!(counts.iter().all(|&count| count >= 19), "{counts:?}");
}

#[test]
fn every_valid_uri_is_rebuilt_from_its_parts() {
    let text = support::corpus_text("spaces/vectors/space_uri_valid.txt");
    for line in text.lines().filter(|line| line.starts_with("at:")) {
        let uri: AtUri = line.parse().unwrap();
        let space = uri.space().unwrap();
        assert_eq!(uri.authority(), space.authority());
        let space = SpaceRef::new(space.authority(), &space.space_type(), space.skey());
        let rebuilt = match uri.author() {
            Some(author) => {
                let collection = uri.collection().unwrap();
                AtUri::in_space(&space, author.did().unwrap(), &collection, uri.rkey().unwrap())
            }
            None => space.into(),
        };
        assert_eq!(rebuilt, uri);
    }
}
