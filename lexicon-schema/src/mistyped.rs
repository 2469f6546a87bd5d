//! Values of the wrong JSON type. Those whose meaning is clear are read, with a warning.

use crate::diagnostic::{Code, Diagnostic, Level};
use crate::json::{Json, Value};

/// The integer that `json` means, even if it is written as `1.0` or `"1"`.
pub(crate) fn integer(json: &Json) -> Option<i64> {
    let whole =
        |value: f64| (value.fract() == 0.0 && value.abs() < 2_f64.powi(53)).then_some(value as i64);
    match &json.value {
        Value::Integer(value) => Some(*value),
        Value::Float(value) => whole(*value),
        Value::String(text) => text.strip_suffix(".0").unwrap_or(text).parse().ok(),
        _ => None,
    }
}

/// The warning for an integer that is not written as one.
pub(crate) fn misspelt_integer(key: &str, json: &Json) -> Option<Diagnostic> {
    if matches!(json.value, Value::Integer(_)) {
        return None;
    }
    let value = integer(json)?;
    let fault = mistyped(Level::Warning, key, "an integer", json);
    Some(match json.value {
        // In JSON, `1.0` and `1` are the same number, so this is only advice.
        Value::Float(_) => fault.with_help(format!("write `{value}`")).advisory(),
        _ => fault.with_help(format!("write `{value}`, without the quotes")),
    })
}

/// The warning for one string or number where a list of them is meant.
pub(crate) fn lone_item(key: &str, json: &Json) -> Option<Diagnostic> {
    let item = match (key, &json.value) {
        ("permissions", _) => return None,
        ("errors", Value::String(_)) => format!(r#"{{ "name": {json} }}"#),
        ("enum", Value::Integer(_) | Value::Float(_)) | (_, Value::String(_)) => json.to_string(),
        _ => return None,
    };
    Some(mistyped(Level::Warning, key, "an array", json).with_help(format!("write `[{item}]`")))
}

/// The fault for a key whose value, `found`, is not of the `expected` JSON type.
pub(crate) fn mistyped(level: Level, key: &str, expected: &str, found: &Json) -> Diagnostic {
    let message = format!("expected {expected} for `{key}`, found {}", found.describe());
    let help = match found.as_str() {
        Some(text @ ("true" | "false")) if expected == "a boolean" => {
            Some(format!("write `{text}`, without the quotes"))
        }
        _ => None,
    };
    let is_quoted_default = key == "default" && level == Level::Warning && found.as_str().is_some();
    let code = if is_quoted_default { Code::BadDefault } else { Code::BadValue };
    Diagnostic::new(level, code, message).with_help(help)
}
