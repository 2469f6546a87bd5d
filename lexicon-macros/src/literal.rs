//! `did!("…")` and its siblings.

use lexicon_schema::Format;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::ParseStream;
use syn::{Error, Ident, LitStr, Token};

/// Reads `$crate, Did, "…"`.
pub fn expand(input: ParseStream<'_>) -> syn::Result<TokenStream> {
    let (krate, _): (TokenTree, Token![,]) = (input.parse()?, input.parse()?);
    let (ty, _, text): (Ident, Token![,], LitStr) =
        (input.parse()?, input.parse()?, input.parse()?);
    let format = Format::ALL.iter().find(|format| ty == format!("{format:?}"));
    let format = format.ok_or_else(|| Error::new(ty.span(), "not a format"))?;
    format.check(&text.value()).map_err(|error| Error::new(text.span(), error))?;
    Ok(quote!(#krate::#ty::__unchecked(#krate::__private::Text::Static(#text))))
}
