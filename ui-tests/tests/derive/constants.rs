use lexicon_types::prelude::*;

const LOW: i32 = -1;
const HIGH: u8 = 9;
const ME: &str = "did:web:example.com";

#[derive(Lexicon)]
struct Limits {
    #[lexicon(max_length = LOW)]
    a: String,
    #[lexicon(minimum = HIGH, maximum = LOW)]
    b: i64,
    #[lexicon(maximum = 5, default = HIGH)]
    c: Option<i64>,
    #[lexicon(default = ME)]
    d: Option<Did>,
    #[lexicon(enum = ME)]
    e: String,
    f: std::num::NonZeroI32,
}

fn main() {}
