//! Each command, on a space and on what comes with one.

use serde_json::{Value, json};

use crate::network::Network;
use crate::sandbox::{Sandbox, record};

fn space(collections: Value) -> Value {
    json!({ "type": "space", "key": "any", "title": "Forum", "collections": collections })
}

/// The space `a.b.forum`, and its record `a.b.note`, which has a `space-ref`.
fn forum() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.note("lexicons", json!({ "home": { "type": "string", "format": "space-ref" } }));
    sandbox.schema("lexicons", "a.b.forum", json!({ "main": space(json!(["a.b.note"])) }));
    sandbox
}

#[test]
fn check_takes_a_space_and_judges_its_permissions() {
    let sandbox = forum();
    let grant = |space_type| {
        let permission = json!({ "type": "permission", "resource": "space", "spaceType": space_type, "spaceDid": "*" });
        let main = json!({ "type": "permission-set", "permissions": [permission] });
        sandbox.schema("lexicons", "a.b.auth", json!({ "main": main }));
        sandbox.run("check lexicons --strict")
    };
    assert_eq!(grant("a.b.forum").stdout, "checked 3 schemas: no errors\n");
    grant("x.y.forum").says(0, "`x.y.forum` is outside the set's namespace");
    grant("*").says(0, "ignored-permission");
}

#[test]
fn sample_validate_and_convert_take_a_space() {
    let sandbox = forum();
    let samples = sandbox.run("sample a.b.note --count 20");
    samples.says(0, r#""home":"at:space/did:"#);
    sandbox.write("notes.jsonl", &samples.stdout);
    sandbox.run("validate --strict notes.jsonl").says(0, "validated 20 records: no errors");
    sandbox.run("sample a.b.forum").says(2, "name one of its collections, such as `a.b.note`");

    for format in ["json-schema", "openapi"] {
        let converted = sandbox.run(&format!("convert --to {format} lexicons"));
        converted.says(0, r#""x-format": "space-ref""#);
        assert!(converted.stderr.contains("space types are left out"), "{converted:?}");
    }
    sandbox.run("convert --to lexicon lexicons/a.b.forum.json").says(0, r#""type": "space""#);
}

#[test]
fn publish_takes_a_space_unless_the_beta_would_refuse_it() {
    let sandbox = forum();
    let publish = "publish --account did:plc:aaaaaaaaaaaaaaaaaaaaaaaa --pds http://pds.invalid --dns 127.0.0.1:1";
    // It gets as far as the address, which is refused before any connection is made.
    sandbox.run(publish).says(2, "is plain HTTP");
    let mut main = space(json!([]));
    main["title"] = json!("a".repeat(65));
    sandbox.schema("lexicons", "a.b.forum", json!({ "main": main }));
    sandbox.run(publish).says(1, "they need `title` to be a string of 1 to 64 bytes");
    sandbox.schema("lexicons", "a.b.forum", json!({ "main": space(json!(["*"])) }));
    sandbox.run(publish).says(1, "they need `collections` to be a list of NSIDs");
}

#[test]
fn add_fetches_the_collections_that_are_published() {
    let network = Network::new();
    network.publish_main(
        "com.example.forum",
        space(json!(["com.example.thread", "com.example.gone"])),
    );
    network.publish_main("com.example.thread", record(json!({})));
    let (code, printed) = network.run("add com.example.forum --allow-private");
    assert_eq!(code, 0, "{printed}");
    assert!(printed.contains("the listed collection `com.example.gone` is left out"), "{printed}");
    assert_eq!(
        Vec::from_iter(network.files().keys()),
        ["com.example.forum.json", "com.example.thread.json", "lexicons.lock"]
    );
}

#[test]
fn collections_count_towards_the_limit_on_documents() {
    let network = Network::new();
    network.publish_main("com.example.forum", space(json!(["com.example.a", "com.example.b"])));
    network.publish_main("com.example.a", record(json!({})));
    network.publish_main("com.example.b", record(json!({})));
    let (code, printed) = network.run("add com.example.forum --allow-private --max-documents 2");
    assert_eq!(code, 0, "{printed}");
    assert!(printed.contains("`com.example.b` is left out"), "{printed}");
    assert!(printed.contains("`--max-documents`"), "{printed}");
    assert_eq!(
        Vec::from_iter(network.files().keys()),
        ["com.example.a.json", "com.example.forum.json", "lexicons.lock"]
    );
}
