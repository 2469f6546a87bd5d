//! Service tokens, each fault in turn. `conformance/` has tokens that other implementations sign.

use std::time::SystemTime;

use aws_lc_rs::encoding::{AsBigEndian, EcPublicKeyCompressedBin};
use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::signature::{self, EcdsaKeyPair, KeyPair};
use axum::{Extension, Router, middleware};
use data_encoding::BASE64URL_NOPAD;
use futures_util::future::join_all;
use http::header::AUTHORIZATION;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::Client;
use lexicon_xrpc::server::{Caller, Error, Messages, Request, RouterExt, ServiceAuth, Subscribe};
use serde_json::{Value, json};

use crate::com::example::subscribe_reviews::{Params, SubscribeReviews};
use crate::handles::{Directory, ONE, TWO};
use crate::serve;

const SERVICE: Did = did!("did:web:service.test");

#[derive(Lexicon)]
#[lexicon(id = "com.example.whoAmI", query, output_encoding = "text/plain")]
struct WhoAmI;

#[derive(Lexicon)]
#[lexicon(id = "com.example.send", procedure, input = Data)]
struct SendData;

struct Key {
    pair: EcdsaKeyPair,
    algorithm: &'static str,
    multicodec: [u8; 2],
    legacy_type: &'static str,
}

impl Key {
    fn k256() -> Key {
        Key {
            pair: EcdsaKeyPair::generate(&signature::ECDSA_P256K1_SHA256_FIXED_SIGNING).unwrap(),
            algorithm: "ES256K",
            multicodec: [0xE7, 0x01],
            legacy_type: "EcdsaSecp256k1VerificationKey2019",
        }
    }

    fn p256() -> Key {
        Key {
            pair: EcdsaKeyPair::generate(&signature::ECDSA_P256_SHA256_FIXED_SIGNING).unwrap(),
            algorithm: "ES256",
            multicodec: [0x80, 0x24],
            legacy_type: "EcdsaSecp256r1VerificationKey2019",
        }
    }

    fn multikey(&self, fragment: &str) -> Value {
        let point: EcPublicKeyCompressedBin = self.pair.public_key().as_be_bytes().unwrap();
        let bytes = [&self.multicodec[..], point.as_ref()].concat();
        method(&format!("{ONE}#{fragment}"), "Multikey", &bytes)
    }

    fn legacy(&self) -> Value {
        method("#atproto", self.legacy_type, self.pair.public_key().as_ref())
    }

    /// A good token for `WhoAmI`, but for `changes` to its header and claims. A `null` removes one.
    fn token(&self, changes: Value) -> String {
        let mut header = json!({ "typ": "JWT", "alg": self.algorithm });
        let mut claims = json!({
            "iss": ONE, "aud": SERVICE, "lxm": WhoAmI::NSID, "iat": now(), "exp": now() + 600, "jti": "1",
        });
        for (name, value) in changes.as_object().unwrap() {
            let is_header = ["typ", "alg", "kid", "crit"].contains(&name.as_str());
            let part = if is_header { &mut header } else { &mut claims };
            part[name] = value.clone();
            part.as_object_mut().unwrap().retain(|_, value| !value.is_null());
        }
        let encode = |part: Value| BASE64URL_NOPAD.encode(part.to_string().as_bytes());
        let signed = format!("{}.{}", encode(header), encode(claims));
        let signature = self.pair.sign(&SystemRandom::new(), signed.as_bytes()).unwrap();
        format!("{signed}.{}", BASE64URL_NOPAD.encode(signature.as_ref()))
    }
}

fn method(id: &str, kind: &str, key: &[u8]) -> Value {
    let multibase = format!("z{}", bs58::encode(key).into_string());
    json!({ "id": id, "type": kind, "controller": ONE, "publicKeyMultibase": multibase })
}

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs()
}

fn document(methods: &[Value]) -> Value {
    json!({ "id": ONE, "verificationMethod": methods })
}

