//! The declarations of `lexicon!`'s types, with their constructors and conversions. A derive has no
//! need of these: its user has written them.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

use crate::item::{Integers, Strings, Struct, StructField, Union};

/// Whether the `derives` option names what every type has.
pub fn is_derived_anyway(path: &syn::Path) -> bool {
    const GIVEN: &[&str] =
        &["Debug", "Clone", "PartialEq", "Eq", "Hash", "Serialize", "Deserialize"];
    let is_foreign = path.segments.len() > 1
        && !["std", "core", "serde"].iter().any(|k| path.segments[0].ident == k);
    !is_foreign
        && path.segments.last().is_some_and(|last| GIVEN.iter().any(|given| last.ident == given))
}

pub fn marker(name: &Ident, header: TokenStream) -> TokenStream {
    quote! {
        #header
        #[derive(__rt::Debug, __rt::Clone, __rt::Copy, __rt::PartialEq, __rt::Eq, __rt::Hash)]
        pub struct #name;
    }
}

/// A required field, as `new` takes it.
pub struct Parameter {
    pub ident: Ident,
    pub ty: TokenStream,
    pub boxed: bool,
    pub nullable: bool,
    pub converts: bool,
}

impl Parameter {
    /// Its type, and the field's value.
    fn parts(&self) -> (TokenStream, TokenStream) {
        let Parameter { ident, ty, .. } = self;
        match (self.nullable, self.boxed, self.converts) {
            (true, true, _) => (quote!(__rt::Option<#ty>), quote!(#ident.map(__rt::Box::new))),
            (true, false, _) => (quote!(__rt::Option<#ty>), quote!(#ident)),
            (false, true, _) => (ty.clone(), quote!(__rt::Box::new(#ident))),
            (false, false, true) => (quote!(impl __rt::Into<#ty>), quote!(#ident.into())),
            (false, false, false) => (ty.clone(), quote!(#ident)),
        }
    }
}

/// Whether a field is a password or a session's token, by the names that schemas give those.
fn is_secret(field: &StructField) -> bool {
    let name = field.name.to_ascii_lowercase();
    (name.ends_with("password") || name.ends_with("jwt"))
        && field.typed.ty.to_string().contains("String")
}

/// What `#[derive(Debug)]` would give, without the secrets.
fn discreet_debug(name: &Ident, body: &Struct) -> TokenStream {
    let fields = body.fields.iter().map(|field| {
        let (ident, label) = (&field.ident, field.ident.unraw().to_string());
        match is_secret(field) {
            true => quote!(.field(#label, &__rt::format_args!("<hidden>"))),
            false => quote!(.field(#label, &self.#ident)),
        }
    });
    let label = name.unraw().to_string();
    quote! {
        impl __rt::Debug for #name {
            #[inline]
            fn fmt(&self, __f: &mut __rt::fmt::Formatter<'_>) -> __rt::fmt::Result {
                __f.debug_struct(#label) #(#fields)* .field("extra", &self.extra).finish()
            }
        }
    }
}

pub struct Declaration<'a> {
    pub name: &'a Ident,
    /// Its docs.
    pub header: TokenStream,
    pub derives: &'a [TokenStream],
    /// What the `attributes` option gives it.
    pub chosen: TokenStream,
}

impl Declaration<'_> {
    fn attributes(&self, more: Option<TokenStream>) -> TokenStream {
        let Declaration { header, derives, chosen, .. } = self;
        let more = more.into_iter();
        quote! {
            #header
            #[derive(__rt::Debug, __rt::Clone, __rt::PartialEq, __rt::Eq, __rt::Hash #(, #more)* #(, #derives)*)]
            #chosen
        }
    }

    /// `docs` has each field's docs and other attributes, and `on_extra` the attributes of `extra`.
    pub fn structure(
        &self,
        body: &Struct,
        docs: &[TokenStream],
        on_extra: &TokenStream,
        parameters: &[Parameter],
    ) -> TokenStream {
        let name = self.name;
        let Declaration { header, derives, chosen, .. } = self;
        let (idents, types) =
            (body.fields.iter().map(|f| &f.ident), body.fields.iter().map(|f| &f.typed.ty));
        let required = parameters.iter().map(|parameter| &parameter.ident).collect::<Vec<_>>();
        let (takes, values): (Vec<_>, Vec<_>) = parameters.iter().map(Parameter::parts).unzip();
        let optional =
            body.fields.iter().map(|field| &field.ident).filter(|ident| !required.contains(ident));
        let default = parameters.is_empty().then(|| {
            quote! {
                impl __rt::Default for #name {
                    #[inline]
                    fn default() -> Self { Self::new() }
                }
            }
        });
        let (debug, discreet) = match body.fields.iter().any(is_secret) {
            true => (None, Some(discreet_debug(name, body))),
            false => (Some(quote!(__rt::Debug,)), None),
        };
        quote! {
            #header
            #[derive(#debug __rt::Clone #(, #derives)*)]
            #chosen
            pub struct #name {
                #(#docs pub #idents: #types,)*
                /// Fields that the schema does not declare.
                #on_extra
                pub extra: __rt::Extra,
            }

            impl #name {
                /// A value with only its required fields.
                #[inline]
                pub fn new(#(#required: #takes),*) -> Self {
                    Self { #(#required: #values,)* #(#optional: __rt::Default::default(),)* extra: __rt::Extra::new() }
                }
            }

            __rt::equality!(#name);

            #default

            #discreet
        }
    }

    /// `declared` has each variant's docs, and the type that converts into it.
    pub fn union(
        &self,
        body: &Union,
        declared: &[(TokenStream, Option<TokenStream>)],
    ) -> TokenStream {
        let (name, attributes, other) = (self.name, self.attributes(None), body.other.iter());
        let (idents, types) =
            (body.variants.iter().map(|v| &v.ident), body.variants.iter().map(|v| &v.typed.ty));
        let docs = declared.iter().map(|(docs, _)| docs);
        let conversions = idents.clone().zip(declared).filter_map(|(ident, (_, from))| {
            let from = from.as_ref()?;
            Some(quote! {
                impl __rt::From<#from> for #name {
                    #[inline]
                    fn from(value: #from) -> Self { Self::#ident(value.into()) }
                }
            })
        });
        quote! {
            #attributes
            pub enum #name {
                #(#docs #idents(#types),)*
                #(
                    /// An object of any other `$type`, kept whole.
                    #other(__rt::Object),
                )*
            }

            #(#conversions)*
        }
    }

    pub fn strings(&self, body: &Strings, docs: &[TokenStream]) -> TokenStream {
        let (name, idents) = (self.name, body.variants.iter().map(|(ident, _)| ident));
        let attributes = self.attributes(body.other.is_none().then(|| quote!(__rt::Copy)));
        let other = body.other.iter();
        quote! {
            #attributes
            pub enum #name {
                #(#docs #idents,)*
                #(
                    /// Any other text. Reading and parsing never put a known value here.
                    #other(__rt::String),
                )*
            }
        }
    }

    pub fn integers(&self, body: &Integers) -> TokenStream {
        let (name, attributes) = (self.name, self.attributes(Some(quote!(__rt::Copy))));
        let variants = body.variants.iter().map(|(ident, value)| {
            let (doc, value) = (format!("`{value}`."), Literal::i64_unsuffixed(*value));
            quote!(#[doc = #doc] #ident = #value)
        });
        quote! {
            #attributes
            #[repr(i64)]
            pub enum #name { #(#variants),* }

            impl __rt::From<#name> for __rt::i64 {
                #[inline]
                fn from(value: #name) -> Self { value as Self }
            }
        }
    }

    pub fn newtype(&self, inner: &TokenStream, is_text: bool) -> TokenStream {
        let (name, attributes) = (self.name, self.attributes(None));
        let text = is_text.then(|| quote!(, text));
        quote! {
            #attributes
            pub struct #name(pub #inner);

            __rt::newtype!(#name, #inner #text);
        }
    }
}
