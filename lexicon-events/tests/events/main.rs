//! The decoder on every source.

mod memory;
mod messages;
mod network;
mod repos;

use lexicon_events::Event;
use lexicon_types::prelude::*;

lexicon!(
    "../lexicons",
    include = ["app.bsky.feed.post", "com.example.review"],
    records = AnyRecord
);

use app::bsky::feed::post::Post;

const POST: &str = "app.bsky.feed.post/3jzfcijpj2z2a";

fn post(text: &str) -> Vec<u8> {
    let fields = [("$type", Post::NSID), ("text", text), ("createdAt", network::TIME)];
    network::object(fields.map(|(key, text)| (key, text.into()))).to_cbor().unwrap()
}

/// What an event says, without the account.
fn said<R>(event: &Event<R>) -> String {
    let path = |uri: &AtUri| uri.as_str()["at://".len() + network::DID.len() + 1..].to_owned();
    match event {
        Event::Put { uri, is_update: false, .. } => format!("create {}", path(uri)),
        Event::Put { uri, .. } => format!("update {}", path(uri)),
        Event::Delete { uri, .. } => format!("delete {}", path(uri)),
        Event::Invalid { uri, error, .. } => format!("invalid {}: {error}", path(uri)),
        Event::Identity { handle, .. } => {
            format!("identity {:?}", handle.as_ref().map(Handle::as_str))
        }
        Event::Account { active, status, .. } => format!("account {active} {status:?}"),
        Event::Sync { rev, .. } => format!("sync {}", rev.as_ref().unwrap()),
        Event::Info { name, .. } => format!("info {name}"),
        _ => unreachable!(),
    }
}

/// Changes, drops or adds a few bytes.
fn damage(bytes: &mut Vec<u8>, random: &mut fastrand::Rng) {
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..bytes.len());
        match random.u8(..4) {
            0 => drop(bytes.remove(at)),
            1 => bytes.insert(at, random.u8(..)),
            _ => bytes[at] = random.u8(..),
        }
    }
}