/// A service, and the directory in which the account `ONE` has these keys.
async fn service(methods: &[Value]) -> (ServiceAuth, Directory) {
    let directory = Directory::start().await;
    directory.put(document(methods));
    let resolver = directory.resolver(&[]).build().unwrap();
    (ServiceAuth::new(SERVICE, resolver).service("#feed", "Feed"), directory)
}

/// The caller's DID, or the error.
async fn verdict(auth: &ServiceAuth, token: &str) -> String {
    match auth.verify(token, &WhoAmI::METHOD_ID).await {
        Ok(caller) => caller.did.to_string(),
        Err(error) => error.to_string(),
    }
}

#[track_caller]
fn assert_starts(found: String, expected: &str) {
    assert!(found.starts_with(expected), "expected {expected}, found {found}");
}

#[tokio::test]
async fn both_curves_are_read_in_both_forms() {
    for key in [Key::k256(), Key::p256()] {
        for method in [key.multikey("atproto"), key.legacy()] {
            let (auth, _) = service(&[method]).await;
            assert_eq!(verdict(&auth, &key.token(json!({}))).await, ONE.as_str());
        }
    }
}

#[tokio::test]
async fn each_wrong_claim_is_refused_before_any_fetch() {
    let key = Key::k256();
    let (auth, directory) = service(&[key.multikey("atproto"), key.multikey("other")]).await;
    for (changes, expected) in [
        (json!({ "typ": "at+jwt" }), "BadJwtType:"),
        (json!({ "typ": "refresh+jwt" }), "BadJwtType:"),
        (json!({ "typ": "dpop+jwt" }), "BadJwtType:"),
        (json!({ "crit": ["b64"] }), "BadJwt: the token has `crit`"),
        (json!({ "alg": "none" }), "BadJwtSignature: the token's `alg`"),
        (json!({ "alg": "HS256" }), "BadJwtSignature: the token's `alg`"),
        (json!({ "alg": null }), "BadJwt: the token has no `alg`"),
        (json!({ "kid": "#other" }), "BadJwt: the token's `kid` must be #atproto"),
        (json!({ "kid": format!("{ONE}#atproto") }), "BadJwt: the token's `kid`"),
        (json!({ "iss": "one.test" }), "BadJwtIss:"),
        (json!({ "iss": format!("{ONE}#atproto_labeler") }), "BadJwtIss:"),
        (json!({ "iss": null }), "BadJwt: the token has no `iss`"),
        (json!({ "aud": TWO }), "BadJwtAudience:"),
        (json!({ "aud": format!("{SERVICE}#other") }), "BadJwtAudience:"),
        (json!({ "aud": format!("{SERVICE}.net") }), "BadJwtAudience:"),
        (json!({ "aud": [SERVICE] }), "BadJwt: the token's `aud` is not a string"),
        (json!({ "aud": null }), "BadJwt: the token has no `aud`"),
        (json!({ "lxm": "com.example.other" }), "BadJwtLexiconMethod:"),
        (json!({ "lxm": "*" }), "BadJwtLexiconMethod:"),
        (json!({ "lxm": null }), "BadJwtLexiconMethod:"),
        (json!({ "exp": now() - 1 }), "JwtExpired:"),
        (json!({ "exp": "9999999999" }), "BadJwt: the token's `exp` is not a number"),
        (json!({ "exp": null }), "BadJwt: the token has no `exp`"),
        (json!({ "nbf": now() + 600 }), "BadJwt: the token's `nbf`"),
        (json!({ "iat": "now" }), "BadJwt: the token's `iat`"),
        (json!({ "jti": 1 }), "BadJwt: the token's `jti`"),
    ] {
        assert_starts(verdict(&auth, &key.token(changes)).await, expected);
    }
    let good = key.token(json!({}));
    let unsigned = &good[..=good.rfind('.').unwrap()];
    for text in ["", "..", "é.é.é", "W10.W10.", unsigned, &format!("{good}."), &format!("{good}==")]
    {
        assert_starts(verdict(&auth, text).await, "BadJwt");
    }
    assert_eq!(directory.fetches(), 0);
}

