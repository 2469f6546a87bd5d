//! A schema as its exported file has it: as `serde_json::to_string_pretty` would write it.

use lexicon_schema::__private::{Json, Value};

use crate::wire::write::json;

pub(super) fn pretty(json: &Json) -> String {
    let quoted = |text| {
        let mut quoted = String::new();
        json::quote(text, &mut quoted);
        quoted
    };
    let (parts, [open, close]): (Vec<_>, _) = match &json.value {
        Value::String(text) => return quoted(text),
        Value::Array(items) if !items.is_empty() => {
            (items.iter().map(pretty).collect(), ['[', ']'])
        }
        Value::Object(members) if !members.is_empty() => {
            let entries =
                members.iter().map(|m| format!("{}: {}", quoted(&m.key), pretty(&m.value)));
            (entries.collect(), ['{', '}'])
        }
        _ => return json.to_string(),
    };
    // A line break in a string is an escape, so each one here is between values.
    format!("{open}\n  {}\n{close}", parts.join(",\n").replace('\n', "\n  "))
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
