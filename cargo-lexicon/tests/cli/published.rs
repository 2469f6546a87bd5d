//! The commands that default to `lexicons`, `breaking --published`, and `add`'s note on rebuilds.

use std::fs;

use serde_json::json;

use crate::network::Network;
use crate::sandbox::Sandbox;

fn write_schema(network: &Network, id: &str, properties: serde_json::Value) {
    let defs = json!({ "main": { "type": "object", "properties": properties } });
    let folder = network.folder.path().join("lexicons");
    fs::create_dir_all(&folder).unwrap();
    let schema = json!({ "lexicon": 1, "id": id, "defs": defs });
    fs::write(folder.join(format!("{id}.json")), schema.to_string()).unwrap();
}

#[track_caller]
fn assert_run(network: &Network, arguments: &str, code: i32, text: &str) {
    let (found, printed) = network.run(&format!("{arguments} --allow-private"));
    assert!(found == code && printed.contains(text), "{found}: {printed}");
}

#[test]
fn check_defaults_to_the_usual_folder() {
    let sandbox = Sandbox::new();
    sandbox.run("check").says(0, "checked 1 schema");
    fs::remove_dir_all(sandbox.path().join("lexicons")).unwrap();
    sandbox.run("check").says(2, "cannot read `lexicons`");
}

#[test]
fn breaking_compares_with_what_is_published() {
    let network = Network::new();
    write_schema(&network, "com.example.author", json!({ "name": { "type": "string" } }));
    assert_run(&network, "breaking --published --strict", 0, "compared 1 schema: no errors");

    write_schema(&network, "com.example.author", json!({ "name": { "type": "integer" } }));
    assert_run(&network, "breaking --published", 1, "error[breaking-change]");
    let one_file = "breaking --published lexicons/com.example.author.json";
    assert_run(&network, one_file, 1, "error[breaking-change]");
    assert_run(&network, "breaking --published --git main", 2, "cannot be used with");
}

#[test]
fn a_schema_that_is_not_published_is_new_and_a_domain_with_no_publisher_is_a_warning() {
    let network = Network::new();
    let missing = json!({ "error": "RecordNotFound" });
    network.replies.lock().unwrap().insert("com.example.fresh".into(), missing);
    write_schema(&network, "com.example.fresh", json!({}));
    assert_run(
        &network,
        "breaking --published --strict",
        0,
        "`com.example.fresh` is not published",
    );

    write_schema(&network, "org.example.note", json!({}));
    assert_run(&network, "breaking --published", 0, "warning[dns]");
    assert_run(&network, "breaking --published --strict", 1, "error[dns]");
}

#[test]
fn a_vendored_schema_is_not_compared() {
    let network = Network::new();
    assert_run(&network, "add com.example.author", 0, "wrote 1 schema");
    network.publish("com.example.author", json!({ "name": { "type": "integer" } }));
    assert_run(&network, "breaking --published --strict", 0, "no errors");
}

#[test]
fn add_gives_the_build_script_to_a_crate_that_lacks_it() {
    let network = Network::new();
    let line = r#"println!("cargo::rerun-if-changed=lexicons");"#;
    fs::write(network.folder.path().join("Cargo.toml"), "[package]").unwrap();
    assert_run(&network, "add com.example.author", 0, line);

    fs::write(network.folder.path().join("build.rs"), format!("fn main() {{ {line} }}")).unwrap();
    let (_, printed) = network.run("add com.example.note --allow-private");
    assert_eq!(printed, "wrote 1 schema: no errors\n");
}
