use lexicon_types::prelude::*;
use serde::Deserialize;

#[derive(Lexicon)]
#[lexicon(id = "com.ex.q#small", schema = "fixtures/drift/defaults/defaults.json")]
struct Small {
    limit: Option<u8>,
}

#[derive(Deserialize, Lexicon)]
#[lexicon(id = "com.ex.q", serde = manual, schema = "fixtures/drift/defaults/defaults.json")]
#[lexicon(allow = ["bad-default"])]
struct Filled {
    #[serde(default)]
    limit: i64,
    #[serde(default)]
    #[lexicon(default = true)]
    public: bool,
}

fn main() {}
