//! `publish`'s refusals, `check`'s advice and scope strings, beside Bluesky's packages.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use lexicon_types::prelude::*;
use lexicon_types::scope::{Action, Scopes};
use serde_json::{Value, json};
use support::{binary, corpus_text, pds, succeed};

/// The names of the files that get a finding of which `wanted` holds.
fn files_with(command: &mut Command, wanted: impl Fn(&Value) -> bool) -> BTreeSet<String> {
    let printed =
        String::from_utf8(command.args(["--format", "json"]).output().unwrap().stdout).unwrap();
    let findings = printed.lines().map(|line| line.parse::<Value>().unwrap()).filter(wanted);
    findings
        .filter_map(|finding| {
            Some(Path::new(finding["file"].as_str()?).file_name()?.to_str()?.to_owned())
        })
        .collect()
}

/// Every document that differs from `value` in one place: a key taken out, or another value.
fn variants(value: &Value) -> Vec<Value> {
    let kinds = ["object", "array", "unknown", "token", "bytes", "null", "ref", "a b"];
    let mut all = vec![
        json!(1),
        json!("1"),
        json!(true),
        json!([]),
        json!(null),
        json!({ "type": "object", "properties": {} }),
    ];
    match value {
        Value::String(_) => all.extend(kinds.map(Value::from)),
        Value::Array(items) => all.extend(
            items.first().iter().flat_map(|first| variants(first)).map(|first| json!([first])),
        ),
        Value::Object(map) => {
            for (key, inner) in map.iter().filter(|(key, _)| *key != "id") {
                let mut without = map.clone();
                without.remove(key);
                all.extend(variants(inner).into_iter().map(|other| {
                    without.clone().into_iter().chain([(key.clone(), other)]).collect()
                }));
                all.push(without.into());
            }
        }
        _ => {}
    }
    all
}

#[test]
fn publish_refuses_all_that_either_parser_does_and_little_else() {
    let (folder, mut count) = (tempfile::tempdir().unwrap(), 0);
    let names = [
        "com/atproto/label/subscribeLabels",
        "app/bsky/actor/status",
        "app/bsky/authCreatePosts",
        "com/atproto/sync/getBlocks",
        "com/atproto/repo/uploadBlob",
    ];
    for name in names {
        let original: Value = corpus_text(&format!("official/{name}.json")).parse().unwrap();
        for mut document in variants(&original)
            .into_iter()
            .chain([original])
            .filter(|document| document["id"].is_string())
        {
            count += 1;
            document["id"] = format!("com.example.n{count}").into();
            fs::write(folder.path().join(format!("{count}.json")), document.to_string()).unwrap();
        }
    }
    let theirs: BTreeSet<_> = succeed(pds::node("parse-schemas.js").arg(folder.path()))
        .lines()
        .map(String::from)
        .collect();
    // Some schema is always refused, so the network is never reached.
    let mut publish = Command::new(binary("cargo-lexicon"));
    publish
        .args(["publish", "--account", "did:web:localhost", "--dns", "127.0.0.1:1", "--search"])
        .arg(support::corpus("official"))
        .arg(folder.path());
    let ours = files_with(&mut publish, |finding| finding["level"] == "error");
    let text = |name: &String| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(theirs.difference(&ours).map(text).take(5).collect::<Vec<_>>(), [""; 0]);

    let mut check = Command::new(binary("cargo-lexicon"));
    let faulty = files_with(
        check.args(["check", "--search"]).arg(support::corpus("official")).arg(folder.path()),
        |_| true,
    );
    let needless = ours.iter().filter(|name| !theirs.contains(*name) && !faulty.contains(*name));
    assert_eq!(needless.map(text).take(5).collect::<Vec<_>>(), [""; 0]);
    println!("{count} schemas: they refuse {}, and we {}", theirs.len(), ours.len());
    assert!(
        theirs.len() > 1000 && count - ours.len() > 200,
        "{} and {} of {count}",
        theirs.len(),
        ours.len()
    );
}

