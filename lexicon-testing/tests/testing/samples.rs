//! Valid values and near misses for the schemas of a catalog.

use std::collections::BTreeSet;

use lexicon_testing::arbitrary::Unstructured;
use lexicon_testing::{NearMiss, Sample, Sampler};
use lexicon_types::schema::Format;
use lexicon_types::schema::model::DefKind;
use lexicon_types::{Catalog, Codec, Data, Document, Mode, Validator};
use serde_json::{Value, json};

use crate::{catalog, project, with_field, with_optional_field};

const ID: &str = "com.example.a";

/// Asserts that valid values pass, and that each near miss fails as it says.
fn check(sampler: &Sampler, validator: Validator<'_>) {
    let validator = validator.with(Mode::Strict);
    for sample in sampler.edge_cases().into_iter().chain((0..20).map(|seed| sampler.sample(seed))) {
        assert_eq!(validator.validate_json(sample.to_json()), Ok(()), "{sample}");
        assert_eq!(validator.validate_cbor(sample.to_cbor()), Ok(()), "{sample}");
    }
    let drawn = (0..20).map(|seed| sampler.near_miss(seed));
    for miss in sampler.near_misses().into_iter().chain(drawn) {
        let sample = miss.sample();
        for verdict in
            [validator.validate_json(sample.to_json()), validator.validate_cbor(sample.to_cbor())]
        {
            let Err(error) = verdict else { panic!("accepted: {miss:?}") };
            assert_eq!(error.kind(), miss.kind(), "{error} {miss:?}");
            assert_eq!(error.path(), miss.path(), "{error} {miss:?}");
        }
    }
}

fn check_def(catalog: &Catalog) -> Sampler {
    let sampler = Sampler::def(catalog, ID).unwrap();
    check(&sampler, catalog.def(ID).unwrap());
    sampler
}

fn x(sample: &Sample) -> Value {
    sample.to_json().parse::<Value>().unwrap()["x"].take()
}

fn texts(samples: impl IntoIterator<Item = Sample>) -> Vec<String> {
    samples.into_iter().map(|sample| x(&sample).as_str().unwrap().to_owned()).collect()
}

/// The rules of the field `x` that the near misses break, but for those that any field has.
fn broken_rules(sampler: &Sampler) -> String {
    let misses = sampler.near_misses();
    let mut rules: BTreeSet<_> = misses.iter().map(NearMiss::rule).collect();
    rules.retain(|rule| !["type", "required", "nullable", "properties"].contains(rule));
    Vec::from_iter(rules).join(" ")
}

#[test]
fn every_def_and_part_of_a_catalog_has_samples() {
    let flexicon = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/flexicon/reading.flexi.jsonc");
    let mut count = 0;
    for catalog in [project(), Catalog::from_path(flexicon).unwrap()] {
        for def in catalog.schemas().inputs().flat_map(Document::defs) {
            let id = &def.id.to_string();
            if def.data().is_some() {
                check(&Sampler::def(&catalog, id).unwrap(), catalog.def(id).unwrap());
                count += 1;
            }
            let DefKind::Method(method) = &def.kind else { continue };
            let params = Sampler::params(&catalog, id).unwrap();
            check(&params, catalog.params(id).unwrap());
            for seed in 0..20 {
                let query = params.sample(seed).to_query().unwrap();
                assert_eq!(catalog.params(id).unwrap().validate_query(&query), Ok(()), "{query}");
            }
            if method.output.is_some() {
                check(&Sampler::output(&catalog, id).unwrap(), catalog.output(id).unwrap());
            }
            if method.input.is_some() {
                check(&Sampler::input(&catalog, id).unwrap(), catalog.input(id).unwrap());
            }
            if method.message.is_some() {
                check(&Sampler::message(&catalog, id).unwrap(), catalog.message(id).unwrap());
            }
        }
    }
    assert!(count > 20, "{count}");
}

#[test]
fn each_rule_that_can_be_broken_alone_has_a_near_miss() {
    for (schema, expected) in [
        (json!({ "type": "boolean", "const": true }), "const"),
        (json!({ "type": "integer", "minimum": -3, "maximum": 3 }), "maximum minimum"),
        (json!({ "type": "integer", "minimum": i64::MIN, "maximum": i64::MAX }), ""),
        (json!({ "type": "integer", "enum": [1, 2, 4] }), "enum"),
        (json!({ "type": "string", "enum": ["a", "b"], "maxLength": 1 }), "enum"),
        (json!({ "type": "string", "const": "" }), "const"),
        (
            json!({ "type": "string", "minLength": 9, "maxLength": 40, "minGraphemes": 2, "maxGraphemes": 3 }),
            "maxGraphemes maxLength minGraphemes minLength",
        ),
        (json!({ "type": "string", "maxLength": 3, "maxGraphemes": 3 }), "maxLength"),
        (
            json!({ "type": "string", "format": "datetime", "minLength": 24, "maxLength": 25 }),
            "format maxLength minLength",
        ),
        (json!({ "type": "string", "format": "datetime", "maxLength": 20 }), "format maxLength"),
        (
            json!({ "type": "string", "format": "uri", "minLength": 50, "maxGraphemes": 5 }),
            "format maxGraphemes minLength",
        ),
        (json!({ "type": "bytes", "minLength": 1, "maxLength": 2 }), "maxLength minLength"),
        (json!({ "type": "blob", "accept": ["image/*"], "maxSize": 5 }), "accept maxSize"),
        (
            json!({ "type": "array", "items": { "type": "cid-link" }, "minLength": 2, "maxLength": 5 }),
            "maxLength minLength",
        ),
        (json!({ "type": "unknown" }), ""),
    ] {
        assert_eq!(broken_rules(&check_def(&with_field(schema.clone()))), expected, "{schema}");
    }
}

