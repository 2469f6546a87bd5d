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

/// Makes Cargo rebuild the caller when one of these environment variables changes.
pub fn track_variables(names: &[LitStr]) -> TokenStream {
    quote!(#(const _: &::core::primitive::str = ::core::env!(#names);)*)
}

/// A warning with `text` at `span`.
///
/// Stable Rust lets a macro warn in one way only: by using something deprecated. So this defines a
/// deprecated function, named after `code`, and calls it.
pub fn warning(span: Span, code: &str, text: &str) -> TokenStream {
    let name = code.replace('-', "_");
    let defined = Ident::new(&name, Span::call_site());
    let used = Ident::new(&name, span);
    let text = facts::string(&format!("\n{text}"));
    let call = quote_spanned!(span=> #used());
    quote! {
        const _: () = {
            #[deprecated(note = #text)]
            const fn #defined() {}
            #call
        };
    }
}

/// A warning that is given only if the constant expression `condition` is true.
///
/// The condition is a const generic argument, which chooses between a deprecated function and a plain one.
pub fn warning_if(condition: TokenStream, span: Span, code: &str, text: &str) -> TokenStream {
    let name = code.replace('-', "_");
    let defined = Ident::new(&name, Span::call_site());
    // Every name in the call has the user's span. The compiler does not warn of code that is all a derive's.
    let used = Ident::new(&name, span);
    let check = Ident::new("__Check", span);
    let constant = Ident::new("__WARNS", span);
    let text = facts::string(&format!("\n{text}"));
    let call = quote_spanned!(span=> #check::<#constant>::#used());
    quote! {
        const _: () = {
            #[allow(long_running_const_eval)]
            const #constant: __rt::bool = #condition;
            struct #check<const WARNS: __rt::bool>;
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
pub fn never_denied(warning: TokenStream) -> TokenStream {
    quote!(#[warn(warnings, deprecated)] #warning)
}
