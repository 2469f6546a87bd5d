//! `#[derive(Lexicon)]`: what it exports, and how its types read and write.

use lexicon_types::prelude::*;
use lexicon_types::{ErrorKind as Kind, Mode};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::{fault, strong_ref};

/// A review of a book.
#[derive(Debug, Clone, PartialEq, Lexicon)]
#[lexicon(id = "com.example.review", record, key = "tid")]
struct Review {
    /// What the reader
    /// thought.
    #[lexicon(max_length = 3000, max_graphemes = 300)]
    text: String,
    #[lexicon(minimum = 1, maximum = 5)]
    stars: u8,
    #[lexicon(max_length = 8, items(max_graphemes = 64))]
    tags: Option<Vec<String>>,
    subject: StrongRef,
    author: Option<Author>,
    created_at: Datetime,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Debug, Clone, PartialEq, Lexicon)]
#[lexicon(id = "com.example.review#author")]
struct Author {
    did: Did,
}

/// The file is this type's export, so `lexicon!` on it closes the loop.
#[test]
fn the_export_is_the_file_and_both_types_agree() {
    type Generated = crate::com::example::review::Review;
    assert_eq!(
        serde_json::to_string_pretty(&Review::document()).unwrap() + "\n",
        include_str!("../../lexicons/com.example.review.json").replace('\r', "")
    );
    let (mut rng, mut refused) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..500 {
        let tags = vec!["é".repeat(rng.usize(60..66)); rng.usize(..10)];
        let value = Generated {
            tags: Some(tags),
            ..Generated::new(
                "a".repeat(rng.usize(290..303)),
                rng.i64(0..7),
                strong_ref(),
                Datetime::now(),
            )
        };
        let json = serde_json::to_string(&value).unwrap();
        assert_eq!(Review::from_json(&json).and_then(|review| review.to_cbor()), value.to_cbor());
        refused += usize::from(value.validate().is_err());
    }
    assert!((100..400).contains(&refused), "{refused}");
}

