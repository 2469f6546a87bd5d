//! Values with no parts: candidates for each kind of schema, and which rules a candidate breaks.
//!
//! The functions that propose values need not be exact. `broken` sorts what they give into the valid
//! ones and those that break one rule, and the rest are dropped.

use arbitrary::Unstructured;
use lexicon_schema::__private::{
    accepts, float_name, graphemes_above, graphemes_below, same_float, special_float,
};
use lexicon_schema::Format;
use lexicon_schema::model::{
    BlobSchema, Bounds, FloatSchema, IntegerSchema, SchemaKind, StringSchema,
};
use lexicon_types::{Bytes, CidLink, ErrorKind};
use serde_json::{Value, json};

use super::choices::Choices;
use super::{LARGE, LARGEST_EDGE, text};
use crate::value::as_bytes;

/// The largest integer that JavaScript represents exactly.
const SAFE_INTEGER: i64 = (1 << 53) - 1;

/// A rule that a value breaks: the kind of its error, and its key in the schema.
pub type BrokenRule = (ErrorKind, &'static str);

/// Small values, and those around the lower limits. If any value is valid, one of these is.
pub fn small(kind: &SchemaKind) -> Vec<Value> {
    match kind {
        SchemaKind::Null => vec![Value::Null],
        SchemaKind::Boolean(_) => vec![json!(false), json!(true)],
        SchemaKind::Integer(schema) => integers(schema).into_iter().map(Value::from).collect(),
        SchemaKind::Float(schema) => floats(schema),
        SchemaKind::String(schema) => text::small(schema).into_iter().map(Value::from).collect(),
        SchemaKind::Bytes(schema) => {
            let shortest = schema.length.min.unwrap_or(0);
            let lengths = [shortest, shortest.saturating_sub(1), shortest.saturating_add(1)];
            lengths.into_iter().filter_map(bytes).collect()
        }
        SchemaKind::CidLink => vec![link(CidLink::of_cbor([0xa0])), link(CidLink::of_raw("a"))],
        SchemaKind::Blob(schema) => blobs(schema),
        _ => vec![json!({}), any_object()],
    }
}

/// Values around the upper limits, which can be costly to make and to check.
pub fn large(kind: &SchemaKind) -> Vec<Value> {
    match kind {
        SchemaKind::String(schema) => text::large(schema).into_iter().map(Value::from).collect(),
        SchemaKind::Bytes(schema) => match schema.length.max {
            Some(max) if max < LARGEST_EDGE => {
                [max, max + 1].into_iter().filter_map(bytes).collect()
            }
            _ => bytes(LARGE).into_iter().collect(),
        },
        _ => Vec::new(),
    }
}

/// Values that only a tour tries, since Bluesky's `@atproto/lexicon` refuses some of them.
pub fn extreme(kind: &SchemaKind) -> Vec<Value> {
    match kind {
        SchemaKind::Integer(_) => vec![json!(i64::MIN), json!(i64::MAX)],
        SchemaKind::String(schema) if schema.format == Some(Format::Datetime) => {
            let fraction = |digits| &"123456789012"[..digits];
            (1..=12)
                .map(|digits| json!(format!("2024-01-31T12:00:00.{}Z", fraction(digits))))
                .collect()
        }
        SchemaKind::String(schema) if schema.format == Some(Format::AtUri) => {
            let space = "at:space/did:web:example.com/com.example.forum/general";
            vec![json!(space), json!(format!("{space}/did:web:example.org/com.example.note/self"))]
        }
        _ => Vec::new(),
    }
}

/// A value as it might be on the network. It may break a limit.
pub fn draw(kind: &SchemaKind, choices: &mut Unstructured<'_>) -> Value {
    match kind {
        SchemaKind::Integer(IntegerSchema { enumeration: None, range, .. }) => {
            let low = range.min.unwrap_or(range.max.unwrap_or(0).min(1000).saturating_sub(1000));
            let low = if range.contains(0) { 0 } else { low };
            let span = range.max.unwrap_or(i64::MAX).abs_diff(low).min(1000);
            json!(low.saturating_add_unsigned(choices.between(0, span)))
        }
        SchemaKind::Float(schema) if schema.format.width().is_none() => {
            let low = schema.range.min.filter(|min| min.is_finite()).unwrap_or(0.0);
            float(low + choices.between(0, 100) as f64 / 4.0)
        }
        SchemaKind::String(schema) => text::draw(schema, choices).into(),
        SchemaKind::Bytes(schema) => {
            let shortest = schema.length.min.unwrap_or(0);
            let length = choices.between(shortest, shortest + 32);
            json!(Bytes((0..length).map(|_| choices.between(0, 255) as u8).collect()))
        }
        SchemaKind::CidLink => link(CidLink::of_cbor(choices.between(0, 65_535).to_be_bytes())),
        SchemaKind::Blob(schema) => {
            let mime_type = choices.pick(&mime_types(schema)).clone();
            let largest = schema.max_size.unwrap_or(u64::MAX).clamp(1, 1_000_000);
            blob(&mime_type, choices.between(1, largest))
        }
        _ => choices.pick(&small(kind)).clone(),
    }
}

pub fn is_valid(kind: &SchemaKind, value: &Value) -> bool {
    broken(kind, value).is_empty()
}

/// Each rule of the schema that `value` breaks.
pub fn broken(kind: &SchemaKind, value: &Value) -> Vec<BrokenRule> {
    let mut rules = BrokenRules(Vec::new());
    // Each arm gives `None` if the value has the wrong type.
    let has_type = match kind {
        SchemaKind::Boolean(schema) => value.as_bool().map(|value| {
            rules.require(schema.constant.is_none_or(|only| only == value), CONST);
        }),
        SchemaKind::Integer(schema) => value.as_i64().map(|value| rules.integer(schema, value)),
        SchemaKind::Float(schema) => rules.float(schema, value),
        SchemaKind::String(schema) => value.as_str().map(|text| rules.string(schema, text)),
        SchemaKind::Bytes(schema) => {
            byte_count(value).map(|length| rules.length(schema.length, length))
        }
        SchemaKind::Blob(schema) => rules.blob(schema, value),
        SchemaKind::Null => value.as_null(),
        SchemaKind::CidLink => value.get("$link").map(drop),
        _ => value.as_object().map(drop),
    };
    rules.require(has_type.is_some(), (ErrorKind::Type, "type"));
    rules.0
}

const CONST: BrokenRule = (ErrorKind::Const, "const");
const ENUM: BrokenRule = (ErrorKind::Enum, "enum");

/// The rules that have been found broken.
struct BrokenRules(Vec<BrokenRule>);

impl BrokenRules {
    fn require(&mut self, is_met: bool, rule: BrokenRule) {
        if !is_met {
            self.0.push(rule);
        }
    }

    fn length(&mut self, bounds: Bounds<u64>, length: u64) {
        self.require(bounds.min.is_none_or(|min| length >= min), (ErrorKind::Length, "minLength"));
        self.require(bounds.max.is_none_or(|max| length <= max), (ErrorKind::Length, "maxLength"));
    }

    fn range<T: PartialOrd + Copy>(&mut self, bounds: Bounds<T>, value: T) {
        self.require(bounds.min.is_none_or(|min| value >= min), (ErrorKind::Range, "minimum"));
        self.require(bounds.max.is_none_or(|max| value <= max), (ErrorKind::Range, "maximum"));
    }

    fn integer(&mut self, schema: &IntegerSchema, value: i64) {
        self.range(schema.range, value);
        self.require(schema.enumeration.as_ref().is_none_or(|all| all.contains(&value)), ENUM);
        self.require(schema.constant.is_none_or(|only| only == value), CONST);
    }

    fn float(&mut self, schema: &FloatSchema, value: &Value) -> Option<()> {
        if let Some(width) = schema.format.width() {
            self.require(byte_count(value)? == u64::from(width), (ErrorKind::Length, "format"));
            return Some(());
        }
        let value = value.as_f64().or_else(|| special_float(value.as_str()?))?;
        let is_listed = |all: &Vec<f64>| all.iter().any(|&other| same_float(other, value));
        self.range(schema.range, value);
        self.require(schema.enumeration.as_ref().is_none_or(is_listed), ENUM);
        self.require(schema.constant.is_none_or(|only| same_float(only, value)), CONST);
        Some(())
    }

    fn string(&mut self, schema: &StringSchema, text: &str) {
        let has_format = schema.format.is_none_or(|format| format.check(text).is_ok());
        let has_enough = schema.graphemes.min.is_none_or(|n| graphemes_below(text, n).is_none());
        let has_few = schema.graphemes.max.is_none_or(|n| graphemes_above(text, n).is_none());
        let is_listed = |all: &Vec<String>| all.iter().any(|other| other == text);
        self.require(has_format, (ErrorKind::Format, "format"));
        self.length(schema.length, text.len() as u64);
        self.require(has_enough, (ErrorKind::Graphemes, "minGraphemes"));
        self.require(has_few, (ErrorKind::Graphemes, "maxGraphemes"));
        self.require(schema.enumeration.as_ref().is_none_or(is_listed), ENUM);
        self.require(schema.constant.as_ref().is_none_or(|only| only == text), CONST);
    }

    fn blob(&mut self, schema: &BlobSchema, value: &Value) -> Option<()> {
        let mime_type = value["mimeType"].as_str()?;
        let is_accepted = |all: &Vec<String>| all.iter().any(|pattern| accepts(pattern, mime_type));
        self.require(
            schema.accept.as_ref().is_none_or(is_accepted),
            (ErrorKind::MimeType, "accept"),
        );
        match value["size"].as_u64() {
            Some(size) => {
                self.require(size > 0, (ErrorKind::BlobSize, "type"));
                let fits = schema.max_size.is_none_or(|max| size <= max);
                self.require(fits, (ErrorKind::BlobSize, "maxSize"));
            }
            None => self.0.push((ErrorKind::LegacyBlob, "type")),
        }
        Some(())
    }
}

fn byte_count(value: &Value) -> Option<u64> {
    Some(as_bytes(value.as_object()?)?.len() as u64)
}

/// Zero, the listed values and the limits, and then the integers next to each of them.
fn integers(schema: &IntegerSchema) -> Vec<i64> {
    let listed = || schema.constant.iter().chain(schema.enumeration.iter().flatten()).copied();
    let limits = || schema.range.min.into_iter().chain(schema.range.max);
    let mut all: Vec<_> = listed().chain([0]).chain(limits()).collect();
    for edge in listed().chain([0]).chain(limits()) {
        all.extend(edge.checked_sub(1).into_iter().chain(edge.checked_add(1)));
    }
    all.extend(schema.default);
    all.extend([-SAFE_INTEGER, SAFE_INTEGER]);
    all
}

fn floats(schema: &FloatSchema) -> Vec<Value> {
    if let Some(width) = schema.format.width().map(u64::from) {
        return [width, width - 1, width + 1].into_iter().filter_map(bytes).collect();
    }
    let mut all: Vec<f64> = schema.constant.into_iter().collect();
    all.extend(schema.enumeration.iter().flatten());
    all.extend([0.0, 1.5, -2.25, f64::INFINITY, f64::NEG_INFINITY, f64::NAN]);
    for limit in schema.range.min.into_iter().chain(schema.range.max) {
        let step = (limit.abs() / 1024.0).max(0.25);
        all.extend([limit, limit - step, limit + step]);
    }
    all.extend(schema.default);
    all.into_iter().map(float).collect()
}

fn float(value: f64) -> Value {
    // Adding zero turns `-0.0`, which DAG-CBOR lacks, into `0.0`.
    float_name(value).map_or_else(|| json!(value + 0.0), Value::from)
}

pub fn bytes(length: u64) -> Option<Value> {
    (length <= LARGEST_EDGE).then(|| json!(Bytes((0..length).map(|i| 255 - i as u8).collect())))
}

fn link(link: CidLink) -> Value {
    json!({ "$link": link.to_string() })
}

fn blob(mime_type: &str, size: u64) -> Value {
    let link = link(CidLink::of_raw(size.to_be_bytes()));
    json!({ "$type": "blob", "ref": link, "mimeType": mime_type, "size": size })
}

/// A MIME type for each pattern that the schema accepts, and then some common ones.
fn mime_types(schema: &BlobSchema) -> Vec<String> {
    const COMMON: [&str; 6] =
        ["image/png", "image/jpeg", "video/mp4", "audio/mpeg", "text/plain", "application/pdf"];
    let mut all = Vec::new();
    for pattern in schema.accept.iter().flatten() {
        let common = COMMON.into_iter().find(|common| accepts(pattern, common));
        all.extend(common.map(str::to_owned));
        all.push(pattern.replace('*', "example"));
    }
    all.extend(COMMON.map(str::to_owned));
    all.push("example/unlisted".to_owned());
    all
}

fn blobs(schema: &BlobSchema) -> Vec<Value> {
    let mime_types = mime_types(schema);
    let largest = schema.max_size.unwrap_or(1 << 40).min(i64::MAX as u64 - 1);
    let mut all: Vec<_> = mime_types.iter().map(|mime_type| blob(mime_type, 1)).collect();
    all.extend([largest, largest + 1, 0].map(|size| blob(&mime_types[0], size)));
    all.push(json!({ "cid": CidLink::of_raw("a").to_string(), "mimeType": mime_types[0] }));
    all
}

/// An object with a value of each type of the data model.
pub fn any_object() -> Value {
    json!({
        "list": [1, "a", true, null],
        "inner": { "bytes": bytes(2), "link": link(CidLink::of_cbor([0xa0])) },
        "file": blob("text/plain", 1),
    })
}
