use lexicon_types::prelude::*;

#[derive(Lexicon)]
struct Limits {
    #[lexicon(minimum = 5, maximum = 1)]
    a: i64,
    #[lexicon(maximum = 10, default = 50)]
    b: Option<i64>,
    #[lexicon(const = "x", default = "x")]
    c: Option<String>,
    #[lexicon(items(min_length = 2, max_length = 1))]
    d: Vec<String>,
    #[lexicon(accept = ["*"])]
    e: Blob,
}

#[derive(Lexicon)]
struct Names {
    created_at: Datetime,
    #[lexicon(rename = "createdAt")]
    time: Datetime,
}

fn main() {}
