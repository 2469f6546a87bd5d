use lexicon_types::prelude::*;

use serde::Serialize;

#[derive(Lexicon)]
struct Ignored {
    #[serde(rename = "b")]
    a: String,
}

#[derive(Serialize, Lexicon)]
#[lexicon(id = "com.example.note", record, key = "tid", serde = manual)]
struct Untagged {}

#[derive(Serialize, Lexicon)]
#[lexicon(serde = manual)]
struct Hidden {
    #[serde(flatten)]
    link: StrongRef,
    #[serde(alias = "title")]
    name: String,
}

#[derive(Serialize, Lexicon)]
#[lexicon(serde = manual)]
enum External {
    Link(StrongRef),
}

fn main() {}
