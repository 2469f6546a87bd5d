//! None of these fails a build that denies warnings. Only the last line does, so that they are shown.

#![deny(warnings, deprecated)]

use lexicon_types::prelude::*;
use serde::Deserialize;

lexicon!({ "lexicon": 1, "id": "com.example.short", "defs": { "main": { "type": "string", "maxLength": 2.0 } } }, strict);

#[derive(Deserialize, Lexicon)]
#[lexicon(serde = manual)]
enum Level {
    Low = 1,
}

#[derive(Deserialize, Lexicon)]
#[lexicon(serde = manual)]
struct Fills {
    #[serde(default = "fifty")]
    #[lexicon(default = 50)]
    limit: i64,
    #[lexicon(via = String)]
    host: std::net::IpAddr,
}

fn fifty() -> i64 {
    50
}

fn main() {
    let unused = ();
}
