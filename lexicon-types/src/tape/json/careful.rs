//! The careful reader of JSON: it takes any depth, says what is wrong, and can go on past a fault.

use lexicon_schema::__private::{ReservedKey, utf8};

use super::skip::{Controls, NoEnd, value_end};
use super::text::{Unescaped, is_infinite, number, reserved_first_key, unescape};
use crate::error::{Error, ErrorKind, Result};
use crate::tape::Token;
use crate::tape::builder::{Builder, Container};

/// Reads the input of `out` onto its tape.
#[cold]
pub(super) fn read(out: Builder<'_>) -> Result<Builder<'_>> {
    let line = Line { counted: 0, number: 1, start: 0 };
    let mut reader = Reader { input: out.input, at: 0, out, line };
    loop {
        let last = reader.value()?;
        if !reader.advance(last)? {
            return Ok(reader.out);
        }
    }
}

/// What the reader has just read.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    OpeningBracket,
    WholeValue,
}

struct Reader<'a> {
    input: &'a [u8],
    at: usize,
    out: Builder<'a>,
    line: Line,
}

/// The line of the latest error. It is stored so that many errors do not each count lines from the start.
struct Line {
    /// The offset up to which line breaks have been counted.
    counted: usize,
    number: usize,
    /// The offset at which the line starts.
    start: usize,
}

impl<'a> Reader<'a> {
    /// Steps over white space, and gives the byte after it.
    fn peek(&mut self) -> Option<u8> {
        while let Some(b' ' | b'\n' | b'\r' | b'\t') = self.input.get(self.at) {
            self.at += 1;
        }
        self.input.get(self.at).copied()
    }

    /// An error about the byte before `end`.
    fn fault(&mut self, kind: ErrorKind, cause: &str, end: usize) -> Error {
        let end = end.min(self.input.len());
        let line = &mut self.line;
        for at in (line.counted..end).filter(|&at| self.input[at] == b'\n') {
            line.number += 1;
            line.start = at + 1;
        }
        line.counted = line.counted.max(end);
        let number = line.number;
        let column = end.saturating_sub(line.start);
        Error::new(kind, format!("this is not JSON: {cause} at line {number} column {column}"))
    }

    /// The error for a byte that is not what was `expected`. No mode reads on after it.
    fn unexpected(&mut self, expected: &str) -> Error {
        let cause = match self.input.get(self.at) {
            Some(_) => format!("expected {expected}"),
            None => format!("expected {expected}, but the input ends"),
        };
        let error = self.fault(ErrorKind::Syntax, &cause, self.at + 1);
        self.out.with_path(error)
    }

    /// Reads a value that has no parts, or the opening bracket of an array or a map.
    fn value(&mut self) -> Result<Last> {
        let first = self.peek();
        let start = self.at;
        let (token, fault) = match first {
            Some(b'[' | b'{') if self.out.is_too_deep() && !self.is_wrapper() => {
                let error = self.out.tolerate(self.out.tape.options.too_deep())?;
                self.skip()?;
                (Token::Null, Some(error))
            }
            Some(bracket @ (b'[' | b'{')) => {
                self.at += 1;
                let container = if bracket == b'{' { Container::Map } else { Container::Array };
                self.out.open(container, 0, start)?;
                return Ok(Last::OpeningBracket);
            }
            Some(b'"') => self.string()?,
            _ => self.word()?,
        };
        let token = match fault {
            Some(error) => Token::fault(error, token),
            None => token,
        };
        self.out.value(token, start..self.at)?;
        Ok(Last::WholeValue)
    }

    /// Whether the object that starts here may stand one level past the limit. `{"$link": …}` is not
    /// a level in CBOR, and the same data must be readable in both.
    fn is_wrapper(&self) -> bool {
        self.out.open.len() == self.out.tape.options.max_depth
            && reserved_first_key(&self.input[self.at..]).is_some_and(ReservedKey::is_wrapper)
    }

    /// Reads commas, keys and closing brackets up to the next value. Returns whether there is one.
    fn advance(&mut self, mut last: Last) -> Result<bool> {
        loop {
            let next = self.peek();
            let Some(container) = self.out.open.last().map(|open| open.container) else {
                return match next {
                    Some(_) => Err(self.unexpected("nothing after the value")),
                    None => Ok(false),
                };
            };
            match (next, container) {
                (Some(b'}'), Container::Map) | (Some(b']'), Container::Array) => {
                    self.at += 1;
                    self.out.close(self.at);
                    last = Last::WholeValue;
                    continue;
                }
                _ if last == Last::OpeningBracket => {}
                (Some(b','), _) => self.at += 1,
                (_, Container::Map) => return Err(self.unexpected("`,` or `}`")),
                (_, Container::Array) => return Err(self.unexpected("`,` or `]`")),
            }
            if container == Container::Map {
                self.key()?;
            }
            return Ok(true);
        }
    }

