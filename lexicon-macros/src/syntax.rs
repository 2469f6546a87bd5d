//! What both front ends read alike: lists, names from a known set, and paths.

use lexicon_schema::__private::closest;
use proc_macro2::{Span, TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Error, LitStr, Macro, Result, Token, bracketed, token};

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
pub fn list<T>(
    stream: ParseStream<'_>,
    mut item: impl FnMut(ParseStream<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    if !stream.peek(token::Bracket) {
        return Err(stream.error("expected a list in square brackets"));
    }
    let items;
    bracketed!(items in stream);
    let mut next = || {
        let value = item(&items)?;
        if !items.is_empty() {
            items.parse::<Token![,]>()?;
        }
        Ok(value)
    };
    let parsed: Result<_> = std::iter::from_fn(|| (!items.is_empty()).then(&mut next)).collect();
    // Tokens left in the brackets would be a second error.
    items.parse::<TokenStream>()?;
    parsed
}

/// A path: a string, or `concat!` and `env!` of strings. The compiler does not expand those for a
/// macro, so it is done here, and the variables that were read are added to `variables`.
pub fn path(stream: ParseStream<'_>, variables: &mut Vec<LitStr>) -> Result<LitStr> {
    if stream.peek(LitStr) {
        return stream.parse();
    }
    let expected = "expected a path in quotes, or `concat!` and `env!` of such";
    let call: Macro = stream.fork().parse().map_err(|_| stream.error(expected))?;
    stream.parse::<Macro>()?;
    let span = call.path.span();
    let parts = call.parse_body_with(|inner: ParseStream<'_>| {
        let mut parts = Vec::new();
        while !inner.is_empty() {
            parts.push(path(inner, variables)?);
            inner.parse::<Option<Token![,]>>()?;
        }
        Ok(parts)
    })?;
    let text =
        match (call.path.segments.last().map(|last| last.ident.to_string()).as_deref(), &parts[..])
        {
            (Some("concat"), _) => parts.iter().map(LitStr::value).collect(),
            (Some("env"), [name] | [name, _]) => {
                variables.push(name.clone());
                variable(name)?
            }
            _ => return Err(Error::new(span, expected)),
        };
    Ok(LitStr::new(&text, span))
}

/// The value of the environment variable that an `env!` names.
pub fn variable(name: &LitStr) -> Result<String> {
    std::env::var(name.value()).map_err(|_| {
        let mut message = format!("the environment variable `{}` is not set", name.value());
        if name.value() == "OUT_DIR" {
            message += "\nCargo sets it only for a crate that has a `build.rs`";
        }
        Error::new(name.span(), message)
    })
}

/// The names in every `env!` among some tokens, at any depth.
pub fn variables_in(tokens: TokenStream) -> Vec<LitStr> {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let mut names = Vec::new();
    for (i, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else { continue };
        match &tokens[..i] {
            [.., TokenTree::Ident(name), TokenTree::Punct(bang)]
                if name == "env" && bang.as_char() == '!' =>
            {
                names.extend(
                    syn::parse2::<LitStr>(group.stream().into_iter().take(1).collect()).ok(),
                );
            }
            _ => names.extend(variables_in(group.stream())),
        }
    }
    names
}
