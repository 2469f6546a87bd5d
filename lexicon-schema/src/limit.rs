//! The limits that take more than a comparison to check.

use unicode_segmentation::UnicodeSegmentation;

/// The number of graphemes in `text`, if it is above `max`.
#[inline]
pub fn graphemes_above(text: &str, max: u64) -> Option<u64> {
    // A grapheme is at least one character and a character at least one byte, so the cheap counts
    // settle nearly every case.
    if text.len() as u64 <= max || text.chars().count() as u64 <= max {
        return None;
    }
    Some(graphemes(text, u64::MAX)).filter(|&count| count > max)
}

/// The number of graphemes in `text`, if it is below `min`.
pub fn graphemes_below(text: &str, min: u64) -> Option<u64> {
    Some(graphemes(text, min)).filter(|&count| count < min)
}

fn graphemes(text: &str, stop_at: u64) -> u64 {
    text.graphemes(true).take(usize::try_from(stop_at).unwrap_or(usize::MAX)).count() as u64
}

/// Whether a MIME type matches an `accept` or `encoding` pattern. Case and parameters such as
/// `; charset=utf-8` do not count.
pub fn accepts(pattern: &str, mime_type: &str) -> bool {
    fn essence(mime_type: &str) -> &[u8] {
        mime_type.as_bytes().split(|&byte| byte == b';').next().unwrap_or_default().trim_ascii()
    }
    let found = essence(mime_type);
    match essence(pattern) {
        b"*/*" => true,
        [prefix @ .., b'*'] => {
            found.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
        }
        exact => found.eq_ignore_ascii_case(exact),
    }
}
