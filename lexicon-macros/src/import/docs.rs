//! Turning a schema's description into a doc comment. It is plain text, so any Markdown in it is escaped.

use proc_macro2::TokenStream;
use quote::quote;

use crate::facts;

/// The docs of an item: its description, if it has one, and then `about`, which is Markdown.
pub fn docs(description: Option<&str>, about: &str) -> TokenStream {
    let mut paragraphs = description.map(paragraphs).unwrap_or_default();
    if !about.is_empty() {
        paragraphs.push(about.to_owned());
    }
    let text = facts::string(&paragraphs.join("\n\n"));
    quote!(#[doc = #text])
}

/// Any name or value, as inline code.
pub fn code(text: &str) -> String {
    let plain = |c: char| c.is_ascii_graphic() && c != '`' || c.is_alphanumeric();
    if !text.is_empty() && text.chars().all(plain) {
        return format!("`{text}`");
    }
    format!("`{}`", format!("{text:?}").replace('`', "\\x60"))
}

fn paragraphs(text: &str) -> Vec<String> {
    lexicon_schema::__private::paragraphs(text).iter().map(|paragraph| escape(paragraph)).collect()
}

/// Escapes all that Markdown gives meaning to. Inline code stays code, and a URL becomes a link.
fn escape(paragraph: &str) -> String {
    let invisible =
        |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let paragraph = paragraph.replace(invisible, " ");
    let mut out = String::new();
    let mut rest = paragraph.trim();
    while let Some(c) = rest.chars().next() {
        let mut taken = c.len_utf8();
        match c {
            '`' if inline_code(rest).is_some() && !out.ends_with('`') => {
                taken = inline_code(rest).unwrap_or(taken);
                out += &rest[..taken];
            }
            'h' if rest.starts_with("http://") || rest.starts_with("https://") => {
                let end = rest
                    .find(|c: char| c.is_whitespace() || "<>`\"\\".contains(c))
                    .unwrap_or(rest.len());
                taken = rest[..end]
                    .trim_end_matches(['.', ',', ';', ':', ')', ']', '!', '?', '\''])
                    .len();
                out += &format!("<{}>", &rest[..taken]);
            }
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '#' | '~' | '|' | '&' => {
                out.extend(['\\', c])
            }
            // At the start of a paragraph, these open a list.
            '-' | '+' | '.' | ')' if out.bytes().all(|byte| byte.is_ascii_digit()) => {
                out.extend(['\\', c])
            }
            _ => out.push(c),
        }
        rest = &rest[taken..];
    }
    out
}

/// The length of the `` `code` `` that `text` starts with.
fn inline_code(text: &str) -> Option<usize> {
    let len = text[1..].find('`').filter(|&inner| inner > 0)? + 2;
    (!text[len..].starts_with('`')).then_some(len)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_description_stays_text() {
        for (description, expected) in [
            ("Use <uuid> or [this].", r"Use \<uuid\> or \[this\]."),
            ("See https://example.com/a_b.", "See <https://example.com/a_b>."),
            ("Keep `a_b<c>`, not `this", r"Keep `a_b<c>`, not \`this"),
            ("Run:\n\n    indented\n\n```\npanic!()\n```", r"Run:|indented|\`\`\` panic!() \`\`\`"),
            ("1. one\n- two", r"1\. one - two"),
            ("a\u{202E}b\tc", "a b c"),
        ] {
            assert_eq!(super::paragraphs(description).join("|"), expected);
        }
    }
}
