//! A schema's text and name, and positions within it.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;

use crate::diagnostic::{Code, Diagnostic, SourcePosition};
use crate::encoding;

const MAX_BYTES: usize = 8 << 20;

/// How many characters of a long line are shown on each side of a fault.
const CONTEXT: usize = 60;

/// The decoded text of one schema file.
#[derive(Debug)]
pub(crate) struct SourceText {
    /// The name that messages give the file.
    pub name: String,
    pub text: String,
    index: OnceLock<LineIndex>,
}

/// Finds the line and column of an offset without scanning the line, which may be the whole file.
#[derive(Debug)]
struct LineIndex {
    /// Where each line starts, and where its indentation ends.
    lines: Vec<(usize, usize)>,
    /// The number of characters before each block of `BLOCK` bytes.
    chars: Vec<usize>,
}

const BLOCK: usize = 256;

/// Counts the bytes that start a UTF-8 character. A block may begin or end inside a character.
fn count_chars(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl LineIndex {
    fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let is_indent = |c: char| c.is_whitespace() && !matches!(c, '\n' | '\r');
        let line_at = |start: usize| {
            let unindented = text[start..].trim_start_matches(is_indent);
            (start, text.len() - unindented.len())
        };
        let mut lines = vec![line_at(0)];
        for (at, _) in text.match_indices(['\n', '\r']) {
            // CR LF is one line break, which is counted at the LF.
            if !bytes[at..].starts_with(b"\r\n") {
                lines.push(line_at(at + 1));
            }
        }

        let mut chars = vec![0];
        let mut total = 0;
        for block in bytes.chunks(BLOCK) {
            total += count_chars(block);
            chars.push(total);
        }
        LineIndex { lines, chars }
    }

    fn chars_before(&self, text: &str, offset: usize) -> usize {
        self.chars[offset / BLOCK] + count_chars(&text.as_bytes()[offset / BLOCK * BLOCK..offset])
    }
}

impl SourceText {
    pub fn new(name: &str, text: String) -> Self {
        SourceText { name: name.to_owned(), text, index: OnceLock::new() }
    }

    pub fn read(name: &str, path: &Path) -> Result<Self, Diagnostic> {
        let mut bytes = Vec::with_capacity(8 << 10);
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Diagnostic::unreadable(name, &error))?;
        SourceText::decode(name, &bytes)
    }

    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        if bytes.len() > MAX_BYTES {
            let message = "this file is past the limit of 8 MiB for a schema";
            return Err(Diagnostic::error(Code::TooLarge, message).in_file(name));
        }
        match encoding::decode(bytes) {
            Ok(text) => Ok(SourceText::new(name, text.into_owned())),
            Err(error) => {
                let fault = Diagnostic::error(Code::Encoding, error.to_string());
                let end = error.before.len();
                Err(fault.at(&SourceText::new(name, error.before), end))
            }
        }
    }

    /// The position of the character at `offset`, or of the end if `offset` is past it.
    pub fn position(&self, offset: usize) -> SourcePosition {
        let offset = (0..=offset.min(self.text.len()))
            .rfind(|&at| self.text.is_char_boundary(at))
            .unwrap_or(0);
        let index = self.index.get_or_init(|| LineIndex::new(&self.text));
        let line = index.lines.partition_point(|&(start, _)| start <= offset);
        let (start, indented) = index.lines[line - 1];
        let column =
            index.chars_before(&self.text, offset) - index.chars_before(&self.text, start) + 1;

        // Control and direction characters would garble a terminal, or trip a compiler's lint.
        let visible = |c: char| match c {
            '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => '\u{FFFD}',
            c if c.is_control() => ' ',
            c => c,
        };
        let before = &self.text[indented.min(offset)..offset];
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
        SourcePosition {
            offset,
            line,
            column,
            excerpt: excerpt.chars().map(visible).collect(),
            caret,
        }
    }
}

impl Diagnostic {
    /// Attaches the file and the position of `offset` in it.
    pub(crate) fn at(self, source: &SourceText, offset: usize) -> Self {
        self.with_position(source.position(offset)).in_file(&source.name)
    }
}
