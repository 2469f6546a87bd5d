//! `convert` to JSON Schema and OpenAPI.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

#[test]
fn the_document_goes_to_stdout_and_what_is_lost_to_stderr() {
    let sandbox = Sandbox::new();
    let text = json!({ "type": "string", "minLength": 5, "maxLength": 50, "maxGraphemes": 9 });
    sandbox.note("lexicons", json!({ "text": text }));
    let run = sandbox.run("convert --to json-schema lexicons");
    let schema: Value = serde_json::from_str(&run.says(0, "2020-12").stdout).unwrap();
    let root = schema.pointer(&schema["$ref"].as_str().unwrap()[1..]).unwrap();
    assert_eq!(root["required"], json!(["$type"]));
    let expected = json!({
        "type": "string", "minLength": 2, "maxLength": 50,
        "x-minLength": 5, "x-maxLength": 50, "x-maxGraphemes": 9,
    });
    assert_eq!(root["properties"]["text"], expected);
    assert!(run.stderr.contains("[lost-graphemes]") && run.stderr.contains("[lost-byte-length]"));
}

#[test]
fn methods_become_operations() {
    let sandbox = Sandbox::new();
    let query = json!({
        "type": "query",
        "parameters": { "type": "params", "required": ["q"], "properties": { "q": { "type": "string" } } },
        "output": { "encoding": "application/json", "schema": { "type": "ref", "ref": "a.b.note" } },
    });
    let procedure = json!({ "type": "procedure", "input": { "encoding": "image/*" } });
    sandbox.schema("lexicons", "a.b.find", json!({ "main": query }));
    sandbox.schema("lexicons", "a.b.put", json!({ "main": procedure }));
    sandbox.run("convert --to openapi lexicons --out out").says(0, "wrote 1 file");
    let bytes = std::fs::read(sandbox.path().join("out/openapi.json")).unwrap();
    let paths = &serde_json::from_slice::<Value>(&bytes).unwrap()["paths"];
    let get = &paths["/xrpc/a.b.find"]["get"];
    let q = json!({ "name": "q", "in": "query", "required": true, "schema": { "type": "string" } });
    assert_eq!(get["parameters"], json!([q]));
    let output = &get["responses"]["200"]["content"]["application/json"]["schema"];
    assert_eq!(output["$ref"], "#/components/schemas/a.b.note");
    assert_eq!(paths["/xrpc/a.b.put"]["post"]["requestBody"]["content"], json!({ "image/*": {} }));
}

#[test]
fn nothing_is_written_from_a_faulty_schema() {
    let sandbox = Sandbox::new();
    sandbox.note("lexicons", json!({ "text": { "type": "strnig" } }));
    sandbox.run("convert --to json-schema lexicons --out out").says(1, "unknown-type");
    assert!(!sandbox.path().join("out").exists());
}

#[test]
fn flex_needs_a_version_and_lexicon_lists_what_it_leaves_out() {
    let sandbox = Sandbox::new();
    let flexi = r#"{"flexicon": 1, "id": "a.b.c", "extends": [".note"], VERSION "record": {
        "required": ["n"], "properties": {"n": {"type": "float", "format": "js", "maximum": 10}}}}"#;
    sandbox.write("lexicons/c.flexi", flexi.replace("VERSION", ""));
    sandbox.run("convert --to flex lexicons/c.flexi --out out").says(1, "needs a `version`");

    sandbox.write("lexicons/c.flexi", flexi.replace("VERSION", r#""version": "1","#));
    sandbox
        .run("convert --to flex lexicons/c.flexi")
        .says(0, r#""maximum": 10.0"#)
        .says(0, r#""maxLength": 5"#);
    let run = sandbox.run("convert --to lexicon lexicons/c.flexi");
    let object = &serde_json::from_str::<Value>(&run.stdout).unwrap()["defs"]["main"]["record"];
    assert_eq!((&object["required"], object["properties"].get("n")), (&json!([]), None));
    assert!(run.stderr.contains("version 1 has no `js` float"), "{run:?}");
}
