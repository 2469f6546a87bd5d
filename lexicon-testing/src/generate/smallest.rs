//! The smallest value of each rule, or why it has none.

use std::collections::HashSet;

use serde_json::{Map, Value, json};

use super::{Generator, UNKNOWN_VARIANT, scalars};
use crate::plan::{Field, Object, Plan, RuleId, RuleShape, Union};

/// No sample is larger or deeper than this. A reader's default limits are 16 MiB and 128 levels.
const MOST_BYTES: u64 = 4 << 20;
pub(super) const MOST_LEVELS: usize = 128;

/// What is known of a rule's smallest value.
#[derive(Clone, Default)]
pub struct Smallest {
    /// About how long its JSON is. A value is always larger than any part of it.
    pub bytes: u64,
    /// How deep its arrays and objects nest.
    pub levels: usize,
    /// The value, if it has no parts.
    scalar: Option<Value>,
}

impl Smallest {
    fn scalar(value: Value) -> Self {
        // Bytes, links and blobs are objects in JSON, and a blob has a link inside it.
        let levels = usize::from(value.is_object()) + usize::from(value.get("ref").is_some());
        Smallest { bytes: value.to_string().len() as u64, levels, scalar: Some(value) }
    }

    fn empty_container() -> Self {
        Smallest { bytes: 2, levels: 1, scalar: None }
    }

    /// Accounts for `count` children, each followed by a comma.
    fn add(&mut self, part: &Smallest, count: u64) {
        self.bytes = self.bytes.saturating_add(part.bytes.saturating_add(1).saturating_mul(count));
        self.levels = self.levels.max(part.levels + 1);
    }
}

/// Finds the size of each rule's smallest value. It starts from the scalars, and repeats until no rule
/// gets a smaller value. A rule that must always contain itself never gets one.
pub fn solve(plan: &Plan) -> Vec<Option<Smallest>> {
    let scalar = |shape: &RuleShape| match shape {
        RuleShape::Scalar(kind) => {
            scalars::small(kind).into_iter().find(|value| scalars::is_valid(kind, value))
        }
        RuleShape::Token(name) | RuleShape::Guess(name) => Some(json!(name)),
        RuleShape::Any => Some(json!({})),
        _ => None,
    };
    let mut known: Vec<_> =
        plan.rules.iter().map(|rule| scalar(&rule.shape).map(Smallest::scalar)).collect();
    let mut has_changed = true;
    while has_changed {
        has_changed = false;
        for rule in (0..known.len()).rev() {
            let Some(found) = from_parts(plan.shape(rule), &known) else { continue };
            if known[rule].as_ref().is_none_or(|old| found.bytes < old.bytes) {
                known[rule] = Some(found);
                has_changed = true;
            }
        }
    }
    known
}

/// The smallest value of a container, given what is known so far of its parts.
fn from_parts(shape: &RuleShape, known: &[Option<Smallest>]) -> Option<Smallest> {
    let mut whole = Smallest::empty_container();
    match shape {
        RuleShape::Array(array) if array.length.contains(array.fewest) => {
            if array.fewest > 0 {
                whole.add(known[array.items].as_ref()?, array.fewest);
            }
        }
        RuleShape::Object(object) => {
            for field in object.fields.iter().filter(|field| field.is_required) {
                if is_reserved(field) {
                    return None;
                }
                whole.bytes = whole.bytes.saturating_add(field.name.len() as u64 + 3);
                if !field.is_nullable {
                    whole.add(known[field.rule].as_ref()?, 1);
                }
            }
        }
        RuleShape::Union(union) => {
            if !union.is_open {
                whole = known[smallest_variant(union, known)?.1].clone()?;
            }
            // This is roughly the length of a `$type` and its key.
            whole.bytes = whole.bytes.saturating_add(40);
        }
        _ => return None,
    }
    Some(whole)
}

fn smallest_variant<'u>(
    union: &'u Union,
    known: &[Option<Smallest>],
) -> Option<&'u (String, RuleId)> {
    let sized = union.variants.iter().filter_map(|v| Some((known[v.1].as_ref()?.bytes, v)));
    sized.min_by_key(|&(bytes, _)| bytes).map(|(_, variant)| variant)
}

