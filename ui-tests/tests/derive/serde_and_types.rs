use lexicon_types::prelude::*;

use serde::Serialize;

#[derive(Serialize, Lexicon)]
#[lexicon(serde = manual)]
struct Nulls {
    a: Option<String>,
    b: Nullable<String>,
}

#[derive(Serialize, Lexicon)]
#[lexicon(serde = manual)]
#[serde(tag = "$type")]
enum Misnamed {
    Link(StrongRef),
}

fn main() {}
