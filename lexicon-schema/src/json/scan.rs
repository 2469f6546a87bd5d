//! The tokens of a schema's text.
//!
//! Schemas are edited by hand, so this takes two things that JSON does not and that have only one
//! meaning: any white space between tokens, and a bare tab or line break in a string.

use super::Escape;

/// Why text is not JSON, and where.
pub(super) struct Broken(pub &'static str, pub usize);

pub(super) struct TextScanner<'a> {
    text: &'a str,
    /// The offset of the next byte.
    pub at: usize,
    /// The first use of something that JSON lacks, a comment or a trailing comma: its name for the
    /// warning, and its offset.
    pub extension: Option<(&'static str, usize)>,
}

impl<'a> TextScanner<'a> {
    pub fn new(text: &'a str) -> Self {
        TextScanner { text, at: 0, extension: None }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// Skips white space and comments, and returns the byte after them without consuming it.
    pub fn peek(&mut self) -> Result<Option<u8>, Broken> {
        // A plain loop over bytes, since the macros run this unoptimised.
        let bytes = self.text.as_bytes();
        while self.at < bytes.len() {
            match bytes[self.at] {
                b' ' | b'\t'..=b'\r' => self.at += 1,
                b'/' => self.comment()?,
                0x80.. if self.rest().starts_with(char::is_whitespace) => {
                    self.at = bytes.len() - self.rest().trim_start().len();
                }
                byte => return Ok(Some(byte)),
            }
        }
        Ok(None)
    }

    fn comment(&mut self) -> Result<(), Broken> {
        let rest = self.rest();
        let len = if rest.starts_with("//") {
            rest.find(['\n', '\r']).unwrap_or(rest.len())
        } else if let Some(block) = rest.strip_prefix("/*") {
            block.find("*/").ok_or(Broken("this comment is not closed", self.at))? + "/**/".len()
        } else {
            return Err(Broken("unexpected `/`", self.at));
        };
        self.extension.get_or_insert(("comments", self.at));
        self.at += len;
        Ok(())
    }

    /// Consumes `word` if it comes next, and returns whether it did.
    pub fn eat(&mut self, word: &str) -> bool {
        let is_next = self.rest().starts_with(word);
        if is_next {
            self.at += word.len();
        }
        is_next
    }

    /// Reads a string. The scanner must be at its opening quote.
    pub fn string(&mut self) -> Result<String, Broken> {
        let bytes = self.text.as_bytes();
        let quote = self.at;
        let mut string = String::new();
        self.at += 1;
        loop {
            let start = self.at;
            while self.at < bytes.len() && bytes[self.at] != b'"' && bytes[self.at] != b'\\' {
                self.at += 1;
            }
            string.push_str(&self.text[start..self.at]);
            match self.byte() {
                None => return Err(Broken("this string is not closed", quote)),
                Some(b'\\') => string.push(self.escape()?),
                Some(_) => {
                    self.at += 1;
                    return Ok(string);
                }
            }
        }
    }

    fn escape(&mut self) -> Result<char, Broken> {
        let cause = match Escape::decode(self.rest().as_bytes()) {
            Escape::Char(character, len) => {
                self.at += len;
                return Ok(character);
            }
            Escape::LoneSurrogate => "this escape is half of a character",
            Escape::BadDigits => "`\\u` takes four hex digits",
            Escape::Unknown => "unknown escape; write `\\\\` for a backslash",
        };
        Err(Broken(cause, self.at))
    }

    /// Consumes a number, and returns its text.
    pub fn number(&mut self) -> Result<&'a str, Broken> {
        let start = self.at;
        self.eat("-");
        if !self.eat("0") {
            self.digits()?;
        }
        if self.eat(".") {
            self.digits()?;
        }
        if self.eat("e") || self.eat("E") {
            let _sign = self.eat("+") || self.eat("-");
            self.digits()?;
        }
        if self.byte().is_some_and(|byte| byte.is_ascii_alphanumeric()) {
            return Err(Broken("a number is decimal, with no leading zero and no unit", start));
        }
        Ok(&self.text[start..self.at])
    }

    fn digits(&mut self) -> Result<(), Broken> {
        let count = self.rest().bytes().take_while(u8::is_ascii_digit).count();
        self.at += count;
        if count == 0 { Err(Broken("expected a digit", self.at)) } else { Ok(()) }
    }
}
