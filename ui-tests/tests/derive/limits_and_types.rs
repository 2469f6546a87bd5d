use lexicon_types::prelude::*;

type Count = u8;

#[derive(Lexicon)]
enum Mood {
    Glad,
    Sad,
}

#[derive(Lexicon)]
struct Mismatched {
    #[lexicon(max_length = 3)]
    a: Count,
    #[lexicon(max_graphemes = 64)]
    b: Vec<String>,
    #[lexicon(maximum = 300)]
    c: Count,
    #[lexicon(max_length = 3)]
    d: StrongRef,
    #[lexicon(default = "angry")]
    e: Option<Mood>,
    #[lexicon(default = "nobody")]
    f: Option<Did>,
    #[lexicon(default = 1)]
    g: Option<bool>,
    #[lexicon(nullable)]
    h: String,
    i: Option<Option<String>>,
    j: Vec<Option<String>>,
    k: Data,
}

fn main() {}
