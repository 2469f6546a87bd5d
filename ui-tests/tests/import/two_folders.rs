use lexicon_types::prelude::*;

lexicon!("fixtures/v1");
lexicon!("fixtures/v2");

fn main() {}
