//! Each kind of change between two versions of a schema, and its verdict.

use lexicon_schema::evolution::Verdict::{self, Breaking, Compatible, Risky};
use lexicon_schema::evolution::{Finding, compare};
use lexicon_schema::{Loader, SchemaSet};
use serde_json::{Value, json};

fn base() -> Value {
    let point = json!({ "type": "object", "properties": { "x": { "type": "integer" } } });
    let body = json!({ "encoding": "application/json", "schema": point });
    json!({
        "note": {
            "main": { "type": "record", "key": "tid", "record": {
                "type": "object", "required": ["text"], "nullable": ["flag"], "properties": {
                    "text": { "type": "string", "maxLength": 10, "maxGraphemes": 5 },
                    "by": { "type": "string", "format": "did" },
                    "kind": { "type": "string", "enum": ["a", "b"] },
                    "mood": { "type": "string", "knownValues": ["glad"] },
                    "stars": { "type": "integer", "minimum": 1 },
                    "flag": { "type": "boolean" },
                    "raw": { "type": "bytes" },
                    "tags": { "type": "array", "items": { "type": "string" } },
                    "image": { "type": "blob", "accept": ["image/png"], "maxSize": 9 },
                    "at": { "type": "ref", "ref": "#point" },
                    "open": { "type": "union", "refs": ["#point"] },
                    "shut": { "type": "union", "refs": ["#point", "#twin"], "closed": true },
                },
            } },
            "point": point,
            "twin": point,
            "word": { "type": "object", "properties": { "x": { "type": "string" } } },
            "spare": { "type": "token" },
        },
        "send": { "main": {
            "type": "procedure",
            "parameters": { "type": "params", "properties": {} },
            "input": body,
            "output": body,
            "errors": [{ "name": "Busy" }],
        } },
    })
}

/// Each key of `documents` is the last segment of an NSID, and its value the defs.
fn load(documents: &Value) -> SchemaSet {
    let add = |loader: Loader, (name, defs): (&String, &Value)| {
        let document = json!({ "lexicon": 1, "id": format!("a.b.{name}"), "defs": defs });
        loader.text(format!("{name}.json"), format!("{document:#}"))
    };
    let set = documents.as_object().unwrap().iter().fold(Loader::new(), add).load();
    assert!(!set.has_errors(), "{:?}", set.diagnostics());
    set
}

/// The findings for setting each pointer of the base to a value; `null` removes it. A pointer that
/// starts with a name is within that field of the record.
fn findings(edits: &[(&str, Value)]) -> Vec<Finding> {
    let mut new = base();
    for (pointer, value) in edits {
        let prefix = if pointer.starts_with('/') { "" } else { "/note/main/record/properties/" };
        let pointer = format!("{prefix}{pointer}");
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        let parent = new.pointer_mut(parent).unwrap().as_object_mut().unwrap();
        match value {
            Value::Null => assert!(parent.remove(key).is_some()),
            value => drop(parent.insert(key.to_owned(), value.clone())),
        }
    }
    compare(&load(&base()), &load(&new))
}

fn assert_one(verdict: Verdict, edits: &[(&str, Value)], expected: &str) {
    let found = findings(edits);
    let [only] = &found[..] else { panic!("{edits:?} gave {found:#?}") };
    let text = format!("{}: {}", only.subject(), only.reason());
    assert!(only.verdict() == verdict && text.contains(expected), "{edits:?} gave {only}");
    assert_eq!(only.diagnostic().is_error(), verdict == Breaking);
}

fn assert_table(verdict: Verdict, table: &[(&str, Value, &str)]) {
    for (pointer, value, expected) in table {
        assert_one(verdict, &[(pointer, value.clone())], expected);
    }
}

const REQUIRED: &str = "/note/main/record/required";
const NULLABLE: &str = "/note/main/record/nullable";

