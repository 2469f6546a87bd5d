//! Reading Flexicon files: inheritance, versions and faults.

use lexicon_types::schema::__private::{to_flex, to_lexicon};
use lexicon_types::schema::evolution::compare;
use lexicon_types::schema::{Code, Loader, SchemaSet};
use serde_json::{Value, json};

/// Loads documents, each given as its NSID's last segment and its other keys.
fn load(documents: &[(&str, Value)]) -> SchemaSet {
    let add = |loader: Loader, (name, keys): &(&str, Value)| {
        let mut document = keys.clone();
        document["id"] = format!("a.b.{name}").into();
        document[if keys.get("lexicon").is_some() { "lexicon" } else { "flexicon" }] = 1.into();
        loader.text(format!("{name}.flexi"), document.to_string())
    };
    documents.iter().fold(Loader::new(), add).load()
}

/// `a.b.c` in Flex form.
fn flattened(documents: &[(&str, Value)]) -> Value {
    let set = load(documents);
    assert_eq!(set.diagnostics(), []);
    json!(set.document(&"a.b.c".parse().unwrap()))
}

fn object(properties: Value) -> Value {
    json!({ "type": "object", "properties": properties })
}

#[test]
fn ancestors_apply_in_order_and_the_last_change_wins() {
    let [text, number, flag] = ["string", "integer", "boolean"].map(|name| json!({ "type": name }));
    let lexicon = json!({ "type": "record", "key": "tid", "record": object(json!({ "x": text, "y": text, "z": text })) });
    let flat = flattened(&[
        ("first", json!({ "lexicon": 1, "defs": { "main": lexicon, "d": text } })),
        (
            "second",
            json!({ "version": "2.1", "record": { "aliases": ["a.b.d"], "required": ["y"], "properties": { "y": number, "z": number } }, "defs": { "d": number } }),
        ),
        (
            "c",
            json!({ "extends": [".first", ".second@2"], "record": { "required": ["x"], "properties": { "z": flag } } }),
        ),
    ]);
    let mut fields = object(json!({ "x": text, "y": number, "z": flag }));
    fields["required"] = json!(["y", "x"]);
    assert_eq!(flat["record"], json!({ "key": "tid", "record": fields }));
    assert_eq!(
        (&flat["defs"], &flat["extends"]),
        (&json!({ "d": number }), &json!(["a.b.first", "a.b.second@2.1"]))
    );
}

#[test]
fn an_ancestor_that_is_shared_does_not_undo_a_change() {
    let field = |name: &str| object(json!({ "n": { "type": name } }));
    let flat = flattened(&[
        ("root", json!({ "record": { "key": "tid", "record": field("integer") } })),
        ("left", json!({ "extends": [".root"], "record": { "record": field("string") } })),
        ("right", json!({ "extends": [".root"], "object": {} })),
        ("c", json!({ "extends": [".left", ".right"] })),
    ]);
    assert_eq!(flat["record"], json!({ "key": "tid", "record": field("string") }));
}

#[test]
fn an_heir_has_the_last_word_on_its_main_type_and_its_path() {
    let flat = flattened(&[
        ("base", json!({ "object": {}, "get": { "mount": "/base" } })),
        ("c", json!({ "extends": [".base"], "union": [".base"], "get": { "type": "xrpc" } })),
    ]);
    assert_eq!((flat.get("object"), &flat["get"]), (None, &json!({ "type": "xrpc" })));
}

#[test]
fn an_inherited_ref_to_the_ancestor_keeps_its_version() {
    let version = |v: &str, name: &str| {
        let main = object(json!({ "x": { "ref": ".v#x" } }));
        ("v", json!({ "version": v, "object": main, "defs": { "x": { "type": name } } }))
    };
    let flat = flattened(&[
        version("1", "integer"),
        version("2", "string"),
        ("c", json!({ "extends": [".v@1"] })),
    ]);
    assert_eq!(flat["object"]["properties"]["x"]["ref"], "#xV1");
    assert_eq!(flat["defs"]["xV1"]["type"], "integer");
}

#[test]
fn a_copy_does_not_take_the_name_of_a_main_type() {
    let own =
        json!({ "flexicon": 1, "id": "a.b.c", "version": "1", "ref": "x.y.post", "post": {} });
    let other = json!({ "lexicon": 1, "id": "x.y.post", "defs": { "main": { "type": "bytes" } } });
    let set = Loader::new().text("c", own.to_string()).text("post", other.to_string()).load();
    assert_eq!(
        json!(to_flex(&set, set.inputs().next().unwrap()).documents[0].1)["ref"]["ref"],
        "#post2"
    );
}

