//! Decoding one escape of a JSON string, for the readers of both schemas and data.

/// What a backslash in a string starts.
#[derive(Debug, PartialEq)]
pub enum Escape {
    /// This character, which is written in this many bytes.
    Char(char, usize),
    /// A `\uXXXX` that is half of a surrogate pair, without the other half.
    LoneSurrogate,
    /// A `\u` that is not followed by four hex digits.
    BadDigits,
    /// Nothing that JSON has.
    Unknown,
}

impl Escape {
    /// The bytes in a `\uXXXX`.
    pub const UNIT_LEN: usize = 6;

    /// Decodes the escape that `bytes` start with.
    #[inline]
    pub fn decode(bytes: &[u8]) -> Escape {
        let short = match bytes {
            [b'\\', b'n', ..] => '\n',
            [b'\\', byte @ (b'"' | b'\\' | b'/'), ..] => char::from(*byte),
            [b'\\', b'r', ..] => '\r',
            [b'\\', b't', ..] => '\t',
            [b'\\', b'b', ..] => '\u{8}',
            [b'\\', b'f', ..] => '\u{C}',
            [b'\\', b'u', ..] => return unicode(bytes),
            _ => return Escape::Unknown,
        };
        Escape::Char(short, 2)
    }
}

fn unicode(bytes: &[u8]) -> Escape {
    let Some(first) = code_unit(bytes) else { return Escape::BadDigits };
    let second = code_unit(&bytes[Escape::UNIT_LEN..]);
    match char::decode_utf16([first].into_iter().chain(second)).next() {
        Some(Ok(character)) => Escape::Char(character, Escape::UNIT_LEN * character.len_utf16()),
        _ => Escape::LoneSurrogate,
    }
}

/// The `\uXXXX` that `bytes` start with.
fn code_unit(bytes: &[u8]) -> Option<u16> {
    let digits = bytes.strip_prefix(b"\\u")?.get(..4)?;
    digits
        .iter()
        .try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16))
}
