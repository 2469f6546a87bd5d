//! Comparing what was read with what is written back.

use std::net::IpAddr;

use lexicon_schema::Format;
use lexicon_schema::model::SchemaKind;
use lexicon_types::Datetime;
use serde_json::{Map, Value};

use super::Conformance;
use crate::path::ValuePath;
use crate::plan::{Plan, RuleShape};

/// A part that is not written back as it was read.
pub struct Change {
    pub path: ValuePath,
    pub before: Option<Value>,
    pub after: Option<Value>,
}

/// Compares one input with the values that a type writes for it.
pub struct RoundTrip<'a> {
    pub options: &'a Conformance<'a>,
    pub plan: &'a Plan,
    pub input: &'a Value,
}

impl RoundTrip<'_> {
    /// The first change from the input to `output` that is not allowed.
    pub fn first_change(&self, output: &Value) -> Option<Change> {
        self.compare(&ValuePath::default(), Some(self.input), Some(output))
    }

    fn compare(
        &self,
        path: &ValuePath,
        before: Option<&Value>,
        after: Option<&Value>,
    ) -> Option<Change> {
        let allowed = &self.options.allowed_changes;
        if before == after || allowed.iter().any(|pattern| path.is_within(pattern)) {
            return None;
        }
        let is_harmless = match (before, after) {
            (Some(Value::Object(before)), Some(Value::Object(after))) => {
                return self.objects(path, before, after);
            }
            (Some(Value::Array(before)), Some(Value::Array(after))) => {
                if before.len() == after.len() {
                    let change = self.items(path, before, after)?;
                    let is_reordered =
                        !self.options.is_exact && self.is_same_set(path, before, after);
                    return if is_reordered { None } else { Some(change) };
                }
                after.len() < before.len() && self.is_same_set(path, before, after)
            }
            (Some(Value::String(before)), Some(Value::String(after))) => {
                self.is_respelled(path, before, after)
            }
            (Some(dropped), None) => self.is_undeclared(path) || self.is_default(path, dropped),
            (None, Some(added)) => self.is_default(path, added),
            _ => false,
        };
        if is_harmless && !self.options.is_exact {
            return None;
        }
        Some(Change { path: path.clone(), before: before.cloned(), after: after.cloned() })
    }

    fn objects(
        &self,
        path: &ValuePath,
        before: &Map<String, Value>,
        after: &Map<String, Value>,
    ) -> Option<Change> {
        let mut keys = before.keys().chain(after.keys().filter(|key| !before.contains_key(*key)));
        keys.find_map(|key| self.compare(&path.field(key), before.get(key), after.get(key)))
    }

    fn items(&self, path: &ValuePath, before: &[Value], after: &[Value]) -> Option<Change> {
        let mut pairs = before.iter().zip(after).enumerate();
        pairs.find_map(|(index, (old, new))| self.compare(&path.item(index), Some(old), Some(new)))
    }

    /// Whether the arrays have the same items, ignoring order, repeats and allowed changes.
    fn is_same_set(&self, path: &ValuePath, before: &[Value], after: &[Value]) -> bool {
        let is_same = |index: usize, new: &Value| {
            self.compare(&path.item(index), Some(&before[index]), Some(new)).is_none()
        };
        let is_kept =
            |index| after.contains(&before[index]) || after.iter().any(|new| is_same(index, new));
        let is_old =
            |new| before.contains(new) || (0..before.len()).any(|index| is_same(index, new));
        (0..before.len()).all(is_kept) && after.iter().all(is_old)
    }

    /// Whether `path` is a field that its object's schema does not declare, other than `$type`.
    fn is_undeclared(&self, path: &ValuePath) -> bool {
        let parent =
            path.split_last().and_then(|(parent, _)| self.plan.object_at(self.input, &parent));
        parent.is_some()
            && self.plan.rule_at(self.input, path).is_none()
            && !path.pointer().ends_with("/$type")
    }

    fn scalar_at(&self, path: &ValuePath) -> Option<&SchemaKind> {
        match self.plan.shape(self.plan.rule_at(self.input, path)?) {
            RuleShape::Scalar(kind) => Some(kind),
            _ => None,
        }
    }

    fn is_default(&self, path: &ValuePath, value: &Value) -> bool {
        match self.scalar_at(path) {
            Some(SchemaKind::Boolean(schema)) => schema.default.is_some_and(|it| *value == it),
            Some(SchemaKind::Integer(schema)) => schema.default.is_some_and(|it| *value == it),
            Some(SchemaKind::String(schema)) => match (&schema.default, value.as_str()) {
                (Some(default), Some(text)) => {
                    default == text || self.is_respelled(path, default, text)
                }
                _ => false,
            },
            _ => false,
        }
    }

    /// Whether `after` is another spelling of `before`, given the format at `path`.
    fn is_respelled(&self, path: &ValuePath, before: &str, after: &str) -> bool {
        let format = match self.scalar_at(path) {
            Some(SchemaKind::String(schema)) => schema.format,
            _ => None,
        };
        let ignores_case = match format {
            Some(Format::Handle | Format::Language) => true,
            Some(Format::AtIdentifier) => !before.starts_with("did:"),
            _ => false,
        };
        (ignores_case && before.eq_ignore_ascii_case(after)) || means_the_same(before, after)
    }
}

