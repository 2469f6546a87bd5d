//! Validating at run time.

use lexicon_types::UnknownCollection::{CheckDataModel, Refuse};
use lexicon_types::prelude::*;
use lexicon_types::{Catalog, ErrorKind as Kind, Mode};

use crate::{Post, catalog, fault, post, post_with};

#[test]
fn a_record_is_checked_with_its_key_in_each_mode() {
    let loaded = Catalog::from_path("lexicons").unwrap();
    let posts = loaded.record(Post::NSID, "3jzfcijpj2z2a", Refuse).unwrap();
    posts.validate(&post().to_data().unwrap()).unwrap();
    posts.validate_cbor(post().to_cbor().unwrap()).unwrap();
    assert_eq!(fault(loaded.record(Post::NSID, "self", Refuse)).0, Kind::Format);

    let json = post_with(r#""langs":["en","fr","de","ja"]"#);
    assert_eq!(posts.validate_json(&json), Post::from_json(&json).map(drop));
    posts.clone().with(Mode::Lenient).validate_json(&json).unwrap();
    assert_eq!(
        fault(posts.with(Mode::Strict).validate_json(post_with(r#""x":1"#))),
        (Kind::UnknownField, "/x".into())
    );
}

#[test]
fn an_unknown_collection_is_refused_or_held_to_the_data_model() {
    assert_eq!(fault(catalog().record("a.b.c", "k", Refuse)).0, Kind::UnknownSchema);
    assert_eq!(
        fault(catalog().any_record(Refuse).validate_json(r#"{"$type":"a.b.c"}"#)).0,
        Kind::UnknownSchema
    );
    let any = catalog().record("a.b.c", "k", CheckDataModel).unwrap();
    any.validate_json(r#"{"$type":"a.b.c","n":1}"#).unwrap();
    assert_eq!(
        fault(any.validate_json(r#"{"$type":"a.b.c","n":1.5}"#)),
        (Kind::DataModel, "/n".into())
    );
    assert_eq!(fault(any.validate_json(r#"{"$type":"a.b.d"}"#)), (Kind::TypeTag, "/$type".into()));
}

#[test]
fn each_part_of_a_method_has_a_validator() {
    let catalog: &(dyn std::any::Any + Send + Sync) = catalog();
    let catalog = catalog.downcast_ref::<Catalog>().unwrap();
    let list = "com.example.listReviews";
    assert_eq!(
        fault(catalog.params(list).unwrap().validate_query("limit=0")),
        (Kind::Range, "/limit".into())
    );
    assert_eq!(fault(catalog.output(list).unwrap().validate_json("{}")).1, "/reviews");
    assert_eq!(
        fault(catalog.input("com.example.addReview").unwrap().validate_json("{}")).1,
        "/review"
    );
    assert_eq!(fault(catalog.input(list)).0, Kind::UnknownSchema);
    let messages = catalog.message("com.example.subscribeReviews").unwrap();
    assert_eq!(
        fault(messages.validate_json(r#"{"$type":"com.example.subscribeReviews#info"}"#)).1,
        "/name"
    );
}

#[test]
fn a_schema_with_an_error_is_refused() {
    let error =
        Catalog::from_texts([r##"{"lexicon":1,"id":"a.b.c","defs":{"main":{"type":"array"}}}"##])
            .unwrap_err();
    assert_eq!(error.diagnostics()[0].pointer(), "/defs/main");
}
