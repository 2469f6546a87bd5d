use lexicon_types::prelude::*;

#[derive(Lexicon)]
#[lexicon(id = "com.ex.b")]
struct Wrong {
    wrong: bool,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.a", schema = "fixtures/drift/linked/a.json")]
struct Derived {
    x: Wrong,
}

// In this copy `com.ex.b` is the same, and a def that it refers to is not.
lexicon!("fixtures/drift/stale/b.json" as stale);

#[derive(Lexicon)]
#[lexicon(id = "com.ex.a", schema = "fixtures/drift/linked/a.json")]
struct Imported {
    x: stale::B,
}

lexicon!("fixtures/drift/linked/b.json" as fresh, external = { "com.ex.c" = stale });

#[derive(Lexicon)]
#[lexicon(id = "com.ex.a", schema = "fixtures/drift/linked/a.json")]
struct External {
    x: fresh::B,
}

lexicon!({ "lexicon": 1, "id": "com.ex.get", "defs": { "main": {
    "type": "query", "parameters": { "type": "params", "properties": { "t": { "type": "integer" } } }
} } });

#[derive(Lexicon)]
enum Errors {
    A,
    B,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.get", schema = "fixtures/drift/linked/get.json")]
#[lexicon(query, params = get::Params, output = stale::com::ex::c::Item, errors = Errors)]
struct OtherParams;

fn main() {}