    fn key(&mut self) -> Result<()> {
        if self.peek() != Some(b'"') {
            return Err(self.unexpected("a key in double quotes"));
        }
        let start = self.at;
        let (token, fault) = self.string()?;
        self.out.key(token, start..self.at, fault)?;
        if self.peek() != Some(b':') {
            return Err(self.unexpected("`:`"));
        }
        self.at += 1;
        Ok(())
    }

    /// Steps over a string, an array or an object.
    fn skip(&mut self) -> Result<()> {
        let (at, expected) = match value_end(self.input, self.at, Controls::Refused) {
            Ok(end) => {
                self.at = end;
                return Ok(());
            }
            Err(NoEnd::NotAValue) => (self.at, "a value"),
            Err(NoEnd::Control(at)) => (at, "an escape in place of a control character"),
            Err(NoEnd::InString(_)) => (self.input.len(), "the end of the string"),
            Err(NoEnd::InBrackets) => (self.input.len(), "a closing bracket"),
        };
        self.at = at;
        Err(self.unexpected(expected))
    }

    /// Reads a string. In tolerant mode, its fault is returned beside the token.
    fn string(&mut self) -> Result<(Token<'a>, Option<Error>)> {
        let start = self.at + 1;
        self.skip()?;
        let bytes = &self.input[start..self.at - 1];
        let is_utf8 = match utf8(bytes) {
            Some(text) if !bytes.contains(&b'\\') => return Ok((Token::Str(text), None)),
            text => text.is_some(),
        };
        let mut text = String::new();
        let fault = match unescape(&String::from_utf8_lossy(bytes), &mut text) {
            Unescaped::BadEscape { end } => {
                self.at = start + end - 1;
                return Err(self.unexpected("an escape such as `\\n` or `\\u00e9`"));
            }
            _ if !is_utf8 => Some(self.fault(ErrorKind::Encoding, "a string is not UTF-8", start)),
            Unescaped::LoneSurrogate { end } => {
                let cause = "a string has half of a surrogate pair";
                Some(self.fault(ErrorKind::Syntax, cause, start + end))
            }
            Unescaped::Clean => None,
        };
        let fault = fault.map(|error| self.out.tolerate(error)).transpose()?;
        Ok((Token::OwnedStr(text.into()), fault))
    }

    /// Reads `true`, `false`, `null` or a number. In tolerant mode, its fault is returned beside the token.
    fn word(&mut self) -> Result<(Token<'a>, Option<Error>)> {
        let (token, len) = match &self.input[self.at..] {
            [b't', b'r', b'u', b'e', ..] => (Token::Bool(true), 4),
            [b'f', b'a', b'l', b's', b'e', ..] => (Token::Bool(false), 5),
            [b'n', b'u', b'l', b'l', ..] => (Token::Null, 4),
            text @ [b'-' | b'0'..=b'9', ..] => {
                number(text).ok_or_else(|| self.unexpected("a number such as `12` or `-0.5`"))?
            }
            _ => return Err(self.unexpected("a value")),
        };
        self.at += len;
        if !is_infinite(&token) {
            return Ok((token, None));
        }
        let error = self.fault(ErrorKind::Syntax, "a number is out of range", self.at);
        Ok((Token::Null, Some(self.out.tolerate(error)?)))
    }
}

#[cfg(test)]
mod tests {
    use crate::options::ReadOptions;
    use crate::tape::json::{read_carefully, with_spans};

    #[test]
    fn an_error_says_what_was_expected_and_where() {
        for (json, path, cause) in [
            ("", "", "expected a value, but the input ends at line 1 column 0"),
            ("[1,\n 2,]", "/2", "expected a value at line 2 column 4"),
            (r#"{"a":1 "b":2}"#, "", "expected `,` or `}` at line 1 column 8"),
            (r#"{"a":{b:1}}"#, "/a", "expected a key in double quotes at line 1 column 7"),
            (r#"{"a":01}"#, "/a", "expected a number such as `12` or `-0.5` at line 1 column 6"),
            (r#"["\q"]"#, "/0", "expected an escape such as `\\n` or `\\u00e9` at line 1 column 4"),
            (r#"["\ud83d"]"#, "/0", "a string has half of a surrogate pair at line 1 column 8"),
            ("[1e999]", "/0", "a number is out of range at line 1 column 6"),
            ("1 2", "", "expected nothing after the value at line 1 column 3"),
        ] {
            let error = read_carefully(json.as_bytes(), &ReadOptions::new()).err().unwrap();
            assert_eq!(error.message().strip_prefix("this is not JSON: "), Some(cause));
            assert_eq!(error.path(), path);
        }
    }

    #[test]
    fn each_span_is_the_text_of_its_value() {
        let json = r#" {"a" : [1.50, "\n"], "b": {}} "#;
        let (_, spans) = with_spans(json.as_bytes(), &ReadOptions::new()).unwrap();
        let texts: Vec<_> = spans.into_iter().map(|span| &json[span]).collect();
        assert_eq!(
            texts,
            [json.trim(), r#""a""#, r#"[1.50, "\n"]"#, "1.50", r#""\n""#, r#""b""#, "{}"]
        );
    }
}
