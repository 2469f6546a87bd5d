use lexicon_types::prelude::*;

#[derive(Lexicon)]
#[lexicon(id = "review")]
struct Short {}

#[derive(Lexicon)]
#[lexicon(id = "#author")]
struct Local {}

#[derive(Lexicon)]
#[lexicon(id = "com.example.a#main")]
struct Suffixed {}

#[derive(Lexicon)]
#[lexicon(record, key = "tid")]
struct Nameless {}

#[derive(Lexicon)]
#[lexicon(id = "com.example.a#note", record, key = "tid")]
struct NotMain {}

#[derive(Lexicon)]
#[lexicon(id = "com.example.b", record)]
struct Keyless {}

#[derive(Lexicon)]
#[lexicon(id = "com.example.c", record, key = "self")]
struct BadKey {}

#[derive(Lexicon)]
#[lexicon(id = "com.example.d#part", export = "lexicons")]
struct Part {}

fn main() {}
