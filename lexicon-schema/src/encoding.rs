//! Decoding the bytes of a JSON file to text, from UTF-8, UTF-16 or UTF-32.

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

/// The Unicode encoding of some JSON.
#[derive(Clone, Copy)]
pub struct Encoding {
    /// The number of bytes in a code unit: 1 for UTF-8, 2 for UTF-16, and 4 for UTF-32.
    pub width: usize,
    /// Whether the most significant byte of a code unit comes first.
    pub is_big_endian: bool,
    /// The length of the byte-order mark in bytes, or 0 if there is none.
    pub mark_len: usize,
}

impl Encoding {
    /// Detects the encoding from the first four bytes.
    #[inline]
    pub fn detect(start: &[u8]) -> Encoding {
        let little_endian = |width, mark_len| Encoding { width, is_big_endian: false, mark_len };
        let big_endian = |width, mark_len| Encoding { width, is_big_endian: true, mark_len };
        match start {
            [0xFF, 0xFE, 0, 0, ..] => little_endian(4, 4),
            [0, 0, 0xFE, 0xFF, ..] => big_endian(4, 4),
            [0xFF, 0xFE, ..] => little_endian(2, 2),
            [0xFE, 0xFF, ..] => big_endian(2, 2),
            [0xEF, 0xBB, 0xBF, ..] => big_endian(1, 3),
            // JSON starts with an ASCII character, so the zero bytes beside that character show
            // whether the encoding is UTF-16 or UTF-32, and in which byte order.
            [1..=0x7F, 0, 0, 0, ..] => little_endian(4, 0),
            [0, 0, 0, 1..=0x7F, ..] => big_endian(4, 0),
            [1..=0x7F, 0, ..] => little_endian(2, 0),
            [0, 1..=0x7F, ..] => big_endian(2, 0),
            _ => big_endian(1, 0),
        }
    }
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
///
/// # Errors
/// If the bytes are not valid in the detected encoding. Text in a legacy code page, such as
/// Windows-1252, is refused, since its bytes do not show which code page it is in.
#[inline]
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, EncodingError> {
    let encoding = Encoding::detect(bytes);
    let text = &bytes[encoding.mark_len..];
    if encoding.width > 1 {
        return wide(text, encoding);
    }
    utf8(text).map(Cow::Borrowed).ok_or_else(|| not_utf8(text))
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
fn wide(bytes: &[u8], encoding: Encoding) -> Result<Cow<'_, str>, EncodingError> {
    let Encoding { width, is_big_endian, .. } = encoding;
    let shift = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
    let units = bytes.chunks_exact(width).map(|unit| {
        if is_big_endian { unit.iter().fold(0, shift) } else { unit.iter().rev().fold(0, shift) }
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
