//! `sample`.

use serde_json::json;

use crate::sandbox::{Sandbox, record};

#[test]
fn samples_pass_strict_validation_and_near_misses_fail_it() {
    let sandbox = Sandbox::new();
    let valid = sandbox.run("sample a.b.note --lexicons lexicons --count 50 --seed 1");
    assert_eq!((valid.code, valid.stderr.as_str()), (0, ""));
    sandbox.write("valid.jsonl", &valid.stdout);
    sandbox.run("validate --strict valid.jsonl").says(0, "validated 50 records: no errors");

    for miss in sandbox.run("sample a.b.note --count 12 --near-misses").lines() {
        sandbox.write("miss.json", miss.to_string());
        assert_ne!(sandbox.run("validate --strict --as a.b.note miss.json").code, 0, "{miss}");
    }
}

#[test]
fn each_line_depends_only_on_its_own_seed() {
    let sandbox = Sandbox::new();
    let first = sandbox.run("sample a.b.note --count 20 --seed 1").lines();
    assert_eq!(sandbox.run("sample a.b.note --count 10 --seed 11").lines(), first[10..]);
    assert_ne!(first[..10], first[10..]);
}

#[test]
fn a_part_of_a_method_is_named_as_for_validate() {
    let sandbox = Sandbox::new();
    let properties = json!({ "n": { "type": "integer", "const": 3 } });
    let params = json!({ "type": "params", "required": ["n"], "properties": properties });
    sandbox.schema(
        "lexicons",
        "a.b.get",
        json!({ "main": { "type": "query", "parameters": params } }),
    );
    sandbox.run("sample a.b.get#parameters").says(0, r#"{"n":3}"#);
    sandbox.run("sample a.b.get").says(2, "name a part");
    sandbox.run("sample a.b.get#output").says(2, "no schema for its output");
    sandbox.run("sample a.b.nite").says(2, "did you mean `a.b.note`?");
}

#[test]
fn a_schema_that_nothing_satisfies_is_an_error() {
    let sandbox = Sandbox::new();
    let mut main = record(json!({ "id": { "type": "string", "format": "tid", "maxLength": 5 } }));
    main["record"]["required"] = json!(["id"]);
    sandbox.schema("lexicons", "a.b.note", json!({ "main": main }));
    sandbox.run("sample a.b.note").says(2, "`a.b.note` at /defs/main/record/properties/id");
}