#[test]
fn every_format_has_valid_and_invalid_text() {
    for format in Format::ALL.iter().filter(|format| format.is_standard()) {
        let sampler = check_def(&with_field(json!({ "type": "string", "format": format.name() })));
        assert_eq!(broken_rules(&sampler), "format");
    }
}

#[test]
fn random_limits_are_met_or_shown_to_be_impossible() {
    let limits = [None, Some(0), Some(1), Some(3), Some(8)];
    for (index, min_length) in (0..625).map(|index| (index, limits[index % 5])) {
        let [max_length, min_graphemes, max_graphemes] =
            [5, 25, 125].map(|n| limits[index / n % 5]);
        let mut schema = json!({ "type": "string" });
        for (key, limit) in [
            ("minLength", min_length),
            ("maxLength", max_length),
            ("minGraphemes", min_graphemes),
            ("maxGraphemes", max_graphemes),
        ] {
            if let Some(limit) = limit {
                schema[key] = json!(limit);
            }
        }
        let document = json!({ "lexicon": 1, "id": ID, "defs": { "main": schema } });
        let Ok(catalog) = Catalog::from_texts([document.to_string()]) else { continue };
        let lengths = min_length.unwrap_or(0)..=max_length.unwrap_or(9);
        let is_possible = lengths.into_iter().any(|bytes| {
            let mut counts = min_graphemes.unwrap_or(0)..=max_graphemes.unwrap_or(9);
            counts.any(|graphemes| graphemes <= bytes && (graphemes == 0) == (bytes == 0))
        });
        assert_eq!(Sampler::def(&catalog, ID).is_ok(), is_possible, "{schema}");
        if is_possible {
            check_def(&catalog);
        }
    }
}

#[test]
fn limits_are_met_exactly_and_with_graphemes_of_many_bytes() {
    let schema = json!({ "type": "string", "maxLength": 3000, "maxGraphemes": 300 });
    let sampler = check_def(&with_field(schema));
    for all in [texts(sampler.edge_cases()), texts((0..200).map(|seed| sampler.sample(seed)))] {
        assert!(all.iter().any(|text| text.len() == 3000));
        assert!(all.iter().any(|text| text.len() == 300));
        assert!(all.iter().any(|text| text.contains('\u{200d}')));
        assert!(all.iter().any(|text| text.len() > 1 && text.starts_with('0')));
        assert!(all.iter().any(String::is_empty));
    }
}

#[test]
fn datetimes_have_offsets_and_many_lengths() {
    let sampler = check_def(&with_field(json!({ "type": "string", "format": "datetime" })));
    for all in [texts(sampler.edge_cases()), texts((0..600).map(|seed| sampler.sample(seed)))] {
        let lengths: BTreeSet<_> = all.iter().map(String::len).collect();
        assert!([20].into_iter().chain(22..=33).all(|n| lengths.contains(&n)), "{lengths:?}");
        assert!(all.iter().any(|text| text.ends_with("-08:00")));
    }
}

#[test]
fn each_variant_is_drawn_and_recursion_ends() {
    let either = json!({ "type": "union", "refs": ["#pair", "#leaf"], "closed": true });
    let sampler = check_def(&catalog(json!({
        "main": { "type": "object", "required": ["x"], "properties": { "x": either } },
        "pair": { "type": "object", "required": ["a", "b"], "properties": { "a": either, "b": either } },
        "leaf": { "type": "object", "properties": {} },
    })));
    let tags: BTreeSet<_> =
        (0..20).map(|seed| x(&sampler.sample(seed))["$type"].to_string()).collect();
    assert_eq!(tags.len(), 2);
    for byte in [0, 1, 2, 255] {
        let sample = sampler.sample_from(&mut Unstructured::new(&[byte; 100_000]));
        assert!(Data::from_json(sample.to_json()).is_ok());
    }
}

#[test]
fn a_seed_gives_one_value_and_empty_input_the_smallest() {
    let catalog = project();
    let posts = Sampler::def(&catalog, "app.bsky.feed.post").unwrap();
    assert_eq!(posts.sample(7), Sampler::def(&catalog, "app.bsky.feed.post").unwrap().sample(7));
    let all: BTreeSet<_> = (0..50).map(|seed| posts.sample(seed).to_json()).collect();
    assert!(all.len() > 45);
    assert_eq!(
        posts.sample_from(&mut Unstructured::new(&[])).to_json().parse::<Value>().unwrap(),
        json!({ "$type": "app.bsky.feed.post", "createdAt": "2024-01-31T12:00:00.000Z", "text": "" })
    );
}

#[test]
fn a_schema_that_nothing_satisfies_says_where_and_why() {
    let many = |items| json!({ "type": "array", "minLength": 1_000_000_000, "items": items });
    for (schema, expected) in [
        (
            json!({ "type": "ref", "ref": "#main" }),
            "`com.example.a` at /defs/main must hold itself",
        ),
        (
            json!({ "type": "string", "format": "did", "maxLength": 4 }),
            "no `string` of up to 1 MiB meets all the rules of `com.example.a` at /defs/main/properties/x",
        ),
        (json!({ "type": "blob", "maxSize": 0 }), "no `blob`"),
        (json!({ "type": "bytes", "minLength": i64::MAX }), "no `bytes`"),
        (many(many(many(json!({ "type": "boolean" })))), "has more than 4 MiB"),
    ] {
        let error = Sampler::def(&with_field(schema.clone()), ID).unwrap_err().to_string();
        assert!(error.starts_with("`com.example.a` has no sample: "), "{error}");
        assert!(error.contains(expected), "{error}");
        check_def(&with_optional_field(schema));
    }
}
