use lexicon_types::prelude::*;

lexicon!("fixtures/faulty");

fn main() {
    let _ = com::example::types::Types::new();
}
