use lexicon_types::prelude::*;

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n#note", schema = "fixtures/drift/dangling/dangling.json")]
struct Dangling {
    t: i64,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n", schema = "fixtures/drift/new/new.json", defs(Note))]
struct OnlyLists;

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n#note", schema = "fixtures/drift", allow = ["unknown-kye"])]
struct Note {}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n#note", schema = "fixtures/drift")]
struct Folder {}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.n", schema = concat!(env!("NO_SUCH_FOLDER"), "/n.json"))]
struct Unset {}

fn main() {}
