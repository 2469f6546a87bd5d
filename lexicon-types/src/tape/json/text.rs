//! JSON's white space, strings and numbers.

use lexicon_schema::__private::{Escape, ReservedKey};

use crate::tape::Token;

/// The next byte that is not white space, and the offset after it.
#[inline(always)]
pub(super) fn next(text: &str, mut at: usize) -> Option<(u8, usize)> {
    loop {
        match *text.as_bytes().get(at)? {
            b' ' | b'\n' | b'\r' | b'\t' => at += 1,
            byte => return Some((byte, at + 1)),
        }
    }
}

/// The first key of the object that `json` starts with, if the data model reserves that key.
#[inline]
pub(super) fn reserved_first_key(json: &[u8]) -> Option<ReservedKey> {
    let key = json.strip_prefix(b"{")?.trim_ascii_start().strip_prefix(b"\"")?;
    if !key.starts_with(b"$") {
        return None;
    }
    let (key, [b'"', ..]) = key.split_at(plain_run(key)) else { return None };
    ReservedKey::of(key)
}

/// Reads a string whose contents begin at `start`, and whose first special byte is at `end`. Returns the
/// text and the offset after the closing quote, or `None` if the string has a fault.
pub(super) fn escaped_string(json: &str, start: usize, mut end: usize) -> Option<(String, usize)> {
    let bytes = json.as_bytes();
    let mut escapes = 0;
    while *bytes.get(end)? == b'\\' {
        end += 2 + long_plain_run(bytes.get(end + 2..)?);
        escapes += 1;
    }
    if bytes[end] != b'"' {
        return None;
    }
    let escaped = json.get(start..end)?;
    let mut text = String::with_capacity(escaped.len() - escapes);
    (unescape(escaped, &mut text) == Unescaped::Clean).then_some((text, end + 1))
}

/// How many bytes come before the first *special* one: a quote, a backslash or a control character.
#[inline(always)]
pub(crate) fn plain_run(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    while let Some((word, after)) = rest.split_first_chunk() {
        if let Some(at) = first_special(word) {
            return bytes.len() - rest.len() + at;
        }
        rest = after;
    }
    match bytes.last_chunk() {
        // The last eight bytes overlap some that were checked above, which does no harm.
        Some(last) => bytes.len() - 8 + first_special(last).unwrap_or(8),
        None => rest.iter().take_while(|byte| !matches!(byte, ..0x20 | b'"' | b'\\')).count(),
    }
}

/// As [`plain_run`], for text that is likely to be long.
#[inline(always)]
pub(super) fn long_plain_run(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    while let Some((block, after)) = rest.split_first_chunk::<16>() {
        // With no early exit, this loop becomes a few vector instructions.
        let mut is_special = false;
        let mut i = 0;
        while i < 16 {
            is_special |= (block[i] ^ 0x02 < 0x21) | (block[i] == b'\\');
            i += 1;
        }
        if is_special {
            break;
        }
        rest = after;
    }
    bytes.len() - rest.len() + plain_run(rest)
}