#[derive(Debug, Lexicon)]
#[lexicon(id = "com.example.tree#forest")]
struct Forest(#[lexicon(max_length = 2)] Vec<Tree>);

#[derive(Debug, Lexicon)]
#[lexicon(max_graphemes = 3)]
struct Short(String);

type Count = Option<u16>;

#[derive(Debug, Lexicon)]
#[lexicon(id = "com.example.tree#tree")]
struct Tree {
    name: Short,
    #[lexicon(default = 7)]
    count: Count,
    #[lexicon(nullable, format = "did")]
    owner: Option<String>,
    below: Nullable<Forest>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.tree#felled", token)]
struct Felled;

/// Trees.
#[derive(Lexicon)]
#[lexicon(id = "com.example.tree", defs(Tree, Felled))]
struct Trees;

#[test]
fn a_defs_document_gathers_through_cycles_aliases_and_newtypes() {
    let expected = json!({ "lexicon": 1, "id": "com.example.tree", "description": "Trees.", "defs": {
        "felled": { "type": "token" },
        "forest": { "type": "array", "maxLength": 2, "items": { "type": "ref", "ref": "#tree" } },
        "tree": { "type": "object", "required": ["name", "owner"], "nullable": ["owner", "below"], "properties": {
            "name": { "type": "string", "maxGraphemes": 3 },
            "count": { "type": "integer", "minimum": 0, "maximum": 65535, "default": 7 },
            "owner": { "type": "string", "format": "did" },
            "below": { "type": "ref", "ref": "#forest" },
        } },
    } });
    assert_eq!(json!(Trees::document()), expected);
    assert_eq!(Felled::ID, "com.example.tree#felled");
}

#[test]
fn a_struct_without_extra_reads_past_unknown_fields() {
    let json = r#"{"name":"oak","owner":null,"below":null,"new":1}"#;
    let tree = Tree::from_json(json).unwrap();
    assert_eq!(
        (tree.to_json().unwrap().as_str(), tree.count_or_default()),
        (r#"{"name":"oak","owner":null,"below":null}"#, 7)
    );
    assert_eq!(
        fault(Tree::from_json_with(json, Mode::Strict)),
        (Kind::UnknownField, "/new".into())
    );
    for (json, kind, path) in [
        (r#"{"name":"oak"}"#, Kind::Missing, "/owner"),
        (r#"{"name":"oak","owner":"me"}"#, Kind::Format, "/owner"),
        (r#"{"name":"oak","owner":null,"count":-1}"#, Kind::Range, "/count"),
        (r#"{"name":"oak","owner":null,"new":0.5}"#, Kind::DataModel, "/new"),
    ] {
        assert_eq!(fault(Tree::from_json_lenient(json)), (kind, path.into()));
    }
    let nested = r#"{"name":"oak","owner":null,"below":[{"name":"birch","owner":null}]}"#;
    assert_eq!(fault(Tree::from_json(nested)), (Kind::Graphemes, "/below/0/name".into()));
}

#[derive(Lexicon)]
#[lexicon(id = "app.bsky.richtext.facet", schema = "lexicons/app.bsky.richtext.facet.json")]
struct Facet {
    index: Slice,
    features: Vec<Feature>,
}

#[derive(Lexicon)]
#[lexicon(id = "app.bsky.richtext.facet#byteSlice")]
struct Slice {
    byte_start: i64,
    byte_end: usize,
}

#[derive(Lexicon)]
enum Feature {
    Mention(crate::app::bsky::richtext::facet::Mention),
    Link(crate::app::bsky::richtext::facet::Link),
    Tag(Tag),
    #[lexicon(other)]
    Other(Object),
}

#[derive(Lexicon)]
#[lexicon(id = "app.bsky.richtext.facet#tag")]
struct Tag {
    tag: String,
}

#[derive(Lexicon)]
#[lexicon(id = "app.bsky.feed.post", record, schema = "lexicons/app.bsky.feed.post.json")]
struct BarePost {
    text: String,
    created_at: Datetime,
    #[lexicon(extra)]
    extra: Extra,
}

#[test]
fn limits_left_unsaid_are_taken_from_the_file_even_for_nested_types() {
    let facet = Facet {
        index: Slice { byte_start: -1, byte_end: usize::MAX },
        features: vec![Feature::Tag(Tag { tag: "a".repeat(65) })],
    };
    let paths: Vec<_> = facet.violations().iter().map(|error| error.path().to_string()).collect();
    assert_eq!(paths, ["/index/byteStart", "/index/byteEnd", "/features/0/tag"]);

    let mut post =
        BarePost::from_json_with(crate::post_with(r#""langs":["en"]"#), Mode::Strict).unwrap();
    post.text = "a".repeat(301);
    assert_eq!((fault(post.validate()), BarePost::KEY), ((Kind::Graphemes, "/text".into()), "tid"));
}

#[derive(Debug, PartialEq, Serialize, Deserialize, Lexicon)]
#[lexicon(id = "com.example.old", record, key = "any", serde = manual)]
#[serde(tag = "$type", rename = "com.example.old", rename_all = "kebab-case")]
struct Old {
    #[lexicon(max_length = 3)]
    short_name: String,
    #[serde(rename = "n", skip_serializing_if = "Option::is_none")]
    number: Option<i64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    states: Vec<State>,
    #[serde(skip)]
    cache: f64,
}

#[derive(Debug, PartialEq, Serialize, Deserialize, Lexicon)]
#[lexicon(serde = manual)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
enum State {
    InUse,
    #[lexicon(other)]
    #[serde(untagged)]
    Other(String),
}

#[test]
fn a_manual_type_is_described_as_serde_writes_it() {
    let expected = json!({ "type": "object", "required": ["short-name"], "properties": {
        "short-name": { "type": "string", "maxLength": 3 },
        "n": { "type": "integer" },
        "states": { "type": "array", "items": { "type": "string", "knownValues": ["IN_USE"] } },
    } });
    assert_eq!(json!(Old::document())["defs"]["main"]["record"], expected);
    for states in [vec![], vec![State::InUse, State::Other("new".into())]] {
        let old = Old { short_name: "a".into(), number: None, states, cache: 0.0 };
        assert_eq!(old.to_json().unwrap(), serde_json::to_string(&old).unwrap());
        assert_eq!(Old::from_json(old.to_json().unwrap()), Ok(old));
    }
}

#[test]
#[should_panic = "two types claim the id `com.example.review#author`"]
fn two_types_with_one_id_are_caught_below_a_def_too() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.review#author")]
    struct Impostor {
        real: Author,
    }
    Impostor::document();
}

#[test]
fn overlapping_limits_are_reported_once_however_deep_they_nest() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.nest")]
    struct Nest {
        #[lexicon(max_length = 1)]
        inner: Inner,
    }
    #[derive(Lexicon)]
    struct Inner(#[lexicon(max_length = 1)] Vec<Nest>);

    let json = format!(
        r#"{}{{"inner":[]}},{{"inner":[]}}{}"#,
        r#"{"inner":["#.repeat(60),
        "]}".repeat(60)
    );
    let violations = Nest::from_json_lenient(json).unwrap().violations();
    assert_eq!(
        violations.iter().map(|error| error.path().segments().len()).collect::<Vec<_>>(),
        [119]
    );
}
