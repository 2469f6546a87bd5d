use lexicon_types::prelude::*;

#[derive(Lexicon)]
#[lexicon(id = "com.example.a", id = "com.example.b")]
struct Repeated {
    #[lexicon(max_lenght = 3)]
    a: String,
    #[lexicon(max_length = "3")]
    b: String,
    #[lexicon(required)]
    c: String,
    #[lexicon(key = "tid")]
    d: String,
    #[lexicon(format = "date-time")]
    e: String,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.c", query, procedure)]
struct Both;

#[derive(Lexicon)]
#[lexicon(id = "com.example.d", query, input = Both)]
struct QueryWithBody;

#[derive(Lexicon)]
#[lexicon(id = "com.example.e", subscription)]
struct Silent;

#[derive(Lexicon)]
#[lexicon(id = "com.example.f", permission_set, permission(resource = "repo", collection = ["notes"]))]
struct Grants;

#[derive(Lexicon)]
#[lexicon(id = "com.example.g", schema = "g.json", export = "lexicons")]
struct TwoTruths {}

fn main() {}
