//! The head of a CBOR item: its major type, and a number that is its value or its length.

// The major types, as the top three bits of a head.
pub const UNSIGNED: u8 = 0x00;
pub const NEGATIVE: u8 = 0x20;
pub const BYTES: u8 = 0x40;
pub const TEXT: u8 = 0x60;
pub const ARRAY: u8 = 0x80;
pub const MAP: u8 = 0xA0;
pub const TAG: u8 = 0xC0;
pub const MAJOR: u8 = 0xE0;

pub const FALSE: u8 = 0xF4;
pub const TRUE: u8 = 0xF5;
pub const NULL: u8 = 0xF6;
pub const FLOAT: u8 = 0xFB;
/// Ends an item of indefinite length.
pub const BREAK: u8 = 0xFF;

/// The tag of a link.
pub const LINK: u64 = 42;

/// How a head's number is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Shortest,
    Overlong,
    /// The head has no number: the item ends at a [`BREAK`].
    Indefinite,
    /// CBOR has no such head.
    Reserved,
}

/// Reads the head whose first byte is `first`. Returns its number, its form and the input after it, or
/// `None` if the input ends inside the head.
#[inline]
pub fn argument(first: u8, rest: &[u8]) -> Option<(u64, Form, &[u8])> {
    let (width, least) = match first & !MAJOR {
        small @ ..24 => return Some((small.into(), Form::Shortest, rest)),
        24 => (1, 24),
        25 => (2, 1 << 8),
        26 => (4, 1 << 16),
        27 => (8, 1 << 32),
        31 => return Some((0, Form::Indefinite, rest)),
        _ => return Some((0, Form::Reserved, rest)),
    };
    let (digits, rest) = rest.split_at_checked(width)?;
    let value = digits.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
    Some((value, if value < least { Form::Overlong } else { Form::Shortest }, rest))
}

/// Writes a head in its shortest form.
#[inline(always)]
pub fn put(major: u8, argument: u64, out: &mut Vec<u8>) {
    let [a, b, c, d, e, f, g, h] = argument.to_be_bytes();
    match argument {
        ..24 => out.push(major | h),
        24..0x100 => out.extend_from_slice(&[major | 24, h]),
        0x100..0x1_0000 => out.extend_from_slice(&[major | 25, g, h]),
        0x1_0000..0x1_0000_0000 => out.extend_from_slice(&[major | 26, e, f, g, h]),
        _ => out.extend_from_slice(&[major | 27, a, b, c, d, e, f, g, h]),
    }
}

#[inline(always)]
pub fn put_string(major: u8, bytes: &[u8], out: &mut Vec<u8>) {
    put(major, bytes.len() as u64, out);
    out.extend_from_slice(bytes);
}

#[inline]
pub fn put_integer(value: i64, out: &mut Vec<u8>) {
    if value >= 0 {
        put(UNSIGNED, value as u64, out);
    } else {
        put(NEGATIVE, (-1 - value) as u64, out);
    }
}

pub fn put_float(value: f64, out: &mut Vec<u8>) {
    out.extend([FLOAT].into_iter().chain(value.to_be_bytes()));
}

#[inline]
pub fn put_link(cid: &[u8], out: &mut Vec<u8>) {
    put(TAG, LINK, out);
    put(BYTES, cid.len() as u64 + 1, out);
    out.push(0);
    out.extend_from_slice(cid);
}
