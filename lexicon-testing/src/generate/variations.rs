//! The replacements for one valid part of a value: edge cases, and near misses.

use std::collections::HashSet;

use lexicon_schema::model::SchemaKind;
use lexicon_types::ErrorKind;
use serde_json::{Value, json};

use super::choices::seeded;
use super::smallest::is_reserved;
use super::{Generator, LARGE, LARGEST_EDGE, UNKNOWN_VARIANT, scalars, text};
use crate::path::ValuePath;
use crate::plan::{Array, Object, RuleId, RuleShape, Union, ValueSite};

/// A replacement for a part of a value.
pub struct Variation {
    pub part: Value,
    /// The one rule that the replacement breaks, or `None` if it is valid.
    pub fault: Option<Violation>,
}

/// A broken rule.
#[derive(Debug, Clone, PartialEq)]
pub struct Violation {
    pub kind: ErrorKind,
    /// The rule's key in the schema.
    pub rule: &'static str,
    /// Where the fault is in the whole value.
    pub path: ValuePath,
}

impl Generator {
    /// Replacements for `current`, which is the valid part at `site`.
    pub fn variations(&self, site: &ValueSite, current: &Value) -> Vec<Variation> {
        let mut list = VariationList { generator: self, site, current, all: Vec::new() };
        let shape = self.plan.shape(site.rule);
        match shape {
            RuleShape::Scalar(kind) => list.scalar(kind),
            RuleShape::Token(name) => {
                list.invalid(json!(format!("{name}a")), ErrorKind::Const, "ref")
            }
            RuleShape::Array(array) => list.array(array),
            RuleShape::Object(object) => list.object(object),
            RuleShape::Union(union) => list.union(union),
            RuleShape::Any => {
                list.valid(scalars::any_object());
                list.invalid(json!(1.5), ErrorKind::DataModel, "type");
            }
            RuleShape::Guess(_) => list.guesses(),
            RuleShape::NotLoaded(_) => {}
        }
        if !site.is_variant {
            for part in wrong_types(shape) {
                list.invalid(part, ErrorKind::Type, "type");
            }
        }
        list.all
    }

    /// Valid bytes and arrays of the sizes that keys, hashes and tuples have.
    pub fn common_sizes(&self, rule: RuleId, current: &Value) -> Vec<Value> {
        let sizes = [2, 3, 4, 8, 12, 16, 20, 24, 32, 33, 48, 64].into_iter();
        match self.plan.shape(rule) {
            RuleShape::Array(array) => {
                let item = current.get(0).cloned().or_else(|| self.smallest(array.items));
                let sizes = sizes.filter(|&size| array.length.contains(size));
                sizes.filter_map(|size| Some(vec![item.clone()?; size as usize].into())).collect()
            }
            _ => {
                let all = sizes.filter_map(scalars::bytes);
                all.filter(|value| self.allows_bytes(rule, value)).collect()
            }
        }
    }

    fn allows_bytes(&self, rule: RuleId, value: &Value) -> bool {
        matches!(self.plan.shape(rule), RuleShape::Scalar(SchemaKind::Bytes(_)))
            && self.allows_scalar(rule, value)
    }
}

/// Values of the wrong type that a careless reader might accept.
fn wrong_types(shape: &RuleShape) -> Vec<Value> {
    match shape {
        RuleShape::Scalar(SchemaKind::Boolean(_)) => vec![json!("true"), json!(1)],
        RuleShape::Scalar(SchemaKind::Integer(_)) => vec![json!("1")],
        RuleShape::Scalar(SchemaKind::String(_)) | RuleShape::Token(_) => vec![json!(1)],
        RuleShape::Scalar(SchemaKind::Float(_) | SchemaKind::Null) => vec![json!(true)],
        RuleShape::Array(_) => vec![json!({})],
        RuleShape::Any | RuleShape::NotLoaded(_) | RuleShape::Guess(_) => Vec::new(),
        _ => vec![json!("a"), json!([])],
    }
}

/// Collects the variations of the part at one site.
struct VariationList<'a> {
    generator: &'a Generator,
    site: &'a ValueSite,
    current: &'a Value,
    all: Vec<Variation>,
}

