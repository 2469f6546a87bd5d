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
    Some(graphemes(text)).filter(|&count| count > max)
}

/// The number of graphemes in `text`, if it is below `min`.
pub fn graphemes_below(text: &str, min: u64) -> Option<u64> {
    Some(graphemes(text)).filter(|&count| count < min)
}

/// A grapheme always ends between two ASCII characters other than CR LF, so only the stretches
/// around other characters need Unicode's tables.
fn graphemes(text: &str) -> u64 {
    let (bytes, mut start, mut count) = (text.as_bytes(), 0, 0);
    for end in 1..=bytes.len() {
        let last = bytes[end - 1];
        if bytes.get(end).is_none_or(|next| next.is_ascii() && last.is_ascii() && last != b'\r') {
            count += if end - start == 1 { 1 } else { text[start..end].graphemes(true).count() };
            start = end;
        }
    }
    count as u64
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcut_counts_as_unicode_does() {
        let pieces = [
            "a",
            " ",
            "\r",
            "\n",
            "\u{301}",
            "\u{200D}",
            "\u{600}",
            "🇧",
            "👩",
            "#\u{FE0F}\u{20E3}",
            "क्",
            "ᄀ",
        ];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let text: String = (0..rng.usize(..10)).filter_map(|_| rng.choice(pieces)).collect();
            assert_eq!(graphemes(&text), text.graphemes(true).count() as u64, "{text:?}");
        }
    }
}