#[tokio::test]
async fn the_audience_and_the_key_are_the_services_choice() {
    let key = Key::k256();
    let label = Key::p256();
    let (auth, _directory) = service(&[key.multikey("atproto"), label.multikey("label")]).await;
    let auth = auth.refuse_bare_audience().accept_key("label");
    assert_starts(verdict(&auth, &key.token(json!({}))).await, "BadJwtAudience:");

    let audience = format!("{SERVICE}#feed");
    for (signer, id) in [(&key, "atproto"), (&label, "label")] {
        let token = signer.token(json!({ "aud": audience, "kid": format!("#{id}") }));
        let caller = auth.verify(&token, &WhoAmI::METHOD_ID).await.unwrap();
        assert_eq!(caller.service.as_deref(), Some("feed"));
        assert_eq!(caller.key, id);
    }
    let unnamed = label.token(json!({ "aud": audience }));
    assert_starts(verdict(&auth, &unnamed).await, "BadJwtSignature:");
}

#[tokio::test]
async fn only_a_usable_key_of_the_issuers_own_counts() {
    let key = Key::k256();
    let token = key.token(json!({}));
    let changed = |name: &str, value: Value| {
        let mut method = key.multikey("atproto");
        method[name] = value;
        method
    };
    for method in [
        changed("controller", json!(TWO)),
        changed("id", json!(format!("{TWO}#atproto"))),
        changed("type", json!("Ed25519VerificationKey2020")),
        changed("publicKeyMultibase", json!("z".repeat(100_000))),
        method("#atproto", key.legacy_type, &[4; 65]),
    ] {
        let (auth, _) = service(&[method]).await;
        assert_starts(verdict(&auth, &token).await, "BadJwtSignature:");
    }
    let (auth, _) = service(&[key.multikey("atproto")]).await;
    assert_starts(verdict(&auth, &key.token(json!({ "alg": "ES256" }))).await, "BadJwtSignature:");
}

#[tokio::test]
async fn a_new_key_is_fetched_and_the_old_one_is_then_refused() {
    let old = Key::k256();
    let new = Key::p256();
    let (auth, directory) = service(&[old.multikey("atproto")]).await;
    assert_eq!(verdict(&auth, &old.token(json!({}))).await, ONE.as_str());
    directory.put(document(&[new.multikey("atproto")]));

    let token = new.token(json!({}));
    assert_eq!(join_all([(); 5].map(|()| verdict(&auth, &token))).await, [ONE.as_str(); 5]);
    assert_starts(verdict(&auth, &old.token(json!({}))).await, "BadJwtSignature:");
    assert_eq!(directory.fetches(), 2);
}

#[tokio::test]
async fn bad_tokens_cost_a_bounded_number_of_fetches() {
    let key = Key::k256();
    let (auth, directory) = service(&[key.multikey("atproto")]).await;
    let forged = Key::k256().token(json!({}));
    let unknown = key.token(json!({ "iss": TWO }));
    for (token, expected, fetches) in [(forged, "BadJwtSignature:", 2), (unknown, "BadJwtIss:", 3)]
    {
        for _ in 0..2 {
            for found in join_all([(); 10].map(|()| verdict(&auth, &token))).await {
                assert_starts(found, expected);
            }
        }
        assert_eq!(directory.fetches(), fetches);
    }
    assert_eq!(verdict(&auth, &key.token(json!({}))).await, ONE.as_str());
}

