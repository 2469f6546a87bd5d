use lexicon_types::prelude::*;

type Celsius = f64;

#[derive(Lexicon)]
struct Reading {
    value: Celsius,
}

fn main() {}