impl VariationList<'_> {
    fn valid(&mut self, part: Value) {
        self.all.push(Variation { part, fault: None });
    }

    fn invalid(&mut self, part: Value, kind: ErrorKind, rule: &'static str) {
        let path = self.site.path.clone();
        self.all.push(Variation { part, fault: Some(Violation { kind, rule, path }) });
    }

    /// A copy of the current object with a field set to `value`, or removed if that is `None`.
    fn with_field(&self, name: &str, value: Option<Value>) -> Value {
        let field = ValuePath::default().field(name);
        match value {
            Some(value) => field.replace(self.current, value),
            None => field.remove(self.current),
        }
    }

    fn invalid_field(&mut self, name: &str, value: Option<Value>, broken: scalars::BrokenRule) {
        let (kind, rule) = broken;
        let fault = Violation { kind, rule, path: self.site.path.field(name) };
        self.all.push(Variation { part: self.with_field(name, value), fault: Some(fault) });
    }

    fn scalar(&mut self, kind: &SchemaKind) {
        let mut seen = HashSet::new();
        let candidates = [scalars::small(kind), scalars::large(kind), scalars::extreme(kind)];
        for part in candidates.into_iter().flatten() {
            if !seen.insert(part.clone()) {
                continue;
            }
            match scalars::broken(kind, &part)[..] {
                [] => self.valid(part),
                [(kind, rule)] => self.invalid(part, kind, rule),
                _ => {}
            }
        }
        if matches!(kind, SchemaKind::Integer(_)) {
            self.invalid(json!(1.5), ErrorKind::DataModel, "type");
        }
    }

    /// Adds plain values of each type, and arrays of them, for a def whose schema is not known.
    fn guesses(&mut self) {
        let mut scalars = vec![json!(true), json!(false), json!({ "$bytes": "AQ" })];
        for size in [1, 0, 2, 5, 10, 100, 1000] {
            scalars.extend([json!(size), json!("a".repeat(size))]);
        }
        scalars.extend(seeded(0, text::notations).into_iter().map(Value::from));
        self.valid(json!([]));
        for scalar in scalars {
            self.valid(json!([scalar]));
            self.valid(scalar);
        }
    }

    fn array(&mut self, array: &Array) {
        let item = self.current.get(0).cloned().or_else(|| self.generator.smallest(array.items));
        let item_bytes = item.as_ref().map_or(1, |item| item.to_string().len() as u64 + 1);
        let mut lengths = vec![array.fewest, array.fewest + 1, array.fewest + 2];
        lengths.extend(array.length.min.and_then(|min| min.checked_sub(1)));
        match array.length.max {
            Some(max) if max.saturating_mul(item_bytes) < LARGEST_EDGE => {
                lengths.extend([max, max + 1]);
            }
            _ => lengths.push((LARGE / item_bytes).clamp(101, 1001)),
        }
        lengths.sort_unstable();
        lengths.dedup();
        for length in lengths {
            let is_too_large = length > array.fewest + 1 && length * item_bytes > LARGEST_EDGE;
            let part = match &item {
                _ if length == 0 => json!([]),
                Some(item) if !is_too_large => Value::Array(vec![item.clone(); length as usize]),
                _ => continue,
            };
            if array.length.min.is_some_and(|min| length < min) {
                self.invalid(part, ErrorKind::Length, "minLength");
            } else if array.length.max.is_some_and(|max| length > max) {
                self.invalid(part, ErrorKind::Length, "maxLength");
            } else if length >= array.fewest {
                self.valid(part);
            }
        }
    }

    fn object(&mut self, object: &Object) {
        for field in &object.fields {
            let name = field.name.as_str();
            if name == "$type" || is_reserved(field) {
                continue;
            }
            if field.is_required {
                self.invalid_field(name, None, (ErrorKind::Missing, "required"));
            }
            let shape = self.generator.plan.shape(field.rule);
            if field.is_nullable || matches!(shape, RuleShape::Scalar(SchemaKind::Null)) {
                self.valid(self.with_field(name, Some(Value::Null)));
            } else if !matches!(shape, RuleShape::NotLoaded(_)) {
                self.invalid_field(name, Some(Value::Null), (ErrorKind::Type, "nullable"));
            }
        }
        let mut undeclared = "undeclared".to_owned();
        while object.field(&undeclared).is_some() {
            undeclared.push('_');
        }
        self.invalid_field(&undeclared, Some(json!(1)), (ErrorKind::UnknownField, "properties"));
        if object.tag.is_some() && !self.site.is_variant {
            self.invalid_field("$type", None, (ErrorKind::TypeTag, "$type"));
            self.invalid_field(
                "$type",
                Some(json!(UNKNOWN_VARIANT)),
                (ErrorKind::TypeTag, "$type"),
            );
        }
    }

    fn union(&mut self, union: &Union) {
        self.invalid_field("$type", None, (ErrorKind::TypeTag, "$type"));
        if union.is_open {
            self.valid(json!({ "$type": UNKNOWN_VARIANT, "any": scalars::any_object() }));
        } else {
            let tag = Some(json!(UNKNOWN_VARIANT));
            self.invalid_field("$type", tag, (ErrorKind::TypeTag, "closed"));
        }
    }
}