#[test]
fn methods_that_one_server_cannot_have_together_get_a_warning() {
    let stream = json!({ "message": { "schema": { "type": "union", "refs": [] } } });
    let set = load(&[("c", json!({ "get": {}, "post": {}, "ws-sub": stream }))]);
    assert!(
        matches!(set.diagnostics(), [only] if only.message() == "`get` and `ws-sub` both answer GET /xrpc/a.b.c")
    );
}

#[test]
fn a_def_adds_to_the_known_values_of_those_that_it_extends() {
    let values =
        |extends: Value, known: &str| json!({ "extends": extends, "knownValues": [known] });
    let flat = flattened(&[
        ("base", json!({ "defs": { "x": { "type": "string", "knownValues": ["one"] } } })),
        (
            "c",
            json!({ "defs": { "x": values(json!(["#y"]), "three"), "y": values(json!([".base#x"]), "two") } }),
        ),
    ]);
    assert_eq!(
        flat["defs"]["x"],
        json!({ "type": "string", "knownValues": ["one", "two", "three"] })
    );
}

#[test]
fn a_versioned_ref_takes_the_version_that_it_names_or_else_the_newest_to_suit() {
    for (wanted, expected) in
        [("@^0.1", "0.11.6"), ("@0.4", "0.4"), ("@1", "1"), ("@^1", "1.1"), ("", "2")]
    {
        let version = |v: &str| ("v", json!({ "version": v, "object": { "description": v } }));
        let mut documents = ["0.1", "0.11.6", "0.4", "2", "3-rc", "1.1", "1"].map(version).to_vec();
        documents.push(("c", json!({ "ref": format!("a.b.v{wanted}") })));
        let set = load(&documents);
        let found = set.resolve(&"a.b.c".parse().unwrap()).unwrap();
        assert_eq!(
            (found.description.as_deref(), found.tag().to_string()),
            (Some(expected), "a.b.v".into())
        );
    }
}

#[test]
fn a_def_named_main_gives_way_to_a_main_type() {
    let set = load(&[(
        "c",
        json!({ "object": object(json!({ "x": { "ref": "#main" } })), "defs": { "main": { "type": "boolean" } } }),
    )]);
    assert!(
        matches!(set.diagnostics(), [fault] if fault.code() == Code::MainDef && !fault.is_error())
    );
    let flat = json!(set.inputs().next());
    assert_eq!(flat["object"]["properties"]["x"]["ref"], "#mainDef");
    assert_eq!(flat["defs"], json!({ "mainDef": { "type": "boolean" } }));
}

