use lexicon_types::prelude::*;

lexicon!("fixtures/reveiw.json");
lexicon!("nowhere");

fn main() {}
