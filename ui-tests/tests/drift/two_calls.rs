use lexicon_types::prelude::*;

lexicon!("fixtures/drift/twice/inner.json" as fresh);

lexicon!({ "lexicon": 1, "id": "com.ex.inner", "defs": {
    "main": { "type": "object", "properties": { "n": { "type": "integer" } } }
} } as stale);

// These two calls read the same file, and differ only in their `external` types.
lexicon!("fixtures/drift/twice/outer.json" as right, external = { "com.ex.inner" = fresh });
lexicon!("fixtures/drift/twice/outer.json" as wrong, external = { "com.ex.inner" = stale });

#[derive(Lexicon)]
#[lexicon(id = "com.ex.pair", schema = "fixtures/drift/twice/pair.json")]
struct Pair {
    first: right::Outer,
    second: wrong::Outer,
}

fn main() {}
