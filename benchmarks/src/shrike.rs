//! Posts, likes, pages and run-time validation beside shrike, the fastest peer. Its types check formats, and no lengths.

use lexicon_types::Mode;
use lexicon_types::prelude::*;
use shrike::api::app::bsky::{
    FeedGetTimelineOutput, FeedLike, FeedLikeCborView, FeedPost, FeedPostCborView,
};

use crate::app::bsky::feed::{get_timeline, like::Like, post::Post};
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

/// shrike's catalog of the schemas that a post reaches.
fn peer_catalog() -> shrike::lexicon::Catalog {
    let mut catalog = shrike::lexicon::Catalog::new();
    for document in crate::catalog().schemas().documents() {
        catalog.add_schema(&serde_json::to_vec(document).unwrap()).unwrap();
    }
    catalog
}

fn page_and_catalog() {
    let posts = inputs::posts().json;
    let pages: Vec<_> = posts.chunks(50).take(100).map(inputs::timeline).collect();
    let validator = crate::catalog().def(Post::NSID).unwrap();
    let peer_catalog = peer_catalog();
    let mut race = Race::default();
    race.add("page", &pages, |page| get_timeline::Output::from_json_with(page, Mode::Tolerant));
    race.add("page shrike", &pages, |page| serde_json::from_str::<FeedGetTimelineOutput>(page));
    race.add("catalog", &posts, |post| validator.validate_json(post));
    race.add("catalog shrike", &posts, |post| {
        let value = serde_json::from_str(post).unwrap();
        shrike::lexicon::validate_record(&peer_catalog, Post::NSID, &value)
    });
    let ns = race.run();
    header("Nanoseconds", "This library", "shrike");
    row("A tolerant timeline page of 50, from JSON", ns["page"], ns["page shrike"], Some(0.5));
    row(
        "`Catalog` on a post's JSON, against serde_json and `validate_record`",
        ns["catalog"],
        ns["catalog shrike"],
        Some(0.33),
    );
}

pub fn report() {
    let targets = [Some(0.5), Some(0.35), None, Some(0.42), Some(0.65)];
    compare!("A post", inputs::posts(), Post, FeedPost, FeedPostCborView, targets);
    let targets = [Some(0.65), Some(0.5), Some(1.0), None, Some(0.65)];
    compare!("A like", inputs::likes(), Like, FeedLike, FeedLikeCborView, targets);
    page_and_catalog();
}
