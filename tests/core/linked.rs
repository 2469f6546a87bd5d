//! A type that names a schema file gives the verdicts of a `Catalog` of all that the file refers to.

use std::collections::{BTreeMap, BTreeSet};

use lexicon_types::chrono::{DateTime, Utc};
use lexicon_types::prelude::*;
use lexicon_types::{Catalog, ErrorKind as Kind, Mode};
use serde::{Deserialize, Serialize};

use crate::fault;

#[derive(Debug, Default, Lexicon)]
#[lexicon(id = "com.ex.shelf", schema = "tests/core/schemas/linked/shelf.json")]
struct Shelf {
    title: Option<String>,
    space: Option<String>,
    labels: Option<AnyLabels>,
    first: Option<Label>,
    r#box: Option<EmptyBox>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Debug, Lexicon)]
struct EmptyBox {
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Debug, Lexicon)]
enum AnyLabels {
    Labels(Labels),
    #[lexicon(other)]
    Unknown(Object),
}

#[derive(Debug, Lexicon)]
#[lexicon(id = "com.ex.shared#labels")]
struct Labels {
    values: Vec<Label>,
}

#[derive(Debug, Clone, Lexicon)]
#[lexicon(id = "com.ex.shared#label")]
struct Label {
    val: String,
    kind: Option<String>,
}

/// Checks that `T` and the catalog give the same error for `json`, or none, in each mode. Returns the
/// verdict of `Mode::Checked`.
fn agreed<T: Codec>(def: &str, json: &str) -> Option<(Kind, String)> {
    let catalog = Catalog::from_path("tests/core/schemas/linked").unwrap();
    for mode in [Mode::Lenient, Mode::Checked, Mode::Strict] {
        let expected = catalog.def(def).unwrap().with(mode).validate_json(json);
        assert_eq!(T::from_json_with(json, mode).map(drop), expected, "{json} in {mode:?}");
    }
    T::from_json(json).err().map(|error| (error.kind(), error.path().to_string()))
}