/// Whether the field's name is one that the data model reserves for bytes and links.
pub(super) fn is_reserved(field: &Field) -> bool {
    field.name == "$link" || field.name == "$bytes"
}

impl Generator {
    /// The size of a rule's smallest value, if it has one within a reader's default limits.
    pub(super) fn measure(&self, rule: RuleId) -> Option<&Smallest> {
        let smallest = self.smallest[rule].as_ref()?;
        (smallest.bytes <= MOST_BYTES && smallest.levels <= MOST_LEVELS).then_some(smallest)
    }

    /// The smallest valid value, if there is one.
    pub fn smallest(&self, rule: RuleId) -> Option<Value> {
        if let Some(scalar) = &self.measure(rule)?.scalar {
            return Some(scalar.clone());
        }
        match self.plan.shape(rule) {
            RuleShape::Array(array) => {
                (0..array.fewest).map(|_| self.smallest(array.items)).collect()
            }
            RuleShape::Object(object) => self.smallest_object(object),
            RuleShape::Union(union) if union.is_open => Some(json!({ "$type": UNKNOWN_VARIANT })),
            RuleShape::Union(union) => {
                let (tag, rule) = smallest_variant(union, &self.smallest)?;
                self.smallest_of_variant(tag, *rule)
            }
            _ => None,
        }
    }

    pub(super) fn smallest_of_variant(&self, tag: &str, rule: RuleId) -> Option<Value> {
        let mut value = self.smallest(rule)?;
        value["$type"] = json!(tag);
        Some(value)
    }

    fn smallest_object(&self, object: &Object) -> Option<Value> {
        let mut map: Map<_, _> =
            object.tag.iter().map(|tag| ("$type".into(), json!(tag))).collect();
        for field in object.fields.iter().filter(|field| field.is_required) {
            let value = if field.is_nullable { Value::Null } else { self.smallest(field.rule)? };
            map.insert(field.name.clone(), value);
        }
        Some(map.into())
    }

    /// Why the plan has no value, if it has none.
    pub(super) fn obstacle(&self) -> Option<String> {
        match &self.smallest[self.plan.root] {
            Some(smallest) if smallest.levels > MOST_LEVELS => {
                Some(format!("its smallest value is nested more than {MOST_LEVELS} levels deep"))
            }
            Some(smallest) if smallest.bytes > MOST_BYTES => {
                Some(format!("its smallest value has more than {} MiB", MOST_BYTES >> 20))
            }
            Some(_) => None,
            None => Some(self.explain()),
        }
    }

    /// Follows the required parts that have no value, down to the cause.
    fn explain(&self) -> String {
        let mut rule = self.plan.root;
        let mut seen = HashSet::new();
        loop {
            let location = &self.plan.rules[rule].location;
            if !seen.insert(rule) {
                return format!("{location} must hold itself, so no value of it ends");
            }
            rule = match self.plan.shape(rule) {
                RuleShape::Array(array) if array.length.contains(array.fewest) => array.items,
                RuleShape::Object(object) => {
                    let required = || object.fields.iter().filter(|field| field.is_required);
                    let blocks = |f: &&Field| !f.is_nullable && self.smallest[f.rule].is_none();
                    match required().find(blocks) {
                        Some(field) => field.rule,
                        None => {
                            return format!(
                                "{location} requires a field called `$link` or `$bytes`"
                            );
                        }
                    }
                }
                RuleShape::Union(union) => match union.variants.first() {
                    Some(&(_, variant)) => variant,
                    None => return format!("{location} is a closed union with no variant"),
                },
                RuleShape::NotLoaded(id) => return format!("it needs `{id}`, which is not loaded"),
                RuleShape::Scalar(kind) => {
                    let name = kind.name();
                    return format!("no `{name}` of up to 1 MiB meets all the rules of {location}");
                }
                _ => return format!("no `array` meets all the rules of {location}"),
            };
        }
    }
}
