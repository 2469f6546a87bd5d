//! Handles, and records from their owners' PDSes, against a DNS server and a PLC directory on loopback.

use std::net::{SocketAddr, UdpSocket};
use std::sync::{Arc, Mutex};

use lexicon_types::prelude::*;
use lexicon_xrpc::client;
use lexicon_xrpc::resolve::{self, Builder, Resolver, Step};
use serde_json::{Value, json};

use crate::by_uri::{Note, pds_with};
use crate::mock::{Mock, mock, redirect, status};

pub const ONE: Did = did!("did:plc:aaaaaaaaaaaaaaaaaaaaaaaa");
pub const TWO: Did = did!("did:plc:bbbbbbbbbbbbbbbbbbbbbbbb");

/// A PLC directory whose documents a test can change.
pub struct Directory {
    documents: Arc<Mutex<Vec<Value>>>,
    server: Mock,
}

impl Directory {
    pub async fn start() -> Self {
        let documents = Arc::new(Mutex::new(Vec::<Value>::new()));
        let served = documents.clone();
        let server = mock(move |seen| {
            let documents = served.lock().unwrap();
            let is_wanted =
                |document: &&Value| seen.line.ends_with(document["id"].as_str().unwrap());
            match documents.iter().rfind(is_wanted) {
                Some(document) => status(200, &document.to_string()),
                None => status(404, "{}"),
            }
        });
        Directory { documents, server: server.await }
    }

    pub fn put(&self, document: Value) {
        self.documents.lock().unwrap().push(document);
    }

    pub fn fetches(&self) -> usize {
        self.server.seen().len()
    }

    /// A resolver of this directory, whose DNS has these TXT records and no address.
    pub fn resolver(&self, records: &[(&str, String)]) -> Builder {
        Resolver::builder().plc_directory(&self.server.origin).dns_server(dns(records))
    }
}

fn dns(records: &[(&str, String)]) -> SocketAddr {
    let encode = |name: &str| {
        name.split('.').map(|label| format!("{}{label}", char::from(label.len() as u8))).collect()
    };
    let records: Vec<(String, String)> =
        records.iter().map(|(name, text)| (encode(name), text.clone())).collect();
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = socket.local_addr().unwrap();
    std::thread::spawn(move || {
        let mut buffer = [0; 512];
        while let Ok((len, peer)) = socket.recv_from(&mut buffer) {
            let mut reply = buffer[..len].to_vec();
            reply[2] |= 0x80;
            for (name, text) in &records {
                if buffer[12..len].starts_with(name.as_bytes()) {
                    reply[7] += 1;
                    // The question's name, TXT, IN, and a minute to live.
                    reply.extend(b"\xC0\x0C\0\x10\0\x01\0\0\0\x3C\0");
                    reply.extend([text.len() as u8 + 1, text.len() as u8]);
                    reply.extend(text.bytes());
                }
            }
            socket.send_to(&reply, peer).unwrap();
        }
    });
    address
}

fn names(did: &Did) -> String {
    format!("did={did}")
}

#[tokio::test]
async fn a_handle_and_its_account_must_name_each_other() {
    let directory = Directory::start().await;
    let aliases = ["https://a.test", "at://not a handle", "at://One.test", "at://second.test"];
    directory.put(json!({ "id": ONE, "alsoKnownAs": aliases }));
    directory.put(json!({ "id": TWO, "alsoKnownAs": ["at://one.test"] }));
    let records = [
        ("_atproto.one.test", names(&ONE)),
        ("_atproto.one.test", "v=spf1".to_owned()),
        ("_atproto.one.test", "did=nonsense".to_owned()),
        ("_atproto.second.test", names(&ONE)),
        ("_atproto.both.test", names(&ONE)),
        ("_atproto.both.test", names(&TWO)),
        ("_atproto.printer.local", names(&ONE)),
    ];
    let resolver = directory.resolver(&records).build().unwrap();

    assert_eq!(resolver.resolve_handle(&handle!("ONE.test")).await.unwrap(), ONE);
    assert_eq!(resolver.verified_handle(&ONE).await.unwrap(), "one.test");
    assert_eq!(directory.fetches(), 1);

    let stolen = resolver.verified_handle(&TWO).await.unwrap_err().to_string();
    assert!(stolen.ends_with(&format!("it claims one.test, which belongs to {ONE}")), "{stolen}");
    for (handle, reason) in [
        ("second.test", "does not claim that handle"),
        ("both.test", "more than one DID"),
        ("printer.local", "cannot be under `.local`"),
        ("handle.invalid", "cannot be under `.invalid`"),
        ("nobody.test", "by HTTPS, https://nobody.test: nobody.test has no address"),
    ] {
        let error = resolver.resolve_handle(&handle.parse().unwrap()).await.unwrap_err();
        assert_eq!(error.step(), Step::Handle);
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[tokio::test]
async fn a_new_handle_is_seen_though_the_document_is_cached() {
    let directory = Directory::start().await;
    directory.put(json!({ "id": ONE, "alsoKnownAs": ["at://old.test"] }));
    let records = [("_atproto.old.test", names(&ONE)), ("_atproto.new.test", names(&ONE))];
    let resolver = directory.resolver(&records).build().unwrap();
    assert_eq!(resolver.resolve_handle(&handle!("old.test")).await.unwrap(), ONE);

    directory.put(json!({ "id": ONE, "alsoKnownAs": ["at://new.test"] }));
    assert_eq!(resolver.resolve_handle(&handle!("new.test")).await.unwrap(), ONE);
    assert!(resolver.resolve_handle(&handle!("old.test")).await.is_err());
}

fn hosted_at(origin: &str) -> Value {
    let pds = json!({ "id": "#atproto_pds", "type": "AtprotoPersonalDataServer", "serviceEndpoint": origin });
    json!({ "id": ONE, "alsoKnownAs": ["at://one.test"], "service": [pds] })
}

#[tokio::test]
async fn a_record_comes_from_its_owners_pds_if_the_guard_allows() {
    let uri = AtUri::new(ONE, &Note::COLLECTION, tid!("3jzfcijpj2z2a"));
    let pds = pds_with(uri.as_str()).await;
    let directory = Directory::start().await;
    directory.put(hosted_at(&pds.origin));
    let builder = directory.resolver(&[("_atproto.one.test", names(&ONE))]);

    let error = builder.clone().build().unwrap().get::<Note>(&uri).await.unwrap_err();
    assert!(error.to_string().contains("private address"), "{error}");
    assert!(matches!(error, client::Error::Transport(cause) if cause.is::<resolve::Error>()));
    assert!(pds.seen().is_empty());

    let resolver = builder.allow_private(true).build().unwrap();
    let by_handle = at_uri!("at://one.test/com.example.note/3jzfcijpj2z2a");
    assert_eq!(resolver.get::<Note>(&by_handle).await.unwrap().uri, uri);
}

#[tokio::test]
async fn a_strangers_pds_cannot_redirect() {
    let uri = AtUri::new(ONE, &Note::COLLECTION, tid!("3jzfcijpj2z2a"));
    let elsewhere = pds_with(uri.as_str()).await;
    let target = elsewhere.origin.clone();
    let pds = mock(move |_| redirect(307, &target)).await;
    let directory = Directory::start().await;
    directory.put(hosted_at(&pds.origin));
    let resolver = directory.resolver(&[]).allow_private(true).build().unwrap();
    let error = resolver.get::<Note>(&uri).await.unwrap_err();
    assert_eq!(error.failure().unwrap().status, 307);
    assert!(elsewhere.seen().is_empty());
}
