//! What `publish` does short of a real PDS, which the conformance suite has.

use std::fs;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::http::{StatusCode, Uri};
use serde_json::{Value, json};

use crate::network::Network;
use crate::sandbox::Sandbox;

const DID: &str = "did:plc:aaaaaaaaaaaaaaaaaaaaaaaa";

#[test]
fn what_cannot_be_published_is_refused_before_the_network_is_asked() {
    let publish = |sandbox: &Sandbox, rest| {
        sandbox.run(&format!(
            "publish --account {DID} --pds http://127.0.0.1:1 --dns 127.0.0.1:1 {rest}"
        ))
    };
    for (properties, expected) in [
        (json!({ "a": { "type": "object", "properties": {} } }), "they take no `object` here"),
        (
            json!({ "a": { "type": "string", "maxLength": "5" } }),
            "they need `maxLength` to be an integer",
        ),
        (json!({ "a": { "type": "string", "format": "colour" } }), "a format of the specification"),
        (json!({ "a": { "type": "string", "x-weight": 0.5 } }), "as a record: "),
        (json!({ "a": { "type": "ref", "ref": "#gone" } }), "error[dangling-ref]"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.note("lexicons", properties);
        publish(&sandbox, "").says(1, expected).says(1, "published no schemas");
    }
    let sandbox = Sandbox::new();
    sandbox.write("lexicons/lexicons.lock", include_str!("vendored/lexicons.lock"));
    sandbox.write("lexicons/author.json", include_str!("vendored/com.example.author.json"));
    publish(&sandbox, "com.example.author").says(1, "error[vendored]");
    publish(&sandbox, "lexicons/author.json a.b.note").says(1, "error[vendored]");
    fs::rename(sandbox.path().join("lexicons"), sandbox.path().join("schemas")).unwrap();
    fs::remove_file(sandbox.path().join("schemas/lexicons.lock")).unwrap();
    sandbox.write("lexicons.json", crate::locked::manifest());
    publish(&sandbox, "--lexicons schemas com.example.author").says(1, "error[vendored]");
    fs::rename(sandbox.path().join("schemas"), sandbox.path().join("lexicons")).unwrap();
    publish(&sandbox, "a.b.gone").says(2, "`a.b.gone` is not in `lexicons`");
    let plain =
        format!("publish --account {DID} --pds http://pds.invalid --dns 127.0.0.1:1 a.b.note");
    sandbox.run(&plain).says(2, "is plain HTTP");
    publish(&sandbox, "--password secret").says(2, "unexpected argument");
}

#[test]
fn a_run_that_stops_half_way_says_what_was_written() {
    for (status, error, expected) in [
        (400, "InvalidSwap", "was not written: someone has changed it"),
        (502, "Upstream", "may or may not have been written"),
    ] {
        let writes = Arc::new(Mutex::new(Vec::<Value>::new()));
        let log = writes.clone();
        let pds = Router::new().fallback(async move |uri: Uri, body: String| {
            let (status, reply) = match uri.path().rsplit('.').next().unwrap() {
                "createSession" => (
                    200,
                    json!({ "did": DID, "handle": "a.test", "accessJwt": "a", "refreshJwt": "r" }),
                ),
                "getRecord" => (400, json!({ "error": "RecordNotFound" })),
                _ => {
                    log.lock().unwrap().push(body.parse().unwrap());
                    match log.lock().unwrap().len() {
                        1 => (
                            200,
                            json!({ "uri": format!("at://{DID}/a.b.c/d"), "cid": "bafkqaaa" }),
                        ),
                        _ => (status, json!({ "error": error })),
                    }
                }
            };
            (StatusCode::from_u16(status).unwrap(), reply.to_string())
        });
        let runtime = tokio::runtime::Runtime::new().unwrap();
        let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
        let origin = format!("http://{}", listener.local_addr().unwrap());
        runtime.spawn(axum::serve(listener, pds).into_future());

        let network = Network::new();
        fs::create_dir(network.folder.path().join("lexicons")).unwrap();
        for (name, target) in [("a", "b"), ("b", "c"), ("c", "c")] {
            let main = json!({ "type": "object", "properties": { "next": { "type": "ref", "ref": format!("com.example.{target}") } } });
            let schema = json!({ "lexicon": 1, "id": format!("com.example.{name}"), "defs": { "main": main } });
            fs::write(
                network.folder.path().join(format!("lexicons/{name}.json")),
                schema.to_string(),
            )
            .unwrap();
        }
        let (code, printed) = network.run(&format!("publish --account {DID} --pds {origin} --yes"));
        assert_eq!(code, 2, "{printed}");
        for line in [
            "published 1 schema",
            &format!("`com.example.b` {expected}"),
            "`com.example.a` was not written",
        ] {
            assert!(printed.contains(line), "{printed}");
        }
        let writes = writes.lock().unwrap();
        assert_eq!(
            (writes.len(), &writes[0]["rkey"], writes[0].get("swapRecord")),
            (2, &json!("com.example.c"), Some(&Value::Null))
        );
    }
}
