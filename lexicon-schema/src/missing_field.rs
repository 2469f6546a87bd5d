//! The message for a property that a derived struct has no field for.
//!
//! The derive reports this for the type that names the schema file, and a `const fn` in `lexicon-types`
//! for the types inside it. A `const fn` cannot join strings, so the message is given in pieces.

/// The words that follow "the schema ", for the property `name` whose `type` is `kind`.
pub const fn missing_field<'a>(name: &'a str, kind: &'a str, is_required: bool) -> [&'a str; 6] {
    let start = if is_required { "has the required " } else { "has the optional " };
    let alternative =
        if is_required { "" } else { ", or a `#[lexicon(extra)]` field to keep it in" };
    [start, kind, " `", name, "`, this struct has no such field\nadd the field", alternative]
}
