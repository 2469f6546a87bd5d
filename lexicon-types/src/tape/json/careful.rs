//! The careful reader of JSON: it takes any depth, says what is wrong, and can go on past a fault.

use lexicon_schema::__private::utf8;

use super::text::{is_infinite, number, plain_run, unescape};
use crate::error::{Error, ErrorKind, Result};
use crate::options::ReadOptions;
use crate::tape::builder::Builder;
use crate::tape::{Syntax, Token};

#[cold]
pub(super) fn read<'a>(
    input: &'a [u8],
    options: &ReadOptions,
    with_spans: bool,
) -> Result<Builder<'a>> {
    let out = Builder::new(Syntax::Json, input, options, with_spans);
    let mut reader = Reader { input, at: 0, out, line: Line { counted: 0, number: 1, start: 0 } };
    loop {
        let has_opened = reader.value()?;
        if !reader.advance(has_opened)? {
            return Ok(reader.out);
        }
    }
}

struct Reader<'a> {
    input: &'a [u8],
    at: usize,
    out: Builder<'a>,
    line: Line,
}

/// The line of the latest fault. The next one counts on from there.
struct Line {
    counted: usize,
    number: usize,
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
        let (end, line) = (end.min(self.input.len()), &mut self.line);
        for at in (line.counted..end).filter(|&at| self.input[at] == b'\n') {
            (line.number, line.start) = (line.number + 1, at + 1);
        }
        line.counted = line.counted.max(end);
        let (number, column) = (line.number, end.saturating_sub(line.start));
        Error::new(kind, format!("this is not JSON: {cause} at line {number} column {column}"))
    }

    /// The error for input that cannot be read on, where `expected` should be.
    fn unexpected(&mut self, expected: &str) -> Error {
        let cause = match self.input.get(self.at) {
            Some(_) => format!("expected {expected}"),
            None => format!("expected {expected}, but the input ends"),
        };
        let error = self.fault(ErrorKind::Syntax, &cause, self.at + 1);
        self.out.place(error)
    }

    /// Reads a value that has no parts, or the start of one that has. Says whether it is the latter.
    fn value(&mut self) -> Result<bool> {
        let (first, start) = (self.peek(), self.at);
        let (token, fault) = match first {
            Some(b'[' | b'{') if self.out.is_too_deep() && !self.is_wrapper() => {
                let error = self.out.tolerate(self.out.tape.options.too_deep())?;
                self.skip()?;
                (Token::Null, Some(error))
            }
            Some(bracket @ (b'[' | b'{')) => {
                self.at += 1;
                return self.out.open(bracket == b'{', 0, start).map(|()| true);
            }
            Some(b'"') => self.string()?,
            _ => self.word()?,
        };
        let token = match fault {
            Some(error) => Token::fault(error, token),
            None => token,
        };
        self.out.value(token, start..self.at).map(|()| false)
    }

    /// Whether the object that starts here may stand one level past the limit: `{"$link": …}` is no
    /// level of the data, and what is within the limit as CBOR must be so as JSON.
    fn is_wrapper(&self) -> bool {
        let Some(rest) = self.input[self.at..].strip_prefix(b"{") else { return false };
        let rest = rest.trim_ascii_start();
        self.out.open.len() == self.out.tape.options.max_depth
            && (rest.starts_with(br#""$link""#) || rest.starts_with(br#""$bytes""#))
    }

    /// Goes on to the start of the next value, through commas, keys and closing brackets. Says
    /// whether there is one.
    fn advance(&mut self, mut has_opened: bool) -> Result<bool> {
        loop {
            let next = self.peek();
            let Some(is_map) = self.out.open.last().map(|open| open.is_map) else {
                return next.map_or(Ok(false), |_| Err(self.unexpected("nothing after the value")));
            };
            match (next, is_map) {
                (Some(b'}'), true) | (Some(b']'), false) => {
                    (self.at, has_opened) = (self.at + 1, false);
                    self.out.close(self.at);
                    continue;
                }
                _ if has_opened => {}
                (Some(b','), _) => self.at += 1,
                (_, true) => return Err(self.unexpected("`,` or `}`")),
                (_, false) => return Err(self.unexpected("`,` or `]`")),
            }
            return if is_map { self.key().map(|()| true) } else { Ok(true) };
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

    /// Steps over a string, and gives what is between its quotes.
    fn quoted(&mut self) -> Result<&'a [u8]> {
        let start = self.at + 1;
        self.at = start;
        loop {
            self.at += plain_run(self.input.get(self.at..).unwrap_or_default());
            match self.input.get(self.at) {
                Some(b'"') => break,
                Some(b'\\') => self.at += 2,
                Some(_) => return Err(self.unexpected("an escape in place of a control character")),
                None => return Err(self.unexpected("the end of the string")),
            }
        }
        self.at += 1;
        Ok(&self.input[start..self.at - 1])
    }

    /// Reads a string, with what is wrong with it.
    fn string(&mut self) -> Result<(Token<'a>, Option<Error>)> {
        let (start, bytes) = (self.at + 1, self.quoted()?);
        let whole = utf8(bytes);
        if let Some(text) = whole.filter(|_| !bytes.contains(&b'\\')) {
            return Ok((Token::Str(text), None));
        }
        let mut text = String::new();
        let fault = match unescape(&String::from_utf8_lossy(bytes), &mut text) {
            Err(end) => {
                self.at = start + end - 1;
                return Err(self.unexpected("an escape such as `\\n` or `\\u00e9`"));
            }
            _ if whole.is_none() => {
                Some(self.fault(ErrorKind::Encoding, "a string is not UTF-8", start))
            }
            Ok(lone) => lone.map(|end| {
                self.fault(ErrorKind::Syntax, "a string has half of a surrogate pair", start + end)
            }),
        };
        let fault = fault.map(|error| self.out.tolerate(error)).transpose()?;
        Ok((Token::OwnedStr(text.into()), fault))
    }

    /// Reads `true`, `false`, `null` or a number, with what is wrong with it.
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

    /// Steps over an array or an object by its brackets alone.
    fn skip(&mut self) -> Result<()> {
        let mut depth = 0_usize;
        loop {
            match self.input.get(self.at) {
                Some(b'"') => {
                    self.quoted()?;
                    continue;
                }
                Some(b'[' | b'{') => depth += 1,
                Some(b']' | b'}') => depth -= 1,
                Some(_) => {}
                None => return Err(self.unexpected("a closing bracket")),
            }
            self.at += 1;
            if depth == 0 {
                return Ok(());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
            let error = read(json.as_bytes(), &ReadOptions::new(), false).err().unwrap();
            assert_eq!(error.message().strip_prefix("this is not JSON: "), Some(cause));
            assert_eq!(error.path(), path);
        }
    }

    #[test]
    fn each_span_is_the_text_of_its_value() {
        let json = r#" {"a" : [1.50, "\n"], "b": {}} "#;
        let spans = read(json.as_bytes(), &ReadOptions::new(), true).unwrap().spans.unwrap();
        let texts: Vec<_> = spans.into_iter().map(|span| &json[span]).collect();
        assert_eq!(
            texts,
            [json.trim(), r#""a""#, r#"[1.50, "\n"]"#, "1.50", r#""\n""#, r#""b""#, "{}"]
        );
    }
}
