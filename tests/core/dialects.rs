//! The drafts before version 1.

use lexicon_types::schema::__private::to_lexicon;
use lexicon_types::schema::{Code, Loader};
use serde_json::{Value, json};

/// The upgraded defs, and how much was lost.
fn upgraded(mut document: Value) -> (Value, usize) {
    (document["lexicon"], document["id"]) = (json!(1), json!("a.b.c"));
    let set = Loader::new().text("c.json", document.to_string()).load();
    assert_eq!(Vec::from_iter(set.diagnostics().iter().map(|fault| fault.code())), [Code::Draft]);
    let document = set.inputs().next().unwrap();
    (json!(document)["defs"].take(), to_lexicon(&set, document).faults.len())
}

#[test]
fn the_json_schema_draft_becomes_version_1() {
    let draft = json!({ "type": "query", "parameters": { "n": { "type": "number", "required": true } },
        "output": { "encoding": "application/json", "schema": { "type": "object", "properties": {
            "at": { "type": "string", "format": "date-time" },
            "mood": { "oneOf": [{ "$ref": "#/defs/glad" }, { "type": "string", "not": { "enum": ["glad"] } }] },
            "span": { "type": "array", "items": [{ "type": "integer" }, { "type": "integer" }], "minItems": 2 },
        } } },
        "defs": { "glad": { "type": "string", "enum": ["glad"] } } });
    let (defs, losses) = upgraded(draft);
    assert_eq!(
        defs["main"]["parameters"],
        json!({ "type": "params", "required": ["n"], "properties": { "n": { "type": "integer" } } })
    );
    let expected = json!({
        "at": { "type": "string", "format": "datetime" },
        "mood": { "type": "string", "knownValues": ["glad"] },
        "span": { "type": "array", "items": { "type": "integer" }, "minLength": 2 },
    });
    assert_eq!((&defs["main"]["output"]["schema"]["properties"], losses), (&expected, 2));
}

#[test]
fn the_shorthand_draft_becomes_version_1() {
    let properties = json!({ "one": "lex:a.b.c#main", "many": ["#main"], "face": { "type": "image", "maxWidth": 9 } });
    let (defs, losses) =
        upgraded(json!({ "defs": { "main": { "type": "object", "properties": properties } } }));
    let expected = json!({
        "one": { "type": "ref", "ref": "lex:a.b.c#main" },
        "many": { "type": "union", "refs": ["#main"] },
        "face": { "type": "blob", "accept": ["image/*"] },
    });
    assert_eq!((&defs["main"]["properties"], losses), (&expected, 1));
}

#[test]
fn a_stray_draft_construct_in_version_1_is_an_error_with_a_hint() {
    for stray in [json!("#main"), json!({ "type": "datetime" }), json!({ "$ref": "#/defs/main" })] {
        let main = json!({ "type": "object", "properties": { "a": stray, "b": { "type": "string", "format": "did" } } });
        let set = Loader::new()
            .text(
                "c.json",
                json!({ "lexicon": 1, "id": "a.b.c", "defs": { "main": main } }).to_string(),
            )
            .load();
        assert!(
            matches!(set.diagnostics(), [fault] if fault.is_error() && fault.help().is_some()),
            "{stray}"
        );
    }
}

#[test]
fn what_the_drafts_allow_beyond_their_examples_is_upgraded() {
    let parameters = json!({ "q": { "type": "string", "required": true } });
    let (defs, _) =
        upgraded(json!({ "defs": { "main": { "type": "query", "parameters": parameters } } }));
    assert_eq!(defs["main"]["parameters"]["required"], json!(["q"]));

    let parameters = json!({ "type": "params", "required": ["a"], "properties": {
        "a": { "type": "number", "minimum": 0.5, "maximum": 9 }, "b": { "oneOf": [{ "const": "x" }, { "const": "y" }], "required": true },
    } });
    let (defs, losses) = upgraded(json!({ "type": "query", "parameters": parameters }));
    let expected = json!({ "type": "params", "required": ["a", "b"], "properties": {
        "a": { "type": "integer", "maximum": 9 }, "b": { "type": "string", "enum": ["x", "y"] },
    } });
    assert_eq!((&defs["main"]["parameters"], losses), (&expected, 2));
}

#[test]
fn a_drafts_named_union_is_written_out_where_it_is_used() {
    let defs =
        json!({ "main": { "type": "object", "properties": { "x": "#any" } }, "any": ["#main"] });
    let set = Loader::new()
        .text("c.json", json!({ "lexicon": 1, "id": "a.b.c", "defs": defs }).to_string())
        .load();
    assert_eq!(set.diagnostics().len(), 1);
    let converted = to_lexicon(&set, set.inputs().next().unwrap());
    let main =
        json!({ "type": "object", "properties": { "x": { "type": "union", "refs": ["a.b.c"] } } });
    assert_eq!(json!(converted.documents[0].1)["defs"], json!({ "main": main }));
}