/// The index of the first special byte among eight, which are tested together as one integer.
#[inline(always)]
fn first_special(word: &[u8; 8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    // Flipping bit 1 moves the quote to 0x20, just above the control characters. Subtracting then
    // sets the high bit of each ASCII byte that is below the subtrahend. A borrow can also mark later
    // bytes, so only the first mark counts.
    let word = u64::from_le_bytes(*word);
    let quote_or_control = (word ^ (ONES * 0x02)).wrapping_sub(ONES * 0x21);
    let backslash = (word ^ (ONES * 0x5C)).wrapping_sub(ONES);
    let marks = (quote_or_control | backslash) & !word & (ONES * 0x80);
    (marks != 0).then(|| marks.trailing_zeros() as usize / 8)
}

/// What [`unescape`] found. Each `end` is the offset just after the escape.
#[derive(Debug, PartialEq)]
pub(super) enum Unescaped {
    Clean,
    /// The first surrogate that lacks its other half. Each such surrogate has become U+FFFD.
    LoneSurrogate {
        end: usize,
    },
    /// An escape that JSON does not have. The text stops before it.
    BadEscape {
        end: usize,
    },
}

/// Decodes `escaped`, which stood between a string's quotes, and appends the result to `text`.
pub(super) fn unescape(escaped: &str, text: &mut String) -> Unescaped {
    let bytes = escaped.as_bytes();
    let mut at = 0;
    let mut outcome = Unescaped::Clean;
    loop {
        let end = at + long_plain_run(&bytes[at..]);
        text.push_str(&escaped[at..end]);
        if end == bytes.len() {
            return outcome;
        }
        match Escape::decode(&bytes[end..]) {
            Escape::Char(character, len) => {
                text.push(character);
                at = end + len;
            }
            Escape::LoneSurrogate => {
                text.push(char::REPLACEMENT_CHARACTER);
                at = end + Escape::UNIT_LEN;
                if outcome == Unescaped::Clean {
                    outcome = Unescaped::LoneSurrogate { end: at };
                }
            }
            Escape::BadDigits | Escape::Unknown => return Unescaped::BadEscape { end: end + 2 },
        }
    }
}

/// Whether a number was too large even for a float.
#[inline]
pub(super) fn is_infinite(token: &Token<'_>) -> bool {
    matches!(token, Token::Float(value) if value.is_infinite())
}

/// The number that `text` starts with, and its length.
#[inline]
pub(super) fn number(text: &[u8]) -> Option<(Token<'static>, usize)> {
    plain_integer(text).map(|(value, len)| (Token::Int(value), len)).or_else(|| other_number(text))
}

/// The integer of up to 18 digits that `text` starts with, and its length.
#[inline]
pub(crate) fn plain_integer(text: &[u8]) -> Option<(i64, usize)> {
    let sign = usize::from(text.first() == Some(&b'-'));
    let mut value = 0_i64;
    let mut end = sign;
    while let Some(digit @ b'0'..=b'9') = text.get(end) {
        value = value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
        end += 1;
    }
    let is_plain = (1..=18).contains(&(end - sign))
        && (end == 1 || text[sign] != b'0')
        && !matches!(text.get(end), Some(b'.' | b'e' | b'E'));
    is_plain.then(|| (if sign == 1 { -value } else { value }, end))
}

/// Reads a number that has a fraction or an exponent, or is `-0`, or has more than 18 digits.
#[cold]
fn other_number(text: &[u8]) -> Option<(Token<'static>, usize)> {
    let sign = usize::from(text.first() == Some(&b'-'));
    let mut end = digits_end(text, sign).filter(|&end| end == sign + 1 || text[sign] != b'0')?;
    if text.get(end) == Some(&b'.') {
        end = digits_end(text, end + 1)?;
    }
    if let Some(b'e' | b'E') = text.get(end) {
        let exponent_sign = usize::from(matches!(text.get(end + 1), Some(b'+' | b'-')));
        end = digits_end(text, end + 1 + exponent_sign)?;
    }
    let text = std::str::from_utf8(&text[..end]).ok()?;
    match text.parse() {
        Ok(integer) if text != "-0" => Some((Token::Int(integer), end)),
        _ => Some((Token::of_decimal(text)?, end)),
    }
}

/// Where the digits from `start` stop, if there are any.
#[inline]
fn digits_end(text: &[u8], start: usize) -> Option<usize> {
    let count = text.get(start..)?.iter().take_while(|byte| byte.is_ascii_digit()).count();
    (count > 0).then_some(start + count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_stops_at_the_first_special_byte_wherever_it_is() {
        for (len, byte) in (1..40).flat_map(|len| (0..=255).map(move |byte| (len, byte))) {
            for at in 0..len {
                let mut bytes = vec![b'a'; len];
                bytes[at] = byte;
                let is_special = matches!(byte, ..0x20 | b'"' | b'\\');
                assert_eq!(plain_run(&bytes), if is_special { at } else { len }, "{bytes:?}");
                assert_eq!(long_plain_run(&bytes), plain_run(&bytes), "{bytes:?}");
            }
        }
    }

    #[test]
    fn surrogates_are_paired_or_replaced() {
        for (escaped, expected, verdict) in [
            (r"\ud83d\ude00\u00e9\/", "😀é/", Unescaped::Clean),
            (r"a\ud83d", "a\u{FFFD}", Unescaped::LoneSurrogate { end: 7 }),
            (r"\ud83d\u0041\udc00", "\u{FFFD}A\u{FFFD}", Unescaped::LoneSurrogate { end: 6 }),
            (r"a\x", "a", Unescaped::BadEscape { end: 3 }),
            (r"\u+123", "", Unescaped::BadEscape { end: 2 }),
        ] {
            let mut text = String::new();
            assert_eq!((unescape(escaped, &mut text), &*text), (verdict, expected));
        }
    }
}