#[test]
fn limits_are_enforced_whichever_document_states_them() {
    let labels = |values: &str| {
        format!(r#"{{"labels":{{"$type":"com.ex.shared#labels","values":[{values}]}}}}"#)
    };
    for (json, kind, path) in [
        (labels(r#"{"val":"a"},{"val":"b"},{"val":"c"}"#), Kind::Length, "/labels/values"),
        (labels(r#"{"val":"longer"}"#), Kind::Length, "/labels/values/0/val"),
        (labels(r#"{"val":"a","kind":"blur"}"#), Kind::Enum, "/labels/values/0/kind"),
        (r#"{"title":"four"}"#.to_owned(), Kind::Length, "/title"),
        (r#"{"space":"at://a.test"}"#.to_owned(), Kind::Format, "/space"),
    ] {
        assert_eq!(agreed::<Shelf>("com.ex.shelf", &json), Some((kind, path.into())));
    }
    assert_eq!(agreed::<Shelf>("com.ex.shelf", &labels(r#"{"val":"a","kind":"hide"}"#)), None);

    let values = vec![Label { val: "a".into(), kind: None }; 3];
    let shelf = Shelf { labels: Some(AnyLabels::Labels(Labels { values })), ..Shelf::default() };
    assert_eq!(fault(shelf.to_json()), (Kind::Length, "/labels/values".into()));
}

#[test]
fn a_value_outside_an_inherited_enum_is_held_in_the_nearest_place() {
    let json = r#"{"title":"a","first":{"val":"a","kind":"blur"}}"#;
    let shelf = Shelf::from_json_with(json, Mode::Tolerant).unwrap();
    assert!(shelf.first.is_none() && shelf.title.is_some());
    assert_eq!(fault(shelf.validate()), (Kind::Enum, "/first/kind".into()));
}

#[test]
fn a_property_that_is_left_to_extra_is_held_to_its_schema() {
    for (json, verdict) in [
        (r#"{"rating":5,"note":null,"box":{"size":1}}"#, None),
        (r#"{"rating":6}"#, Some((Kind::Range, "/rating"))),
        (r#"{"rating":"five"}"#, Some((Kind::Type, "/rating"))),
        (r#"{"rating":null}"#, Some((Kind::Type, "/rating"))),
        (r#"{"box":{"size":0}}"#, Some((Kind::Range, "/box/size"))),
    ] {
        let verdict = verdict.map(|(kind, path)| (kind, path.to_owned()));
        assert_eq!(agreed::<Shelf>("com.ex.shelf", json), verdict);
    }
    let shelf = Shelf { extra: [("rating", 6)].into_iter().collect(), ..Shelf::default() };
    assert_eq!(fault(shelf.to_cbor()), (Kind::Range, "/rating".into()));
}

#[test]
fn an_unknown_field_that_is_dropped_is_still_held_to_the_data_model() {
    let blob = format!(
        r#"{{"$type":"blob","ref":{{"$link":"{}"}},"mimeType":"a/b","size":0}}"#,
        crate::LINK
    );
    let json = format!(r#"{{"first":{{"val":"a","other":{blob}}}}}"#);
    assert_eq!(
        agreed::<Shelf>("com.ex.shelf", &json),
        Some((Kind::BlobSize, "/first/other".into()))
    );
}

#[derive(Debug, Lexicon)]
#[lexicon(id = "com.ex.shelf#spelt", schema = "tests/core/schemas/linked/shelf.json")]
struct Spelt {
    #[lexicon(via = String)]
    code: Option<u32>,
    at: Option<DateTime<Utc>>,
    set: Option<BTreeSet<String>>,
    codes: Option<Vec<Code>>,
    #[lexicon(via = Vec<Label>, with = by_first_letter)]
    keyed: Option<BTreeMap<char, Label>>,
}

#[derive(Debug, Lexicon)]
struct Code(#[lexicon(via = String)] u32);

mod by_first_letter {
    use super::{BTreeMap, Label};

    pub fn from_wire(all: Vec<Label>) -> BTreeMap<char, Label> {
        all.into_iter().map(|label| (label.val.chars().next().unwrap_or(' '), label)).collect()
    }

    pub fn to_wire(all: &BTreeMap<char, Label>) -> Vec<Label> {
        all.values().cloned().collect()
    }
}

#[test]
fn a_limit_is_checked_on_the_input_before_a_conversion() {
    for (json, path) in [
        (r#"{"code":"0000000001"}"#, "/code"),
        (r#"{"code":"not a number"}"#, "/code"),
        (r#"{"at":"2020-01-01T00:00:00.0Z"}"#, "/at"),
        (r#"{"set":["a","b","a","b"]}"#, "/set"),
        (r#"{"set":["b","aa"]}"#, "/set/1"),
        (r#"{"codes":[]}"#, "/codes"),
        (r#"{"codes":["10","1"]}"#, "/codes/1"),
        (r#"{"keyed":[{"val":"a very long one"},{"val":"a"}]}"#, "/keyed/0/val"),
        (r#"{"keyed":[{"val":"a"},{"val":"a"},{"val":"a"},{"val":"a"}]}"#, "/keyed"),
    ] {
        let catalog = Catalog::from_path("tests/core/schemas/linked").unwrap();
        let expected = catalog.def("com.ex.shelf#spelt").unwrap().validate_json(json);
        assert_eq!(Spelt::from_json(json).map(drop), expected);
        assert_eq!(fault(expected), (Kind::Length, path.into()));
    }
}

#[test]
fn a_limit_is_checked_on_the_output_after_a_conversion() {
    for (json, path) in [
        (r#"{"at":"2020-01-01T00:00:00Z"}"#, "/at"),
        (r#"{"set":["a","a"]}"#, "/set"),
        (r#"{"codes":["01"]}"#, "/codes/0"),
    ] {
        assert_eq!(agreed::<Spelt>("com.ex.shelf#spelt", json), None);
        assert_eq!(fault(Spelt::from_json(json).unwrap().to_json()), (Kind::Length, path.into()));
    }
}

#[test]
fn a_converted_parameter_is_checked_as_its_type_and_not_as_text() {
    #[derive(Debug, Lexicon)]
    struct Params {
        #[lexicon(min_length = 2, items(maximum = 9))]
        sizes: BTreeSet<u8>,
    }
    assert!(Params::from_query("sizes=1&sizes=1").is_ok());
    assert_eq!(fault(Params::from_query("sizes=00001")), (Kind::Length, "/sizes".into()));
    assert_eq!(fault(Params::from_query("sizes=10&sizes=1")), (Kind::Range, "/sizes/0".into()));
}

#[test]
fn a_value_that_serde_would_skip_is_checked_as_it_came() {
    #[derive(Debug, Serialize, Deserialize, Lexicon)]
    #[lexicon(id = "com.ex.shelf#list", schema = "tests/core/schemas/linked/shelf.json", serde = manual)]
    struct List {
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        tags: Vec<String>,
    }
    assert_eq!(agreed::<List>("com.ex.shelf#list", "{}"), None);
    assert_eq!(
        agreed::<List>("com.ex.shelf#list", r#"{"tags":[]}"#),
        Some((Kind::Length, "/tags".into()))
    );
}

#[test]
fn a_type_tag_that_is_a_propertys_name_selects_no_limits() {
    #[derive(Debug, Lexicon)]
    #[lexicon(id = "com.ex.shelf#holder", schema = "tests/core/schemas/linked/shelf.json")]
    struct Holder {
        inner: Option<Inner>,
    }
    #[derive(Debug, Lexicon)]
    #[lexicon(id = "com.ex.shelf#inner")]
    struct Inner {
        a: Option<Vec<bool>>,
        b: Option<Vec<bool>>,
    }
    let verdict = |json| agreed::<Holder>("com.ex.shelf#holder", json);
    assert_eq!(verdict(r#"{"inner":{"$type":"a","b":[true,true,true]}}"#), None);
    assert_eq!(
        verdict(r#"{"inner":{"$type":"b","a":[true,true,true]}}"#),
        Some((Kind::Length, "/inner/a".into()))
    );
}

#[test]
fn a_method_takes_the_types_of_lexicon_and_raw_body_under_any_name() {
    lexicon!("tests/core/schemas/linked/put.json" as generated);
    type Upload = RawBody;

    #[derive(Lexicon)]
    #[lexicon(id = "com.ex.put", procedure, schema = "tests/core/schemas/linked/put.json")]
    #[lexicon(params = generated::Params, input = Upload, output = generated::Output)]
    struct Derived;

    assert_eq!(Derived::INPUT_ENCODING, Some("*/*"));
    assert_eq!(Derived::OUTPUT_ENCODING, Some("application/json"));
}

#[test]
fn a_type_of_the_users_that_is_called_raw_body_keeps_its_schema() {
    #[derive(Lexicon)]
    struct RawBody {
        text: String,
    }
    #[derive(Lexicon)]
    #[lexicon(id = "com.ex.send", procedure, input = RawBody)]
    struct Send;

    let input = &serde_json::json!(Send::document())["defs"]["main"]["input"];
    assert_eq!(input["encoding"], "application/json");
    assert_eq!(input["schema"]["required"][0], "text");
}

#[test]
fn variants_without_a_number_count_on_as_in_rust() {
    #[derive(Debug, PartialEq, Lexicon)]
    #[lexicon(id = "com.ex.level")]
    enum Level {
        Zero,
        Five = 5,
        Six,
    }
    assert_eq!(
        serde_json::json!(Level::document())["defs"]["main"]["enum"],
        serde_json::json!([0, 5, 6])
    );
    assert_eq!(Level::from_json("6"), Ok(Level::Six));
}

#[test]
fn a_repeated_item_of_a_constant_is_exported_once() {
    const MOODS: [&str; 3] = ["glad", "sad", "glad"];
    #[derive(Lexicon)]
    #[lexicon(id = "com.ex.mood")]
    struct Mood(#[lexicon(enum = MOODS)] String);

    let values = &serde_json::json!(Mood::document())["defs"]["main"]["enum"];
    assert_eq!(*values, serde_json::json!(["glad", "sad"]));
}
