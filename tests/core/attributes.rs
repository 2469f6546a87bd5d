//! Generated and derived types among a program's own attributes, lints and conversions.

#![forbid(unused_imports)]

use lexicon_types::prelude::*;

/// Calls whose exports go unused, in each form.
mod unused {
    use lexicon_types::lexicon;

    lexicon!("lexicons", include = ["com.example.review"], records = AnyRecord, catalog = catalog);
    lexicon!("lexicons/com.example.review.json" as reviews, external = { "org.example.*" = crate });
    lexicon!("lexicons/com.example.listReviews.json", crate = lexicon_types);
    lexicon!({ "lexicon": 1, "id": "a.b.c", "defs": { "t": { "type": "token" } } }, derives = [PartialOrd]);
}

mod chosen {
    use std::cmp::PartialOrd as Ordered;

    lexicon_types::lexicon!({ "lexicon": 1, "id": "com.example.note", "defs": {
        "main": { "type": "object", "properties": {
            "mood": { "type": "string", "knownValues": ["calm", "wild"] },
            "body": { "type": "union", "refs": ["#main"] }
        } },
        "title": { "type": "string" }
    } }, attributes = {
        enum "com.example.*::NoteMood" = #[derive(Ordered, Clone)],
        type "*::Title" = #[derive(Default)] #[repr(transparent)],
        struct "*" = #[repr(align(256))],
    });
}

use chosen::note::{Note, NoteMood, Title};

#[test]
fn attributes_reach_only_what_they_choose() {
    assert!(NoteMood::Calm < NoteMood::Wild);
    assert_eq!(Title::default().0, "");
    assert_eq!(align_of::<Note>(), 256);
    assert_eq!(align_of::<NoteMood>(), align_of::<String>());
}

#[test]
fn owned_text_converts_and_borrowed_text_is_still_inferred() {
    assert_eq!(NoteMood::from(String::from("calm")), NoteMood::Calm);
    assert_eq!(NoteMood::from(String::from("glad")), NoteMood::Other("glad".into()));
    let when = datetime!("2025-01-02T03:04:05Z");
    assert_eq!(Data::from(when), Data::from("2025-01-02T03:04:05Z"));

    let text = String::from("wild");
    assert_eq!(NoteMood::from(text.as_ref()), NoteMood::Wild);
    assert_eq!(Data::from(text.as_ref()).as_str(), Some("wild"));
}

#[test]
fn an_id_may_come_from_the_environment() {
    #[derive(Lexicon)]
    #[lexicon(id = concat!("com.", env!("CARGO_PKG_NAME"), ".note"), record, key = "tid")]
    struct Staged {}

    assert_eq!(Staged::NSID, "com.lexicon-examples.note");
    assert_eq!(Staged {}.to_json().unwrap(), r#"{"$type":"com.lexicon-examples.note"}"#);
}
