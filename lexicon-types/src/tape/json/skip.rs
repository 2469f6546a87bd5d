//! Finding where a JSON value ends, by its quotes and brackets alone.
//!
//! Nothing inside the value is checked. The cursor, the careful reader and the skimmer all use this.

use super::text::plain_run;

/// Whether a string may contain a raw control character, which JSON forbids.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Controls {
    Allowed,
    Refused,
}

/// Why the end of a value was not found.
#[derive(Debug, PartialEq)]
pub(crate) enum NoEnd {
    /// No value starts with the first byte.
    NotAValue,
    /// The input ends inside the string whose opening quote is at this offset.
    InString(usize),
    /// The input ends before the value, or before its closing bracket.
    InBrackets,
    /// A string has a control character at this offset.
    Control(usize),
}

/// The offset just after the value whose first byte is at `start`.
#[inline]
pub(crate) fn value_end(json: &[u8], start: usize, controls: Controls) -> Result<usize, NoEnd> {
    match json.get(start) {
        Some(b'"') => string_end(json, start, controls),
        Some(b'{' | b'[') => brackets_end(json, start, controls),
        Some(b'-' | b'0'..=b'9' | b't' | b'f' | b'n') => {
            let is_in_word =
                |byte: &&u8| matches!(byte, b'0'..=b'9' | b'a'..=b'z' | b'E' | b'+' | b'-' | b'.');
            Ok(start + json[start..].iter().take_while(is_in_word).count())
        }
        Some(_) => Err(NoEnd::NotAValue),
        None => Err(NoEnd::InBrackets),
    }
}

/// The offset just after the string whose opening quote is at `quote`.
#[inline(always)]
fn string_end(json: &[u8], quote: usize, controls: Controls) -> Result<usize, NoEnd> {
    let mut at = quote + 1;
    while let Some(rest) = json.get(at..) {
        at += plain_run(rest);
        match json.get(at) {
            Some(b'"') => return Ok(at + 1),
            Some(b'\\') => at += 2,
            Some(_) if controls == Controls::Refused => return Err(NoEnd::Control(at)),
            _ => at += 1,
        }
    }
    Err(NoEnd::InString(quote))
}

fn brackets_end(json: &[u8], mut at: usize, controls: Controls) -> Result<usize, NoEnd> {
    let mut depth = 0_usize;
    while let Some(byte) = json.get(at) {
        match byte {
            b'"' => {
                at = string_end(json, at, controls)?;
                continue;
            }
            b'{' | b'[' => depth += 1,
            b'}' | b']' if depth == 1 => return Ok(at + 1),
            b'}' | b']' => depth -= 1,
            _ => {}
        }
        at += 1;
    }
    Err(NoEnd::InBrackets)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_ends_at_its_own_quote_or_bracket() {
        for (json, end) in [
            (r#""a\"]" ,"#, Ok(6)),
            (r#"{"a": ["}", {}]}, 1"#, Ok(16)),
            ("-1.5E+3]", Ok(7)),
            ("null,", Ok(4)),
            ("]", Err(NoEnd::NotAValue)),
            (r#"[1, "a\"#, Err(NoEnd::InString(4))),
            ("[[]", Err(NoEnd::InBrackets)),
            ("[\"\n\"]", Err(NoEnd::Control(2))),
        ] {
            assert_eq!(value_end(json.as_bytes(), 0, Controls::Refused), end, "{json}");
        }
        assert_eq!(value_end(b"[\"\n\"]", 0, Controls::Allowed), Ok(5));
    }
}
