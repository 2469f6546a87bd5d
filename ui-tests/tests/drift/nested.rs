use lexicon_types::prelude::*;

#[derive(Lexicon)]
#[lexicon(id = "com.example.review#author")]
struct Author {
    did: Handle,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.review", record, schema = "fixtures/review.json")]
struct Review {
    text: String,
    stars: u8,
    author: Option<Author>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
struct Params {
    limit: Option<i64>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.list", query, params = Params, output = Data, schema = "fixtures/list.json")]
struct List;

fn main() {}
