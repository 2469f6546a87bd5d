//! Comparing each fast path with the plain one: the cursors and the quick readers with the careful
//! readers, and the unrolled writers with the general ones.

mod catalog;
mod derived;

use std::fmt::Debug;

use fastrand::Rng;
use serde_json::{Value, json};

use super::*;
use crate::codec::Codec;
use crate::data::{Data, Object};
use crate::{Catalog, Lexicon, UnknownCollection, Validator};

crate::lexicon!({ "lexicon": 1, "id": "com.example.all", "defs": {
    "main": { "type": "record", "key": "tid", "record": {
        "type": "object", "required": ["text", "maybe"], "nullable": ["maybe", "at"],
        "properties": {
            "text": { "type": "string", "maxGraphemes": 6 },
            "maybe": { "type": "boolean" },
            "at": { "type": "string", "format": "datetime" },
            "n": { "type": "integer", "minimum": -5 },
            "kind": { "type": "string", "knownValues": ["a"] },
            "bytes": { "type": "bytes" },
            "link": { "type": "cid-link" },
            "blob": { "type": "blob" },
            "any": { "type": "unknown" },
            "ref": { "type": "ref", "ref": "com.atproto.repo.strongRef" },
            "parts": { "type": "array", "maxLength": 2,
                "items": { "type": "union", "refs": ["#main", "#part", "#own"] } }
        }
    } },
    "part": { "type": "object", "properties": {
        "n": { "type": "integer" },
        "part": { "type": "ref", "ref": "#part" },
        "closed": { "type": "union", "closed": true, "refs": ["#part", "#own"] }
    } },
    "own": { "type": "object", "properties": { "$type": { "type": "string" } } }
} });

const CID: &str = "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku";

/// A valid record, with a choice of its fields.
fn record(rng: &mut Rng, depth: usize) -> Value {
    let mut part = || match rng.u8(..if depth < 2 { 5 } else { 4 }) {
        0 => {
            json!({ "$type": "com.example.all#part", "n": i64::MIN, "part": { "$type": "a", "b": [] } })
        }
        1 => {
            json!({ "$type": "com.example.all#part", "closed": { "$type": "com.example.all#part" } })
        }
        2 => json!({ "$type": "com.example.all#own" }),
        3 => json!({ "$type": "com.example.other", "n": "]\"}" }),
        _ => record(rng, depth + 1),
    };
    let mut record = json!({
        "parts": [part(), part()], "at": rng.bool().then_some("2025-01-02T03:04:05Z"), "n": rng.i8(-5..),
        "kind": "a", "bytes": { "$bytes": "AQI" }, "link": { "$link": CID }, "any": { "x": [1, null] },
        "blob": { "$type": "blob", "ref": { "$link": CID }, "mimeType": "a/b", "size": 300 },
        "ref": { "uri": "at://a.test", "cid": CID }, "x": true, "é": "", "$other": 0,
    });
    record.as_object_mut().unwrap().retain(|_, _| rng.u8(..3) == 0);
    record["$type"] = "com.example.all".into();
    record["text"] = rng.choice(["", "hi", "é\n\"\\"]).into();
    record["maybe"] = rng.choice([None, Some(true), Some(false)]).unwrap().into();
    record
}

#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Exact,
    /// A part may be lost, repeated or replaced.
    Faulty,
}

/// JSON with its keys in any order and any white space.
fn spell(rng: &mut Rng, value: &Value, spelling: Spelling) -> String {
    const REPLACEMENTS: [&str; 10] =
        ["null", "1.0", "-0", "\"\"", "\"blob\"", "\"\\ud800\"", "[]", "{}", "{\"$link\":1}", "-6"];
    let fault = |rng: &mut Rng| spelling == Spelling::Faulty && rng.u8(..30) == 0;
    let space = *rng.choice(&["", "", " ", "\r\n\t"]).unwrap();
    let (mut parts, brackets): (Vec<_>, _) = match value {
        _ if fault(rng) => return rng.choice(REPLACEMENTS).unwrap().to_owned(),
        Value::Array(items) => {
            (items.iter().map(|item| spell(rng, item, spelling)).collect(), "[]")
        }
        Value::Object(map) => {
            let entry = |(key, value)| format!("\"{key}\"{space}:{}", spell(rng, value, spelling));
            (map.iter().map(entry).collect(), "{}")
        }
        _ => return format!("{space}{value}{space}"),
    };
    rng.shuffle(&mut parts);
    if fault(rng) {
        parts.pop();
    } else if fault(rng) {
        parts.extend(parts.first().cloned());
    }
    format!("{}{space}{}{}{space}", &brackets[..1], parts.join(","), &brackets[1..])
}

