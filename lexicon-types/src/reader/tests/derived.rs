//! Comparing the cursor with the tape on derived types, with each feature that reads in its own way.

#![allow(
    unused_imports,
    reason = "in this crate, the lint sees inside the code for `serde = manual`"
)]

use std::collections::BTreeSet;

use chrono::{DateTime, Utc};

use super::*;
use crate::{Extra, Nullable};

#[derive(Debug, PartialEq, Lexicon)]
#[lexicon(id = "com.example.shelf", schema = "src/reader/tests/com.example.shelf.json")]
pub(super) struct Shelf {
    name: String,
    first: Option<Book>,
    items: Option<Vec<Item>>,
    labels: Option<Vec<String>>,
    code: Option<Code>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Debug, PartialEq, Lexicon)]
enum Item {
    Book(Box<Book>),
    Card(Card),
    #[lexicon(other)]
    Unknown(Object),
}

#[derive(Debug, PartialEq, Lexicon)]
#[lexicon(id = "com.example.shelf#book")]
struct Book {
    kind: Option<Box<str>>,
    size: Option<Size>,
    year: Nullable<i64>,
    #[lexicon(via = String)]
    pages: Option<u32>,
    tags: Option<BTreeSet<String>>,
    read: Option<DateTime<Utc>>,
    card: Option<Card>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Debug, PartialEq, Lexicon)]
enum Size {
    A,
    #[lexicon(other)]
    Other(String),
}

#[derive(Debug, PartialEq, Lexicon)]
#[lexicon(id = "com.example.shelf#card")]
struct Card {
    kind: Option<String>,
}

#[derive(Debug, PartialEq, Lexicon)]
#[lexicon(id = "com.example.shelf#code")]
struct Code(String);

/// serde's attributes make the value differ from the input, so `labels` is validated as it is read.
#[derive(Debug, PartialEq, serde::Serialize, Lexicon)]
#[lexicon(serde = manual, allow = ["serde-form"])]
struct Labelled {
    #[serde(default, skip_serializing_if = "is_long")]
    #[lexicon(max_length = 2, items(enum = ["a", "b"]))]
    labels: Vec<String>,
}

fn is_long(labels: &[String]) -> bool {
    labels.len() > 2
}

/// An object with some of these `fields`. Each has a valid value, or now and then one that is not.
fn object(rng: &mut Rng, fields: &[(&str, Value, Value)]) -> Value {
    let mut object = json!({});
    for (name, valid, invalid) in fields {
        match rng.u8(..20) {
            0 => object[name] = invalid.clone(),
            1..10 => object[name] = valid.clone(),
            _ => {}
        }
    }
    object
}

fn card(rng: &mut Rng) -> Value {
    let empty_blob =
        json!({ "$type": "blob", "ref": { "$link": CID }, "mimeType": "a/b", "size": 0 });
    object(rng, &[("kind", json!("c"), json!("a")), ("dropped", json!(1), empty_blob)])
}

fn book(rng: &mut Rng) -> Value {
    let fields = [
        ("kind", json!("a"), json!("c")),
        ("size", json!(rng.choice(["a", "b"])), json!("long")),
        ("year", json!(rng.bool().then_some(1)), json!(3)),
        ("pages", json!("001"), json!("0001")),
        ("tags", json!(["a", "a"]), json!(["a", "a", "a"])),
        ("read", json!("2025-01-02T03:04:05Z"), json!("2025-01-02T03:04:05.0Z")),
        ("card", card(rng), json!(1)),
        ("note", json!(1), if rng.bool() { json!(2) } else { json!("a") }),
    ];
    object(rng, &fields)
}

fn item(rng: &mut Rng) -> Value {
    let (mut item, def) = match rng.u8(..3) {
        0 => (book(rng), "book"),
        1 => (card(rng), "card"),
        _ => (card(rng), "other"),
    };
    item["$type"] = format!("com.example.shelf#{def}").into();
    item
}

pub(super) fn shelf(rng: &mut Rng) -> Value {
    let fields = [
        ("first", book(rng), json!(null)),
        ("items", json!([item(rng), item(rng)]), json!([item(rng), item(rng), item(rng)])),
        ("labels", json!(["a"]), if rng.bool() { json!(["a", "a", "a"]) } else { json!(["c"]) }),
        ("code", json!("a"), json!(rng.choice(["b", "0001"]))),
        ("note", json!("a"), json!("c")),
    ];
    let mut shelf = object(rng, &fields);
    shelf["name"] = if rng.u8(..20) == 0 { "c" } else { "a" }.into();
    shelf
}

/// Asserts that the cursor takes `value` exactly when the tape does, and returns whether they do.
fn is_taken<T: Wire + PartialEq + Debug>(value: &Value, mode: Mode) -> bool {
    let options = ReadOptions::from(mode);
    let json = value.to_string();
    let cbor =
        crate::wire::write::cbor::write_unguarded(Data::from_json_lenient(&json).unwrap().view());
    let is_valid = cbor_by_tape::<T>(&cbor, &options).is_ok();
    assert_eq!(json_agrees::<T>(json.as_bytes(), &options), is_valid, "{mode:?} {json}");
    assert_eq!(cbor_agrees::<T>(&cbor, &options), is_valid, "{mode:?} {json}");
    is_valid
}

#[test]
fn a_cursor_takes_a_derived_type_exactly_when_the_tape_does() {
    for mode in [Mode::Checked, Mode::Lenient] {
        let mut taken = 0;
        for seed in 0..1000 {
            let rng = &mut Rng::with_seed(seed);
            taken += usize::from(is_taken::<Shelf>(&shelf(rng), mode));
            is_taken::<Labelled>(&shelf(rng), mode);
            // By itself, a `Book` has no file to take limits from.
            is_taken::<Book>(&book(rng), mode);
        }
        assert!((300..900).contains(&taken), "{mode:?}: {taken}");
    }
}

#[test]
fn the_readers_agree_on_a_derived_type_with_faults() {
    let mut taken = 0;
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let shelf = shelf(rng);
        let json = spell(rng, &shelf, Spelling::Faulty);
        taken += usize::from(json_agrees::<Shelf>(json.as_bytes(), &any_options(rng)));
    }
    assert!((300..2000).contains(&taken), "{taken}");
}
