//! A handle that is resolved over HTTPS. The test cannot listen on port 443, so it is the resolver's proxy.
//! It is one test, since it sets the environment.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, UdpSocket};
use std::sync::Arc;
use std::thread;

use axum::Router;
use lexicon_types::prelude::*;
use lexicon_xrpc::resolve::Resolver;
use serde_json::json;
use tokio_rustls::rustls::crypto::aws_lc_rs;
use tokio_rustls::rustls::pki_types::PrivateKeyDer;
use tokio_rustls::rustls::{ServerConfig, ServerConnection, StreamOwned};

const DID: Did = did!("did:plc:aaaaaaaaaaaaaaaaaaaaaaaa");

/// The first line of a request, once all of its head has been read.
fn request_line(stream: impl std::io::Read) -> Option<String> {
    let lines = BufReader::new(stream).lines().map_while(Result::ok);
    lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().into_iter().next()
}

/// Answers each `CONNECT` by being that host.
fn serve_hosts(listener: TcpListener, config: Arc<ServerConfig>) {
    for mut socket in listener.incoming().flatten() {
        let body = match request_line(&socket).unwrap().split(' ').nth(1).unwrap() {
            "page.test:443" => "<html>".to_owned(),
            _ => format!("{DID}\r\n"),
        };
        socket.write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
        let mut stream = StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), socket);
        if request_line(&mut stream).as_deref() == Some("GET /.well-known/atproto-did HTTP/1.1") {
            let head =
                format!("HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: {}", body.len());
            write!(stream, "{head}\r\n\r\n{body}").unwrap();
        }
    }
}

/// Answers each question with no record.
fn serve_no_records(socket: UdpSocket) {
    let mut message = [0; 512];
    while let Ok((len, peer)) = socket.recv_from(&mut message) {
        message[2] |= 0x80;
        socket.send_to(&message[..len], peer).unwrap();
    }
}

#[tokio::test]
async fn a_handle_with_no_txt_record_is_asked_over_https() {
    let hosts = ["one.test", "impostor.test", "page.test"].map(String::from);
    let certified = rcgen::generate_simple_self_signed(hosts).unwrap();
    let key = PrivateKeyDer::Pkcs8(certified.signing_key.serialize_der().into());
    let config = ServerConfig::builder_with_provider(aws_lc_rs::default_provider().into())
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![certified.cert.der().clone()], key)
        .unwrap();
    let folder = tempfile::tempdir().unwrap();
    let roots = folder.path().join("roots.pem");
    std::fs::write(&roots, certified.cert.pem()).unwrap();
    let proxy = TcpListener::bind("127.0.0.1:0").unwrap();
    // SAFETY: this is the program's only test, and it has started no thread yet.
    unsafe {
        std::env::set_var("SSL_CERT_FILE", roots);
        std::env::set_var("HTTPS_PROXY", format!("http://{}", proxy.local_addr().unwrap()));
        std::env::set_var("NO_PROXY", "127.0.0.1");
    }
    thread::spawn(|| serve_hosts(proxy, Arc::new(config)));

    let dns = UdpSocket::bind("127.0.0.1:0").unwrap();
    let directory = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let resolver = Resolver::builder()
        .dns_server(dns.local_addr().unwrap())
        .plc_directory(format!("http://{}", directory.local_addr().unwrap()))
        .allow_private(true);
    thread::spawn(|| serve_no_records(dns));
    let document = json!({ "id": DID, "alsoKnownAs": ["at://one.test"] }).to_string();
    tokio::spawn(axum::serve(directory, Router::new().fallback(document)).into_future());

    let resolver = resolver.build().unwrap();
    assert_eq!(resolver.resolve_handle(&handle!("One.test")).await.unwrap(), DID);
    for (handle, reason) in [("impostor.test", "does not claim"), ("page.test", "is not a DID")] {
        let error = resolver.resolve_handle(&handle.parse().unwrap()).await.unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}
