//! `check --locked`, and a change of authority.

use std::fs;

use serde_json::json;

use crate::network::Network;
use crate::sandbox::Sandbox;

const AUTHOR: &str = include_str!("vendored/com.example.author.json");
const NOTE: &str = include_str!("vendored/com.example.note.json");
const LOCK: &str = include_str!("vendored/lexicons.lock");

/// The lock of `@atproto/lex` for the same two schemas.
pub fn manifest() -> String {
    let lock: serde_json::Value = LOCK.parse().unwrap();
    let entries = lock["schemas"].as_array().unwrap().iter().map(|entry| {
        let id = entry["id"].as_str().unwrap();
        let uri =
            format!("at://{}/com.atproto.lexicon.schema/{id}", entry["did"].as_str().unwrap());
        (id.to_owned(), json!({ "uri": uri, "cid": entry["cid"] }))
    });
    json!({ "version": 1, "lexicons": ["com.example.note"], "resolutions": serde_json::Map::from_iter(entries) }).to_string()
}

#[test]
fn either_lock_holds_the_files_to_their_cids() {
    for (name, lock) in [
        ("lexicons/lexicons.lock", LOCK.to_owned()),
        ("lexicons.json", manifest()),
        ("lexicons/lexicons.json", manifest()),
    ] {
        let sandbox = Sandbox::new();
        sandbox.run("check --locked").says(2, "there is no `lexicons.lock`");
        sandbox.write(name, lock);
        sandbox.write(
            "lexicons/com/example/author.json",
            AUTHOR.replace("\n", "\r\n").replace("  ", "\t"),
        );
        sandbox.run("check --locked").says(1, "error[missing]: `com.example.note`");
        sandbox
            .run("check --locked lexicons/com/example/author.json")
            .says(0, "1 vendored schema as locked");
        sandbox.write("lexicons/com/example/note.json", NOTE);
        sandbox.run("check --locked --strict lexicons").says(0, "2 vendored schemas as locked");
        sandbox.write("lexicons/com/example/author.json", AUTHOR.replace("name", "mine"));
        sandbox.run("check --locked").says(1, "error[edited]: `com.example.author`");
        sandbox.write(name, r#"{"version": 2}"#);
        sandbox.run("check --locked").says(2, "cannot use");
    }
}

#[test]
fn a_lock_in_a_folder_below_is_held_too() {
    let sandbox = Sandbox::new();
    sandbox.write("lexicons/lexicons.lock", r#"{"version":1,"schemas":[]}"#);
    sandbox.write("lexicons/vendor/lexicons.lock", LOCK);
    sandbox.write("lexicons/vendor/author.json", AUTHOR.replace("name", "mine"));
    sandbox.run("check --locked").says(1, "error[edited]").says(1, "error[missing]");
}

#[test]
fn a_new_authority_needs_force_even_with_the_same_contents() {
    let network = Network::new();
    network.run("add com.example.author --allow-private");
    let (lock, before) = (network.folder.path().join("lexicons/lexicons.lock"), network.files());
    fs::write(&lock, before["lexicons.lock"].replace("did:plc:aaa", "did:plc:bbb")).unwrap();

    let (code, printed) = network.run("update --allow-private");
    assert!(code == 1 && printed.contains("was published by did:plc:bbb"), "{printed}");
    fs::remove_file(lock.with_file_name("com.example.author.json")).unwrap();
    assert_eq!(network.run("add com.example.author --allow-private").0, 1);
    assert_eq!((network.run("update --allow-private --force").0, network.files()), (0, before));
}

#[test]
fn the_other_lock_in_the_folder_does_not_stop_a_fetch() {
    let network = Network::new();
    network.run("add com.example.author --allow-private");
    fs::write(network.folder.path().join("lexicons/lexicons.json"), manifest()).unwrap();
    assert_eq!(
        network.run("add com.example.note --allow-private"),
        (0, "wrote 1 schema: no errors\n".into())
    );
}

#[test]
fn a_limits_error_names_its_flag() {
    let network = Network::new();
    for flag in ["--timeout 1", "--total-timeout 1", "--max-documents 1", "--max-bytes 9"] {
        let id = if flag.contains("timeout") { "org.slow.thing" } else { "com.example.note" };
        let (code, printed) = network.run(&format!("add {id} --allow-private {flag}"));
        assert!(
            code == 2 && printed.contains(&format!("`{}` raises", &flag[..flag.len() - 2])),
            "{printed}"
        );
    }
}
