//! Posts and likes beside shrike, the fastest peer. Its types check formats, and no lengths.

use lexicon_types::prelude::*;
use shrike::api::app::bsky::{FeedLike, FeedLikeCborView, FeedPost, FeedPostCborView};

use crate::app::bsky::feed::{like::Like, post::Post};
use crate::inputs::{self, Records};
use crate::timing::{Race, header, row};

const ROWS: [&str; 5] = [
    "`from_json`",
    "`from_cbor`",
    "`from_cbor`, against its borrowed view",
    "`to_json`",
    "`to_cbor`",
];

macro_rules! compare {
    ($name:literal, $records:expr, $ours:ident, $theirs:ident, $view:ident, $targets:expr) => {{
        let Records { json, cbor } = $records;
        let ours: Vec<_> = cbor.iter().map(|bytes| $ours::from_cbor(bytes).unwrap()).collect();
        let theirs: Vec<_> = cbor.iter().map(|bytes| $theirs::from_cbor(bytes).unwrap()).collect();
        let mut race = Race::default();
        race.add("ours 0", &json, $ours::from_json);
        race.add("theirs 0", &json, |json| serde_json::from_str::<$theirs>(json));
        race.add("ours 1", &cbor, $ours::from_cbor);
        race.add("theirs 1", &cbor, |bytes| $theirs::from_cbor(bytes));
        race.add("ours 2", &cbor, $ours::from_cbor);
        race.add("theirs 2", &cbor, |bytes| $view::from_cbor(bytes));
        race.add("ours 3", &ours, $ours::to_json);
        race.add("theirs 3", &theirs, serde_json::to_string);
        race.add("ours 4", &ours, $ours::to_cbor);
        race.add("theirs 4", &theirs, $theirs::to_cbor);
        let ns = race.run();
        header(concat!($name, ", nanoseconds"), "This library", "shrike");
        for (i, (name, target)) in ROWS.into_iter().zip($targets).enumerate() {
            row(name, ns[&format!("ours {i}")], ns[&format!("theirs {i}")], target);
        }
    }};
}

pub fn report() {
    let targets = [Some(0.5), Some(0.35), None, Some(0.42), Some(0.65)];
    compare!("A post", inputs::posts(), Post, FeedPost, FeedPostCborView, targets);
    let targets = [Some(0.65), Some(0.5), Some(1.0), None, Some(0.65)];
    compare!("A like", inputs::likes(), Like, FeedLike, FeedLikeCborView, targets);
}
