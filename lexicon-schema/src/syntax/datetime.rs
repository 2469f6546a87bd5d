//! `datetime`: what RFC 3339, ISO 8601 and HTML all accept, on a day that exists.

use super::{SyntaxResult, require};

const SHAPE: &str = "a datetime looks like `1985-04-12T23:20:50.123Z`";
const ZONE: &str = "a datetime ends in a zone: `Z`, or an offset such as `-07:00`";

/// The numbers in a datetime.
#[derive(Debug, Clone, Copy)]
pub struct Fields {
    /// Year, month and day.
    pub date: [u32; 3],
    /// Hour, minute and second.
    pub time: [u32; 3],
    /// The first nine digits of the fraction.
    pub nanosecond: u32,
    /// Minutes east of UTC.
    pub offset: i32,
}

pub(super) fn check(text: &str) -> SyntaxResult {
    parse(text).map(drop)
}

/// Takes a datetime apart.
///
/// # Errors
/// The rule that the text breaks.
#[inline]
pub fn parse(text: &str) -> Result<Fields, &'static str> {
    let (head, mut rest) = text.as_bytes().split_first_chunk::<19>().ok_or(SHAPE)?;
    require([head[4], head[7], head[10], head[13], head[16]] == *b"--T::", SHAPE)?;
    let date @ [year, month, day] =
        [number(&head[..4])?, number(&head[5..7])?, number(&head[8..10])?];
    let time @ [hour, minute, second] =
        [number(&head[11..13])?, number(&head[14..16])?, number(&head[17..])?];

    let mut nanosecond = 0;
    if let [b'.', fraction @ ..] = rest {
        let digits = fraction.iter().take_while(|byte| byte.is_ascii_digit()).count();
        require(digits > 0, "digits follow the decimal point")?;
        let kept = digits.min(9);
        nanosecond = number(&fraction[..kept])? * 10_u32.pow(9 - kept as u32);
        rest = &fraction[digits..];
    }
    let offset = offset(rest)?;

    require((1..=12).contains(&month), "the month is 01 to 12")?;
    require((1..=days_in(year, month)).contains(&day), "that month has no such day")?;
    // HTML has no leap second.
    require(hour < 24 && minute < 60 && second < 60, "the time is 00:00:00 to 23:59:59")?;
    require(
        date != [0, 1, 1] || (hour * 60 + minute) as i32 >= offset,
        "a datetime cannot fall before the year 0000 in UTC",
    )?;
    Ok(Fields { date, time, nanosecond, offset })
}

/// Parses a zone into minutes east of UTC.
fn offset(zone: &[u8]) -> Result<i32, &'static str> {
    match *zone {
        [b'Z'] => Ok(0),
        [sign @ (b'+' | b'-'), h1, h2, b':', m1, m2] => {
            let hours = number(&[h1, h2])?;
            let minutes = number(&[m1, m2])?;
            require(hours < 24 && minutes < 60, "an offset is at most 23:59")?;
            let east = (hours * 60 + minutes) as i32;
            require(sign == b'+' || east != 0, "write `Z` or `+00:00`, not `-00:00`")?;
            Ok(if sign == b'+' { east } else { -east })
        }
        _ => Err(ZONE),
    }
}

#[inline]
fn number(digits: &[u8]) -> Result<u32, &'static str> {
    digits.iter().try_fold(0, |value, byte| match byte {
        b'0'..=b'9' => Ok(value * 10 + u32::from(byte - b'0')),
        _ => Err(SHAPE),
    })
}

fn days_in(year: u32, month: u32) -> u32 {
    let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    match month {
        2 => 28 + u32::from(leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}
