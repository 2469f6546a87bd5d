use lexicon_types::prelude::*;
use serde::Serialize;

#[derive(Serialize, Lexicon)]
#[lexicon(serde = manual)]
#[serde(tag = "$type")]
enum Skips {
    #[serde(rename = "com.atproto.repo.strongRef")]
    Link(#[serde(skip)] StrongRef),
}

#[derive(Lexicon)]
enum Errors {
    Gone,
    #[lexicon(rename = "Gone")]
    Deleted,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.get", query, errors = Errors)]
struct Get;

#[derive(Clone, Lexicon)]
struct Address(#[lexicon(via = String)] std::net::IpAddr);

#[derive(Lexicon)]
#[lexicon(id = "com.ex.a#host", schema = "fixtures/drift/linked/a.json")]
struct Host {
    name: Option<Address>,
}

fn main() {
    Host { name: None }.name_or_default();
}
