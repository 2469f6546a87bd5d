//! The rules for reading, writing and validating a record.

use lexicon_types::prelude::*;
use lexicon_types::{ErrorKind as Kind, Mode};

use crate::app::bsky::embed::images::{Image, Images};
use crate::app::bsky::embed::video::VideoPresentation;
use crate::app::bsky::feed::post::{Post, PostEmbed, ReplyRef};
use crate::{AnyRecord, LINK, fault, post, post_with, strong_ref};

fn with_image(blob: &str) -> String {
    post_with(&format!(
        r#""embed":{{"images":[{{"alt":"","image":{blob}}}],"$type":"app.bsky.embed.images"}}"#
    ))
}

fn blob(mime_type: &str, size: i64) -> String {
    format!(
        r#"{{"$type":"blob","ref":{{"$link":"{LINK}"}},"mimeType":"{mime_type}","size":{size}}}"#
    )
}

#[test]
fn faults_of_shape_are_refused_in_every_mode() {
    for (entries, kind, path) in [
        (r#""text":"again""#, Kind::DuplicateKey, "/text"),
        (r#""$type":"app.bsky.feed.post""#, Kind::DuplicateKey, "/$type"),
        (r#""x":{"a/b":1,"a/b":2}"#, Kind::DuplicateKey, "/x/a~1b"),
        (r#""x":[1.5]"#, Kind::DataModel, "/x/0"),
        (r#""x":9223372036854775808"#, Kind::Range, "/x"),
        (r#""x":{"$link":"nope"}"#, Kind::DataModel, "/x"),
        (r#""x":{"$bytes":"AA","y":1}"#, Kind::DataModel, "/x"),
        (r#""x":{"$type":7}"#, Kind::TypeTag, "/x/$type"),
        (r#""x":[0,}"#, Kind::Syntax, "/x/1"),
        (r#""reply":null"#, Kind::Type, "/reply"),
        (r#""reply":{}"#, Kind::Missing, "/reply/root"),
        (r#""langs":["en_US"]"#, Kind::Format, "/langs/0"),
        (r#""embed":{}"#, Kind::TypeTag, "/embed/$type"),
        (r#""embed":{"$type":"app.bsky.embed.images#main"}"#, Kind::TypeTag, "/embed/$type"),
        (r#""embed":{"$type":"app.bsky.embed.images"}"#, Kind::Missing, "/embed/images"),
    ] {
        for mode in [Mode::Lenient, Mode::Checked, Mode::Strict] {
            assert_eq!(
                fault(Post::from_json_with(post_with(entries), mode)),
                (kind, path.into()),
                "{entries}"
            );
        }
        assert!(serde_json::from_str::<Post>(&post_with(entries)).is_err(), "{entries}");
    }
}

#[test]
fn limits_are_checked_by_all_but_lenient_reading_and_serde() {
    let image = "/embed/images/0/image";
    for (json, kind, path) in [
        (post_with(r#""langs":["en","fr","de","ja"]"#), Kind::Length, "/langs"),
        (
            post_with(&format!(r#""tags":["{}"]"#, "e\u{301}".repeat(65))),
            Kind::Graphemes,
            "/tags/0",
        ),
        (post_with(&format!(r#""tags":["{}"]"#, "👨‍👩‍👧‍👦".repeat(30))), Kind::Length, "/tags/0"),
        (
            post_with(r#""facets":[{"index":{"byteStart":-1,"byteEnd":0},"features":[]}]"#),
            Kind::Range,
            "/facets/0/index/byteStart",
        ),
        (with_image(&blob("text/plain", 1)), Kind::MimeType, image),
        (with_image(&blob("image/png", 2_000_001)), Kind::BlobSize, image),
        (with_image(&blob("image/png", 0)), Kind::BlobSize, image),
    ] {
        assert_eq!(fault(Post::from_json(&json)), (kind, path.into()));
        let post = Post::from_json_lenient(&json).unwrap();
        assert_eq!(
            serde_json::from_str::<Post>(&serde_json::to_string(&post).unwrap()).unwrap(),
            post
        );
        for result in [
            post.validate(),
            post.to_json().map(drop),
            post.to_cbor().map(drop),
            post.to_data().map(drop),
        ] {
            assert_eq!(fault(result), (kind, path.into()));
        }
    }
}

#[test]
fn violations_lists_every_error() {
    let post = Post { text: "a".repeat(301), tags: Some(vec!["b".repeat(65); 9]), ..post() };
    let paths: Vec<_> = post.violations().iter().map(|error| error.path().to_string()).collect();
    assert_eq!(paths.len(), 11);
    assert_eq!(paths[..3], ["/text", "/tags", "/tags/0"]);
}

#[test]
fn strict_validation_refuses_unknown_fields_and_legacy_blobs_but_not_a_stale_type() {
    let strict = |json: String| Post::from_json(json).unwrap().validate_strict();
    assert_eq!(fault(strict(post_with(r#""via":"x""#))), (Kind::UnknownField, "/via".into()));
    let legacy = with_image(&format!(r#"{{"cid":"{LINK}","mimeType":"image/png"}}"#));
    assert_eq!(fault(strict(legacy)), (Kind::LegacyBlob, "/embed/images/0/image".into()));
    strict(post_with(
        r#""entities":[{"$type":"a.b.stale","index":{"start":0,"end":1},"type":"","value":""}]"#,
    ))
    .unwrap();
}

#[test]
fn no_key_is_written_twice_whatever_extra_holds() {
    let mut images =
        Images::new(vec![Image::new(Blob::new(CidLink::of_raw("x"), "image/png", 1), "")]);
    let clean = Post { embed: Some(images.clone().into()), ..post() };
    images.extra.insert("$type", "a.b.stale");
    let mut post = Post { embed: Some(images.into()), ..post() };
    post.extra.extend([("$type", "a.b.c"), ("text", "other"), ("embed", "none")]);
    assert_eq!(post.to_json(), clean.to_json());
    assert_eq!(post.to_cbor(), clean.to_cbor());
}

#[test]
fn an_entry_of_extra_stands_for_an_absent_field_if_it_is_valid_there() {
    let with_langs = |json: &str| {
        let mut post = post();
        post.extra.insert("langs", Data::from_json(json).unwrap());
        post
    };
    let typed = Post { langs: Some(vec![language!("en")]), ..post() };
    let untyped = with_langs(r#"["en"]"#);
    assert_eq!(untyped.to_cbor(), typed.to_cbor());
    assert_eq!(Post::from_json(untyped.to_json().unwrap()).unwrap(), typed);
    assert_eq!(serde_json::to_value(&untyped).unwrap(), serde_json::to_value(&typed).unwrap());
    assert_eq!(untyped.validate_strict(), Ok(()));

    for (json, kind, path) in [
        (r#""none""#, Kind::Type, "/langs"),
        ("null", Kind::Type, "/langs"),
        (r#"["en", "?"]"#, Kind::Format, "/langs/1"),
        (r#"["en", "fr", "de", "ja"]"#, Kind::Length, "/langs"),
    ] {
        assert_eq!(fault(with_langs(json).to_json()), (kind, path.into()));
        assert_eq!(with_langs(json).violations().len(), 1);
    }
}

#[test]
fn a_parameter_in_extra_is_sent_in_place_of_the_default() {
    let mut params = crate::com::example::list_reviews::Params::default();
    params.extra.insert("limit", 7);
    assert_eq!(params.to_query_with_defaults().unwrap().matches("limit=").count(), 1);
    assert_eq!(params.to_query().unwrap(), "limit=7");
}

#[test]
fn values_built_by_hand_are_held_to_the_data_model() {
    let unknown = |entries: &[(&str, &str)]| {
        fault(
            Post { embed: Some(PostEmbed::Unknown(entries.iter().copied().collect())), ..post() }
                .validate(),
        )
    };
    assert_eq!(unknown(&[]), (Kind::TypeTag, "/embed/$type".into()));
    assert_eq!(
        unknown(&[("$type", "app.bsky.embed.images")]),
        (Kind::TypeTag, "/embed/$type".into())
    );
    assert_eq!(unknown(&[("$type", "a.b.c"), ("$link", LINK)]), (Kind::DataModel, "/embed".into()));
}

#[test]
fn a_whole_float_in_json_is_an_integer() {
    assert_eq!(
        Post::from_json(post_with(r#""n":123.0"#)).unwrap().extra.get("n"),
        Some(&Data::Integer(123))
    );
}

#[test]
fn a_known_value_always_parses_to_its_own_variant() {
    assert_eq!(VideoPresentation::from("gif"), VideoPresentation::Gif);
    assert_eq!("loop".parse(), Ok(VideoPresentation::Other("loop".into())));
    assert_eq!(VideoPresentation::Default.to_string(), "default");
}

#[test]
fn equality_and_hashing_see_every_part() {
    let reply = Post { reply: Some(ReplyRef::new(strong_ref(), strong_ref())), ..post() };
    let mut extended = reply.clone();
    extended.reply.as_mut().unwrap().root.extra.insert("x", 1);
    let all = [post(), Post { tags: Some(vec![]), ..post() }, reply, extended];
    for (i, a) in all.iter().enumerate() {
        assert_eq!(all.iter().position(|b| a == b), Some(i));
    }
    assert_eq!(all.iter().chain(&all.clone()).collect::<std::collections::HashSet<_>>().len(), 4);
}

#[test]
fn a_record_knows_its_collection_key_and_cid() {
    assert_eq!((Post::NSID, Post::KEY), ("app.bsky.feed.post", "tid"));
    assert_eq!(Post::parse_key("3jzfcijpj2z2a"), Ok(tid!("3jzfcijpj2z2a")));
    assert_eq!(fault(Post::parse_key("self")).0, Kind::Format);
    assert_eq!(post().cid(), Ok(CidLink::of_cbor(post().to_cbor().unwrap()).into()));
    assert_eq!(CidLink::of_raw("").to_string(), LINK);
}

#[test]
fn any_record_chooses_by_type() {
    assert_eq!(
        AnyRecord::from_data(&post().to_object().unwrap()),
        Ok(AnyRecord::AppBskyFeedPost(post().into()))
    );
    assert!(matches!(AnyRecord::from_json(r#"{"$type":"a.b.c"}"#), Ok(AnyRecord::Unknown(_))));
    assert_eq!(AnyRecord::from(post()).to_json(), post().to_json());
}

#[test]
fn a_value_tells_its_type_and_a_record_its_collection() {
    assert_eq!(crate::AnyRecord::from(crate::post()).type_tag(), Some(Post::NSID));
    assert_eq!(crate::strong_ref().type_tag(), None);
    let author = &did!("did:web:a.test");
    assert_eq!(
        AtUri::new(author, &Post::COLLECTION, record_key!("1")),
        "at://did:web:a.test/app.bsky.feed.post/1"
    );
}

#[test]
fn numbers_are_read_as_json_spells_them() {
    for (text, expected) in [
        ("0", Ok(0)),
        ("-0", Ok(0)),
        ("1e3", Ok(1000)),
        ("12.50E+1", Ok(125)),
        ("-9223372036854775808", Ok(i64::MIN)),
        ("9223372036854775808", Err(Kind::Range)),
        ("1e-1", Err(Kind::DataModel)),
        ("222222222222222222E-2", Err(Kind::DataModel)),
        ("4503599627370496.0", Ok(4_503_599_627_370_496)),
        ("4503599627370496.5", Err(Kind::DataModel)),
        ("1.00000000000000000001", Err(Kind::DataModel)),
        ("1e-999", Err(Kind::DataModel)),
        ("0e-999", Ok(0)),
    ] {
        let read = Data::from_json(text).map_err(|error| error.kind());
        assert_eq!(read, expected.map(Data::Integer), "{text}");
    }
    for text in ["01", "-01.0", "-", "1.", ".5", "1e", "1e+", "1.e1", "+1", "1e999"] {
        assert_eq!(fault(Data::from_json(text)).0, Kind::Syntax, "{text}");
    }
}