fn damage(rng: &mut Rng, mut bytes: Vec<u8>) -> Vec<u8> {
    let at = rng.usize(..bytes.len());
    let other = bytes[rng.usize(..bytes.len())];
    match rng.u8(..5) {
        0 => bytes[at] = other,
        1 => bytes[at] ^= 1 << rng.u8(..8),
        2 => bytes.insert(at + 1, other),
        3 => drop(bytes.remove(at)),
        _ => {}
    }
    bytes
}

fn any_options(rng: &mut Rng) -> ReadOptions {
    let mode = rng.choice([Mode::Lenient, Mode::Checked, Mode::Tolerant]).unwrap();
    ReadOptions::from(mode).max_depth(if rng.bool() { 128 } else { rng.usize(..6) })
}

/// Asserts that the three readers agree, and returns whether the cursor took the input.
fn agree<T: Wire + PartialEq + Debug>(
    cursor: Option<T>,
    quick: Result<Tape<'_>>,
    careful: Result<Tape<'_>>,
) -> bool {
    let [quick, careful] = [quick, careful].map(|tape| decode::<T>(&mut tape?));
    assert_eq!(quick, careful);
    let Some(value) = cursor else { return false };
    assert_eq!(Ok(value), careful);
    true
}

fn json_agrees<T: Wire + PartialEq + Debug>(json: &[u8], options: &ReadOptions) -> bool {
    let Ok(input @ Input::Text(_)) = &Input::new(json, options) else { return false };
    let careful = json::read_carefully(json, options);
    agree::<T>(json_by_cursor(input, options), json_tape(input, options), careful)
}

fn cbor_agrees<T: Wire + PartialEq + Debug>(cbor: &[u8], options: &ReadOptions) -> bool {
    let cursor = cbor_by_cursor::<T>(cbor, options);
    let quick = first_cbor_tape(cbor, options);
    let is_whole = matches!(quick, Ok((_, [])));
    assert!(is_whole || cursor.is_none());
    let careful = cbor::read_carefully(cbor, options);
    agree(cursor, quick.map(|(tape, _)| tape), careful.map(|(tape, _)| tape))
}

#[test]
fn a_cursor_takes_a_valid_record_and_the_writers_agree_on_it() {
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let record = record(rng, 0);
        let json = spell(rng, &record, Spelling::Exact);
        let value = All::from_json(&json).unwrap();
        let data = Data::from_json(&json).unwrap();
        assert_eq!(value.to_cbor(), data.to_cbor(), "{json}");
        assert_eq!(value.to_json().unwrap(), serde_json::to_string(&value).unwrap());
        // Nineteen digits are left to the tape.
        let is_plain = !json.contains(&i64::MIN.to_string());
        assert_eq!(json_agrees::<All>(json.as_bytes(), &ReadOptions::new()), is_plain, "{json}");
        assert_eq!(json_agrees::<Data>(json.as_bytes(), &ReadOptions::new()), is_plain, "{json}");
        assert!(cbor_agrees::<Data>(&data.to_cbor().unwrap(), &ReadOptions::new()), "{json}");
        assert!(cbor_agrees::<All>(&data.to_cbor().unwrap(), &ReadOptions::new()), "{json}");
    }
}

#[test]
fn the_readers_agree_on_faulty_input() {
    let mut taken = [0; 2];
    for seed in 0..10_000 {
        let rng = &mut Rng::with_seed(seed);
        let record = record(rng, 0);
        let options = any_options(rng);
        let json = spell(rng, &record, Spelling::Faulty);
        let cbor = Data::from_json(&json).and_then(|data| data.to_cbor());
        let cbor =
            cbor.unwrap_or_else(|_| All::from_json(record.to_string()).unwrap().to_cbor().unwrap());
        let json = if rng.bool() { damage(rng, json.into_bytes()) } else { json.into_bytes() };
        taken[0] += usize::from(json_agrees::<All>(&json, &options));
        let cbor = damage(rng, cbor);
        taken[1] += usize::from(cbor_agrees::<All>(&cbor, &options));
        json_agrees::<Object>(&json, &options);
        cbor_agrees::<Data>(&cbor, &options);
    }
    assert!(taken.iter().all(|&count| (1000..5000).contains(&count)), "{taken:?}");
}

#[test]
fn a_cursor_takes_a_page_unless_the_budget_is_small() {
    let page = format!("[{}]", vec![r#"{"text": "a post", "langs": ["en"]}"#; 5000].join(","));
    assert!(json_agrees::<Data>(page.as_bytes(), &Mode::Tolerant.into()));
    assert!(!json_agrees::<Data>(page.as_bytes(), &ReadOptions::new().max_memory(16 << 20)));
}
