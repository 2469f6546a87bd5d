//! Finding a document's id without parsing it.
//!
//! One ref can mean looking through hundreds of files, inside an unoptimised macro. Skimming also
//! works on a broken file, so that its real fault is reported when a ref reaches it.

use super::scan::TextScanner;

/// The string under the top-level key `id`.
pub(crate) fn top_level_id(text: &str) -> Option<String> {
    let bytes = text.as_bytes();
    let mut i = 0;
    let mut depth = 0_isize;
    let mut previous_string = "";
    let mut after_colon = false;
    while i < bytes.len() {
        match bytes[i] {
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth -= 1,
            b':' => after_colon = true,
            b',' => after_colon = false,
            b'/' if bytes.get(i + 1) == Some(&b'/') => i += text[i..].find(['\n', '\r'])?,
            b'/' if bytes.get(i + 1) == Some(&b'*') => i += text[i + 2..].find("*/")? + 3,
            b'"' => {
                let start = i;
                i += 1;
                while i < bytes.len() && bytes[i] != b'"' {
                    i += if bytes[i] == b'\\' { 2 } else { 1 };
                }
                if depth == 1 {
                    let string = text.get(start..=i)?;
                    if after_colon && previous_string == "\"id\"" {
                        return TextScanner::new(string).string().ok();
                    }
                    previous_string = string;
                    after_colon = false;
                }
            }
            _ => {}
        }
        i += 1;
    }
    None
}
