//! Composing a compile error in a `const fn`, where `format!` cannot run.

use crate::constant::each;
use crate::limit::Literal;

const CAPACITY: usize = 1024;

/// The text of an error; empty if a check has passed.
pub struct Message {
    bytes: [u8; CAPACITY],
    len: usize,
}

impl Message {
    /// No error.
    #[expect(clippy::new_without_default, reason = "only constants make one")]
    pub const fn new() -> Self {
        Message { bytes: [0; CAPACITY], len: 0 }
    }

    /// A message made of these parts.
    pub(crate) const fn of(parts: &[&str]) -> Self {
        let mut message = Message::new();
        message.say(parts);
        message
    }

    /// Whether there is an error.
    pub const fn is_some(&self) -> bool {
        self.len > 0
    }

    /// The text. What did not fit is left off.
    pub const fn as_str(&self) -> &str {
        let bytes = self.bytes.split_at(self.len).0;
        let whole = match std::str::from_utf8(bytes) {
            Ok(text) => return text,
            Err(error) => bytes.split_at(error.valid_up_to()).0,
        };
        if let Ok(text) = std::str::from_utf8(whole) { text } else { "" }
    }

    const fn byte(&mut self, byte: u8) {
        if self.len < CAPACITY {
            self.bytes[self.len] = byte;
            self.len += 1;
        }
    }

    pub(crate) const fn say(&mut self, parts: &[&str]) -> &mut Self {
        each!(part in parts => each!(byte in part.as_bytes() => self.byte(*byte)));
        self
    }

    /// A schema's key as the attribute that sets it: `maxLength` as `max_length`.
    pub(crate) const fn attribute(&mut self, key: &str) -> &mut Self {
        each!(byte in key.as_bytes() => {
            if byte.is_ascii_uppercase() || *byte == b':' {
                self.byte(b'_');
            }
            if *byte != b':' {
                self.byte(byte.to_ascii_lowercase());
            }
        });
        self
    }

    pub(crate) const fn int(&mut self, value: i64) -> &mut Self {
        if value < 0 {
            self.byte(b'-');
        }
        let digits = value.unsigned_abs();
        let mut place = if digits == 0 { 1 } else { 10_u64.pow(digits.ilog10()) };
        while place > 0 {
            self.byte(b'0' + (digits / place % 10) as u8);
            place /= 10;
        }
        self
    }

    pub(crate) const fn literal(&mut self, value: Literal) -> &mut Self {
        match (value, value.len()) {
            (Literal::Bool(value), _) => self.say(&[if value { "true" } else { "false" }]),
            (Literal::Int(value), _) => self.int(value),
            (Literal::Str(text), _) => self.say(&["\"", text, "\""]),
            (Literal::Map(facts), _) => {
                let mut separator = "";
                self.say(&["{"]);
                each!((key, value) in facts => {
                    self.say(&[separator, "\"", key, "\": "]).literal(*value);
                    separator = ", ";
                });
                self.say(&["}"])
            }
            (_, len) => {
                let mut index = 0;
                self.say(&["["]);
                while matches!(len, Some(len) if index < len) {
                    self.say(&[if index == 0 { "" } else { ", " }]).literal(value.item(index));
                    index += 1;
                }
                self.say(&["]"])
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_written_as_rust_writes_them() {
        let mut message = Message::new();
        message.attribute("title:lang").say(&[" "]).attribute("maxSize").say(&[" "]).int(i64::MIN);
        message.literal(Literal::List(&[Literal::Int(0), Literal::Strs(&["a", "b"])]));
        assert_eq!(message.as_str(), r#"title_lang max_size -9223372036854775808[0, ["a", "b"]]"#);
    }

    #[test]
    fn a_long_message_is_cut_between_characters() {
        let message = Message::of(&["a", &"é".repeat(CAPACITY)]);
        assert_eq!(message.as_str().len(), CAPACITY - 1);
    }
}
