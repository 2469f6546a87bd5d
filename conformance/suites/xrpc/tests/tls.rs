//! The client over TLS, against a host that offers HTTP/2. It is one test, since it sets the
//! environment.

use std::net::SocketAddr;
use std::sync::Arc;

use axum::Router;
use axum::http::{HeaderMap, header::AUTHORIZATION};
use axum::response::Redirect;
use axum::routing::{get, post};
use lexicon_types::prelude::*;
use lexicon_xrpc::client::Client;
use lexicon_xrpc::server::{Error, Messages, RouterExt, Subscribe};
use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::crypto::aws_lc_rs;
use tokio_rustls::rustls::pki_types::PrivateKeyDer;
use tokio_rustls::{TlsAcceptor, server::TlsStream};

lexicon!("../../../lexicons/com.example.subscribeReviews.json");

#[derive(Lexicon)]
#[lexicon(id = "com.example.get", query, output_encoding = "text/plain")]
struct Get;

#[derive(Lexicon)]
#[lexicon(id = "com.example.post", procedure, input_encoding = "text/plain")]
struct Post;

struct Secure(TcpListener, TlsAcceptor);

impl axum::serve::Listener for Secure {
    type Io = TlsStream<TcpStream>;
    type Addr = SocketAddr;

    async fn accept(&mut self) -> (Self::Io, SocketAddr) {
        loop {
            let (socket, peer) = self.0.accept().await.unwrap();
            if let Ok(stream) = self.1.accept(socket).await {
                return (stream, peer);
            }
        }
    }

    fn local_addr(&self) -> std::io::Result<SocketAddr> {
        self.0.local_addr()
    }
}

#[tokio::test]
async fn calls_streams_and_logins_are_safe_over_tls() {
    let (certified, folder) = (
        rcgen::generate_simple_self_signed(["localhost".to_owned()]).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    let key = PrivateKeyDer::Pkcs8(certified.signing_key.serialize_der().into());
    let mut config = ServerConfig::builder_with_provider(aws_lc_rs::default_provider().into())
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![certified.cert.der().clone()], key)
        .unwrap();
    config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
    let bind = async || TcpListener::bind("127.0.0.1:0").await.unwrap();
    let (secure, plain) = (bind().await, bind().await);
    let origin = format!("https://localhost:{}", secure.local_addr().unwrap().port());
    let in_the_clear = format!("http://localhost:{}", plain.local_addr().unwrap().port());

    let pds = format!(
        r##"{{"id":"#atproto_pds","type":"AtprotoPersonalDataServer","serviceEndpoint":"{in_the_clear}"}}"##
    );
    let session = format!(
        r#"{{"did":"did:web:a.test","handle":"a.test","accessJwt":"a","refreshJwt":"r","didDoc":{{"id":"did:web:a.test","service":[{pds}]}}}}"#
    );
    let routes = Router::new()
        .route(Get::PATH, get(Redirect::temporary(&format!("{in_the_clear}/one"))))
        .route(Post::PATH, post(Redirect::temporary(&in_the_clear)))
        .route("/one", get(Redirect::temporary("/two")))
        .route("/two", get(async |headers: HeaderMap| format!("{:?}", headers.get(AUTHORIZATION))))
        .route("/xrpc/com.atproto.server.createSession", post(session))
        .xrpc_stream(async |_: Subscribe<SubscribeReviews>| {
            Ok::<_, Error>(Messages::<SubscribeReviews>::until(async { Ok(()) }))
        });
    tokio::spawn(
        axum::serve(Secure(secure, Arc::new(config).into()), routes.clone()).into_future(),
    );
    tokio::spawn(axum::serve(plain, routes).into_future());

    let wary = Client::new(&origin).unwrap().max_retries(0);
    assert!(wary.send::<Get>(()).await.unwrap_err().to_string().contains("certificate"));

    let roots = folder.path().join("roots.pem");
    std::fs::write(&roots, certified.cert.pem()).unwrap();
    // SAFETY: this is the program's only test, and its lookups have ended.
    unsafe { std::env::set_var("SSL_CERT_FILE", roots) };
    let with_http = |http| Client::with_http(&origin, http).unwrap();
    let (built_in, usual) =
        (Client::new(&origin).unwrap(), with_http(lexicon_xrpc::reqwest::Client::new()));
    for client in [&built_in, &usual] {
        let reply =
            client.clone().header(AUTHORIZATION, "secret".parse().unwrap()).send::<Get>(()).await;
        assert_eq!(reply.unwrap().bytes, b"None");
        let refused = client.send::<Post>(RawBody::new("text/plain", "secret")).await.unwrap_err();
        assert!(refused.to_string().contains("would send the body without TLS"), "{refused}");
        assert!(client.login("a.test", "").await.unwrap_err().to_string().contains("without TLS"));
    }
    let params = Default::default();
    for client in [built_in, with_http(reqwest::Client::builder().http1_only().build().unwrap())] {
        assert!(
            client.subscribe::<SubscribeReviews>(&params).await.unwrap().next().await.is_none()
        );
    }
    let refused = usual.subscribe::<SubscribeReviews>(&params).await.unwrap_err().to_string();
    assert!(refused.contains("HTTP/2") && refused.contains("`http1_only()`"), "{refused}");
}
