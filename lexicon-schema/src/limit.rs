//! The limits that take more than a comparison to check.

use unicode_segmentation::UnicodeSegmentation;

/// The number of graphemes in `text`, if it is above `max`.
#[inline]
pub fn graphemes_above(text: &str, max: u64) -> Option<u64> {
    // A grapheme is at least one character and a character at least one byte, so the cheap counts
    // settle nearly every case.
    if text.len() as u64 <= max {
        return None;
    }
    let most = text.chars().count() as u64;
    (most > max).then(|| graphemes(text, most, max)).filter(|&count| count > max)
}

/// The number of graphemes in `text`, if it is below `min`.
pub fn graphemes_below(text: &str, min: u64) -> Option<u64> {
    Some(graphemes(text, text.chars().count() as u64, 0)).filter(|&count| count < min)
}

/// Counts down from the number of characters, and stops early at or below `enough`.
///
/// A grapheme always ends between two ASCII characters other than CR LF, so only the stretches
/// around other characters need Unicode's tables.
fn graphemes(text: &str, mut count: u64, enough: u64) -> u64 {
    let is_plain = |byte: &u8| byte.is_ascii() & (*byte != b'\r');
    let mut rest = text;
    while !rest.is_empty() {
        // All but the last of a run of plain bytes are graphemes by themselves.
        let blocks = rest.as_bytes().chunks_exact(16);
        let run =
            16 * blocks.take_while(|b| b.iter().fold(true, |all, b| all & is_plain(b))).count();
        let run = run + rest.as_bytes()[run..].iter().take_while(|byte| is_plain(byte)).count();
        rest = &rest[run.saturating_sub(1)..];
        let end =
            rest.as_bytes().windows(2).position(|pair| is_plain(&pair[0]) && pair[1].is_ascii());
        let stretch;
        (stretch, rest) = rest.split_at(end.map_or(rest.len(), |last| last + 1));
        for grapheme in stretch.graphemes(true) {
            count -= grapheme.chars().skip(1).count() as u64;
            if count <= enough {
                return count;
            }
        }
    }
    count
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
            "a run of over sixteen bytes",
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
            let (count, limit) = (text.graphemes(true).count() as u64, rng.u64(..40));
            assert_eq!(graphemes_below(&text, u64::MAX), Some(count), "{text:?}");
            assert_eq!(graphemes_above(&text, limit), (count > limit).then_some(count), "{text:?}");
        }
    }
}
