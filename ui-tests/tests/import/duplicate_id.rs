use lexicon_types::prelude::*;

lexicon!("fixtures/twins");

fn main() {}
