use lexicon_types::prelude::*;

#[derive(Lexicon)]
#[lexicon(id = "com.example.thread", record, key = "tid")]
struct Thread {}

#[derive(Lexicon)]
#[lexicon(id = "com.example.forum", space, schema = "fixtures/forum.json", collections(Thread))]
struct Fewer;

#[derive(Lexicon)]
#[lexicon(id = "com.example.forum", space, schema = "fixtures/forum.json")]
#[lexicon(collections(Thread, "com.example.reply", "com.example.like"))]
struct More;

#[derive(Lexicon)]
#[lexicon(id = "com.example.forum", space, schema = "fixtures/forum.json", collections())]
struct Nothing;

#[derive(Lexicon)]
#[lexicon(id = "com.example.forum", space, schema = "fixtures/forum.json", key = "tid")]
struct OtherKey;

#[derive(Lexicon)]
#[lexicon(id = "com.example.forum", space, schema = "fixtures/forum.json", title = "Board")]
struct OtherTitle;

#[derive(Lexicon)]
#[lexicon(id = "com.example.review", space, schema = "fixtures/review.json")]
struct NotASpace;

fn main() {}
