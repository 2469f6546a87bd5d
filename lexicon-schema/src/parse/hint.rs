//! Advice for mistakes that come from other schema languages, which spelling alone cannot find.

use crate::json::{Json, Value};

/// Advice for an unknown `type`.
pub(super) fn for_type(name: &str) -> Option<String> {
    let hint = match name {
        "int" | "int32" | "int64" | "long" => "did you mean `integer`?",
        "bool" => "did you mean `boolean`?",
        "str" | "text" => "did you mean `string`?",
        "list" => "did you mean `array`?",
        "any" | "map" => "did you mean `unknown`, which holds any object?",
        "number" | "float" | "double" => {
            "atproto data has no floats: use `integer`, or a `string` for a decimal"
        }
        "image" | "video" | "audio" => {
            return Some(format!("write `\"type\": \"blob\", \"accept\": [\"{name}/*\"]`"));
        }
        _ => {
            let format = crate::Format::from_name(name).filter(|format| format.is_standard())?;
            return Some(format!("write `\"type\": \"string\", \"format\": \"{format}\"`"));
        }
    };
    Some(hint.to_owned())
}

/// Advice for an unknown key in an object whose valid keys are `known`.
pub(super) fn for_key(key: &str, known: &[&str]) -> Option<String> {
    let meant: &[&str] = match key {
        "required" | "nullable" if !known.contains(&"properties") => {
            return Some(format!("list the property's name in its object's `\"{key}\": […]`"));
        }
        "input" if known.contains(&"output") => {
            return Some("a query has no body; make it a `procedure`".to_owned());
        }
        "maxItems" | "maxSize" | "maximum" | "max" | "maxLength" => {
            &["maxLength", "maximum", "maxSize"]
        }
        "minItems" | "minimum" | "min" | "minLength" => &["minLength", "minimum"],
        "params" => &["parameters"],
        "oneOf" | "anyOf" => &["refs"],
        _ => return None,
    };
    let meant = meant.iter().find(|key| known.contains(key))?;
    Some(format!("did you mean `{meant}`?"))
}

/// Advice when `missing` is absent and the unknown key `present` is there.
pub(super) fn for_missing(missing: &str, present: &str) -> Option<String> {
    let hint = match (missing, present) {
        ("type", "$ref") => "`$ref` is JSON Schema: write `\"type\": \"ref\", \"ref\": \"#name\"`",
        ("type", "oneOf" | "anyOf") => "write `\"type\": \"union\", \"refs\": […]`",
        ("type", "ref") => "add `\"type\": \"ref\"`",
        ("type", "refs") => "add `\"type\": \"union\"`",
        ("type", "properties") => "add `\"type\": \"object\"`",
        ("type", "items") => "add `\"type\": \"array\"`",
        _ => return None,
    };
    Some(hint.to_owned())
}

/// Advice for a string or a list where a schema should be.
pub(super) fn for_shorthand(json: &Json) -> Option<String> {
    match &json.value {
        Value::String(name) if super::schema::is_known(name) => {
            Some(format!("write `{{ \"type\": {json} }}`"))
        }
        Value::String(_) => Some(format!("write `{{ \"type\": \"ref\", \"ref\": {json} }}`")),
        Value::Array(items) if items.first().and_then(Json::as_str).is_some() => {
            Some(format!("write `{{ \"type\": \"union\", \"refs\": {json} }}`"))
        }
        _ => None,
    }
}
