//! Text in each string format. Callers check each result against the whole schema, so the text may
//! break its other limits.

use arbitrary::Unstructured;
use lexicon_schema::__private::TID_ALPHABET;
use lexicon_schema::Format;
use lexicon_types::CidLink;

use super::choices::Choices;
use super::text::word;

const BASE32: &[u8] = b"abcdefghijklmnopqrstuvwxyz234567";

/// Valid text, the plainest first, and then the spellings that a conversion might change.
pub fn examples(format: Format) -> &'static [&'static str] {
    match format {
        Format::AtIdentifier => &["example.com", "did:web:example.com", "Shop.Example.COM"],
        Format::AtUri => &[
            "at://did:web:example.com/com.example.note/3jzfcijpj2z2a",
            "at://example.com/com.example.note",
            "at://example.com",
        ],
        Format::Cid => &[
            "bafyreidwaivazkwu67xztlmuobx35hs2lnfh3kolmgfmucldvhd3sgzcqi",
            "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku",
        ],
        Format::Datetime => &[
            "2024-01-31T12:00:00.000Z",
            "2024-01-31T12:00:00Z",
            "2024-02-29T23:59:59.5Z",
            "1985-04-12T23:20:50.123456Z",
            "1969-12-31T23:59:59.123456789012Z",
            "2024-01-31T12:00:00+00:00",
            "2024-01-01T00:00:00.120+05:45",
            "2024-12-31T23:00:00-08:00",
        ],
        Format::Did => &["did:web:example.com", "did:web:localhost%3A8080", "did:example:A_b-c:1"],
        Format::Handle => &["example.com", "Shop.Example.COM", "8.xn--bcher-kva.example"],
        Format::Language => &["en", "pt-BR", "ja", "zh-Hant-TW", "es-419", "ban", "de-CH-1901"],
        Format::Nsid => &["com.example.note", "com.example-2.feed.getPostsV2"],
        Format::RecordKey => &["self", "3jzfcijpj2z2a", "007", "A.b-c_d:e~f"],
        Format::SpaceRef => &["at:space/did:web:example.com/com.example.forum/general"],
        Format::Tid => &["3jzfcijpj2z2a", "2222222222222", "bzzzzzzzzzzzz"],
        Format::Uri => &[
            "https://example.com/",
            "https://example.com",
            "https://Example.com/caf%C3%A9/é?q=1&r=#top",
            "mailto:info@example.com",
            "at://did:web:example.com",
        ],
        Format::AnyIdentifier => &["example.com", "did:web:example.com", "info@example.com"],
        Format::ApHandle => &["info@example.com", "@info@example.com"],
        Format::ApIdentifier => &["info@example.com", "did:web:example.com"],
        Format::ApUri => &["ap://did:web:example.com/notes/1"],
        Format::Semver => &["1.0.0", "1", "0.4.2-beta"],
        Format::VersionedNsid => &["com.example.note", "com.example.note@^1.2"],
        _ => &[],
    }
}

/// Invalid text that a careless parser of the format would accept.
pub fn lookalikes(format: Format) -> &'static [&'static str] {
    match format {
        Format::AtIdentifier | Format::Handle => &["@example.com", "example"],
        Format::AtUri => &["at://example.com/", "at://example.com/com.example.note/self#top"],
        Format::Cid => &["QmbWqxBEKC3P8tqsKc98xmWNzrzDtRLMiMPL8wBuTGsMnR"],
        Format::Datetime => {
            &["2024-01-31T12:00:00", "2024-01-31 12:00:00Z", "2023-02-29T12:00:00Z"]
        }
        Format::Did => &["did:web:", "example.com"],
        Format::Language => &["en_US"],
        Format::Nsid => &["com.example"],
        Format::RecordKey => &["..", "a/b"],
        Format::SpaceRef => &[
            "at://did:web:example.com/space/com.example.forum/general",
            "at:space/example.com/com.example.forum/general",
            "at:space/did:web:example.com/com.example.forum/general/did:web:example.com/com.example.note/self",
        ],
        Format::Tid => &["3jzfcijpj2z2", "3JZFCIJPJ2Z2A"],
        Format::Uri => &["example.com", "https://example.com/a b"],
        _ => &[],
    }
}

/// Ways to write exactly `length` ASCII characters in the format.
pub fn of_length(format: Format, length: usize) -> Vec<String> {
    let around = |start: &str, fill: fn(usize) -> String, end: &str| {
        let rest = length.checked_sub(start.len() + end.len())?;
        Some(format!("{start}{}{end}", fill(rest)))
    };
    let letters = |count| "a".repeat(count);
    let zeros = |count| "0".repeat(count);
    let domain = |count| groups(count, '.', 60);
    let subtags = |count| groups(count, '-', 8);
    let ways = match format {
        Format::AtIdentifier | Format::AnyIdentifier => {
            vec![around("", domain, ""), around("did:x:", letters, "")]
        }
        Format::AtUri => vec![around("at://", domain, ""), around("at://did:x:", letters, "")],
        Format::Cid => vec![around("b", letters, "")],
        Format::Datetime => vec![
            around("2024-01-31T12:00:00", zeros, "Z"),
            around("2024-01-31T12:00:00.", zeros, "Z"),
            around("2024-01-31T12:00:00", zeros, "+01:00"),
            around("2024-01-31T12:00:00.", zeros, "+01:00"),
        ],
        Format::Did => vec![around("did:x:", letters, "")],
        Format::Handle => vec![around("", domain, "")],
        Format::Language => {
            vec![around("", letters, ""), around("en-x-", subtags, ""), around("x-", subtags, "")]
        }
        Format::Nsid | Format::VersionedNsid => vec![around("", domain, ".a")],
        Format::RecordKey => vec![around("", letters, ""), around("", zeros, "1")],
        Format::SpaceRef => vec![around("at:space/did:x:", letters, "/a.b.c/d")],
        Format::Uri => vec![around("https://example.com/", letters, ""), around("a:", letters, "")],
        Format::ApHandle => vec![around("a@", domain, ""), around("", letters, "@example.com")],
        Format::ApIdentifier => vec![around("a@", domain, ""), around("did:x:", letters, "")],
        Format::ApUri => vec![around("ap://did:x:a/", letters, "")],
        Format::Semver => vec![around("1", zeros, "")],
        _ => Vec::new(),
    };
    ways.into_iter().flatten().filter(|text| format.check(text).is_ok()).collect()
}

