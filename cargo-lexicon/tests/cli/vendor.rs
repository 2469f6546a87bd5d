//! `add`, `update` and the resolver, against a DNS server, a PLC directory and a PDS on loopback.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpListener, UdpSocket};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::{fs, thread};

use lexicon_types::prelude::*;
use lexicon_xrpc::resolve::{Builder, Resolver};
use serde_json::{Value, json};

const DID: &str = "did:plc:aaaaaaaaaaaaaaaaaaaaaaaa";

/// Answers with the DID for `_lexicon.example.com`, never for a name with `slow`, and otherwise
/// with no record.
fn dns() -> SocketAddr {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let (address, mut buffer) = (socket.local_addr().unwrap(), [0; 512]);
    thread::spawn(move || {
        while let Ok((len, peer)) = socket.recv_from(&mut buffer) {
            let (mut reply, text) = (buffer[..len].to_vec(), format!("did={DID}"));
            let asks = |name: &[u8]| buffer[..len].windows(name.len()).any(|part| part == name);
            reply[2] |= 0x80;
            if asks(b"\x08_lexicon\x07example\x03com") {
                reply[7] = 1;
                reply.extend([
                    0xC0,
                    12,
                    0,
                    16,
                    0,
                    1,
                    0,
                    0,
                    0,
                    60,
                    0,
                    text.len() as u8 + 1,
                    text.len() as u8,
                ]);
                reply.extend(text.bytes());
            }
            if !asks(b"slow") {
                socket.send_to(&reply, peer).unwrap();
            }
        }
    });
    address
}

struct Network {
    dns: SocketAddr,
    /// Both the PLC directory and the PDS.
    origin: String,
    replies: Arc<Mutex<BTreeMap<String, Value>>>,
    folder: tempfile::TempDir,
}

impl Network {
    fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let origin = format!("http://{}", listener.local_addr().unwrap());
        let pds = json!({ "id": "#atproto_pds", "type": "AtprotoPersonalDataServer", "serviceEndpoint": origin });
        let replies = Arc::new(Mutex::new(BTreeMap::from([(
            format!("/{DID}"),
            json!({ "id": DID, "service": [pds] }),
        )])));
        let served = Arc::clone(&replies);
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let head: Vec<_> = BufReader::new(&stream)
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|line| !line.is_empty())
                    .collect();
                let target = head[0].split(' ').nth(1).unwrap();
                let found = served
                    .lock()
                    .unwrap()
                    .iter()
                    .find(|(end, _)| target.ends_with(*end))
                    .map(|(_, reply)| reply.to_string());
                let status = if found.is_some() { 200 } else { 404 };
                let _ = write!(
                    stream,
                    "HTTP/1.1 {status} X\r\nConnection: close\r\n\r\n{}",
                    found.unwrap_or_default()
                );
            }
        });
        let network = Network { dns: dns(), origin, replies, folder: tempfile::tempdir().unwrap() };
        network.publish(
            "com.example.note",
            json!({ "by": { "type": "ref", "ref": "com.example.author" } }),
        );
        network.publish("com.example.author", json!({ "name": { "type": "string" } }));
        network
    }

    fn publish(&self, id: &str, properties: Value) {
        let defs = json!({ "main": { "type": "object", "properties": properties } });
        let value =
            json!({ "$type": "com.atproto.lexicon.schema", "lexicon": 1, "id": id, "defs": defs });
        let cid = CidLink::of_cbor(Data::from_json(value.to_string()).unwrap().to_cbor().unwrap())
            .to_string();
        let reply = json!({ "uri": format!("at://{DID}/com.atproto.lexicon.schema/{id}"), "cid": cid, "value": value });
        self.replies.lock().unwrap().insert(id.to_owned(), reply);
    }

    /// The exit code, and all that was printed.
    fn run(&self, arguments: &str) -> (i32, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-lexicon"));
        command.args(arguments.split(' ')).current_dir(self.folder.path()).env("NO_PROXY", "*");
        let output =
            command.args(["--dns", &self.dns.to_string(), "--plc", &self.origin]).output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    }

    fn files(&self) -> BTreeMap<String, String> {
        let entries = fs::read_dir(self.folder.path().join("lexicons")).unwrap().flatten();
        entries
            .map(|entry| {
                (
                    entry.file_name().into_string().unwrap(),
                    fs::read_to_string(entry.path()).unwrap(),
                )
            })
            .collect()
    }

    fn resolver(&self) -> Builder {
        Resolver::builder().dns_server(self.dns).plc_directory(&self.origin).allow_private(true)
    }
}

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
