//! Checks for the two limits that need more than a comparison: grapheme counts and MIME patterns.

use unicode_segmentation::UnicodeSegmentation;

/// The number of graphemes in `text`, if it is above `max`.
#[inline]
pub fn graphemes_above(text: &str, max: u64) -> Option<u64> {
    // A grapheme is at least one character and a character at least one byte, so the cheap counts
    // settle nearly every case.
    if text.len() as u64 <= max {
        return None;
    }
    let chars = text.chars().count() as u64;
    if chars <= max {
        return None;
    }
    let count = graphemes(text, chars, max);
    (count > max).then_some(count)
}

/// The number of graphemes in `text`, if it is below `min`.
pub fn graphemes_below(text: &str, min: u64) -> Option<u64> {
    let count = graphemes(text, text.chars().count() as u64, 0);
    (count < min).then_some(count)
}

/// The longest start of `text` that is within both counts, and ends where a grapheme does.
pub fn grapheme_prefix(text: &str, max_graphemes: usize, max_bytes: usize) -> &str {
    let ends = text.grapheme_indices(true).map(|(start, grapheme)| start + grapheme.len());
    let end = ends.take(max_graphemes).take_while(|&end| end <= max_bytes).last();
    &text[..end.unwrap_or(0)]
}

/// Counts the graphemes in `text`. `count` starts as the number of characters, and drops by one for
/// each character that continues a grapheme. Counting stops early once it is at most `enough`.
///
/// A grapheme always ends between two ASCII characters other than CR LF, so only the stretches
/// around other characters need Unicode's tables.
fn graphemes(text: &str, mut count: u64, enough: u64) -> u64 {
    let is_plain = |byte: &u8| byte.is_ascii() & (*byte != b'\r');
    let mut rest = text;
    while !rest.is_empty() {
        // In a run of plain bytes, each byte but the last is a whole grapheme. The last may combine
        // with what follows. Testing 16 bytes with no branch lets the compiler vectorise the loop.
        let is_all_plain = |block: &&[u8]| block.iter().fold(true, |all, b| all & is_plain(b));
        let mut run = 16 * rest.as_bytes().chunks_exact(16).take_while(is_all_plain).count();
        run += rest.as_bytes()[run..].iter().take_while(|byte| is_plain(byte)).count();
        rest = &rest[run.saturating_sub(1)..];

        // The stretch that needs the tables ends at the next certain boundary.
        let is_boundary = |pair: &[u8]| is_plain(&pair[0]) && pair[1].is_ascii();
        let last = rest.as_bytes().windows(2).position(is_boundary);
        let (stretch, after) = rest.split_at(last.map_or(rest.len(), |last| last + 1));
        rest = after;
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
            let count = text.graphemes(true).count() as u64;
            let limit = rng.u64(..40);
            assert_eq!(graphemes_below(&text, u64::MAX), Some(count), "{text:?}");
            assert_eq!(graphemes_above(&text, limit), (count > limit).then_some(count), "{text:?}");
        }
    }
}
