//! `#[derive(Lexicon)]`: from a Rust type to an item. Parse, check, lower, emit.
//!
//! What can be refused from the tokens alone is refused here. What depends on the fields' types is
//! left to constants that call `lexicon_types`' checks.

mod argument;
mod ast;
mod attr;
mod describe;
mod file;
mod grammar;
mod lower;
mod manual;
mod receiver;
mod serde_attr;
mod space;
mod valid;
mod value;
mod via;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::DeriveInput;

use self::ast::{Contents, DerivedType};
use self::attr::Slot;
use crate::compiler::track_variables;
use crate::names::snake;
use crate::syntax::{variable, variables_in};

/// Errors are collected, so that one build reports them all.
#[derive(Default)]
pub struct Errors(Vec<syn::Error>);

impl Errors {
    fn add(&mut self, span: Span, message: impl std::fmt::Display) {
        self.0.push(syn::Error::new(span, message));
    }

    fn add_spanned(&mut self, tokens: impl quote::ToTokens, message: impl std::fmt::Display) {
        self.0.push(syn::Error::new_spanned(tokens, message));
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn into_tokens(self) -> TokenStream {
        self.0.into_iter().map(syn::Error::into_compile_error).collect()
    }
}

pub fn expand(derive: DeriveInput) -> TokenStream {
    let derive = &receiver::replace(derive);
    let mut errors = Errors::default();
    let input = DerivedType::parse(derive, &mut errors);
    valid::check(&input, &mut errors);
    let file = if errors.is_empty() { file::SchemaFile::open(&input, &mut errors) } else { None };

    let test = if errors.is_empty() { export_test(&input) } else { None };
    let body = if errors.is_empty() {
        lower::expand(&input, file.as_ref())
    } else {
        fallback(derive, &input, errors.into_tokens())
    };
    let krate = input.krate();
    let mut variables = variables_in(quote!(#derive));
    // One that is not set has been reported already.
    variables.retain(|name| variable(name).is_ok());
    let variables = track_variables(&variables);
    quote! {
        #variables
        const _: () = {
            use #krate::__private as __rt;
            #body
        };
        #test
    }
}

/// The test that `export = "…"` adds.
fn export_test(input: &DerivedType<'_>) -> Option<TokenStream> {
    let folder = &input.attrs.export.value()?.text;
    let name = input.name;
    let krate = input.krate();
    let test =
        format_ident!("lexicon_export_{}", snake(&syn::ext::IdentExt::unraw(name).to_string()));
    Some(quote! {
        #[::core::prelude::v1::test]
        fn #test() {
            #krate::__private::export::<#name>(::core::env!("CARGO_MANIFEST_DIR"), #folder);
        }
    })
}

/// Placeholder impls for a type that has `errors`, so that its users do not add errors of their own.
///
/// The errors are placed inside the constant `TYPE`. The compiler then skips every constant that reads it,
/// which includes the checks of other derived types that contain this one.
fn fallback(derive: &DeriveInput, input: &DerivedType<'_>, errors: TokenStream) -> TokenStream {
    let name = input.name;
    if !derive.generics.params.is_empty() {
        return errors;
    }
    let serde = (!input.is_manual && input.has_data()).then(|| quote!(__rt::impl_serde!(#name);));
    let nsid = quote!(
        const NSID: &'static __rt::str = "";
    );
    let role = match input.contents {
        Contents::Struct(_) if input.attrs.record.is_some() => quote! {
            impl __rt::Record for #name { #nsid const KEY: &'static __rt::str = ""; type Key = __rt::Tid; type __Collection = Self; }
        },
        Contents::Space => quote! {
            impl __rt::Space for #name {
                #nsid
                const KEY: &'static __rt::str = "";
                const COLLECTIONS: &'static [&'static __rt::str] = &[];
            }
            impl<const __HASH: u128> __rt::ListsCollection<__rt::Collection<__HASH>> for #name {}
        },
        Contents::Values(_) => quote! {
            impl __rt::ErrorName for #name {
                fn from_name(_: &__rt::str) -> __rt::Option<Self> { __rt::None }
                fn name(&self) -> &__rt::str { "" }
            }
        },
        _ => TokenStream::new(),
    };
    quote! {
        impl __rt::Wire for #name {
            const TYPE: __rt::Type = { #errors __rt::unreachable!() };
            type Outline<__D: __rt::Depth> = __rt::Opaque;
            fn read(_: __rt::Node<'_>) -> __rt::Result<Self> { __rt::unreachable!() }
            fn view(&self) -> __rt::View<'_> { __rt::unreachable!() }
        }
        impl __rt::Codec for #name {}
        impl __rt::Lexicon for #name {
            const __ORIGIN: __rt::Origin = __rt::Origin::Builtin;
        }
        #role
        #serde
    }
}
