//! Strings: those at the edges of a schema's limits, and ordinary ones.

use arbitrary::Unstructured;
use lexicon_schema::Format;
use lexicon_schema::model::StringSchema;

use super::choices::Choices;
use super::{LARGE, LARGEST_EDGE, formats};

const WORDS: &[&str] = &[
    "river", "lantern", "quiet", "orchard", "paper", "seven", "harbour", "violet", "window",
    "maple", "signal", "garden", "copper", "evening", "bridge", "winter",
];

/// Text that an encoder must escape, and that trimming or a change of case would alter.
const AWKWARD: &str = " Ab\"\\\n&=%+é ";

/// One grapheme of 25 bytes.
const FAMILY: &str = "👩‍👩‍👧‍👦";

pub fn word(choices: &mut Unstructured<'_>) -> &'static str {
    choices.pick::<&str>(WORDS)
}

/// Text that suits the schema's format and values, but perhaps not its limits.
pub fn draw(schema: &StringSchema, choices: &mut Unstructured<'_>) -> String {
    if let Some(values) = schema.enumeration.as_deref().filter(|values| !values.is_empty()) {
        return choices.pick(values).clone();
    }
    if !schema.known_values.is_empty() && !choices.one_in(5) {
        return choices.pick(&schema.known_values).clone();
    }
    if let Some(format) = schema.format {
        return formats::draw(format, choices);
    }
    let mut words: Vec<_> = (0..choices.between(1, 5)).map(|_| word(choices)).collect();
    if choices.one_in(4) {
        words.push(choices.pick::<&str>(&["café", "日本語", "🦋", "🇧🇷", FAMILY, "e\u{301}"]));
    }
    let most = schema.length.max.into_iter().chain(schema.graphemes.max).min();
    words.join(" ").chars().take(most.map_or(usize::MAX, |most| most as usize)).collect()
}

/// One string in each notation that a conversion is likely to parse.
pub fn notations(choices: &mut Unstructured<'_>) -> Vec<String> {
    let number = choices.between(1, 99);
    let mut hex = |digits| choices.spell(b"0123456789abcdef", digits);
    let mut all = vec![
        number.to_string(),
        format!("{number}.5"),
        format!("-{number}"),
        format!("{}-{}-4{}-8{}-{}", hex(8), hex(4), hex(3), hex(3), hex(12)),
        format!("192.0.2.{number}"),
        format!("192.0.2.{number}:443"),
        format!("2001:db8::{number}"),
        format!("#{}", hex(6)),
        hex(6),
        hex(64),
        format!("{number},{number}"),
        format!("{number}:{number}"),
        format!("{number}x{number}"),
        format!("{number}s"),
        format!("PT{number}S"),
        format!("https://example.com/{number}"),
    ];
    let fixed = ["1", "true", "2024-01-31", "12:00:00", "2024-01-31T12:00:00", "text/plain", "{}"];
    all.extend(fixed.map(str::to_owned));
    all.extend(Format::ALL.iter().map(|&format| formats::draw(format, choices)));
    all
}

/// Short strings, and those at and just below the lower limits. If any string is valid, one of these
/// is, and the plainest comes first.
pub fn small(schema: &StringSchema) -> Vec<String> {
    let mut all: Vec<String> = schema.constant.iter().cloned().collect();
    all.extend(schema.enumeration.iter().flatten().chain(&schema.known_values).cloned());
    let fewest_graphemes = schema.graphemes.min.unwrap_or(0);
    let shortest = schema.length.min.unwrap_or(0).max(fewest_graphemes);
    let graphemes = shortest.min(schema.graphemes.max.unwrap_or(u64::MAX));
    let mut lengths = vec![shortest];
    lengths.extend(shortest.checked_sub(1));
    lengths.extend(schema.length.min.and_then(|min| min.checked_sub(1)));

    if let Some(format) = schema.format {
        let fixed = formats::examples(format).iter().chain(formats::lookalikes(format));
        all.extend(fixed.map(|&text| text.to_owned()));
        // A format may have no text of exactly that length. No datetime has 21 bytes, for example.
        let mut by_length = (shortest..=shortest + 24).map(|length| ascii(schema, length));
        all.extend(by_length.find(|ways| !ways.is_empty()).unwrap_or_default());
        // This text has a valid length and breaks only the format.
        all.extend(exactly(shortest.max(1), graphemes.max(1)).map(|text| text.replace('a', "!")));
    } else {
        all.extend(exactly(shortest, graphemes));
        all.extend(["a", "b", "", "1", "007", "+7", AWKWARD, FAMILY].map(str::to_owned));
    }
    for length in lengths {
        all.extend(ascii(schema, length));
    }
    // These have enough bytes, and so test `minGraphemes` alone: one grapheme too few, and just enough.
    all.extend(fewest_graphemes.checked_sub(1).and_then(|few| sized(schema, shortest, few)));
    all.extend(sized(schema, shortest, graphemes));
    all.extend(sized(schema, shortest, fewest_graphemes.max(1)));
    all.extend(schema.default.clone());
    if let Some(value) = schema.constant.iter().chain(schema.enumeration.iter().flatten()).next() {
        all.extend([value.to_uppercase(), format!("{value}a")]);
    }
    all
}

/// Strings at and just above the upper limits, or a long one if there is no limit.
pub fn large(schema: &StringSchema) -> Vec<String> {
    let mut all = Vec::new();
    let most_bytes = schema.length.max.unwrap_or(u64::MAX);
    let most_graphemes = schema.graphemes.max.unwrap_or(u64::MAX);
    for limit in schema.length.max.into_iter().chain(schema.graphemes.max) {
        for length in [limit, limit.saturating_add(1)] {
            all.extend(ascii(schema, length));
        }
    }
    if let Some(limit) = schema.length.max {
        let fewest = schema.graphemes.min.unwrap_or(0).max(1);
        for bytes in [limit, limit.saturating_add(1)] {
            all.extend(sized(schema, bytes, (bytes / 4).max(fewest).min(most_graphemes)));
        }
    }
    if let Some(limit) = schema.graphemes.max {
        let widest = limit.saturating_mul(FAMILY.len() as u64).min(most_bytes);
        all.extend(sized(schema, widest, limit));
        all.extend(sized(schema, widest.max(limit.saturating_add(1)), limit.saturating_add(1)));
    }
    if most_bytes.min(most_graphemes) > LARGEST_EDGE {
        let lengths = match schema.format {
            Some(Format::Datetime) => &[40],
            Some(Format::Cid) => &[][..],
            Some(_) => &[2048, 512, 253],
            None => &[LARGE],
        };
        all.extend(lengths.iter().find_map(|&length| ascii(schema, length).into_iter().next()));
    }
    all
}

/// Ways to write `length` ASCII characters in the schema's format. If it has no format, one of them is a
/// number with leading zeros, which a conversion to an integer would shorten.
fn ascii(schema: &StringSchema, length: u64) -> Vec<String> {
    if length > LARGEST_EDGE {
        return Vec::new();
    }
    let length = length as usize;
    match schema.format {
        Some(format) => formats::of_length(format, length),
        None if length == 0 => vec![String::new()],
        None => vec!["a".repeat(length), "0".repeat(length - 1) + "1"],
    }
}

/// Text of this size in the schema's format. Only a `uri` can have graphemes of several bytes.
fn sized(schema: &StringSchema, bytes: u64, graphemes: u64) -> Option<String> {
    match schema.format {
        None => exactly(bytes, graphemes),
        Some(Format::Uri) => {
            Some(format!("a:{}", exactly(bytes.checked_sub(2)?, graphemes.checked_sub(2)?)?))
        }
        Some(_) => None,
    }
}

/// Text of exactly this many bytes and graphemes, if there is any.
fn exactly(bytes: u64, graphemes: u64) -> Option<String> {
    if graphemes == 0 {
        return (bytes == 0).then(String::new);
    }
    if bytes < graphemes || bytes > LARGEST_EDGE {
        return None;
    }
    let width = (bytes / graphemes) as usize;
    let wider = (bytes % graphemes) as usize;
    Some(grapheme(width + 1).repeat(wider) + &grapheme(width).repeat(graphemes as usize - wider))
}

/// One grapheme of `bytes` bytes, which does not join the one beside it.
fn grapheme(bytes: usize) -> String {
    const ACCENT: &str = "\u{301}";
    match bytes {
        1 => "a".to_owned(),
        3 => "語".to_owned(),
        4 => "🦋".to_owned(),
        8 => "🇧🇷".to_owned(),
        25 => FAMILY.to_owned(),
        _ if bytes % 2 == 0 => format!("é{}", ACCENT.repeat(bytes / 2 - 1)),
        _ => format!("e{}", ACCENT.repeat(bytes / 2)),
    }
}

#[cfg(test)]
mod tests {
    use lexicon_schema::__private::graphemes_below;

    use super::*;

    #[test]
    fn text_has_exactly_the_bytes_and_graphemes_asked_for() {
        for graphemes in 1..6 {
            for bytes in graphemes..140 {
                let text = exactly(bytes, graphemes).unwrap();
                assert_eq!(text.len() as u64, bytes);
                assert_eq!(graphemes_below(&text, u64::MAX), Some(graphemes), "{text:?}");
            }
        }
        assert_eq!(exactly(2, 3), None);
        assert_eq!(exactly(2, 0), None);
    }
}
