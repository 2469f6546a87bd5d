//! Formatting an exported schema exactly as `serde_json::to_string_pretty` would write it.

use lexicon_schema::__private::{Json, Value};

use crate::wire::write::json;

pub(super) fn pretty(json: &Json) -> String {
    let quoted = |text| {
        let mut quoted = String::new();
        json::quote(text, &mut quoted);
        quoted
    };
    match &json.value {
        Value::String(text) => quoted(text),
        Value::Array(items) if !items.is_empty() => {
            format!("[\n{}\n]", indented(items.iter().map(pretty)))
        }
        Value::Object(members) if !members.is_empty() => {
            let entries = members
                .iter()
                .map(|member| format!("{}: {}", quoted(&member.key), pretty(&member.value)));
            format!("{{\n{}\n}}", indented(entries))
        }
        _ => json.to_string(),
    }
}

/// Joins the parts of an array or an object, and indents every line.
fn indented(parts: impl Iterator<Item = String>) -> String {
    let lines = parts.collect::<Vec<_>>().join(",\n");
    // JSON escapes a line break inside a string, so no string is changed here.
    format!("  {}", lines.replace('\n', "\n  "))
}

#[cfg(test)]
mod tests {
    use lexicon_schema::Document;

    #[test]
    fn the_text_is_serde_jsons() {
        let document: Document =
            r#"{"lexicon":1,"id":"a.b.c","description":"é\n\"\u0001","defs":{"main":
            {"type":"object","required":[],"properties":{"a":{"type":"integer","enum":[1,-2]}}},
            "b":{"type":"object","properties":{}}}}"#
                .parse()
                .unwrap();
        assert_eq!(
            super::pretty(document.json()),
            serde_json::to_string_pretty(&document).unwrap()
        );
    }
}
