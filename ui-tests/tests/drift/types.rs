use lexicon_types::prelude::*;

type Text = Vec<String>;

#[derive(Lexicon)]
enum Mood {
    Glad,
    Angry,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.review#author")]
struct Author {
    did: Did,
}

#[derive(Lexicon)]
enum About {
    Author(Author),
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.review", record, schema = "fixtures/review.json")]
struct Review {
    text: Text,
    #[lexicon(maximum = 10)]
    stars: u8,
    #[lexicon(items(max_graphemes = 60))]
    tags: Option<Vec<String>>,
    author: Option<StrongRef>,
    created_at: Option<String>,
    views: Option<u32>,
    about: Option<About>,
    mood: Option<Mood>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.review", record, key = "any", schema = "fixtures/review.json")]
struct Presence {
    text: Option<String>,
    stars: u8,
    views: Nullable<i64>,
    #[lexicon(extra)]
    extra: Extra,
}

fn main() {}
