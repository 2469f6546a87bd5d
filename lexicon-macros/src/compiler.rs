//! What a macro asks of the compiler and tells it, beyond the code: where the crate is, what was read,
//! and warnings.

use std::path::{Path, PathBuf};

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::LitStr;

use crate::facts;

/// The folder of the calling crate's `Cargo.toml`.
pub fn crate_root() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into()
}

/// Makes Cargo rebuild the caller when `file` changes.
pub fn track(file: &Path) -> Option<TokenStream> {
    let path = facts::string(file.to_str()?);
    Some(quote!(
        const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
    ))
}

/// The same for environment variables.
pub fn track_variables(names: &[LitStr]) -> TokenStream {
    quote!(#(const _: &::core::primitive::str = ::core::env!(#names);)*)
}

/// Stable Rust lets a macro warn in one way only: by using something deprecated. `code` names it.
pub fn warning(span: Span, code: &str, text: &str) -> TokenStream {
    let name = code.replace('-', "_");
    let (defined, used) = (Ident::new(&name, Span::call_site()), Ident::new(&name, span));
    let (text, call) = (facts::string(&format!("\n{text}")), quote_spanned!(span=> #used()));
    quote! {
        const _: () = {
            #[deprecated(note = #text)]
            const fn #defined() {}
            #call
        };
    }
}

/// A warning that is given only if a constant `condition` holds.
pub fn warning_if(condition: TokenStream, span: Span, code: &str, text: &str) -> TokenStream {
    let name = code.replace('-', "_");
    let (defined, used) = (Ident::new(&name, Span::call_site()), Ident::new(&name, span));
    // The compiler passes over a use that is wholly a derive's own.
    let (check, constant) = (Ident::new("__Check", span), Ident::new("__IS_DOUBTFUL", span));
    let text = facts::string(&format!("\n{text}"));
    let call = quote_spanned!(span=> #check::<#constant>::#used());
    quote! {
        const _: () = {
            #[allow(long_running_const_eval)]
            const #constant: __rt::bool = #condition;
            struct #check<const IS_DOUBTFUL: __rt::bool>;
            impl #check<true> {
                #[deprecated(note = #text)]
                const fn #defined() {}
            }
            impl #check<false> {
                const fn #defined() {}
            }
            #call
        };
    }
}

/// Keeps a warning from failing a build that denies warnings.
pub fn gently(warning: TokenStream) -> TokenStream {
    quote!(#[warn(warnings, deprecated)] #warning)
}
