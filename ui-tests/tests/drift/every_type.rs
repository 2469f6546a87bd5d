use lexicon_types::prelude::*;

lexicon!("fixtures/drift/old/old.json" as old);

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n", schema = "fixtures/drift/new/new.json", defs(Note, Done, Other))]
struct Listing {
    by: Author,
    text: Option<String>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n#author")]
struct Author {
    name: String,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n#note")]
struct Note {
    t: String,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n#done", token)]
struct Done;

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n#author")]
struct Other {}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n#author", schema = "fixtures/drift/old/old.json")]
struct OldAuthor {
    age: i64,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n", schema = "fixtures/drift/new/new.json", allow = ["unknown-key"])]
struct OtherCopy {
    by: OldAuthor,
    text: Option<String>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n", schema = "fixtures/drift/new/new.json", allow = ["unknown-key"])]
struct Generated {
    by: old::Author,
    text: Option<String>,
}

fn main() {}
