use lexicon_types::prelude::*;

#[derive(Lexicon)]
struct Anonymous {
    link: StrongRef,
}

#[derive(Lexicon)]
enum Subject {
    Text(String),
    Anonymous(Anonymous),
    Link(StrongRef),
    Again(StrongRef),
    Any(Object),
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.get", query, params = Anonymous, output = String)]
struct Get;

fn main() {}
