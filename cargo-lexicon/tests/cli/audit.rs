//! `validate` and `breaking --data` on repositories, captures and saved replies.

use std::fs::File;

use lexicon_types::prelude::*;
use serde_json::json;

use crate::sandbox::{Run, Sandbox};
use crate::wire::{self, DID};

const KEYS: [&str; 3] = ["a.b.note/3jzfcijpj2z2a", "a.b.note/3jzfcijpj2z2b", "x.y.other/1"];
const RECORDS: [&str; 3] = [
    r#"{"$type":"a.b.note","text":"fine","mood":"calm"}"#,
    r#"{"$type":"a.b.note","text":"too long"}"#,
    r#"{"$type":"x.y.other"}"#,
];

/// The same three records in every form.
fn files() -> Vec<Vec<u8>> {
    let cbor = RECORDS.map(|json| Data::from_json(json).unwrap().to_cbor().unwrap());
    let lines = |line: fn(i64, wire::Op<'_>) -> String| {
        let ops =
            (0..3).map(|i| ("create", KEYS[i], &*cbor[i])).chain([("delete", KEYS[0], &[][..])]);
        ops.map(|op| line(1, op) + "\n").collect::<String>().into_bytes()
    };
    let items =
        [0, 1, 2].map(|i| format!(r#"{{"uri":"at://{DID}/{}","value":{}}}"#, KEYS[i], RECORDS[i]));
    let page: serde_json::Value =
        format!(r#"{{"records":[{}]}}"#, items.join(",")).parse().unwrap();
    let mut blocks = wire::repo(&[0, 1, 2].map(|i| (KEYS[i].to_owned(), cbor[i].clone())));
    blocks.reverse();
    let car = wire::car(&blocks.last().unwrap().0, &blocks);
    vec![
        car,
        lines(wire::jetstream),
        lines(wire::jetstream_v1),
        lines(wire::tap),
        format!("{page:#}").into(),
        items.join("\n").into(),
    ]
}

#[test]
fn records_are_found_in_any_form_and_named_by_their_uri() {
    let sandbox = Sandbox::new();
    for file in files() {
        sandbox.write("data", file);
        let piped = Run::of(
            sandbox.command("validate").stdin(File::open(sandbox.path().join("data")).unwrap()),
        );
        for run in [sandbox.run("validate data"), piped] {
            run.says(1, &format!(": at://{DID}/{}: /text: expected at most 5", KEYS[1]))
                .says(1, "error[unknown-schema]")
                .says(1, "validated 3 records: 2 errors");
        }
        let lines = sandbox.run("validate data --skip-unknown --format json").lines();
        assert_eq!(lines[0]["uri"], format!("at://{DID}/{}", KEYS[1]));
        assert_eq!(
            lines[2],
            json!({ "type": "summary", "count": 2, "errors": 1, "warnings": 0, "skipped": 1 })
        );
    }
}

#[test]
fn a_broken_container_is_an_error_and_never_a_pass() {
    let (sandbox, car) = (Sandbox::new(), files().remove(0));
    let good = Data::from_json(RECORDS[0]).unwrap().to_cbor().unwrap();
    let mut lacking = wire::repo(&[(KEYS[0].to_owned(), good.clone())]);
    lacking.pop();
    for (file, expected) in [
        (car[..car.len() - 1].to_vec(), "error[car]: data: bad CAR: it is cut short"),
        ([&car[..], &[9, 1]].concat(), "error[car]: data: bad CAR: it is cut short"),
        (wire::car(&lacking[0].0, &lacking), "3jzfcijpj2z2a: the CAR has no block"),
        (br#"{"time_us":1,"kind":"commit","commit":{}}"#.to_vec(), "error[envelope]: data:1: "),
        (br#"{"time_us":1,"kind":"x"}"#.to_vec(), "error[type-tag]"),
        (br#"{"id":1,"type":"note"}"#.to_vec(), "error[type-tag]"),
        (br#"{"records":[],"text":""}"#.to_vec(), "error[type-tag]"),
        (br#"{"records":[{"uri":"nowhere"}]}"#.to_vec(), "needs a record's `uri` and its `value`"),
        (wire::tap(1, ("create", "a.b.note/self", &good)).into(), "bad record key"),
    ] {
        sandbox.write("data", file);
        sandbox.run("validate data --skip-unknown").says(1, expected);
    }
}

#[test]
fn a_summary_groups_faults_and_lists_undeclared_fields() {
    let sandbox = Sandbox::new();
    let item = json!({ "type": "object", "properties": { "n": { "type": "integer" } } });
    sandbox.schema("lexicons", "a.b.item", json!({ "main": item }));
    sandbox.note(
        "lexicons",
        json!({ "list": { "type": "array", "items": { "type": "union", "refs": ["a.b.item"] } } }),
    );
    let (good, bad) =
        (json!({ "$type": "a.b.item", "x": 7 }), json!({ "$type": "a.b.item", "n": "" }));
    let lists = [json!([bad]), json!([good, good, bad]), json!([]), json!([])];
    sandbox.write(
        "data",
        lists.map(|list| json!({ "$type": "a.b.note", "list": list }).to_string()).join("\n"),
    );
    let expected = "\
note[undeclared-field]: a.b.note /list/*/x: no schema declares this field, which is in 1 of 4 records (25.0%)
  such as data:2: 7
error[type]: a.b.note /list/*/n: a fault in 2 of 4 records (50.0%)
  such as data:1: /list/0/n: expected an integer, found the string \"\"
validated 4 records: 2 errors
";
    assert_eq!(sandbox.run("validate data --summary").stdout, expected);
    let group = &sandbox.run("validate data --summary --format json").lines()[1];
    let found = ["collection", "pointer", "count", "share"].map(|key| &group[key]);
    assert_eq!(json!(found), json!(["a.b.note", "/list/*/n", 2, 0.5]));
}

#[test]
fn a_summary_of_countless_fields_stays_bounded_and_counts_records() {
    let sandbox = Sandbox::new();
    let fields: String = (0..10_050).map(|i| format!(r#","{i}":1"#)).collect();
    sandbox.write("data", format!(r#"{{"$type":"a.b.note"{fields}}}"#));
    let run = sandbox.run("validate data --summary");
    assert!(
        run.stdout.contains("(other): no schema declares this field, which is in 1 of 1 record")
    );
    assert_eq!(run.stdout.matches("note[").count(), 10_001);
}

#[test]
fn as_takes_the_parts_of_a_method() {
    let sandbox = Sandbox::new();
    let properties = json!({ "n": { "type": "integer", "maximum": 1 } });
    let body = json!({ "encoding": "application/json", "schema": { "type": "object", "properties": properties } });
    let method = json!({ "type": "procedure", "parameters": { "type": "params", "properties": properties }, "input": body });
    sandbox.schema("lexicons", "a.b.call", json!({ "main": method }));
    sandbox.write("json", r#"{"n":2}"#);
    sandbox.write("query", "n=1\n/xrpc/a.b.call?n=2\n");
    let run = |rest| sandbox.run(&format!("validate --as a.b.call{rest}"));
    run("#input json").says(1, "json:1: /n: expected at most 1");
    run("#parameters json query").says(1, "query:2: /n: ").says(1, "validated 3 records: 2 errors");
    run("#output json").says(2, "has no schema for its output");
    run(" json").says(2, "name a part, as `a.b.call#parameters`");
}

#[test]
fn breaking_counts_the_records_that_only_the_new_schemas_refuse() {
    let sandbox = Sandbox::new();
    for file in files() {
        sandbox.write("data", file);
        for (most, code, broken) in [(4, 0, 0), (3, 1, 2)] {
            sandbox.note("new", json!({ "text": { "type": "string", "maxLength": most } }));
            let run = sandbox.run("breaking lexicons new --data data data --format json");
            assert_eq!((run.code, &run.lines().last().unwrap()["broken"]), (code, &json!(broken)));
        }
        sandbox
            .run("breaking lexicons new --data data")
            .says(1, "error[broken-records]: a.b.note /text: the new schemas refuse 1 of 1 record")
            .says(1, KEYS[0]);
    }
    let mut command = sandbox.command("breaking lexicons new --data data");
    let mut unread = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    drop(unread.stdout.take());
    assert_eq!(unread.wait().unwrap().code(), Some(1));
    sandbox.run("breaking lexicons new --data gone").says(2, "cannot read `gone`");
}

#[test]
fn a_change_between_unknown_formats_is_seen() {
    let sandbox = Sandbox::new();
    for (folder, format) in [("old", "colour"), ("new", "shade")] {
        sandbox.note(folder, json!({ "text": { "type": "string", "format": format } }));
    }
    sandbox.run("breaking old new").says(1, r#"`format` changed from "colour" to "shade""#);
    sandbox.run("breaking old old").says(0, "no errors");
}
