//! A DNS server, a PLC directory and a PDS, on loopback.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, UdpSocket};
use std::sync::{Arc, Mutex};
use std::{fs, thread};

use lexicon_types::prelude::*;
use lexicon_xrpc::resolve::{Builder, Resolver};
use serde_json::{Value, json};

const DID: &str = "did:plc:aaaaaaaaaaaaaaaaaaaaaaaa";

/// A reply to a DNS question, with this DID if there is one.
fn answer(question: &[u8], did: Option<&str>) -> Vec<u8> {
    let mut reply = question.to_vec();
    reply[2] |= 0x80;
    if let Some(text) = did.map(|did| format!("did={did}")) {
        reply[7] = 1;
        // The question's name, TXT, IN, and a minute to live.
        reply.extend(b"\xC0\x0C\0\x10\0\x01\0\0\0\x3C\0");
        reply.extend([text.len() as u8 + 1, text.len() as u8]);
        reply.extend(text.bytes());
    }
    reply
}

/// Answers with `DID` for `_lexicon.example.com`, and with `web`, but only over TCP, for
/// `_lexicon.example.net`. A name with `slow` gets no reply, and any other no record.
fn dns(web: String) -> SocketAddr {
    let mut ports = (0..100).filter_map(|_| {
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        Some((TcpListener::bind(socket.local_addr().unwrap()).ok()?, socket))
    });
    let (listener, socket) = ports.next().unwrap();
    let (address, mut buffer) = (socket.local_addr().unwrap(), [0; 512]);
    thread::spawn(move || {
        while let Ok((len, peer)) = socket.recv_from(&mut buffer) {
            let asks = |name: &[u8]| buffer[..len].windows(name.len()).any(|part| part == name);
            let mut reply =
                answer(&buffer[..len], asks(b"\x08_lexicon\x07example\x03com").then_some(DID));
            reply[2] |= if asks(b"\x07example\x03net") { 0x02 } else { 0 };
            if !asks(b"slow") {
                socket.send_to(&reply, peer).unwrap();
            }
        }
    });
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let mut len = [0; 2];
            stream.read_exact(&mut len).unwrap();
            let mut question = vec![0; u16::from_be_bytes(len).into()];
            stream.read_exact(&mut question).unwrap();
            let reply = answer(&question, Some(&web));
            stream.write_all(&[&(reply.len() as u16).to_be_bytes()[..], &reply].concat()).unwrap();
        }
    });
    address
}

pub struct Network {
    dns: SocketAddr,
    /// Both the PLC directory and the PDS.
    origin: String,
    /// The `did:web` of that origin.
    web: String,
    pub replies: Arc<Mutex<BTreeMap<String, Value>>>,
    pub folder: tempfile::TempDir,
}

impl Network {
    pub fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let origin = format!("http://{}", listener.local_addr().unwrap());
        let pds = json!({ "id": "#atproto_pds", "type": "AtprotoPersonalDataServer", "serviceEndpoint": origin });
        let web = format!("did:web:localhost%3A{}", listener.local_addr().unwrap().port());
        let replies = Arc::new(Mutex::new(BTreeMap::from([
            (format!("/{DID}"), json!({ "id": DID, "service": [pds] })),
            ("/moved".to_owned(), json!({ "id": web, "service": [pds] })),
        ])));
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
                let status = match &found {
                    Some(reply) if reply.starts_with(r#"{"error""#) => "400 Bad Request",
                    Some(_) => "200 OK",
                    None if target == "/.well-known/did.json" => "302 Found\r\nLocation: /moved",
                    None => "404 Not Found",
                };
                let body = found.unwrap_or_default();
                let _ = write!(stream, "HTTP/1.1 {status}\r\nConnection: close\r\n\r\n{body}");
            }
        });
        let network = Network {
            dns: dns(web.clone()),
            origin,
            web,
            replies,
            folder: tempfile::tempdir().unwrap(),
        };
        network.publish(
            "com.example.note",
            json!({ "by": { "type": "ref", "ref": "com.example.author" } }),
        );
        network.publish("com.example.author", json!({ "name": { "type": "string" } }));
        network
    }

    pub fn publish(&self, id: &str, properties: Value) {
        self.publish_main(id, json!({ "type": "object", "properties": properties }));
    }

    pub fn publish_main(&self, id: &str, main: Value) {
        let defs = json!({ "main": main });
        let value =
            json!({ "$type": "com.atproto.lexicon.schema", "lexicon": 1, "id": id, "defs": defs });
        let cid = CidLink::of_cbor(Data::from_json(value.to_string()).unwrap().to_cbor().unwrap())
            .to_string();
        let did = if id.starts_with("net.") { &self.web } else { DID };
        let reply = json!({ "uri": format!("at://{did}/com.atproto.lexicon.schema/{id}"), "cid": cid, "value": value });
        self.replies.lock().unwrap().insert(id.to_owned(), reply);
    }

    /// The exit code, and all that was printed.
    pub fn run(&self, arguments: &str) -> (i32, String) {
        let mut command = crate::sandbox::binary();
        command.args(arguments.split(' ')).current_dir(self.folder.path()).env("NO_PROXY", "*");
        command.env("ATP_PASSWORD", "secret");
        let output =
            command.args(["--dns", &self.dns.to_string(), "--plc", &self.origin]).output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    }

    pub fn files(&self) -> BTreeMap<String, String> {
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

    pub fn resolver(&self) -> Builder {
        Resolver::builder().dns_server(self.dns).plc_directory(&self.origin).allow_private(true)
    }
}
