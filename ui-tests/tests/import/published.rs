use lexicon_types::prelude::*;

lexicon!("fixtures/v2", published = "fixtures/v1");

fn main() {}
