//! The dialects other than version 1: two early drafts, and Flexicon.
//!
//! Each is rewritten as a JSON tree that keeps its positions, so that one parser serves them all and
//! faults point into the original text. The drafts become version 1, and Flexi becomes Flex.

pub(crate) mod flexicon;
mod json_schema;
mod shorthand;

use std::collections::HashSet;

use crate::diagnostic::{Code, Diagnostic};
use crate::json::{Json, Value};
use crate::source::SourceText;

/// The warning that version 1 cannot express `what`. `outcome` says what is written in its place.
pub(crate) fn loss(what: &str, outcome: &str) -> Diagnostic {
    Diagnostic::warning(Code::NoEquivalent, format!("version 1 has no {what}; {outcome}"))
}

/// If `json` has the shape of a draft, rewrites it to version 1 and returns a warning for each part
/// that had no equivalent. Returns `None` for any other document.
pub(crate) fn upgrade(
    json: &mut Json,
    source: &SourceText,
    faults: &mut Vec<Diagnostic>,
) -> Option<Vec<Diagnostic>> {
    let mut losses = DraftLosses { source, found: Vec::new() };
    let name = if json_schema::is_used_by(json) {
        json_schema::rewrite(json, &mut losses);
        "JSON Schema"
    } else if shorthand::is_used_by(json) {
        "shorthand"
    } else {
        return None;
    };
    shorthand::rewrite(json, &mut losses);
    let message = format!("this file is in the {name} draft of Lexicon, from before version 1");
    let help = "upgrade it with `cargo lexicon convert --to lexicon PATH --out DIR`".to_owned();
    faults.push(Diagnostic::warning(Code::Draft, message).with_help(help).at(source, json.offset));
    Some(losses.found)
}

/// Collects the warnings for the parts of a draft that version 1 cannot express.
struct DraftLosses<'a> {
    source: &'a SourceText,
    found: Vec<Diagnostic>,
}

impl DraftLosses<'_> {
    fn add(&mut self, at: &Json, what: &str, outcome: &str) {
        self.found.push(loss(what, outcome).at(self.source, at.offset));
    }

    /// Takes out the keys that version 1 has no place for.
    fn drop_keys(&mut self, json: &mut Json, keys: &[&str]) {
        for (key, value) in keys.iter().filter_map(|key| Some((key, json.remove(key)?))) {
            self.add(&value, &format!("`{key}` here"), "it is left out");
        }
    }
}

/// Takes `stem` as a def's name, or else the first of `stem2`, `stem3` and so on that is free.
pub(crate) fn claim_name(stem: &str, taken: &mut HashSet<String>) -> String {
    let mut names = std::iter::once(stem.to_owned()).chain((2..).map(|n| format!("{stem}{n}")));
    names.find(|name| taken.insert(name.clone())).unwrap_or_default()
}

fn type_of(json: &Json) -> Option<&str> {
    json.get("type")?.as_str()
}

/// The schema `{"type": name}`, at the same offset as `at`.
fn typed(name: &str, at: &Json) -> Json {
    let mut json = Json { offset: at.offset, ..Json::object() };
    json.set("type", Json { offset: at.offset, ..name.into() });
    json
}

/// The values of an object, with their keys.
fn values_mut(json: Option<&mut Json>) -> impl Iterator<Item = (&str, &mut Json)> {
    let members = match json.map(|json| &mut json.value) {
        Some(Value::Object(members)) => &mut members[..],
        _ => &mut [],
    };
    members.iter_mut().map(|member| (member.key.as_str(), &mut member.value))
}