/// `length` characters: groups of at most `longest` letters with a separator between them. The last
/// group has one letter, so that the text cannot end in a separator.
fn groups(length: usize, separator: char, longest: usize) -> String {
    let is_separator = |index: usize| index > 0 && (length - 1 - index) % longest == 1;
    (0..length).map(|index| if is_separator(index) { separator } else { 'a' }).collect()
}

/// Whether Bluesky's `@atproto/lexicon` takes this valid text. It parses a CID in full, and takes at most
/// nine digits in a fraction of a second.
pub fn is_portable(format: Format, text: &str) -> bool {
    match format {
        Format::Cid => text.parse::<CidLink>().is_ok(),
        Format::Datetime => text
            .split('.')
            .nth(1)
            .is_none_or(|fraction| fraction.bytes().take_while(u8::is_ascii_digit).count() <= 9),
        _ => true,
    }
}

/// Text as it might be on the network.
pub fn draw(format: Format, choices: &mut Unstructured<'_>) -> String {
    match format {
        Format::AtIdentifier if choices.one_in(2) => draw(Format::Handle, choices),
        Format::AtIdentifier | Format::Did => {
            if choices.one_in(4) {
                format!("did:web:{}", draw(Format::Handle, choices))
            } else {
                format!("did:plc:{}", choices.spell(BASE32, 24))
            }
        }
        Format::AtUri => {
            let parts = [Format::Did, Format::Nsid, Format::Tid].map(|part| draw(part, choices));
            format!("at://{}", parts.join("/"))
        }
        Format::Cid => CidLink::of_cbor(choices.spell(BASE32, 4)).to_string(),
        Format::Datetime => datetime(choices),
        Format::Handle => format!("{}.example.com", word(choices)),
        Format::Nsid => format!("com.example.{}", word(choices)),
        Format::RecordKey | Format::Tid => format!("3{}", choices.spell(TID_ALPHABET, 12)),
        Format::SpaceRef => {
            let parts = [Format::Did, Format::Nsid, Format::Tid].map(|part| draw(part, choices));
            format!("at:space/{}", parts.join("/"))
        }
        Format::Uri => format!("https://example.com/{}", word(choices)),
        _ => match examples(format) {
            [] => String::new(),
            all => (*choices.pick(all)).to_owned(),
        },
    }
}

fn datetime(choices: &mut Unstructured<'_>) -> String {
    let year = choices.between(1990, 2039);
    let month = choices.between(1, 12);
    let day = choices.between(1, 28);
    let hour = choices.between(0, 23);
    let minute = choices.between(0, 59);
    let second = choices.between(0, 59);
    let digits = if choices.one_in(2) { choices.between(0, 9) } else { 3 };
    let point = if digits > 0 { "." } else { "" };
    let fraction = choices.spell(b"0123456789", digits);
    let zone = choices.pick(&["Z", "Z", "Z", "Z", "+00:00", "+01:00", "-08:00", "+05:45"]);
    format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{point}{fraction}{zone}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::choices::seeded;

    #[test]
    fn every_format_has_valid_examples_and_invalid_lookalikes() {
        for &format in Format::ALL {
            assert!(!examples(format).is_empty(), "{format}");
            for text in examples(format) {
                assert_eq!(format.check(text), Ok(()));
            }
            for text in lookalikes(format) {
                assert!(format.check(text).is_err(), "{text} is a {format}");
            }
            for seed in 0..50 {
                assert_eq!(format.check(&seeded(seed, |choices| draw(format, choices))), Ok(()));
            }
        }
    }

    #[test]
    fn a_format_is_written_at_every_length_that_it_allows() {
        for (format, lengths) in [
            (Format::AtIdentifier, 3..=2048),
            (Format::AtUri, 8..=2053),
            (Format::Cid, 8..=256),
            (Format::Datetime, 22..=100),
            (Format::Did, 7..=2048),
            (Format::Handle, 3..=253),
            (Format::Language, 2..=100),
            (Format::Nsid, 5..=317),
            (Format::RecordKey, 1..=512),
            (Format::SpaceRef, 24..=2065),
            (Format::Uri, 3..=300),
        ] {
            for length in lengths {
                let ways = of_length(format, length);
                assert!(!ways.is_empty(), "no {format} of {length}");
                assert!(ways.iter().all(|text| text.len() == length));
            }
        }
    }
}
