//! Splitting a name into words, and joining them as Rust does.

use proc_macro2::{Ident, Span};

/// Strict and reserved keywords of every edition that can be written raw.
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Snake,
    Pascal,
    Screaming,
}

fn is_letter_or_digit(c: char) -> bool {
    c.is_ascii_alphanumeric() || !c.is_ascii() && unicode_ident::is_xid_start(c)
}

/// The word for a character that cannot be in an identifier.
fn symbol(c: char, before_digit: bool) -> String {
    let name = match c {
        '-' if before_digit => "minus",
        '-' => "dash",
        '+' => "plus",
        '_' => "underscore",
        '.' => "dot",
        ':' => "colon",
        '/' => "slash",
        '@' => "at",
        '$' => "dollar",
        '#' => "hash",
        '!' => "bang",
        '*' => "star",
        '~' => "tilde",
        '=' => "equals",
        '<' => "less",
        '>' => "greater",
        '?' => "question",
        '%' => "percent",
        '&' => "and",
        ' ' => "space",
        other => return format!("u{:x}", u32::from(other)),
    };
    name.to_owned()
}

/// What becomes of the characters in a name that are neither letters nor digits.
#[derive(Clone, Copy, PartialEq)]
pub enum Symbols {
    /// They only separate words: `a-b` has the words `a` and `b`.
    Dropped,
    /// Each is a word: `a-b` has the words `a`, `dash` and `b`.
    Spelled,
}

/// The words of `name`, in lower case. A number's sign is always spelled, and so is a name that has
/// nothing but symbols.
pub fn words(name: &str, symbols: Symbols) -> Vec<String> {
    let chars: Vec<char> = name.chars().collect();
    let spelled = symbols == Symbols::Spelled || !chars.iter().any(|&c| is_letter_or_digit(c));
    let mut words = Vec::<String>::new();
    let mut in_word = false;
    for (i, &c) in chars.iter().enumerate() {
        let next = chars.get(i + 1).copied().unwrap_or_default();
        if !is_letter_or_digit(c) {
            let is_sign = i == 0 && matches!(c, '+' | '-') && next.is_ascii_digit();
            if spelled || is_sign {
                words.push(symbol(c, is_sign));
            }
            in_word = false;
            continue;
        }
        // A capital starts a word after a small letter, as in `createdAt`, or before one, as in `URLPath`.
        let starts_word =
            || c.is_uppercase() && (!chars[i - 1].is_uppercase() || next.is_lowercase());
        match words.last_mut() {
            Some(word) if in_word && !starts_word() => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
        in_word = true;
    }
    if words.is_empty() { vec!["empty".to_owned()] } else { words }
}

impl Case {
    /// The identifier for some words, as yet without `r#`.
    pub fn join(self, words: &[String]) -> String {
        let mut name = match self {
            Case::Snake => words.join("_"),
            Case::Screaming => words.join("_").to_uppercase(),
            Case::Pascal => words.iter().fold(String::new(), |mut name, word| {
                let digit = |c: char| c.is_ascii_digit();
                if name.ends_with(digit) && word.starts_with(digit) {
                    name.push('_');
                }
                name + &capitalized(word)
            }),
        };
        if !name.is_ascii() {
            name.retain(unicode_ident::is_xid_continue);
        }
        if !name.starts_with(unicode_ident::is_xid_start) {
            name.insert(0, '_');
        }
        match name.as_str() {
            "self" | "Self" | "super" | "crate" => name + "_",
            _ if name.is_ascii() => name,
            // The compiler normalises identifiers, which can make two spellings one.
            _ => Ident::new(&name, Span::call_site()).to_string(),
        }
    }
}

fn capitalized(word: &str) -> String {
    let mut chars = word.chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect()
}

pub fn snake(name: &str) -> String {
    Case::Snake.join(&words(name, Symbols::Dropped))
}

pub fn pascal(name: &str) -> String {
    Case::Pascal.join(&words(name, Symbols::Dropped))
}

/// `name` in camelCase, which Lexicon's style guide prefers.
pub fn camel(name: &str) -> String {
    let words = words(name, Symbols::Dropped);
    words[1..].iter().fold(words[0].clone(), |name, word| name + &capitalized(word))
}

/// The token for a name that [`Case::join`] made.
pub fn ident(name: &str) -> Ident {
    match KEYWORDS.binary_search(&name) {
        Ok(_) => Ident::new_raw(name, Span::call_site()),
        Err(_) => Ident::new(name, Span::call_site()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_split_into_the_words_that_a_reader_sees() {
        for (name, as_snake, as_pascal) in [
            ("createdAt", "created_at", "CreatedAt"),
            ("authorDID", "author_did", "AuthorDid"),
            ("URLPath", "url_path", "UrlPath"),
            ("getV2Feed", "get_v2_feed", "GetV2Feed"),
            ("game-v0-1", "game_v0_1", "GameV0_1"),
            ("@context", "context", "Context"),
            ("3d", "_3d", "_3d"),
            ("16:9", "_16_9", "_16_9"),
            ("-1", "minus_1", "Minus1"),
            ("self", "self_", "Self_"),
            ("_", "underscore", "Underscore"),
            ("", "empty", "Empty"),
            ("👍", "u1f44d", "U1f44d"),
            ("größe", "größe", "Größe"),
            ("名前", "名前", "名前"),
        ] {
            assert_eq!((snake(name).as_str(), pascal(name).as_str()), (as_snake, as_pascal));
        }
    }

    #[test]
    fn every_character_gives_a_legal_identifier() {
        for c in (0..0x3_0000).step_by(7).filter_map(char::from_u32) {
            for case in [Case::Snake, Case::Pascal, Case::Screaming] {
                let name = ident(&case.join(&words(&format!("{c}"), Symbols::Dropped))).to_string();
                assert!(syn::parse_str::<Ident>(&name).is_ok(), "{c:?} gave {name}");
            }
        }
    }

    #[test]
    fn keywords_are_sorted_for_the_search() {
        assert!(KEYWORDS.is_sorted());
    }
}
