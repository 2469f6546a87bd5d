//! From text to a JSON tree.

use std::collections::HashMap;

use super::locate::SMALL;
use super::scan::{Broken, TextScanner};
use super::{Json, Member, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::SourceText;

const MAX_DEPTH: usize = 128;

/// Parses a source. Comments and trailing commas are read, with a warning. An empty file is `null`.
pub(crate) fn read(source: &SourceText, faults: &mut Vec<Diagnostic>) -> Option<Json> {
    let mut reader =
        TreeReader { source, scanner: TextScanner::new(&source.text), repeats: Vec::new() };
    let json = reader.file();
    if let Some((extension, offset)) = reader.scanner.extension {
        let message = format!("JSON has no {extension}; other tools will refuse this file");
        let help = "remove comments and trailing commas before you publish it".to_owned();
        let fault = Diagnostic::warning(Code::JsonExtension, message).with_help(help);
        faults.push(fault.at(source, offset));
    }
    match &json {
        Ok(_) => faults.append(&mut reader.repeats),
        Err(FatalFault(fault, offset)) => faults.push(fault.clone().at(source, *offset)),
    }
    json.ok()
}

/// A fault that ends the parsing of a file, and its offset.
struct FatalFault(Diagnostic, usize);

impl From<Broken> for FatalFault {
    fn from(Broken(cause, offset): Broken) -> Self {
        FatalFault(Diagnostic::error(Code::Json, format!("this is not JSON: {cause}")), offset)
    }
}

struct TreeReader<'a> {
    source: &'a SourceText,
    scanner: TextScanner<'a>,
    /// A fault for each key that comes twice.
    repeats: Vec<Diagnostic>,
}

impl TreeReader<'_> {
    fn file(&mut self) -> Result<Json, FatalFault> {
        if self.scanner.peek()?.is_none() {
            return Ok(Value::Null.into());
        }
        let json = self.value(0)?;
        match self.scanner.peek()? {
            None => Ok(json),
            Some(_) => Err(self.broken("there is more after the first value")),
        }
    }

    fn broken(&self, cause: &'static str) -> FatalFault {
        Broken(cause, self.scanner.at).into()
    }

    fn value(&mut self, depth: usize) -> Result<Json, FatalFault> {
        let first = self.scanner.peek()?;
        let offset = self.scanner.at;
        if depth > MAX_DEPTH {
            let message = format!("this file is nested past the limit of {MAX_DEPTH} levels");
            return Err(FatalFault(Diagnostic::error(Code::TooLarge, message), offset));
        }
        let value = match first {
            Some(b'"') => Value::String(self.scanner.string()?),
            Some(b'{') => Value::Object(self.members(depth)?),
            Some(b'[') => {
                let mut items = Vec::new();
                self.list(b']', &mut |this| this.value(depth + 1).map(|item| items.push(item)))?;
                Value::Array(items)
            }
            Some(b'-' | b'0'..=b'9') => number(self.scanner.number()?, offset)?,
            _ if self.scanner.eat("true") => Value::Bool(true),
            _ if self.scanner.eat("false") => Value::Bool(false),
            _ if self.scanner.eat("null") => Value::Null,
            Some(b'\'') => return Err(self.broken("a string takes double quotes")),
            _ => return Err(self.broken("expected a value")),
        };
        Ok(Json { value, offset })
    }

    /// Reads an array or an object, from its opening bracket to `close`. `item` reads each item.
    fn list(
        &mut self,
        close: u8,
        item: &mut dyn FnMut(&mut Self) -> Result<(), FatalFault>,
    ) -> Result<(), FatalFault> {
        let open = self.scanner.at;
        // The offset of the comma after the latest item, if it has one.
        let mut comma = None;
        self.scanner.at += 1;
        while self.scanner.peek()?.is_some_and(|byte| byte != close) {
            item(self)?;
            let end = self.scanner.at;
            comma = match self.scanner.peek()? {
                Some(b',') => Some(self.scanner.at),
                Some(byte @ (b']' | b'}')) if byte != close => {
                    return Err(self.broken("this bracket does not match the one that is open"));
                }
                Some(b']' | b'}') | None => None,
                Some(_) => return Err(Broken("expected comma", end).into()),
            };
            if comma.is_some() {
                self.scanner.at += 1;
            }
        }
        if self.scanner.peek()?.is_none() {
            return Err(Broken("this bracket is not closed", open).into());
        }
        if let Some(offset) = comma {
            self.scanner.extension.get_or_insert(("trailing commas", offset));
        }
        self.scanner.at += 1;
        Ok(())
    }

    fn members(&mut self, depth: usize) -> Result<Vec<Member>, FatalFault> {
        let mut members = Vec::new();
        self.list(b'}', &mut |this| this.member(depth).map(|member| members.push(member)))?;
        Ok(self.without_repeats(members))
    }

    fn member(&mut self, depth: usize) -> Result<Member, FatalFault> {
        if self.scanner.peek()? != Some(b'"') {
            return Err(self.broken("expected a key in double quotes"));
        }
        let offset = self.scanner.at;
        let key = self.scanner.string()?;
        if self.scanner.peek()? != Some(b':') {
            return Err(self.broken("expected colon"));
        }
        self.scanner.at += 1;
        Ok(Member { key, offset, value: self.value(depth + 1)? })
    }

    /// Keeps the first member with each key, and records a fault for each later one.
    fn without_repeats(&mut self, written: Vec<Member>) -> Vec<Member> {
        let mut members: Vec<Member> = Vec::with_capacity(written.len());
        let mut index = (written.len() > SMALL).then(HashMap::new);
        for member in written {
            let Member { key, offset, value } = &member;
            let first = match &mut index {
                // For a new key this gives the index that the member is about to get.
                Some(index) => Some(*index.entry(key.clone()).or_insert(members.len())),
                None => members.iter().position(|member| member.key == *key),
            };
            let Some(first) = first.and_then(|i| members.get(i)) else {
                members.push(member);
                continue;
            };
            let fault = if first.value == *value {
                Diagnostic::warning(Code::Duplicate, format!("`{key}` comes twice"))
            } else {
                let message = format!("`{key}` comes twice, with different values");
                Diagnostic::error(Code::Duplicate, message)
            };
            let line = self.source.position(first.offset).line;
            let help = format!("remove this one or the one on line {line}");
            self.repeats.push(fault.with_help(help).at(self.source, *offset));
        }
        members
    }
}

