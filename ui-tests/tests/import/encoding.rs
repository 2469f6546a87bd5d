use lexicon_types::prelude::*;

lexicon!("fixtures/latin1.json");

fn main() {}
