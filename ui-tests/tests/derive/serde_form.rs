use lexicon_types::prelude::*;
use serde::Deserialize;

#[derive(Deserialize, Lexicon)]
#[lexicon(serde = manual)]
#[serde(rename_all = "lowercase")]
enum Named {
    Low = 1,
}

#[derive(Deserialize, Lexicon)]
#[lexicon(id = "com.ex.r#empty", serde = manual)]
struct Empty;

#[derive(Deserialize, Lexicon)]
#[lexicon(serde = manual)]
struct Skips {
    #[lexicon(skip)]
    cache: u8,
}

#[derive(Deserialize, Lexicon)]
#[lexicon(serde = manual)]
struct Fills {
    #[serde(default)]
    #[lexicon(default = true)]
    public: bool,
}

fn main() {}
