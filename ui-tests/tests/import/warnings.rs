use lexicon_types::prelude::*;

lexicon!("fixtures/untidy");

fn main() {
    let _: () = com::example::note::Note::new();
}
