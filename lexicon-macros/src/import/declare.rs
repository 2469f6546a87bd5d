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

/// The unit struct for a def that has no data, such as a method.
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
    /// Whether `new` takes `impl Into` of the type.
    pub converts: bool,
}

impl Parameter {
    /// The parameter's type in the signature of `new`.
    fn declared_type(&self) -> TokenStream {
        let ty = &self.ty;
        if self.nullable {
            quote!(__rt::Option<#ty>)
        } else if self.converts && !self.boxed {
            quote!(impl __rt::Into<#ty>)
        } else {
            ty.clone()
        }
    }

    /// The field's value, made from the parameter.
    fn field_value(&self) -> TokenStream {
        let ident = &self.ident;
        match self {
            Parameter { boxed: true, nullable: true, .. } => quote!(#ident.map(__rt::Box::new)),
            Parameter { boxed: true, .. } => quote!(__rt::Box::new(#ident)),
            Parameter { converts: true, nullable: false, .. } => quote!(#ident.into()),
            _ => quote!(#ident),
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
        let ident = &field.ident;
        let label = ident.unraw().to_string();
        if is_secret(field) {
            quote!(.field(#label, &__rt::format_args!("<hidden>")))
        } else {
            quote!(.field(#label, &self.#ident))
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

/// The name and the attributes of a type that is about to be declared.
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
        let idents = body.fields.iter().map(|field| &field.ident);
        let types = body.fields.iter().map(|field| &field.typed.ty);
        let required = parameters.iter().map(|parameter| &parameter.ident).collect::<Vec<_>>();
        let takes = parameters.iter().map(Parameter::declared_type);
        let values = parameters.iter().map(Parameter::field_value);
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
        let has_secret = body.fields.iter().any(is_secret);
        let debug = if has_secret { None } else { Some(quote!(__rt::Debug,)) };
        let discreet = has_secret.then(|| discreet_debug(name, body));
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
        let name = self.name;
        let attributes = self.attributes(None);
        let other = body.other.iter();
        let idents = body.variants.iter().map(|variant| &variant.ident);
        let types = body.variants.iter().map(|variant| &variant.typed.ty);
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
        let name = self.name;
        let idents = body.variants.iter().map(|(ident, _)| ident);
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
        let name = self.name;
        let attributes = self.attributes(Some(quote!(__rt::Copy)));
        let variants = body.variants.iter().map(|(ident, value)| {
            let doc = format!("`{value}`.");
            let value = Literal::i64_unsuffixed(*value);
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
        let name = self.name;
        let attributes = self.attributes(None);
        let text = is_text.then(|| quote!(, text));
        quote! {
            #attributes
            pub struct #name(pub #inner);

            __rt::newtype!(#name, #inner #text);
        }
    }
}
