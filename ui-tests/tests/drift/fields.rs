use lexicon_types::prelude::*;

#[derive(Lexicon)]
#[lexicon(id = "com.example.review", record, schema = "fixtures/review.json")]
struct Renamed {
    body: String,
    stars: u8,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.review", record, schema = "fixtures/review.json")]
struct Missing {
    stars: u8,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.review", record, schema = "fixtures/review.json")]
struct Surplus {
    text: String,
    stars: u8,
    spoiler: bool,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.reviews", schema = "fixtures/review.json")]
struct OtherId {}

#[derive(Lexicon)]
#[lexicon(id = "com.example.review#autor", schema = "fixtures/review.json")]
struct OtherDef {}

#[derive(Lexicon)]
#[lexicon(id = "com.example.review", schema = "fixtures/gone.json")]
struct NoFile {}

fn main() {}
