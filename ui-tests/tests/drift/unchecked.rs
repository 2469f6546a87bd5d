//! Each of these is a warning. Only the last line fails the build, so that they are shown.
#![deny(unused_variables)]

use lexicon_types::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Lexicon)]
#[lexicon(id = "com.ex.elsewhere")]
struct Elsewhere {}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.a#far", schema = "fixtures/drift/linked/a.json")]
struct Far {
    x: Option<Elsewhere>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.a#far", schema = "fixtures/drift/linked/a.json", allow = ["missing-schema"])]
struct Allowed {
    x: Option<Elsewhere>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.c#item")]
struct Item {
    n: Option<i64>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.c", schema = "fixtures/drift/linked/c.json", defs(Item))]
struct Defs;

#[derive(Lexicon)]
struct Params {
    t: Option<String>,
}

#[derive(Lexicon)]
enum Errors {
    A,
    B,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.get", schema = "fixtures/drift/linked/get.json")]
#[lexicon(query, params = Params, output = Item, errors = Errors)]
struct Get;

#[derive(Serialize, Deserialize, Lexicon)]
#[lexicon(id = "com.ex.a#form", schema = "fixtures/drift/linked/a.json", serde = manual)]
struct Form {
    #[serde(default)]
    tags: Vec<String>,
    #[serde(default = "nine")]
    count: i64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    names: Vec<String>,
}

#[derive(Default, Serialize, Deserialize, Lexicon)]
#[lexicon(id = "com.ex.a#form", serde = manual)]
#[serde(default)]
struct Nested {
    tags: Vec<String>,
    count: i64,
    names: Vec<String>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.ex.a#holder", schema = "fixtures/drift/linked/a.json")]
struct Holder {
    form: Option<Nested>,
}

fn nine() -> i64 {
    9
}

fn main() {
    let unused = ();
}

// An external alias of a token has no type to check, so this gives no warning.
lexicon!("fixtures/drift/alias/states.json", allow = ["misplaced-type", "ref-target"]);
lexicon!("fixtures/drift/alias/task.json", external = { "com.ex.states" = states }, allow = ["ref-target"]);

#[derive(Lexicon)]
#[lexicon(id = "com.ex.top", schema = "fixtures/drift/alias/top.json")]
struct Top {
    task: Option<task::Task>,
}
