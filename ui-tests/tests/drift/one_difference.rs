use lexicon_types::prelude::*;

#[derive(Lexicon)]
enum Closed {
    Fr,
}

#[derive(Lexicon)]
enum Open {
    Fr,
    #[lexicon(other)]
    Other(String),
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.lists#a")]
struct A {}

#[derive(Lexicon)]
enum Part {
    A(A),
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.lists", schema = "fixtures/drift/lists/lists.json")]
struct Lists {
    country: Option<Closed>,
    open: Option<Closed>,
    closed: Option<Open>,
    plain: Option<Closed>,
    part: Option<Part>,
    #[lexicon(accept = ["image/png"])]
    image: Option<Blob>,
    pair: Option<[bool; 2]>,
    signed: Option<std::num::NonZeroI8>,
}

#[derive(Lexicon)]
enum Errors {
    Gone,
    Busy,
}

#[derive(Lexicon)]
enum Fewer {
    Gone,
}

#[derive(Lexicon)]
struct Input {}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.call", schema = "fixtures/drift/call/call.json")]
#[lexicon(procedure, input = Data, errors = Fewer)]
struct LacksAnError;

#[derive(Lexicon)]
#[lexicon(id = "com.ex.call", schema = "fixtures/drift/call/call.json")]
#[lexicon(procedure, input = Input, errors = Errors)]
struct Typed;

#[derive(Lexicon)]
#[lexicon(id = "com.ex.call", schema = "fixtures/drift/call/call.json")]
#[lexicon(procedure, input_encoding = "image/*", errors = Errors)]
struct Encoded;

#[derive(Lexicon)]
#[lexicon(id = "com.ex.call", schema = "fixtures/drift/call/call.json")]
#[lexicon(procedure, errors = Errors)]
struct Bodiless;

fn main() {}
