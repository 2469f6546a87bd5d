use lexicon_types::prelude::*;

#[derive(Lexicon)]
enum Mixed {
    Text,
    Value(String),
}

#[derive(Lexicon)]
enum Inline {
    Link(StrongRef),
    Point { x: i64 },
    Nothing,
}

#[derive(Lexicon)]
enum HalfNumbered {
    One = 1,
    Two,
}

#[derive(Lexicon)]
enum Twice {
    NotFound,
    #[lexicon(rename = "notFound")]
    Missing,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.a#either")]
enum Named {
    Link(StrongRef),
}

fn main() {}
