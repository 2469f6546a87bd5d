//! `validate`.

use std::fs::File;

use lexicon_types::{Codec, Data};
use serde_json::json;

use crate::sandbox::{Run, Sandbox};

const GOOD: &str = r#"{"$type":"a.b.note","text":"é]\"}"}"#;
const LONG: &str = r#"{"$type":"a.b.note","text":"too long"}"#;

fn validate(name: &str, contents: impl AsRef<[u8]>, flags: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write(name, contents);
    sandbox.run(&format!("validate --lexicons lexicons {name} {flags}"))
}

/// Each finding as `line:code`, then the number of records.
fn outline(name: &str, contents: impl AsRef<[u8]>) -> String {
    let lines = validate(name, contents, "--format json").lines();
    let parts = lines.iter().map(|line| match line["code"].as_str() {
        Some(code) => format!("{}:{code} ", line["line"]),
        None => format!("of {}", line["count"]),
    });
    parts.collect()
}

#[test]
fn a_bad_record_is_reported_with_its_line_and_path() {
    validate("a.jsonl", format!("{GOOD}\n\n{LONG}\n{GOOD}\n"), "")
        .says(1, "error[length]: a.jsonl:3: /text: expected at most 5")
        .says(1, "validated 3 records: 1 error\n");
}

#[test]
fn every_layout_is_read_on_past_a_bad_record() {
    let indented = GOOD.replace(',', ",\n  ");
    let table = [
        (GOOD.to_owned(), "of 1"),
        (format!("{GOOD}\r\n{LONG}\r\n"), "2:length of 2"),
        (format!("{GOOD}\r{LONG}\r"), "2:length of 2"),
        (format!("{GOOD}\n{{\"text\":\n{LONG}"), "2:syntax 3:length of 3"),
        (format!("{{\"text\":\"cut\n{LONG}"), "1:syntax 2:length of 2"),
        (format!("{indented}\n{indented}\n{LONG}"), "5:length of 3"),
        (format!("// note\n{indented}"), "1:syntax of 2"),
        (format!("{indented}\n{{\n  \"text\" 1\n}}"), "4:syntax of 2"),
        (format!("[\n{indented},\n{LONG}\n]\n"), "4:length of 2"),
        (format!("[{GOOD}"), "1:syntax of 2"),
        (format!("[{GOOD},]"), "1:syntax of 2"),
        (format!("[,{GOOD}]"), "1:syntax of 2"),
        (format!("[{GOOD}]\n{GOOD}"), "2:syntax of 2"),
        (r#"{"$type":"x.y.z"}"#.to_owned(), "1:unknown-schema of 1"),
        ("[]".to_owned(), "null:empty of 0"),
        (String::new(), "null:empty of 0"),
    ];
    for (text, expected) in table {
        assert_eq!(outline("a.json", &text), expected, "{text}");
    }
    assert_eq!(outline("a.jsonl", format!("[\n{GOOD},\n{LONG}\n]")), "3:length of 2");
}

#[test]
fn unicode_encodings_agree_and_a_code_page_is_named() {
    let text = format!("\u{FEFF}{GOOD}\r\n{LONG}\r\n");
    let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    let utf32 = text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for bytes in [text.clone().into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), utf32] {
        assert_eq!(outline("a.jsonl", bytes), "2:length of 2");
    }
    validate("a.json", b"{\n\"text\":\"\xE9\"}", "").says(1, "a.json:2: the encoding is not UTF-8");
}

#[test]
fn an_oversized_record_does_not_hide_the_next() {
    let text = format!("{{\"text\":\"{}\"}}\n{LONG}", "a".repeat(16 << 20));
    assert_eq!(outline("a.jsonl", text), "1:too-large 2:length of 2");
}

#[test]
fn cbor_is_known_by_its_first_byte() {
    let [good, long] = [GOOD, LONG].map(|json| Data::from_json(json).unwrap().to_cbor().unwrap());
    validate("block", &good, "").says(0, "validated 1 record: no errors");
    validate("blocks", [&good[..], &long, &good].concat(), "")
        .says(1, &format!("starts at byte {}", good.len()))
        .says(1, "validated 3 records: 1 error");
    validate("cut", &good[..good.len() - 1], "").says(1, "ends inside a value");
    validate("huge", b"\xA1\x7B\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF", "").says(1, "not DAG-CBOR");
    validate("a.gz", b"\x1F\x8B\x08", "").says(1, "compressed");
}

#[test]
fn standard_input_is_read_when_no_file_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("a", LONG);
    let input = File::open(sandbox.path().join("a")).unwrap();
    Run::of(sandbox.command("validate --lexicons lexicons").stdin(input))
        .says(1, "<stdin>:1: /text");
}

#[test]
fn strict_refuses_unknown_fields() {
    let extra = r#"{"$type":"a.b.note","more":1}"#;
    validate("a.json", extra, "").says(0, "no errors");
    validate("a.json", extra, "--strict").says(1, "error[unknown-field]: a.json:1: /more");
}

#[test]
fn as_names_any_def_for_data() {
    let sandbox = Sandbox::new();
    let list = json!({ "type": "array", "items": { "type": "integer" } });
    sandbox.schema("lexicons", "a.b.defs", json!({ "list": list }));
    sandbox.write("a.json", "[1, true]");
    let run = |id| sandbox.run(&format!("validate --lexicons lexicons --as {id} a.json"));
    run("a.b.defs#list").says(1, "a.json:1: /1: ");
    run("a.b.defs#lsit").says(2, "did you mean `a.b.defs#list`?");
}

#[test]
fn a_missing_file_does_not_stop_the_others() {
    let run = validate("a.json", GOOD, "gone.json a.json");
    assert!(run.says(2, "cannot read `gone.json`").stdout.contains("validated 2 records"));
}
