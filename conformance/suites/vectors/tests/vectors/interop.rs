//! `interop/`: string formats, the data model, schemas and records.

use lexicon_types::prelude::*;
use lexicon_types::schema::Loader;
use serde_json::{Value, json};

use crate::cases;
use crate::catalog::example::lexicon::record::Record as Demo;

#[test]
fn every_syntax_vector_gets_its_verdict() {
    let mut count = 0;
    for entry in std::fs::read_dir(support::corpus("interop/syntax")).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        let text = std::fs::read_to_string(entry.path()).unwrap();
        for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            let parses = match name.split('_').next().unwrap() {
                "atidentifier" => line.parse::<AtIdentifier>().is_ok(),
                "aturi" => line.parse::<AtUri>().is_ok(),
                "cid" => line.parse::<Cid>().is_ok(),
                "datetime" => line.parse::<Datetime>().is_ok(),
                "did" => line.parse::<Did>().is_ok(),
                "handle" => line.parse::<Handle>().is_ok(),
                "language" => line.parse::<Language>().is_ok(),
                "nsid" => line.parse::<Nsid>().is_ok(),
                "recordkey" => line.parse::<RecordKey>().is_ok(),
                "tid" => line.parse::<Tid>().is_ok(),
                "uri" => line.parse::<Uri>().is_ok(),
                other => panic!("no type for {other}"),
            };
            assert_eq!(parses, name.ends_with("_valid.txt"), "{name}: {line:?}");
            count += 1;
        }
    }
    assert_eq!(count, 536);
}

#[test]
fn the_data_model_fixtures_have_their_exact_bytes_and_cids() {
    let fixtures = cases("interop/data-model/data-model-fixtures.json");
    assert_eq!(fixtures.len(), 3);
    for fixture in fixtures {
        let bytes: Bytes =
            serde_json::from_value(json!({ "$bytes": fixture["cbor_base64"] })).unwrap();
        assert_eq!(
            Object::from_json(fixture["json"].to_string()).unwrap().to_cbor().unwrap(),
            *bytes
        );
        assert_eq!(
            serde_json::to_value(Object::from_cbor(&bytes).unwrap()).unwrap(),
            fixture["json"]
        );
        assert_eq!(CidLink::of_cbor(&bytes).to_string(), fixture["cid"]);
    }
}

#[test]
fn the_data_model_vectors_get_their_verdicts() {
    for (file, valid, count) in [("valid", true, 5), ("invalid", false, 12)] {
        let cases = cases(&format!("interop/data-model/data-model-{file}.json"));
        assert_eq!(cases.len(), count);
        for case in cases {
            assert_eq!(Object::from_json(case["json"].to_string()).is_ok(), valid, "{case}");
        }
    }
}

#[test]
fn the_schema_vectors_get_their_verdicts() {
    let load = |case: &Value| Loader::new().text("case.json", case["lexicon"].to_string()).load();
    let (valid, invalid) = (
        cases("interop/lexicon/lexicon-valid.json"),
        cases("interop/lexicon/lexicon-invalid.json"),
    );
    assert_eq!((valid.len(), invalid.len()), (3, 7));
    for case in valid {
        assert_eq!(load(&case).diagnostics(), []);
    }
    for case in invalid {
        let only_warns = case["name"] == "defined unknown" || case["name"] == "defined ref";
        assert!(!load(&case).diagnostics().is_empty(), "{case}");
        assert_eq!(load(&case).has_errors(), !only_warns, "{case}");
    }
}

#[test]
fn the_record_vectors_get_their_verdicts() {
    for (file, valid, count) in [("valid", true, 3), ("invalid", false, 50)] {
        let cases = cases(&format!("interop/lexicon/record-data-{file}.json"));
        assert_eq!(cases.len(), count);
        for mut case in cases {
            assert_eq!(Demo::parse_key(case["rkey"].as_str().unwrap()).unwrap(), "demo");
            assert_eq!(Demo::from_json(case["data"].to_string()).is_ok(), valid, "{case}");
            // Some vectors also lack a required field, which would hide the fault that they name.
            if case["data"].get("unknown").is_some() {
                case["data"]["integer"] = json!(1);
                assert_eq!(Demo::from_json(case["data"].to_string()).is_ok(), valid, "{case}");
            }
        }
    }
    assert!(Demo::parse_key("other").is_err());
}