#[test]
fn a_required_field_cannot_come_or_go() {
    let added = [("new", json!({ "type": "boolean" })), (REQUIRED, json!(["text", "new"]))];
    assert_one(Breaking, &added, "a.b.note#main.new: this required field is new");
    let removed = [("text", Value::Null), (REQUIRED, json!([]))];
    assert_one(Breaking, &removed, "text: this required field was removed");
}

#[test]
fn breaking_changes() {
    let table = [
        (REQUIRED, json!(["text", "by"]), "by: this field is now required"),
        (REQUIRED, json!([]), "text: this field is no longer required"),
        (NULLABLE, json!(["flag", "by"]), "by: this field is now nullable"),
        (NULLABLE, json!([]), "flag: this field is no longer nullable"),
        ("flag/type", json!("integer"), "flag: `type` changed"),
        ("tags/items/type", json!("integer"), "tags[]: `type` changed"),
        ("/note/spare/type", json!("string"), "#spare: `type` changed"),
        ("/note/point/properties/x/type", json!("string"), "#point.x: `type` changed"),
        ("/send/main/output/schema/properties/x/type", json!("string"), "output.x: `type`"),
        ("by/format", json!("handle"), r#"`format` changed from "did" to "handle""#),
        ("by/format", Value::Null, r#"`format` of "did" was removed"#),
        ("text/const", json!("a"), "text: `const`"),
        ("stars/const", json!(3), "stars: `const`"),
        ("flag/const", json!(true), "flag: `const`"),
        ("kind/enum", json!(["a", "b", "c"]), "kind: `enum` changed"),
        ("kind/enum", json!(["a"]), "kind: `enum` changed"),
        ("stars/enum", json!([1, 2]), "stars: `enum`"),
        ("/note/main/key", json!("any"), "`key` changed"),
        ("/send/main/input/encoding", json!("application/cbor"), "input: `encoding` changed"),
        ("/send/main/output", Value::Null, "output: `encoding`"),
        ("/send/main/input/schema", Value::Null, "its `schema` was removed"),
        ("shut/refs", json!(["#point", "#twin", "#word"]), "`a.b.note#word` was added"),
        ("shut/refs", json!(["#point"]), "`a.b.note#twin` was taken out"),
        ("open/refs", json!([]), "`a.b.note#point` was taken out"),
        ("open/closed", json!(true), "`closed` changed from false to true"),
        ("shut/closed", Value::Null, "`closed` changed from true to false"),
        ("/note/spare", Value::Null, "a.b.note#spare: this def was removed"),
        ("/send", Value::Null, "a.b.send#main: this def was removed"),
        ("at/ref", json!("#word"), "of another shape (at `a.b.note#word.x`, `type` changed"),
        ("at/ref", json!("#main"), "the `$type` differs"),
    ];
    assert_table(Breaking, &table);
}

#[test]
fn risky_changes() {
    let table = [
        ("text/maxLength", json!(20), "`maxLength` changed from 10 to 20"),
        ("text/maxLength", json!(8), "`maxLength` changed from 10 to 8"),
        ("text/maxGraphemes", Value::Null, "`maxGraphemes` of 5 was removed"),
        ("text/minGraphemes", json!(1), "`minGraphemes` of 1 was added"),
        ("stars/minimum", json!(0), "`minimum` changed"),
        ("stars/maximum", json!(5), "`maximum` of 5 was added"),
        ("raw/minLength", json!(1), "raw: `minLength`"),
        ("tags/maxLength", json!(1), "tags: `maxLength`"),
        ("image/maxSize", json!(10), "`maxSize` changed"),
        ("image/accept", json!(["image/*"]), "`accept` changed"),
        ("image/accept", Value::Null, "`accept` of"),
        ("by", Value::Null, "by: this optional field was removed"),
        ("at/ref", json!("#twin"), "became a ref to `a.b.note#twin`, of the same shape"),
        ("at", base()["note"]["point"].clone(), "became an inline object, of the same shape"),
        ("mood/knownValues", json!([]), "`glad` was taken out"),
        ("/send/main/errors", json!([]), "`Busy` was taken out"),
    ];
    assert_table(Risky, &table);
}

#[test]
fn compatible_changes() {
    let table = [
        ("new", json!({ "type": "boolean" }), "new: this optional field is new"),
        ("/send/main/parameters/properties/q", json!({ "type": "string" }), "parameters.q: this"),
        ("/note/new", json!({ "type": "token" }), "#new: this def is new"),
        ("/other", json!({ "main": { "type": "token" } }), "a.b.other#main: this def is new"),
        ("/send/main/errors", json!([{ "name": "Busy" }, { "name": "Gone" }]), "`Gone` was added"),
        ("mood/knownValues", json!(["glad", "sad"]), "`sad` was added"),
        ("open/refs", json!(["#point", "#word"]), "`a.b.note#word` was added"),
        ("text/default", json!("a"), "text: `default`"),
        ("stars/default", json!(3), "stars: `default`"),
        ("flag/default", json!(true), "flag: `default`"),
    ];
    assert_table(Compatible, &table);
}

#[test]
fn wording_order_and_spelling_are_not_changes() {
    let edits = [
        ("text/description", json!("Words.")),
        ("/note/main/description", json!("A note.")),
        ("kind/enum", json!(["b", "a"])),
        ("shut/refs", json!(["#twin", "#point"])),
        ("at/ref", json!("a.b.note#point")),
        ("open/closed", json!(false)),
        ("/send/main/parameters", Value::Null),
    ];
    assert_eq!(findings(&edits), []);
}

#[test]
fn a_finding_points_at_the_key_that_changed() {
    let found = findings(&[("text/maxLength", json!(20))]);
    assert_eq!(found[0].diagnostic().file(), Some("note.json"));
    assert_eq!(found[0].diagnostic().pointer(), "/defs/main/record/properties/text/maxLength");
    assert!(found[0].to_string().contains(r#""maxLength": 20"#));
}

#[test]
fn a_moved_ref_is_followed_round_a_long_cycle() {
    let version = |start: &str, last_type: &str| {
        let link = |to: String| json!({ "type": "ref", "ref": to });
        let mut defs = json!({ "main": link(format!("#{start}0")) });
        for (ring, n) in ["a", "b"].into_iter().flat_map(|ring| (0..5000).map(move |n| (ring, n))) {
            let kind = if (ring, n) == ("b", 4999) { last_type } else { "integer" };
            let fields = json!({ "next": link(format!("#{ring}{}", (n + 1) % 5000)), "x": { "type": kind } });
            defs[format!("{ring}{n}")] = json!({ "type": "object", "properties": fields });
        }
        load(&json!({ "rings": defs }))
    };
    for (last_type, verdict) in [("integer", Risky), ("string", Breaking)] {
        let found = compare(&version("a", last_type), &version("b", last_type));
        assert_eq!(found.iter().map(Finding::verdict).collect::<Vec<_>>(), [verdict]);
    }
}

#[test]
fn reordering_required_is_risky_if_the_swapped_fields_have_one_type() {
    let text = json!({ "type": "string" });
    let did = json!({ "type": "string", "format": "did" });
    let list = json!({ "type": "array", "items": did });
    let named = json!({ "type": "ref", "ref": "#name" });
    let open = json!({ "type": "string", "knownValues": ["a"] });
    for (from, to, is_risky) in [
        (&text, &json!({ "type": "string", "maxLength": 9 }), true),
        (&list, &list, true),
        (&text, &named, true),
        (&text, &did, false),
        (&open, &open, false),
    ] {
        let version = |required: [&str; 2]| {
            let main = json!({ "type": "object", "required": required, "properties": { "from": from, "to": to } });
            load(&json!({ "mail": { "main": main, "name": text } }))
        };
        let found = compare(&version(["from", "to"]), &version(["to", "from"]));
        let verdicts: Vec<_> = found.iter().map(Finding::verdict).collect();
        assert_eq!(verdicts, [Risky][..usize::from(is_risky)], "{from} {to}");
    }
}
