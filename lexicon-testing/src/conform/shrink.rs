//! Making a failing input smaller.

use serde_json::Value;

use crate::generate::Generator;
use crate::path::ValuePath;

/// How many smaller inputs are tried.
const MOST_TRIES: usize = 2000;

/// The smallest input found for which `still_fails` is true. Each part in turn is replaced by smaller
/// ones, from the top down, until nothing can be made smaller.
pub fn shrink(
    generator: &Generator,
    mut input: Value,
    still_fails: impl Fn(&Value) -> bool,
) -> Value {
    let mut tries = 0;
    let mut has_shrunk = true;
    while has_shrunk {
        has_shrunk = false;
        // A stack: the next part to try is at the end.
        let mut pending = vec![ValuePath::default()];
        while let Some(path) = pending.pop() {
            let size = path.get(&input).to_string().len();
            let mut parts = smaller(path.get(&input));
            let rule = generator.plan.rule_at(&input, &path);
            if let Some(smallest) = rule.and_then(|rule| generator.smallest(rule)) {
                if smallest.to_string().len() < size {
                    parts.insert(0, smallest);
                }
            }
            tries += parts.len();
            if tries > MOST_TRIES {
                return input;
            }
            match parts.into_iter().map(|part| path.replace(&input, part)).find(&still_fails) {
                Some(better) => {
                    input = better;
                    has_shrunk = true;
                    pending.push(path);
                }
                None => pending.extend(children(&path, path.get(&input))),
            }
        }
    }
    input
}

/// Copies of `value` with something left out, the smallest first.
fn smaller(value: &Value) -> Vec<Value> {
    match value {
        Value::Object(map) => {
            map.keys().map(|key| ValuePath::default().field(key).remove(value)).collect()
        }
        Value::Array(items) => shorter(items).into_iter().map(Value::from).collect(),
        Value::String(text) => {
            let characters: Vec<_> = text.chars().collect();
            shorter(&characters).into_iter().map(|kept| String::from_iter(kept).into()).collect()
        }
        Value::Number(number) => {
            let Some(number) = number.as_i64() else { return Vec::new() };
            let steps = (0..63).map(|halvings| number / (1 << halvings));
            steps.take_while(|&step| step != 0).map(|step| (number - step).into()).collect()
        }
        _ => Vec::new(),
    }
}

/// Copies of `items` with all of them removed, then a half, a quarter and so on, from either end.
fn shorter<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    let mut all = Vec::new();
    let mut cut = items.len();
    while cut > 0 {
        all.push(items[..items.len() - cut].to_vec());
        if cut < items.len() {
            all.push(items[cut..].to_vec());
        }
        cut /= 2;
    }
    all
}

fn children(path: &ValuePath, value: &Value) -> Vec<ValuePath> {
    match value {
        Value::Object(map) => map.keys().map(|key| path.field(key)).collect(),
        Value::Array(items) => (0..items.len()).map(|index| path.item(index)).collect(),
        _ => Vec::new(),
    }
}
