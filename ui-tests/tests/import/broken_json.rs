use lexicon_types::prelude::*;

lexicon!("fixtures/broken.json");

fn main() {
    let _: Option<Broken> = None;
}
