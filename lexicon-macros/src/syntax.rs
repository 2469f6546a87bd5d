//! What both front ends read alike: lists, names from a known set, and prose.

use lexicon_schema::__private::closest;
use proc_macro2::{Span, TokenStream};
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::{Error, Result, Token, bracketed, token};

/// The error for a name that is not among `known`, with the nearest one or the whole list.
pub fn unknown<'a>(
    what: &str,
    name: &str,
    span: Span,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Error {
    let help = match closest(name, known.clone()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("expected one of `{}`", known.collect::<Vec<_>>().join("`, `")),
    };
    Error::new(span, format!("unknown {what} `{name}`\n{help}"))
}

/// `[a, b]`.
pub fn list<T>(stream: ParseStream<'_>, item: fn(ParseStream<'_>) -> Result<T>) -> Result<Vec<T>> {
    if !stream.peek(token::Bracket) {
        return Err(stream.error("expected a list in square brackets"));
    }
    let items;
    bracketed!(items in stream);
    let parsed = Punctuated::<T, Token![,]>::parse_terminated_with(&items, item);
    // Tokens left in the brackets would be a second error.
    items.parse::<TokenStream>()?;
    Ok(parsed?.into_iter().collect())
}

/// The paragraphs of a description or a doc comment, each on one line.
pub fn paragraphs(text: &str) -> Vec<String> {
    let lines: Vec<_> = text.lines().map(str::trim).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    paragraphs.map(|lines| lines.join(" ")).collect()
}
