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

#[test]
fn further_advice_never_fails_a_check() {
    let view = |a| json!({ "view": { "type": "object", "properties": { "a": a } } });
    let main = |mut def: serde_json::Value| {
        def["description"] = "A.".into();
        json!({ "main": def })
    };
    let stream =
        json!({ "type": "subscription", "message": { "schema": { "type": "union", "refs": [] } } });
    let nullable = json!({ "type": "object", "nullable": ["a"], "properties": { "a": { "type": "boolean" } } });
    let table = [
        ("note", view(json!({ "type": "object", "properties": {} })), "inline-object"),
        ("note", view(json!({ "type": "string", "knownValues": ["#a"] })), "local-known-value"),
        ("note", view(json!({ "type": "string", "maxLength": 20481 })), "large-value"),
        ("note", view(json!({ "type": "bytes", "maxLength": 20481 })), "large-value"),
        ("note", view(json!({ "type": "bytes" })), ""),
        ("note", main(record(json!({ "a": { "type": "bytes" } }))), "unbounded-bytes"),
        ("note", json!({ "view": nullable }), "optional-and-nullable"),
        ("note", json!({ "done": { "type": "token" } }), "token-description"),
        ("note", main(json!({ "type": "procedure" })), "no-output"),
        ("note", main(stream), "no-messages"),
        (
            "note",
            main(json!({ "type": "permission-set", "permissions": [] })),
            "set-titleempty-set",
        ),
        ("defs", main(json!({ "type": "boolean" })), "defs-main"),
    ];
    let sandbox = Sandbox::new();
    for (name, defs, code) in table {
        sandbox.schema(name, &format!("a.b.{name}"), defs.clone());
        let run = sandbox.run(&format!("check {name} --style --strict --format json"));
        let lines = run.lines();
        let codes = lines.iter().filter_map(|line| line["code"].as_str()?.strip_prefix("advice-"));
        assert_eq!((run.code, &*codes.collect::<String>()), (0, code), "{defs}");
    }
}

#[test]
fn a_permission_that_servers_ignore_is_pointed_out() {
    let sandbox = Sandbox::new();
    let permission =
        json!({ "type": "permission", "resource": "repo", "collection": ["a.b.c.d", "a.bc.d"] });
    sandbox.schema(
        "lexicons",
        "a.b.auth",
        json!({ "main": { "type": "permission-set", "permissions": [permission] } }),
    );
    sandbox
        .run("check lexicons --strict")
        .says(0, "warning[ignored-permission]")
        .says(0, "`a.bc.d` is outside the set's namespace");
}
