//! A schema's text and name, and positions within it.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;

use crate::diagnostic::{Code, Diagnostic, Position};
use crate::encoding;

const MAX_BYTES: usize = 8 << 20;

/// How many characters of a long line are shown on each side of a fault.
const CONTEXT: usize = 60;

#[derive(Debug)]
pub(crate) struct Source {
    /// What messages call it.
    pub name: String,
    pub text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(name: &str, text: String) -> Self {
        Source { name: name.to_owned(), text, line_starts: OnceLock::new() }
    }

    pub fn read(name: &str, path: &Path) -> Result<Self, Diagnostic> {
        let mut bytes = Vec::with_capacity(8 << 10);
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Diagnostic::unreadable(name, &error))?;
        Source::decode(name, &bytes)
    }

    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        if bytes.len() > MAX_BYTES {
            let message = "this file is past the limit of 8 MiB for a schema";
            return Err(Diagnostic::error(Code::TooLarge, message).in_file(name));
        }
        match encoding::decode(bytes) {
            Ok(text) => Ok(Source::new(name, text.into_owned())),
            Err(error) => {
                let fault = Diagnostic::error(Code::Encoding, error.to_string());
                let end = error.before.len();
                Err(fault.at(&Source::new(name, error.before), end))
            }
        }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let starts = self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let breaks = self.text.match_indices(['\n', '\r']).map(|(i, _)| i + 1);
            let whole = breaks.filter(|&i| bytes.get(i - 1..=i) != Some(b"\r\n"));
            std::iter::once(0).chain(whole).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        let before = &self.text[starts[line - 1]..offset];
        let column = before.chars().count() + 1;

        // Control and direction characters would garble a terminal, or trip a compiler's lint.
        let visible = |c: char| match c {
            '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => '\u{FFFD}',
            c if c.is_control() => ' ',
            c => c,
        };
        let before = before.trim_start();
        let mut excerpt = match before.char_indices().rev().nth(CONTEXT) {
            Some((cut, _)) => format!("…{}", &before[cut..]),
            None => before.to_owned(),
        };
        let caret = excerpt.chars().count();
        let mut after = self.text[offset..].chars().take_while(|c| !matches!(c, '\n' | '\r'));
        excerpt.extend(after.by_ref().take(CONTEXT));
        if excerpt.chars().count() == caret + CONTEXT && after.next().is_some() {
            excerpt.push('…');
        }
        Position { offset, line, column, excerpt: excerpt.chars().map(visible).collect(), caret }
    }
}
