use lexicon_types::prelude::*;

use std::collections::HashMap;

#[derive(Lexicon)]
struct Reading {
    value: f64,
    history: Option<Vec<f32>>,
    labels: HashMap<String, String>,
    place: (i64, i64),
    digest: [u8; 32],
}

#[derive(Lexicon)]
struct Point(i64, i64);

#[derive(Lexicon)]
struct Page<T> {
    items: Vec<T>,
}

#[derive(Lexicon)]
struct Holder {
    #[lexicon(max_length = 3)]
    reading: Reading,
}

fn main() {
    let _ = Reading::from_json("{}").map(|reading| reading.to_json());
}