#[tokio::test]
async fn an_issuer_cannot_lead_to_a_private_address() {
    let inside = crate::mock::mock(|_| crate::mock::status(200, "{}")).await;
    let issuer = inside.origin.replace("http://127.0.0.1:", "did:web:localhost%3A");
    let (auth, _directory) = service(&[]).await;
    assert_starts(verdict(&auth, &Key::k256().token(json!({ "iss": issuer }))).await, "BadJwtIss:");
    assert!(inside.seen().is_empty());
}

#[tokio::test]
async fn single_use_refuses_a_replay_and_a_forgery_spends_nothing() {
    let key = Key::k256();
    let (auth, _directory) = service(&[key.multikey("atproto")]).await;
    let token = key.token(json!({}));
    for _ in 0..2 {
        assert_eq!(verdict(&auth, &token).await, ONE.as_str());
    }
    let auth = auth.single_use();
    assert_starts(verdict(&auth, &Key::k256().token(json!({}))).await, "BadJwtSignature:");
    assert_eq!(verdict(&auth, &token).await, ONE.as_str());
    assert_eq!(verdict(&auth, &key.token(json!({ "jti": "2" }))).await, ONE.as_str());
    for (changes, expected) in [
        (json!({}), "BadJwt: the token has been used already"),
        (json!({ "jti": null }), "BadJwt: the token has no `jti`"),
        (json!({ "jti": "3", "exp": 1e300 }), "BadJwt: the token's `exp` must be within an hour"),
    ] {
        assert_starts(verdict(&auth.clone(), &key.token(changes)).await, expected);
    }
}

/// The token with `order - s` in place of its `s`. Anyone can compute that signature, and it is valid.
fn with_other_s(token: &str, order: &str) -> String {
    let (signed, signature) = token.rsplit_once('.').unwrap();
    let mut signature = BASE64URL_NOPAD.decode(signature.as_bytes()).unwrap();
    let order = data_encoding::HEXUPPER.decode(order.as_bytes()).unwrap();
    let mut borrow = 0;
    for (byte, order_byte) in signature[32..].iter_mut().zip(order).rev() {
        let difference = i16::from(order_byte) - i16::from(*byte) - borrow;
        borrow = i16::from(difference < 0);
        *byte = difference as u8;
    }
    format!("{signed}.{}", BASE64URL_NOPAD.encode(&signature))
}

#[tokio::test]
async fn a_high_and_a_low_s_are_both_accepted_and_are_one_token() {
    for (key, order) in [
        (Key::k256(), "FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEBAAEDCE6AF48A03BBFD25E8CD0364141"),
        (Key::p256(), "FFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551"),
    ] {
        let (auth, _directory) = service(&[key.multikey("atproto")]).await;
        let token = key.token(json!({}));
        let twin = with_other_s(&token, order);
        assert_eq!(verdict(&auth, &twin).await, ONE.as_str());

        let auth = auth.single_use();
        assert_eq!(verdict(&auth, &token).await, ONE.as_str());
        assert_starts(verdict(&auth, &twin).await, "BadJwt: the token has been used already");
    }
}

fn routes() -> Router {
    let who = async |caller: Option<Caller>, _: Request<WhoAmI>| {
        let name = caller.map_or("nobody".to_owned(), |caller| caller.did.to_string());
        Ok::<_, Error>(RawBody::new("text/plain", name))
    };
    let send = async |_: Caller, _: Request<SendData>| Ok::<_, Error>(());
    let stream = async |_: Caller, _: Subscribe<SubscribeReviews>| {
        Ok::<_, Error>(Messages::<SubscribeReviews>::until(async { Ok(()) }))
    };
    Router::new().xrpc(who).xrpc(send).xrpc_stream(stream)
}

fn with(client: &Client, authorization: &str) -> Client {
    client.clone().header(AUTHORIZATION, authorization.parse().unwrap())
}

