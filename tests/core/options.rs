//! The forms and options of `lexicon!`.

use lexicon_types::prelude::*;
use lexicon_types::{self as renamed, ErrorKind};

use crate::{fault, post, post_with};

#[test]
fn one_file_calls_work_side_by_side_in_a_function() {
    lexicon!("lexicons/app.bsky.feed.post.json" as bsky);
    lexicon!("lexicons/com.example.review.json");

    let shared: StrongRef = Review::new("", 5, crate::strong_ref(), Datetime::now()).subject;
    let quote = bsky::app::bsky::embed::record::Record::new(shared);
    let post = Post { embed: Some(quote.into()), ..Post::new("", Datetime::now()) };
    assert_eq!(Post::from_json(post.to_json().unwrap()), Ok(post));
    assert_eq!(review::Author::document(), crate::com::example::review::Review::document());
}

#[test]
fn a_list_with_patterns_emits_what_is_chosen_and_what_that_reaches() {
    lexicon!(
        ["lexicons"],
        include = ["app.bsky.embed.*"],
        exclude = ["*.gallery", "*.video", "*Media"],
        catalog = embeds
    );

    let ids: Vec<_> = embeds().schemas().documents().map(|document| document.id().name()).collect();
    assert_eq!(ids, ["defs", "external", "images", "record", "strongRef"]);
    assert_eq!(
        app::bsky::embed::defs::AspectRatio::new(1, 2).to_json().unwrap(),
        r#"{"width":1,"height":2}"#
    );
}

lexicon!("lexicons/app.bsky.feed.post.json" as lax, lax = ["datetime"]);

lexicon!("lexicons/app.bsky.feed.post.json" as exact);

#[test]
fn a_lax_format_reads_leniently_and_fails_validation() {
    let zoneless = post_with(r#""n":1"#).replace("05Z", "05");
    assert!(exact::Post::from_json_lenient(&zoneless).is_err());
    let stored = lax::Post::from_json_lenient(&zoneless).unwrap();
    assert_eq!(
        (stored.created_at.as_str(), stored.created_at.valid()),
        ("2025-01-02T03:04:05", None)
    );
    assert_eq!(fault(stored.validate()), (ErrorKind::Format, "/createdAt".into()));
    assert_eq!(serde_json::to_string(&stored).unwrap(), zoneless);
    assert_eq!(lax::Post::new("hi", post().created_at).to_cbor(), post().to_cbor());
}

mod shared {
    lexicon_types::lexicon!(
        "lexicons",
        include = ["com.example.review"],
        derives = [PartialOrd, Ord]
    );
}

lexicon!(
    { "lexicon": 1, "id": "com.example.shelf", "defs": {
        "main": { "type": "object", "required": ["owner", "name"], "nullable": ["note"], "properties": {
            "owner": { "type": "ref", "ref": "com.example.review#author" },
            "name": { "type": "ref", "ref": "#name" },
            "note": { "type": "string", "default": "none", "colour": "red" },
            "size": { "type": "integer", "enum": [-1, 2], "default": 2 },
            "next": { "type": "ref", "ref": "#main" }
        } },
        "name": { "type": "string", "maxLength": 3 },
        "full": { "type": "token" }
    } },
    external = { "com.example.review" = shared },
    rename = { "com.example.shelf#name" = Label },
    derives = [Clone, PartialOrd],
    allow = ["unknown-key"],
    strict,
    crate = renamed,
);

#[test]
fn a_schema_in_place_takes_every_option() {
    let mut shelf =
        Shelf::new(shared::com::example::review::Author::new(did!("did:web:a.test")), "abc");
    assert_eq!((shelf.note_or_default(), shelf.size_or_default()), ("none", shelf::ShelfSize::_2));
    assert_eq!((shelf::FULL, i64::from(shelf::ShelfSize::Minus1)), ("com.example.shelf#full", -1));

    let longer = Shelf { name: shelf::Label::from("abcd"), ..shelf.clone() };
    assert!(shelf < longer);
    shelf.note = Nullable::Null;
    assert_eq!(
        shelf.to_json().unwrap(),
        r#"{"owner":{"did":"did:web:a.test"},"name":"abc","note":null}"#
    );
    shelf.next = Some(Box::new(longer));
    assert_eq!(fault(shelf.validate()), (ErrorKind::Length, "/next/name".into()));
}

#[test]
fn an_unchanged_schema_passes_against_its_published_copy() {
    lexicon!("lexicons/com.example.review.json", published = "lexicons", strict);
    assert_eq!(Review::NSID, "com.example.review");
}
