use lexicon_types::prelude::*;

lexicon!("fixtures/deep.json");
lexicon!("fixtures/untidy/package.json");

fn main() {}
