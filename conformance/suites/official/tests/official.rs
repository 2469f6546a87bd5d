//! The official schemas: their documents, and their types against the catalog.

use lexicon_types::prelude::*;
use lexicon_types::schema::Loader;
use lexicon_types::schema::evolution::compare;
use lexicon_types::{Catalog, Document};
use serde_json::Value;
use support::samples::{Check, check, every_def_conforms, npm_accepts_records};
use support::values::agree;

// A type from another crate, by `external`.
lexicon!(
    { "lexicon": 1, "id": "com.example.pin", "defs": { "main": { "type": "object", "required": ["reply"], "properties": {
        "reply": { "type": "ref", "ref": "app.bsky.feed.post#replyRef" },
        "card": { "type": "union", "refs": ["app.bsky.embed.external#external"] }
    } } } },
    search = [concat!(env!("LEXICON_CORPUS"), "/official")],
    external = { "app.bsky.*" = official },
);

#[test]
fn external_defs_are_the_other_crates_types() {
    let target = StrongRef::new(at_uri!("at://a.test/com.example.note/1"), cid!("bafkreiaaaa"));
    let card =
        official::app::bsky::embed::external::ExternalDef::new(uri!("https://a.test"), "", "");
    let pin = Pin {
        card: Some(card.into()),
        ..Pin::new(official::app::bsky::feed::post::ReplyRef::new(target.clone(), target))
    };
    assert_eq!(Pin::from_cbor(pin.to_cbor().unwrap()).unwrap(), pin);
}

#[test]
fn every_document_equals_its_file() {
    let documents: Vec<Document> = include!(concat!(env!("OUT_DIR"), "/documents.rs"));
    assert_eq!(documents.len(), 402);
    for document in documents {
        let file = support::corpus_text(&format!(
            "official/{}.json",
            document.id().as_str().replace('.', "/")
        ));
        let (mut ours, mut theirs) = (
            serde_json::to_value(&document).unwrap(),
            serde_json::from_str::<Value>(&file).unwrap(),
        );
        if document.id() == "com.atproto.repo.strongRef" {
            support::strip_descriptions(&mut ours);
            support::strip_descriptions(&mut theirs);
        }
        assert_eq!(ours, theirs);
    }
}

#[test]
fn every_record_and_object_agrees_with_the_catalog() {
    type Agree = fn(&Catalog, &str, u64) -> usize;
    let objects: &[(&str, Agree)] = include!(concat!(env!("OUT_DIR"), "/objects.rs"));
    assert_eq!(objects.len(), 420);
    let catalog = official::catalog();
    for (id, agree) in objects {
        assert!(agree(catalog, id, 25) > 0, "nothing refused for {id}");
    }
}

#[test]
fn every_def_has_samples_on_which_its_type_and_the_catalog_agree() {
    let checks: &[(&str, Check)] = include!(concat!(env!("OUT_DIR"), "/checks.rs"));
    assert!(every_def_conforms(official::catalog(), checks) > 700);
}

#[test]
fn the_npm_package_accepts_samples_of_every_record() {
    assert!(npm_accepts_records(official::catalog()) > 20);
}

#[test]
fn the_projects_subset_says_what_the_published_schemas_say() {
    let ours = Loader::new()
        .path(support::project("lexicons"))
        .exclude("com.example.*".parse().unwrap())
        .load();
    assert_eq!(ours.inputs().count(), 10);
    let published = official::catalog().schemas();
    for def in ours.inputs().flat_map(Document::defs) {
        assert!(published.def(&def.id).is_some(), "{}", def.id);
    }
    assert_eq!(compare(&ours, published), []);
}
