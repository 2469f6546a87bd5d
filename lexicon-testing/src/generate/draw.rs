//! One whole valid value, from a stream of choices.

use arbitrary::Unstructured;
use lexicon_schema::model::SchemaKind;
use serde_json::{Map, Value, json};

use super::choices::Choices;
use super::smallest::{MOST_LEVELS, is_reserved};
use super::{Generator, UNKNOWN_VARIANT, formats, scalars};
use crate::plan::{Array, Object, RuleId, RuleShape, Union};

/// The budgets of one value. Once either is spent, only required parts are added.
const PARTS: u64 = 300;
const BYTES: u64 = 200_000;

/// From this depth on, only required parts are added.
const DEEP: usize = 12;

impl Generator {
    /// A valid value of `rule`, if it has any.
    pub fn draw(&self, rule: RuleId, choices: &mut Unstructured<'_>) -> Option<Value> {
        self.measure(rule)?;
        let mut draw = Draw { generator: self, choices, parts: PARTS, bytes: BYTES };
        draw.value(rule, 0)
    }
}

/// The state of drawing one value.
struct Draw<'a, 'data> {
    generator: &'a Generator,
    choices: &'a mut Unstructured<'data>,
    /// What is left of the two budgets.
    parts: u64,
    bytes: u64,
}

impl Draw<'_, '_> {
    fn value(&mut self, rule: RuleId, depth: usize) -> Option<Value> {
        let generator = self.generator;
        self.parts = self.parts.saturating_sub(1);
        match generator.plan.shape(rule) {
            RuleShape::Scalar(kind) => self.scalar(kind).or_else(|| generator.smallest(rule)),
            _ if self.parts == 0 || depth >= DEEP => generator.smallest(rule),
            RuleShape::Array(array) => self.array(array, depth),
            RuleShape::Object(object) => self.object(object, depth),
            RuleShape::Union(union) => {
                self.union(union, depth).or_else(|| generator.smallest(rule))
            }
            RuleShape::Any if self.choices.one_in(2) => Some(scalars::any_object()),
            _ => generator.smallest(rule),
        }
    }

    /// Charges the budget for `count` optional values of `rule` at `depth`. Returns `false` if they do not fit.
    fn afford(&mut self, rule: RuleId, count: u64, depth: usize) -> bool {
        let Some(smallest) = self.generator.measure(rule) else { return false };
        // Drawing may go on down to `DEEP`, and a smallest value may be nested below that.
        let fits = smallest.levels + DEEP.max(depth) <= MOST_LEVELS;
        fits && self.spend(smallest.bytes.saturating_mul(count))
    }

    fn spend(&mut self, bytes: u64) -> bool {
        let fits = bytes <= self.bytes;
        if fits {
            self.bytes -= bytes;
        }
        fits
    }

    /// Draws a scalar. `None` tells the caller to use the smallest one.
    fn scalar(&mut self, kind: &SchemaKind) -> Option<Value> {
        let mut candidates = match self.choices.between(0, 11) {
            0 => return None,
            // Most values are ordinary. Some are small edge cases, which the fallback below supplies.
            1..=8 => vec![scalars::draw(kind, self.choices)],
            9 | 10 => Vec::new(),
            _ => scalars::large(kind),
        };
        // If the schema has no limit, `large` gives only a very long value, which is of no use in a sample.
        if has_no_length_limit(kind) {
            candidates.retain(|value| size(value) < 1000);
        }
        self.first_valid(kind, candidates).or_else(|| self.first_valid(kind, scalars::small(kind)))
    }

    /// Takes candidates at random until one is valid and fits the budget.
    fn first_valid(&mut self, kind: &SchemaKind, mut candidates: Vec<Value>) -> Option<Value> {
        while !candidates.is_empty() {
            let index = self.choices.between(0, candidates.len() as u64 - 1);
            let value = candidates.remove(index as usize);
            if size(&value) <= self.bytes
                && scalars::is_valid(kind, &value)
                && is_portable(kind, &value)
            {
                self.spend(size(&value));
                return Some(value);
            }
        }
        None
    }

    fn array(&mut self, array: &Array, depth: usize) -> Option<Value> {
        let room = array.length.max.unwrap_or(u64::MAX) - array.fewest;
        let more = if array.length.max.is_some() && self.choices.one_in(10) {
            room
        } else {
            self.choices.between(0, room.min(3))
        };
        let more = if self.afford(array.items, more, depth) { more } else { 0 };
        (0..array.fewest + more).map(|_| self.value(array.items, depth + 1)).collect()
    }

    fn object(&mut self, object: &Object, depth: usize) -> Option<Value> {
        let mut map: Map<_, _> =
            object.tag.iter().map(|tag| ("$type".into(), json!(tag))).collect();
        let rarity = 2 + depth as u64 / 3;
        for field in object.fields.iter().filter(|field| !is_reserved(field)) {
            if !field.is_required && !self.choices.one_in(rarity) {
                continue;
            }
            let is_needed = field.is_required && !field.is_nullable;
            let is_null = field.is_nullable && self.choices.between(0, 2) == 0;
            if is_needed || (!is_null && self.afford(field.rule, 1, depth)) {
                map.insert(field.name.clone(), self.value(field.rule, depth + 1)?);
            } else if field.is_nullable {
                map.insert(field.name.clone(), Value::Null);
            }
        }
        Some(map.into())
    }

    fn union(&mut self, union: &Union, depth: usize) -> Option<Value> {
        if union.is_open && self.choices.one_in(8) {
            return Some(json!({ "$type": UNKNOWN_VARIANT, "count": 1 }));
        }
        if union.variants.is_empty() || self.choices.is_empty() {
            return None;
        }
        let (tag, rule) = self.choices.pick(&union.variants);
        if !self.afford(*rule, 1, depth) {
            return None;
        }
        let mut value = self.value(*rule, depth)?;
        value["$type"] = json!(tag);
        Some(value)
    }
}

/// Whether other implementations accept this valid value. Samples serve as their test data too.
fn is_portable(kind: &SchemaKind, value: &Value) -> bool {
    let SchemaKind::String(schema) = kind else { return true };
    match (schema.format, value.as_str()) {
        (Some(format), Some(text)) => formats::is_portable(format, text),
        _ => true,
    }
}

fn has_no_length_limit(kind: &SchemaKind) -> bool {
    match kind {
        SchemaKind::String(schema) => schema.length.max.or(schema.graphemes.max).is_none(),
        SchemaKind::Bytes(schema) => schema.length.max.is_none(),
        _ => false,
    }
}

/// The length of a string, or of bytes in base64.
fn size(value: &Value) -> u64 {
    value.as_str().or(value["$bytes"].as_str()).map_or(0, |text| text.len() as u64)
}
