use lexicon_types::prelude::*;

lexicon!({ "lexicon": 1, "id": "com.example.done", "type": "token" }, strict);

fn main() {}
