//! The schemas that stand as examples in the descriptions of the three other dialects.

use lexicon_types::schema::Loader;
use support::reference_text;

/// Each JSON object in a text that opens with its language's version.
fn examples(text: &str) -> impl Iterator<Item = &str> {
    let opens = |rest: &str| {
        ["\"lexicon\":", "\"flexicon\":"].iter().any(|key| rest.trim_start().starts_with(key))
    };
    text.match_indices('{').filter(move |&(at, _)| opens(&text[at + 1..])).map(|(start, _)| {
        let mut depth = 0;
        let end = text[start..].find(|c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth == 0
        });
        &text[start..=start + end.unwrap()]
    })
}

#[test]
fn every_example_loads_or_has_its_typo_named() {
    let (mut loaded, mut refused) = (0, Vec::new());
    for name in ["draft-json-schema.md", "draft-shorthand.txt", "flexicon.md"] {
        for example in examples(&reference_text(name)) {
            let set = Loader::new().text(name, example).load();
            let errors = set.diagnostics().iter().filter(|fault| fault.is_error());
            refused.extend(
                errors.map(|fault| format!("{}; {}", fault.message(), fault.help().unwrap_or(""))),
            );
            loaded += usize::from(!set.has_errors());
        }
    }
    // The second is the Lexicon that the Flexicon description starts from.
    let expected = [
        "expected `defs`, found `def`; did you mean `defs`?",
        "`record` is missing; add `\"record\": { \"type\": \"object\", \"properties\": … }`",
    ];
    assert_eq!((loaded, refused), (11, expected.map(String::from).to_vec()));
}
