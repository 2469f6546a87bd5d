//! `check`.

use serde_json::json;

use crate::sandbox::{Sandbox, record};

#[test]
fn a_ref_dangles_until_its_folder_is_searched() {
    let sandbox = Sandbox::new();
    sandbox.note("lexicons", json!({ "by": { "type": "ref", "ref": "x.y.person" } }));
    sandbox.schema("vendor", "x.y.person", json!({ "main": record(json!({})) }));
    sandbox.run("check lexicons").says(1, "error[dangling-ref]").says(1, "a.b.note.json:");
    sandbox.run("check lexicons --search vendor").says(0, "checked 1 schema: no errors\n");
}

#[test]
fn a_warning_fails_only_when_strict() {
    let sandbox = Sandbox::new();
    sandbox.note("lexicons", json!({ "text": { "type": "string", "maxLenght": 5 } }));
    sandbox.run("check lexicons").says(0, "warning[unknown-key]").says(0, "`maxLength`");
    sandbox.run("check lexicons --strict").says(1, "error[unknown-key]");
}

#[test]
fn style_advice_comes_only_when_asked_for() {
    let view = |properties| json!({ "view": { "type": "object", "properties": properties } });
    let table = [
        (json!({ "main": record(json!({ "a": { "type": "string" } })) }), "unbounded-string"),
        (json!({ "main": record(json!({ "a": { "type": "string", "format": "did" } })) }), ""),
        (view(json!({ "a": { "type": "string" } })), ""),
        (view(json!({ "a_b": { "type": "boolean" } })), "casing"),
        (json!({ "Thing": { "type": "token" } }), "casing"),
        (
            json!({ "main": { "type": "query", "description": "A.", "errors": [{ "name": "bad" }] } }),
            "casing",
        ),
        (json!({ "main": { "type": "query" } }), "description"),
        (view(json!({ "a": { "type": "string", "enum": ["a"] } })), "closed-enum"),
        (view(json!({ "a": { "type": "object", "properties": {} } })), "inline-object"),
    ];
    let sandbox = Sandbox::new();
    for (defs, code) in table {
        sandbox.schema("lexicons", "a.b.note", defs.clone());
        sandbox.run("check lexicons --strict").says(0, "no errors\n");
        let lines = sandbox.run("check lexicons --style --format json").lines();
        let codes = lines.iter().filter_map(|line| line["code"].as_str()?.strip_prefix("style-"));
        assert_eq!(codes.collect::<String>(), code, "{defs}");
    }
}