#[test]
fn each_fault_is_reported_once() {
    let field = |schema: Value| json!({ "object": object(json!({ "x": schema })) });
    let heir = |of: &str| json!({ "extends": [of], "record": { "required": ["inherited"] } });
    let one = || {
        (
            "v",
            json!({ "version": "1", "object": object(json!({ "inherited": { "type": "bytes" } })) }),
        )
    };
    let mut broken = one();
    broken.1["object"]["properties"]["y"] = json!({ "type": "strng" });
    let chain =
        Vec::from_iter((0..70).map(|n| (format!("n{n:02}"), heir(&format!(".n{:02}", n + 1)))));
    let chain = chain.iter().map(|(name, keys)| (name.as_str(), keys.clone()));
    let two =
        || ("v", json!({ "version": "2", "object": {}, "defs": { "z": { "type": "bytes" } } }));
    let dangling = || {
        ("v", json!({ "version": "1", "object": object(json!({ "inherited": { "ref": "#z" } })) }))
    };
    let table = [
        (vec![("c", heir(".v")), ("d", heir(".v")), dangling()], "`a.b.v` has no def `z`"),
        (vec![dangling(), two()], "`a.b.v` has no def `z`"),
        (
            vec![
                ("c", field(json!({ "ref": ".v@1" }))),
                ("v", json!({ "version": "1", "get": {} })),
                two(),
            ],
            "describes no data",
        ),
        (
            vec![("c", json!({ "union": [".v@1", ".v@2"] })), one(), two()],
            "have the `$type` `a.b.v`",
        ),
        (
            vec![
                ("c", field(json!({ "ref": ".v@1" }))),
                ("v", json!({ "version": 1, "record": {} })),
            ],
            "expected a string",
        ),
        (vec![one(), ("v", json!({ "version": "1.0", "record": {} }))], "two different documents"),
        (vec![("c", heir(".d")), ("d", heir(".c"))], "`extends` goes round: a.b.c → a.b.d → a.b.c"),
        (
            vec![("c", json!({ "defs": { "x": { "extends": ["#x"] } } }))],
            "`extends` goes round: a.b.c#x → a.b.c#x",
        ),
        (chain.chain([("n70", one().1)]).collect(), "past the limit of 64"),
        (vec![("c", heir(".gone"))], "no document has the id `a.b.gone`"),
        (vec![("c", heir("gone"))], "expected a valid nsid-v"),
        (vec![("c", heir(".v@^2")), one()], "no version of `a.b.v` matches `@^2`"),
        (vec![("c", heir(".v")), broken], "unknown type `strng`"),
        (vec![("c", field(json!({ "ref": ".v@2" }))), one()], "no version of `a.b.v` matches `@2`"),
        (vec![("c", field(json!({ "ref": ".v@x" }))), one()], "a version starts with a number"),
        (vec![one(), ("v", json!({ "version": "1", "record": {} }))], "two different documents"),
        (vec![("c", json!({ "version": "one", "record": {} }))], "expected a valid semver"),
        (vec![("c", field(json!({ "type": "float" })))], "`format` is missing"),
        (vec![("c", field(json!({ "type": "float", "format": "f32" })))], "unknown float format"),
        (
            vec![(
                "c",
                field(json!({ "type": "float", "format": "js", "minimum": 2, "maximum": 1.5 })),
            )],
            "above `maximum`",
        ),
        (vec![("c", json!({ "get": { "type": "http" } }))], "`mount` is missing"),
        (vec![("c", json!({ "get": { "mount": "/a/{b}" } }))], "not a fixed path"),
        (
            vec![(
                "c",
                json!({ "lexicon": 1, "defs": { "x": { "type": "float", "format": "js" } } }),
            )],
            "unknown type `float`",
        ),
    ];
    for (documents, expected) in table {
        let set = load(&documents);
        let is_right = matches!(set.diagnostics(), [only] if only.is_error() && only.message().contains(expected));
        assert!(is_right, "{expected}: {:#?}", set.diagnostics());
    }
}

#[test]
fn flex_is_stricter_than_flexi() {
    let text = r#"{"flexicon": 1, "id": "a.b.c", /* mine */ "ref": "com.atproto.repo.strongRef"}"#;
    let codes = |name: &str| {
        Vec::from_iter(Loader::new().text(name, text).load().diagnostics().iter().map(|f| f.code()))
    };
    assert_eq!(codes("c.flexi.jsonc"), []);
    assert_eq!(codes("c.FLEX.json"), [Code::MissingKey, Code::JsonExtension, Code::RefTarget]);
}

#[test]
fn several_methods_need_aliases_to_be_exported() {
    let set = load(&[("c", json!({ "get": { "aliases": ["a.b.c"] }, "post": {} }))]);
    let converted = to_lexicon(&set, set.inputs().next().unwrap());
    assert!(
        matches!(&converted.faults[..], [fault] if fault.is_error() && fault.pointer() == "/post")
    );
    assert_eq!(json!(converted.documents[0].1)["defs"], json!({ "main": { "type": "query" } }));
}

#[test]
fn a_change_of_route_or_float_is_breaking() {
    let float = |format: &str| json!({ "defs": { "x": { "type": "float", "format": format } } });
    for (old, new, reason) in [
        (json!({ "post": {} }), json!({ "put": {} }), r#"`verb` changed from "POST" to "PUT""#),
        (
            json!({ "get": { "mount": "/a" } }),
            json!({ "get": { "mount": "/b" } }),
            r#"`mount` changed from "/a" to "/b""#,
        ),
        (
            json!({ "ws-sub": {} }),
            json!({ "ws-pub": {} }),
            "`direction` changed from ToClient to ToServer",
        ),
        (float("fp16"), float("bf16"), r#"`format` changed from "fp16" to "bf16""#),
    ] {
        let findings = compare(&load(&[("c", old)]), &load(&[("c", new)]));
        assert!(
            matches!(&findings[..], [only] if only.reason() == reason && only.diagnostic().is_error()),
            "{findings:?}"
        );
    }
}
