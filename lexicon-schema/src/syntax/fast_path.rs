//! A fast path for the forms that nearly all values on the network have. It tests eight bytes at a time.
//!
//! These functions can only accept text. When one returns `false`, the format's full check decides, and
//! names the rule that is broken. The tests check that all accepted text also passes the full check.

use super::Format;

/// Whether `text` has one of the common forms of `format`, and so is certainly valid.
#[inline(always)]
pub(super) fn accepts(format: Format, text: &[u8]) -> bool {
    match format {
        Format::AtUri => at_uri(text),
        Format::Cid => cid(text),
        Format::Datetime => datetime(text),
        Format::Did | Format::AtIdentifier => text.try_into().is_ok_and(plc),
        Format::Nsid => nsid(text),
        Format::Tid => text.try_into().is_ok_and(tid),
        _ => false,
    }
}

// A test of eight bytes returns a word in which each byte that passes has its top bit set. A byte that
// is not ASCII can carry into its neighbour, but `passes` refuses any word that has such a byte.
// `ONES` is 0x01 in every byte, so multiplying a byte by it repeats the byte eight times.
const ONES: u64 = u64::MAX / 255;
const TOPS: u64 = ONES * 0x80;

/// The eight bytes from `at`.
#[inline(always)]
fn word(text: &[u8], at: usize) -> u64 {
    text[at..].first_chunk().map_or(TOPS, |bytes| u64::from_le_bytes(*bytes))
}

/// Tests that each byte of `word` is between the corresponding bytes of `least` and `most`.
///
/// `byte + 0x80 - least` has its top bit set if `byte >= least`, and `0x80 + most - byte` if
/// `byte <= most`. For `'5'` between `'0'` and `'9'` they are 0x85 and 0x84. For `'A'` the second is 0x78.
#[inline(always)]
fn between(word: u64, least: u64, most: u64) -> u64 {
    word.wrapping_add(TOPS - least) & (TOPS + most).wrapping_sub(word)
}

/// Tests for letters. Setting the bit 0x20 turns an upper-case letter into lower case.
#[inline(always)]
fn letters(word: u64) -> u64 {
    between(word | (ONES * 0x20), ONES * b'a' as u64, ONES * b'z' as u64)
}

/// Whether all eight bytes of `word` are ASCII and have passed `test`.
#[inline(always)]
fn passes(word: u64, test: u64) -> bool {
    test & !word & TOPS == TOPS
}

/// Whether `text`, of at least eight bytes, is letters and digits.
#[inline(always)]
fn alphanumeric(text: &[u8]) -> bool {
    let mut any = 0;
    let mut all = TOPS;
    for i in 0..text.len().div_ceil(8) {
        // The last word overlaps the one before it if the length is not a multiple of eight.
        let word = word(text, (8 * i).min(text.len() - 8));
        any |= word;
        all &= letters(word) | between(word, ONES * b'0' as u64, ONES * b'9' as u64);
    }
    passes(any, all)
}

/// Accepts a CID in base 32 with a hash of 256 bits.
fn cid(text: &[u8]) -> bool {
    text.len() == 59 && text.starts_with(b"baf") && alphanumeric(&text[3..59])
}

#[inline(always)]
fn plc(did: &[u8; 32]) -> bool {
    did.starts_with(b"did:plc:") && alphanumeric(&did[8..])
}

#[inline(always)]
fn tid(text: &[u8; 13]) -> bool {
    let digits = |word| {
        let range = |least: u8, most: u8| between(word, ONES * least as u64, ONES * most as u64);
        passes(word, range(b'2', b'7') | range(b'a', b'z'))
    };
    text[0] <= b'j' && digits(word(text, 0)) && digits(word(text, 5))
}

/// Accepts the URI of a record under a `did:plc`, whose key is as long as a TID.
fn at_uri(text: &[u8]) -> bool {
    let Some((did, [b'/', path @ ..])) =
        text.strip_prefix(b"at://").and_then(<[u8]>::split_first_chunk)
    else {
        return false;
    };
    let Some((collection, [b'/', key @ ..])) = path.split_last_chunk::<14>() else { return false };
    plc(did) && alphanumeric(key) && nsid(collection)
}