fn number(text: &str, offset: usize) -> Result<Value, FatalFault> {
    if let Ok(integer) = text.parse() {
        return Ok(Value::Integer(integer));
    }
    match text.parse::<f64>() {
        Ok(float) if float.is_finite() => Ok(Value::Float(float)),
        _ => Err(FatalFault(Diagnostic::error(Code::Json, "this number is out of range"), offset)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_text(text: &str) -> (Option<Json>, Vec<Diagnostic>) {
        let mut faults = Vec::new();
        (read(&SourceText::new("test", text.to_owned()), &mut faults), faults)
    }

    #[test]
    fn each_fault_has_its_cause_and_place() {
        for (text, offset, cause) in [
            (r#"{"a": 1 "b": 2}"#, 7, "expected comma"),
            (r#"{"a" 1}"#, 5, "expected colon"),
            ("{a: 1}", 1, "expected a key in double quotes"),
            ("['a']", 1, "a string takes double quotes"),
            ("[1,,2]", 3, "expected a value"),
            (r#"{"a": [1}"#, 8, "this bracket does not match the one that is open"),
            (r#"{"a": [1,"#, 6, "this bracket is not closed"),
            (r#"["a]"#, 1, "this string is not closed"),
            ("[] /* a", 3, "this comment is not closed"),
            ("[] []", 3, "there is more after the first value"),
            ("[010]", 1, "a number is decimal, with no leading zero and no unit"),
            ("[1.]", 3, "expected a digit"),
            (r#"["\d"]"#, 2, r"unknown escape; write `\\` for a backslash"),
            (r#"["\u+123"]"#, 2, r"`\u` takes four hex digits"),
            (r#"["\ud83d\u0041"]"#, 2, "this escape is half of a character"),
        ] {
            let (json, faults) = read_text(text);
            assert!(json.is_none(), "{text}");
            assert_eq!(faults[0].message(), format!("this is not JSON: {cause}"), "{text}");
            assert_eq!(faults[0].offset(), Some(offset), "{text}");
        }
    }

    #[test]
    fn comments_and_trailing_commas_are_read_with_one_warning() {
        let (json, faults) = read_text("// a\r[1,\u{a0}/*/ b */ \"c\td\",]");
        assert_eq!(json, read_text(r#"[1, "c\td"]"#).0);
        assert_eq!(faults.iter().map(Diagnostic::code).collect::<Vec<_>>(), [Code::JsonExtension]);
    }

    #[test]
    fn plain_json_is_read_as_serde_json_reads_it() {
        const SEED: &str =
            r#"{"a": [0, -12, 1.5e+3, true, false, null, {}], "é\n": "\ud83d\ude00\/"}"#;
        let mut rng = fastrand::Rng::with_seed(1);
        let mut read = 0;
        let alphabet: Vec<char> = SEED.chars().collect();
        for _ in 0..20_000 {
            let mut text = alphabet.clone();
            for _ in 0..rng.usize(1..3) {
                let at = rng.usize(..text.len());
                let removed = at..at + rng.usize(..2);
                let letter = rng.choice(alphabet.clone());
                let added = if rng.bool() { letter } else { None };
                text.splice(removed, added);
            }
            let text: String = text.into_iter().collect();
            let (ours, faults) = read_text(&text);
            let theirs = serde_json::from_str::<serde_json::Value>(&text).ok();
            if faults.iter().all(|fault| fault.code() == Code::Json) {
                let ours = ours.map(|json| serde_json::from_str(&json.to_string()).unwrap());
                // serde_json takes `-0` for a float.
                assert!(ours == theirs || text.contains("-0") && theirs.is_some(), "{text}");
                read += usize::from(ours.is_some());
            }
        }
        assert!(read > 2000, "{read}");
    }
}
