//! Composing a compile error in a `const fn`, where `format!` cannot run.

use crate::constant::each;
use crate::limit::Literal;

/// The most bytes that a message can have. A `const fn` cannot allocate.
const CAPACITY: usize = 1024;

/// The text of an error; empty if a check has passed.
pub struct ErrorText {
    bytes: [u8; CAPACITY],
    len: usize,
}

impl ErrorText {
    /// Empty text, which means that there is no error.
    #[expect(clippy::new_without_default, reason = "only constants make one")]
    pub const fn new() -> Self {
        ErrorText { bytes: [0; CAPACITY], len: 0 }
    }

    /// A message made of these parts.
    pub(crate) const fn of(parts: &[&str]) -> Self {
        let mut message = ErrorText::new();
        message.push(parts);
        message
    }

    /// Whether there is an error.
    pub const fn is_some(&self) -> bool {
        self.len > 0
    }

    /// The text, cut between two characters if it did not fit.
    pub const fn as_str(&self) -> &str {
        let bytes = self.bytes.split_at(self.len).0;
        let whole_characters = match std::str::from_utf8(bytes) {
            Ok(text) => return text,
            Err(error) => bytes.split_at(error.valid_up_to()).0,
        };
        match std::str::from_utf8(whole_characters) {
            Ok(text) => text,
            Err(_) => "",
        }
    }

    const fn push_byte(&mut self, byte: u8) {
        if self.len < CAPACITY {
            self.bytes[self.len] = byte;
            self.len += 1;
        }
    }

    /// Appends each of `parts`.
    pub(crate) const fn push(&mut self, parts: &[&str]) -> &mut Self {
        each!(part in parts => {
            each!(byte in part.as_bytes() => self.push_byte(*byte));
        });
        self
    }

    /// Appends the name of the attribute that sets a schema's key: `max_length` for `maxLength`.
    pub(crate) const fn push_attribute(&mut self, key: &str) -> &mut Self {
        each!(byte in key.as_bytes() => {
            if byte.is_ascii_uppercase() || *byte == b':' {
                self.push_byte(b'_');
            }
            if *byte != b':' {
                self.push_byte(byte.to_ascii_lowercase());
            }
        });
        self
    }

    /// Appends an integer in decimal.
    pub(crate) const fn push_int(&mut self, value: i64) -> &mut Self {
        if value < 0 {
            self.push_byte(b'-');
        }
        let digits = value.unsigned_abs();
        let mut place = if digits == 0 { 1 } else { 10_u64.pow(digits.ilog10()) };
        while place > 0 {
            self.push_byte(b'0' + (digits / place % 10) as u8);
            place /= 10;
        }
        self
    }

    /// Appends a value as Rust or JSON would write it.
    pub(crate) const fn push_literal(&mut self, value: Literal) -> &mut Self {
        match value {
            Literal::Bool(true) => self.push(&["true"]),
            Literal::Bool(false) => self.push(&["false"]),
            Literal::Int(value) => self.push_int(value),
            Literal::Str(text) => self.push(&["\"", text, "\""]),
            Literal::Map(entries) => {
                let mut separator = "";
                self.push(&["{"]);
                each!((key, value) in entries => {
                    self.push(&[separator, "\"", key, "\": "]).push_literal(*value);
                    separator = ", ";
                });
                self.push(&["}"])
            }
            list => self.push_list(list),
        }
    }

    /// Appends an attribute in backquotes, such as `` `max_length = 5` ``.
    pub(crate) const fn push_setting(&mut self, key: &str, value: Literal) -> &mut Self {
        self.push(&["`"]).push_attribute(key).push(&[" = "]).push_literal(value).push(&["`"])
    }

    const fn push_list(&mut self, list: Literal) -> &mut Self {
        self.push(&["["]);
        if let Some(len) = list.len() {
            let mut index = 0;
            while index < len {
                if index > 0 {
                    self.push(&[", "]);
                }
                self.push_literal(list.item(index));
                index += 1;
            }
        }
        self.push(&["]"])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_written_as_rust_writes_them() {
        let mut message = ErrorText::new();
        message
            .push_attribute("title:lang")
            .push(&[" "])
            .push_attribute("maxSize")
            .push(&[" "])
            .push_int(i64::MIN);
        message.push_literal(Literal::List(&[Literal::Int(0), Literal::Strs(&["a", "b"])]));
        assert_eq!(message.as_str(), r#"title_lang max_size -9223372036854775808[0, ["a", "b"]]"#);
    }

    #[test]
    fn a_long_message_is_cut_between_characters() {
        let message = ErrorText::of(&["a", &"é".repeat(CAPACITY)]);
        assert_eq!(message.as_str().len(), CAPACITY - 1);
    }
}
