use lexicon_types::prelude::*;

lexicon!("fixtures/dangling.json");

fn main() {
    let _ = Dangling::new().to_json();
}