/// Accepts an NSID of only letters and dots, which is too short for any segment to be too long.
#[inline(always)]
fn nsid(text: &[u8]) -> bool {
    if !(8..=63).contains(&text.len()) {
        return false;
    }
    // Bit `n` is set if byte `n` of the text is a dot.
    let mut dot_bits = 0_u64;
    for i in 0..text.len().div_ceil(8) {
        let at = (8 * i).min(text.len() - 8);
        let word = word(text, at);
        let dots = between(word, ONES * b'.' as u64, ONES * b'.' as u64) & TOPS;
        if !passes(word, letters(word) | dots) {
            return false;
        }
        // The multiplication gathers one bit from each of the eight bytes into the highest byte.
        dot_bits |= (dots >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56 << at;
    }
    let has_two_dots = dot_bits & dot_bits.wrapping_sub(1) != 0;
    // A dot cannot come first, after another dot, or last.
    let forbidden = 1 | dot_bits << 1 | 1 << (text.len() - 1);
    has_two_dots && dot_bits & forbidden == 0
}

/// Accepts a datetime in UTC, from the year 1000 on, that is not on 29 February.
fn datetime(text: &[u8]) -> bool {
    // The least and the greatest byte that each position may have.
    const LEAST: &[u8] = b"1000-00-00T00:00:00";
    const MOST: &[u8] = b"9999-19-39T29:59:59";
    const DAYS: [u8; 13] = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let Some((head, rest)) = text.split_first_chunk::<19>() else { return false };
    let fits =
        |at| passes(word(head, at), between(word(head, at), word(LEAST, at), word(MOST, at)));
    let number = |at: usize| (head[at] & 15) * 10 + (head[at + 1] & 15);
    fits(0) & fits(8) & fits(11)
        && DAYS.get(usize::from(number(5))).is_some_and(|&days| (1..=days).contains(&number(8)))
        && number(11) < 24
        && match rest.strip_suffix(b"Z").or_else(|| rest.strip_suffix(b"+00:00")) {
            Some([]) => true,
            Some([b'.', digits @ ..]) => {
                !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
            }
            _ => false,
        }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLES: [(Format, &str); 10] = [
        (Format::Tid, "3jzfcijpj2z2a"),
        (Format::AtUri, "at://did:plc:abcdefghijklmnopqrstuvwx/app.bsky.feed.post/3jzfcijpj2z2a"),
        (Format::AtUri, "at://did:plc:abcdefghijklmnopqrstuvwx/ab.cd.efgh/3jzfcijpj2z2a"),
        (Format::Cid, "bafyreidfayvfuwqa7qlnopdjiqrxzs6blmoeu4rujcjtnci5beludirz2a"),
        (Format::Datetime, "1985-04-30T23:20:50.123Z"),
        (Format::Datetime, "2024-02-28T00:00:00+00:00"),
        (Format::Did, "did:plc:abcdefghijklmnopqrstuvw2"),
        (Format::AtIdentifier, "did:plc:abcdefghijklmnopqrstuvw2"),
        (Format::Nsid, "com.example.note"),
        (Format::Nsid, "community.lexicon.calendar.event"),
    ];

    /// Whether the fast path accepts `bytes`. Panics if it does and the full check does not.
    fn checked_fast_path(format: Format, bytes: &[u8]) -> bool {
        let is_accepted = accepts(format, bytes);
        let text = String::from_utf8_lossy(bytes);
        assert!(!is_accepted || format.check_syntax(&text).is_ok(), "{format}: {text:?}");
        is_accepted
    }

    #[test]
    fn no_single_byte_gets_past() {
        for (format, sample) in SAMPLES {
            assert!(checked_fast_path(format, sample.as_bytes()), "{sample}");
            for (at, byte) in (0..sample.len()).flat_map(|at| (0..=255).map(move |b| (at, b))) {
                let mut bytes = sample.as_bytes().to_vec();
                bytes[at] = byte;
                checked_fast_path(format, &bytes);
            }
        }
    }

    #[test]
    fn whatever_the_fast_path_accepts_is_valid() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (format, sample) in SAMPLES {
            let mut accepted = 0;
            for _ in 0..10_000 {
                let mut bytes = sample.as_bytes().to_vec();
                for _ in 0..rng.usize(1..4) {
                    let at = rng.usize(..bytes.len());
                    let byte = rng.choice(*b"../:-Z01239aq").unwrap();
                    let (removed, added) =
                        [(1, 1), (1, 0), (0, 1), (0, rng.usize(..70))][rng.usize(..4)];
                    bytes.splice(at..at + removed, std::iter::repeat_n(byte, added));
                }
                accepted += usize::from(checked_fast_path(format, &bytes));
            }
            assert!(accepted > 50, "{sample}: {accepted}");
        }
    }
}
