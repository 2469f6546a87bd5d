//! The client, the events, the command line and the example app against Bluesky's own PDS.

mod app;
mod atrium;
mod bot;
mod callers;
mod events;
mod feed;
mod publish;
mod records;
mod renaming;

use base64::prelude::*;
use hmac::Mac;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::Client;
use serde_json::{Value, json};
use support::pds::ORIGIN;

const PASSWORD: &str = "a password";

#[derive(Debug, Clone, PartialEq, Lexicon)]
#[lexicon(id = "com.example.note", record, key = "tid")]
struct Note {
    #[lexicon(max_length = 20)]
    text: String,
    file: Option<Blob>,
    raw: Option<Bytes>,
}

fn note(text: &str) -> Note {
    Note { text: text.to_owned(), file: None, raw: None }
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.server.createAccount", procedure, input = Data, output = Data)]
struct CreateAccount;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.server.createAppPassword", procedure, input = Data, output = Data)]
struct CreateAppPassword;

/// `createRecord`, for what no typed call would send.
#[derive(Lexicon)]
#[lexicon(id = "com.atproto.repo.createRecord", procedure, input_encoding = "application/*")]
struct CreateAnything;

fn data(json: Value) -> Data {
    Data::from_json(json.to_string()).unwrap()
}

/// Makes an account, and logs in to it with an app password.
async fn account(handle: &str) -> (Client, Did) {
    let client = Client::new(ORIGIN).unwrap();
    let fields =
        json!({ "handle": handle, "email": format!("{handle}@example.com"), "password": PASSWORD });
    client.send::<CreateAccount>(data(fields)).await.unwrap();
    let owner = client.login(handle, PASSWORD).await.unwrap();
    let made = owner.send::<CreateAppPassword>(data(json!({ "name": "tests" }))).await.unwrap();
    let client =
        client.login(handle, made.get("password").unwrap().as_str().unwrap()).await.unwrap();
    (client, owner.did().unwrap())
}

/// Stores a record that nothing has checked.
async fn store(client: &Client, did: &Did, record: Value) {
    let input = json!({ "repo": did, "collection": record["$type"], "record": record });
    client
        .send::<CreateAnything>(RawBody::new("application/json", input.to_string()))
        .await
        .unwrap();
}

/// The same access token, as the PDS would have signed it long ago.
fn expired(token: &str) -> String {
    let parts: Vec<_> = token.split('.').collect();
    let mut claims: Value =
        serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(parts[1]).unwrap()).unwrap();
    (claims["iat"], claims["exp"]) = (1.into(), 2.into());
    let settings = std::fs::read_to_string(support::shared("pds/settings.env")).unwrap();
    let secret = settings.lines().find_map(|line| line.strip_prefix("PDS_JWT_SECRET=")).unwrap();
    let signed = format!("{}.{}", parts[0], BASE64_URL_SAFE_NO_PAD.encode(claims.to_string()));
    let mac = hmac::Hmac::<sha2::Sha256>::new_from_slice(secret.as_bytes())
        .unwrap()
        .chain_update(&signed);
    format!("{signed}.{}", BASE64_URL_SAFE_NO_PAD.encode(mac.finalize().into_bytes()))
}
