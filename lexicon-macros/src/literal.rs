//! `did!("…")` and its siblings.

use lexicon_schema::Format;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::ParseStream;
use syn::{Error, Ident, LitStr, Token};

use crate::facts;

/// Expands `$crate, Did, "…"` to a constant of that type, if the text is valid.
pub fn expand(input: ParseStream<'_>) -> syn::Result<TokenStream> {
    let krate: TokenTree = input.parse()?;
    input.parse::<Token![,]>()?;
    let ty: Ident = input.parse()?;
    input.parse::<Token![,]>()?;
    let text: LitStr = input.parse()?;
    let format = Format::ALL.iter().find(|format| ty == facts::format_ident(**format));
    let format = format.ok_or_else(|| Error::new(ty.span(), "not a format"))?;
    format.check(&text.value()).map_err(|error| Error::new(text.span(), error))?;
    Ok(quote!(#krate::#ty::__unchecked(#krate::__private::Text::Static(#text))))
}
