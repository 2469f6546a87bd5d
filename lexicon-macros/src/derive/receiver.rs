//! Replacing `Self` with the type's name. The derive copies field types into free-standing constants, where
//! `Self` would mean nothing.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::DeriveInput;

pub fn replace(derive: DeriveInput) -> DeriveInput {
    let mut found = false;
    let tokens = in_tokens(derive.to_token_stream(), &derive.ident, &mut found);
    if found { syn::parse2(tokens).unwrap_or(derive) } else { derive }
}

/// Replaces each `Self` in `tokens` with `name`, and sets `found` if there was one.
fn in_tokens(tokens: TokenStream, name: &Ident, found: &mut bool) -> TokenStream {
    let replaced = tokens.into_iter().map(|tree| match tree {
        TokenTree::Ident(ident) if ident == "Self" => {
            *found = true;
            let mut name = name.clone();
            name.set_span(name.span().located_at(ident.span()));
            name.into()
        }
        TokenTree::Group(group) => {
            let mut inner = Group::new(group.delimiter(), in_tokens(group.stream(), name, found));
            inner.set_span(group.span());
            inner.into()
        }
        other => other,
    });
    replaced.collect()
}