/// Whether two strings are spellings of one number, instant, address, UUID or URI.
fn means_the_same(before: &str, after: &str) -> bool {
    fn both<T: PartialEq>(texts: [&str; 2], parse: impl Fn(&str) -> Option<T>) -> Option<bool> {
        Some(parse(texts[0])? == parse(texts[1])?)
    }
    // The first notation in which both strings parse decides. Integers come before floats, which would
    // round two large ones to the same value.
    let texts = [before, after];
    both(texts, |text| text.parse::<i128>().ok())
        .or_else(|| both(texts, uuid))
        .or_else(|| both(texts, |text| text.parse::<f64>().ok()))
        .or_else(|| both(texts, |text| Some(text.parse::<Datetime>().ok()?.to_chrono())))
        .or_else(|| both(texts, |text| text.parse::<IpAddr>().ok()))
        .or_else(|| both(texts, uri))
        .unwrap_or(false)
}

fn uuid(text: &str) -> Option<u128> {
    let digits = text.replace('-', "");
    if digits.len() == 32 { u128::from_str_radix(&digits, 16).ok() } else { None }
}

/// A URI with its scheme and host in lower case, its escapes decoded, and no `/` for an empty path.
fn uri(text: &str) -> Option<Vec<u8>> {
    Format::Uri.check(text).ok()?;
    let start = text.find("://").map_or(0, |scheme| scheme + 3);
    let end = match start {
        0 => text.find(':')?,
        _ => text[start..].find(['/', '?', '#']).map_or(text.len(), |host| start + host),
    };
    let (head, path) = text.split_at(end);
    let mut bytes = head.to_ascii_lowercase().into_bytes();
    let mut pieces = path.strip_prefix('/').unwrap_or(path).split('%');
    bytes.push(b'/');
    bytes.extend(pieces.next()?.bytes());
    for piece in pieces {
        match piece.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    Some(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_value_are_told_from_other_values() {
        for (before, after) in [
            ("007", "7"),
            ("+7", "7"),
            ("1.50", "1.5"),
            ("2024-01-01T01:00:00+01:00", "2024-01-01T00:00:00.000Z"),
            ("0:0:0:0:0:0:0:1", "::1"),
            ("0000000000000000000000000000000A", "00000000-0000-0000-0000-00000000000a"),
            ("https://Example.com", "https://example.com/"),
            ("https://example.com/é", "https://example.com/%C3%A9"),
        ] {
            assert!(means_the_same(before, after), "{before} {after}");
        }
        for (before, after) in [
            ("9007199254740993", "9007199254740992"),
            (" a", "a"),
            ("Ab", "ab"),
            ("2024-01-01T00:00:00.5Z", "2024-01-01T00:00:00Z"),
            ("https://example.com/A", "https://example.com/a"),
            ("https://example.com/#top", "https://example.com/"),
        ] {
            assert!(!means_the_same(before, after), "{before} {after}");
        }
    }
}
