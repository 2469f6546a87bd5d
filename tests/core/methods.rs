//! Query strings, frames and permission sets.

use lexicon_types::ErrorKind as Kind;
use lexicon_types::prelude::*;
use lexicon_types::xrpc::Frame;

use crate::com::example::auth_reviews::AuthReviews;
use crate::com::example::list_reviews::{Error, ListReviews, Params};
use crate::com::example::subscribe_reviews::{Info, InfoName, SubscribeReviews};
use crate::fault;

#[test]
fn params_go_to_a_query_and_back() {
    let params = Params { tags: Some(vec!["a b&c=é".into(), "+".into()]), ..Params::default() };
    assert_eq!(params.to_query().unwrap(), "tags=a%20b%26c%3D%C3%A9&tags=%2B");
    assert_eq!(Params::from_query(&params.to_query().unwrap()).unwrap(), params);
    assert_eq!((params.limit, params.limit_or_default()), (None, 50));
    assert_eq!(Params::new().to_query_with_defaults().unwrap(), "limit=50");

    let read = Params::from_query("?tags=a+b&limit=7&new=1").unwrap();
    assert_eq!((read.tags.as_deref(), read.limit_or_default()), (Some(&["a b".to_owned()][..]), 7));
    assert_eq!(read.to_query().unwrap(), "tags=a%20b&limit=7&new=1");
}

#[test]
fn a_bad_query_names_its_parameter() {
    for (query, kind) in [
        ("limit=x", Kind::Type),
        ("limit=0", Kind::Range),
        ("limit=1&limit=2", Kind::DuplicateKey),
        ("limit=%FF", Kind::Encoding),
    ] {
        assert_eq!(fault(Params::from_query(query)), (kind, "/limit".into()));
    }
}

#[test]
fn a_marker_describes_its_def() {
    assert_eq!((ListReviews::VERB, ListReviews::PATH), ("GET", "/xrpc/com.example.listReviews"));
    assert_eq!(Error::from_name("BadCursor"), Some(Error::BadCursor));
    assert_eq!(Error::from_name("Busy"), Some(Error::Other("Busy".into())));
    assert_eq!(AuthReviews::permissions()[0].collection, ["com.example.review"]);
}

#[test]
fn frames_carry_the_type_in_the_header_alone() {
    let bytes = |header: &str, payload: &str| {
        [header, payload].map(|json| Data::from_json(json).unwrap().to_cbor().unwrap()).concat()
    };
    let unknown = Frame::Unknown { op: 1, t: Some("#new".into()), payload: Object::new() };
    for (frame, bytes) in [
        (
            Frame::Message(Info::new(InfoName::OutdatedCursor).into()),
            bytes(r##"{"op":1,"t":"#info"}"##, r#"{"name":"OutdatedCursor"}"#),
        ),
        (
            Frame::Error { error: "FutureCursor".into(), message: None },
            bytes(r#"{"op":-1}"#, r#"{"error":"FutureCursor"}"#),
        ),
        (unknown, bytes(r##"{"op":1,"t":"#new"}"##, "{}")),
    ] {
        assert_eq!(SubscribeReviews::encode_frame(&frame).unwrap(), bytes);
        assert_eq!(SubscribeReviews::decode_frame(&bytes).unwrap(), frame);
    }
    let hollow = bytes(r##"{"op":1,"t":"#added"}"##, "{}");
    assert_eq!(fault(SubscribeReviews::decode_frame(&hollow)), (Kind::Missing, "/seq".into()));
}

#[test]
fn a_required_array_that_is_empty_cannot_be_a_query() {
    #[derive(Lexicon)]
    struct Search {
        tags: Vec<String>,
    }
    assert_eq!(crate::fault(Search { tags: vec![] }.to_query()).1, "/tags");
}
