//! From the bytes of a JSON file, as editors save it, to text.

use std::borrow::Cow;
use std::fmt;

use crate::utf8::utf8;

/// Bytes that are not text in a Unicode encoding.
#[derive(Debug)]
pub struct EncodingError {
    /// The text up to the fault.
    pub before: String,
    cause: String,
}

impl fmt::Display for EncodingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)
    }
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
///
/// # Errors
/// A legacy code page cannot be told from its bytes, so it is refused, not guessed.
#[inline]
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, EncodingError> {
    // JSON starts with an ASCII character, so zero bytes give a wide encoding away.
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => wide(bytes, 4, false),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => wide(bytes, 4, true),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => wide(bytes, 2, false),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => wide(bytes, 2, true),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => {
            utf8(rest).map(Cow::Borrowed).ok_or_else(|| not_utf8(rest))
        }
    }
}

#[cold]
fn not_utf8(bytes: &[u8]) -> EncodingError {
    let before = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let cause = format!(
        "the encoding is not UTF-8: byte 0x{:02X} suggests a legacy code page such as \
         Windows-1252; save the text as UTF-8",
        bytes[before.len()]
    );
    EncodingError { before: before.to_owned(), cause }
}

#[cold]
fn wide(bytes: &[u8], width: usize, big_endian: bool) -> Result<Cow<'_, str>, EncodingError> {
    let shift = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
    let units = bytes.chunks_exact(width).map(|unit| {
        if big_endian { unit.iter().fold(0, shift) } else { unit.iter().rev().fold(0, shift) }
    });
    let chars: Box<dyn Iterator<Item = Option<char>>> = match width {
        2 => Box::new(char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok)),
        _ => Box::new(units.map(char::from_u32)),
    };
    let cut_short = (bytes.len() % width != 0).then_some(None);
    let mut text = String::new();
    for c in chars.chain(cut_short).skip_while(|&c| c == Some('\u{FEFF}')) {
        let Some(c) = c else {
            let cause = format!("the encoding is broken UTF-{}; save the text as UTF-8", width * 8);
            return Err(EncodingError { before: text, cause });
        };
        text.push(c);
    }
    Ok(Cow::Owned(text))
}