fn ask(scope: &str, questions: Value, sets: &[Value]) -> Value {
    let question = json!({ "scope": scope, "questions": questions, "sets": sets });
    succeed(pds::node("scopes.js").arg(question.to_string())).parse().unwrap()
}

#[test]
fn scope_strings_are_in_their_normal_form_and_grant_no_more_than_was_asked() {
    lexicon!("../../../lexicons");
    use com::example::{auth_reviews::AuthReviews, list_reviews::ListReviews, review::Review};

    let audience = "did:web:a.test#api".parse().unwrap();
    let scopes = Scopes::new()
        .record::<app::bsky::feed::post::Post>()
        .actions::<Review>([Action::Delete, Action::Create]);
    let scope = scopes
        .method::<ListReviews>(&audience)
        .include::<AuthReviews>(Some(&audience))
        .accept("application/ld+json")
        .to_string();
    let questions = json!([
        ["Repo", { "collection": Review::NSID, "action": "create" }],
        ["Repo", { "collection": Review::NSID, "action": "update" }],
        ["Blob", { "mime": "application/ld+json" }],
        ["Blob", { "mime": "video/webm" }],
        ["Rpc", { "lxm": ListReviews::NSID, "aud": "did:web:a.test#api" }],
        ["Rpc", { "lxm": ListReviews::NSID, "aud": "did:web:a.test#other" }],
    ]);
    let answer = ask(&scope, questions, &[]);
    assert_eq!(answer["allowed"], json!([true, false, true, false, true, false]));
    assert_eq!(
        BTreeSet::from_iter(answer["normalized"].as_str().unwrap().split(' ')),
        scope.split(' ').collect()
    );

    let local = "did:web:localhost%3A8080#api";
    let scope = Scopes::new().method::<ListReviews>(&local.parse().unwrap()).to_string();
    assert_eq!(
        ask(&scope, json!([["Rpc", { "lxm": ListReviews::NSID, "aud": local }]]), &[])["allowed"],
        json!([true])
    );
}

#[test]
fn check_names_exactly_the_permissions_that_a_server_ignores() {
    let mut permissions = Vec::new();
    for (resource, key) in [("repo", "collection"), ("rpc", "lxm"), ("blob", "accept")] {
        for ids in [
            json!(["com.example.a"]),
            json!(["com.example.a.b", "com.other.a"]),
            json!(["com.examples.a"]),
            json!(["*"]),
            json!([]),
            json!("com.example.a"),
        ] {
            for more in [
                json!({}),
                json!({ "action": ["create"] }),
                json!({ "action": ["read"] }),
                json!({ "action": [] }),
                json!({ "aud": "*" }),
                json!({ "aud": "did:web:a.test#api" }),
                json!({ "inheritAud": true }),
                json!({ "inheritAud": false }),
                json!({ "inheritAud": true, "aud": "*" }),
                json!({ "inheritAud": false, "aud": "*" }),
                json!({ "description": "A." }),
            ] {
                let mut permission = more;
                (permission["type"], permission["resource"], permission[key]) =
                    ("permission".into(), resource.into(), ids.clone());
                permissions.push(json!({ "type": "permission-set", "permissions": [permission] }));
            }
        }
    }
    let folder = tempfile::tempdir().unwrap();
    for (i, set) in permissions.iter().enumerate() {
        let document =
            json!({ "lexicon": 1, "id": format!("com.example.auth{i}"), "defs": { "main": set } });
        fs::write(folder.path().join(format!("{i}.json")), document.to_string()).unwrap();
    }
    let ignored = files_with(
        Command::new(binary("cargo-lexicon")).arg("check").arg(folder.path()),
        |finding| finding["code"] == "ignored-permission",
    );
    let granted = &ask("atproto", json!([]), &permissions)["granted"];
    for (i, set) in permissions.iter().enumerate() {
        assert_eq!(granted[i], !ignored.contains(&format!("{i}.json")), "{set}");
    }
    assert_eq!(permissions.len() - ignored.len(), 4);
}