#[tokio::test]
async fn an_optional_caller_may_be_absent_but_not_wrong() {
    let key = Key::p256();
    let (auth, _directory) = service(&[key.multikey("atproto")]).await;
    let (_, client) = serve(routes().layer(Extension(auth))).await;
    assert_eq!(client.send::<WhoAmI>(()).await.unwrap().bytes, b"nobody");
    let known = with(&client, &format!("bearer {}", key.token(json!({}))));
    assert_eq!(known.send::<WhoAmI>(()).await.unwrap().bytes, ONE.as_str().as_bytes());
    for authorization in ["Bearer nonsense", "Bearer", "Basic YTpi", ""] {
        let error = with(&client, authorization).send::<WhoAmI>(()).await.unwrap_err();
        assert_eq!(error.failure().unwrap().status, 401);
        assert_eq!(error.failure().unwrap().headers["www-authenticate"], "Bearer");
    }
}

#[tokio::test]
async fn a_refusal_comes_before_the_body_or_the_stream() {
    let key = Key::k256();
    let (auth, _directory) = service(&[key.multikey("atproto")]).await;
    let (origin, client) = serve(routes().layer(Extension(auth))).await;

    // The body is promised and never sent.
    let unfinished = move || {
        use std::io::{BufRead, BufReader, Write};
        let mut socket = std::net::TcpStream::connect(&origin["http://".len()..]).unwrap();
        let head = "Host: a\r\nContent-Type: application/json\r\nContent-Length: 9";
        write!(socket, "POST {} HTTP/1.1\r\n{head}\r\n\r\n", SendData::PATH).unwrap();
        BufReader::new(socket).lines().next().unwrap().unwrap()
    };
    assert_eq!(tokio::task::spawn_blocking(unfinished).await.unwrap(), "HTTP/1.1 401 Unauthorized");

    let params = Params::new();
    let for_another = with(&client, &format!("Bearer {}", key.token(json!({}))));
    let error = for_another.subscribe::<SubscribeReviews>(&params).await.unwrap_err();
    assert_eq!(error.name(), Some("BadJwtLexiconMethod"));
    let token = key.token(json!({ "lxm": SubscribeReviews::NSID }));
    let allowed = with(&client, &format!("Bearer {token}"));
    assert!(allowed.subscribe::<SubscribeReviews>(&params).await.unwrap().next().await.is_none());
}

#[tokio::test]
async fn middleware_and_a_handler_share_one_use_of_a_token() {
    let key = Key::k256();
    let (auth, _directory) = service(&[key.multikey("atproto")]).await;
    let guarded = routes().layer(middleware::from_extractor::<Caller>());
    let (_, client) = serve(guarded.layer(Extension(auth.single_use()))).await;
    let client = with(&client, &format!("Bearer {}", key.token(json!({}))));
    assert_eq!(client.send::<WhoAmI>(()).await.unwrap().bytes, ONE.as_str().as_bytes());
    assert_eq!(client.send::<WhoAmI>(()).await.unwrap_err().name(), Some("BadJwt"));
}

#[tokio::test]
async fn a_router_with_no_service_auth_lets_nobody_in() {
    let (_, client) = serve(routes()).await;
    assert_eq!(client.send::<WhoAmI>(()).await.unwrap_err().failure().unwrap().status, 500);
}

#[tokio::test]
async fn a_did_web_serves_its_document() {
    let (auth, directory) = service(&[]).await;
    let (origin, _) = serve(auth.did_json().unwrap()).await;
    let reply = lexicon_xrpc::reqwest::get(format!("{origin}/.well-known/did.json")).await.unwrap();
    assert_eq!(reply.headers()["content-type"], "application/json");
    let document: Value = reply.text().await.unwrap().parse().unwrap();
    assert_eq!(document["id"], SERVICE.as_str());
    let feed = json!({ "id": "#feed", "type": "Feed", "serviceEndpoint": "https://service.test" });
    assert_eq!(document["service"], json!([feed]));

    let auth = ServiceAuth::new(ONE, directory.resolver(&[]).build().unwrap());
    assert!(auth.did_json::<()>().unwrap_err().to_string().contains("only a `did:web`"));
}
