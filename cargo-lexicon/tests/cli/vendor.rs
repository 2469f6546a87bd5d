//! `add`, `update` and the resolver, against a DNS server, a PLC directory and a PDS on loopback.

use std::fs;

use lexicon_types::prelude::*;
use lexicon_xrpc::resolve::Builder;
use serde_json::json;

use crate::network::Network;

#[test]
fn add_writes_what_is_reached_and_the_macro_compiles_it() {
    let network = Network::new();
    assert_eq!(
        network.run("add com.example.note --allow-private"),
        (0, "wrote 2 schemas: no errors\n".into())
    );
    let files = network.files();
    assert_eq!(
        Vec::from_iter(files.keys()),
        ["com.example.author.json", "com.example.note.json", "lexicons.lock"]
    );
    // The fixture is what `add` writes, so this holds both the lock's format and the next line.
    assert_eq!(files["lexicons.lock"], include_str!("vendored/lexicons.lock").replace('\r', ""));
    assert_eq!(
        files["com.example.note.json"],
        include_str!("vendored/com.example.note.json").replace('\r', "")
    );
    assert_eq!(
        files["com.example.author.json"],
        include_str!("vendored/com.example.author.json").replace('\r', "")
    );

    lexicon!("tests/cli/vendored", strict);
    assert_eq!(
        com::example::note::Note::from_json(r#"{"by":{"name":1}}"#).unwrap_err().path(),
        "/by/name"
    );
}

#[test]
fn a_failed_step_is_named_and_leaves_the_folder_as_it_was() {
    let network = Network::new();
    network.run("add com.example.author --allow-private");
    network.publish("com.example.forged", json!({}));
    let mut replies = network.replies.lock().unwrap();
    let other = replies["com.example.author"].clone();
    replies.get_mut("com.example.forged").unwrap()["cid"] = other["cid"].clone();
    replies.insert("com.example.impostor".into(), other);
    drop(replies);

    let before = network.files();
    for (arguments, message) in [
        (
            "org.example.thing --allow-private",
            "looking up the DNS TXT record: _lexicon.example.org has no TXT",
        ),
        ("org.slow.thing --allow-private --timeout 1", "looking up the DNS TXT record: timed out"),
        (
            "com.example.impostor --allow-private",
            "fetching the schema record: the reply has the wrong `id`",
        ),
        ("com.example.forged --allow-private", "the reply has the wrong CID"),
        ("--timeout 10", "127.0.0.1 is a private address"),
    ] {
        let (code, printed) = network.run(&format!("add com.example.note {arguments}"));
        assert!(code == 2 && printed.contains(message), "{printed}");
        assert_eq!(network.files(), before);
    }
}

#[test]
fn update_shows_findings_and_loses_no_edit() {
    let network = Network::new();
    network.run("add com.example.note --allow-private");
    let before = network.files();
    assert_eq!(network.run("update --allow-private"), (0, "wrote no schemas: no errors\n".into()));

    network.publish("com.example.author", json!({ "name": { "type": "integer" } }));
    let (code, printed) = network.run("update --allow-private");
    assert!(
        code == 1 && printed.contains("breaking change to `com.example.author#main.name`"),
        "{printed}"
    );
    assert_eq!(network.files(), before);

    let (file, original) = (
        network.folder.path().join("lexicons/com.example.author.json"),
        &before["com.example.author.json"],
    );
    fs::write(&file, original.replace("name", "mine")).unwrap();
    let (code, printed) = network.run("update --force --allow-private");
    assert!(code == 1 && printed.contains("has been edited here"), "{printed}");
    assert!(fs::read_to_string(&file).unwrap().contains("mine"));

    fs::write(&file, original).unwrap();
    assert_eq!(network.run("update --force --allow-private").0, 0);
    assert!(fs::read_to_string(&file).unwrap().contains("integer"));
    assert_ne!(network.files()["lexicons.lock"], before["lexicons.lock"]);
}

#[test]
fn the_resolver_fills_a_catalog_from_its_cache_and_within_its_bounds() {
    let (network, ids) = (Network::new(), [nsid!("com.example.note")]);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let refusal = |builder: Builder| {
        runtime.block_on(builder.build().unwrap().catalog(&ids)).unwrap_err().to_string()
    };
    assert!(refusal(network.resolver().max_documents(1)).contains("more than 1 documents"));
    assert!(refusal(network.resolver().max_bytes(50)).contains("past the limit of 50 bytes"));

    let resolver = network.resolver().build().unwrap();
    runtime.block_on(resolver.catalog(&ids)).unwrap();
    network.replies.lock().unwrap().clear();
    let catalog = runtime.block_on(resolver.catalog(&ids)).unwrap();
    assert_eq!(
        catalog.def("com.example.note").unwrap().validate_json(r#"{"by":1}"#).unwrap_err().path(),
        "/by"
    );
}

#[test]
fn a_long_dns_reply_a_did_web_and_a_redirect_are_followed() {
    let (network, id) = (Network::new(), nsid!("net.example.thing"));
    network.publish(id.as_str(), json!({}));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let fetch = |builder: Builder| runtime.block_on(builder.build().unwrap().fetch(&id));
    assert_eq!(fetch(network.resolver()).unwrap().did().method(), "web");
    let refusal = fetch(network.resolver().max_redirects(0)).unwrap_err().to_string();
    assert!(refusal.contains("more than 0 redirects"), "{refusal}");
}
