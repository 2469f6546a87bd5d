//! The expressions that an item's plain data becomes.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

use crate::facts;
use crate::item::{LaxRefs, Limit, Limits, Presence, SchemaValue, Typed, Variant};

impl Typed {
    /// The path by which to call this type's `Wire` methods. A type that the user wrote is named, at its
    /// own span. Any other is left to inference, which compiles faster.
    pub fn wire(&self) -> TokenStream {
        let ty = &self.ty;
        self.written_at
            .map_or(quote!(__rt::Wire), |span| quote_spanned!(span=> <#ty as __rt::Wire>))
    }

    /// The path by which a converted value is read and written.
    pub(super) fn through(&self) -> Option<TokenStream> {
        let ty = &self.ty;
        self.is_converted.then(|| quote!(<#ty as __rt::Through>))
    }

    /// The view of `value`, which is the part `index` of `self`.
    pub(super) fn view(&self, value: TokenStream, index: impl ToTokens) -> TokenStream {
        let wire = self.wire();
        match self.through() {
            Some(through) => quote!(#through::view_of(#value, __rt::View::Computed(self, #index))),
            None => quote!(#wire::view(#value)),
        }
    }
}

impl Presence {
    /// Constant expressions for whether a field is required, and whether it is nullable.
    pub fn tokens(self, typed: &Typed) -> [TokenStream; 2] {
        let wire = typed.wire();
        match self {
            Presence::Known { required, nullable } => [quote!(#required), quote!(#nullable)],
            Presence::ByType { says_nullable, is_filled } => [
                if is_filled && !says_nullable {
                    quote!(false)
                } else {
                    quote!(#wire::TYPE.is_required(#says_nullable))
                },
                quote!(#says_nullable | #wire::TYPE.is_nullable()),
            ],
        }
    }
}

impl Variant {
    /// A constant expression for the variant's `$type`.
    pub fn tag(&self) -> TokenStream {
        let wire = self.typed.wire();
        self.tag
            .as_deref()
            .map_or(quote!(#wire::TYPE.tag()), |tag| facts::string(tag).into_token_stream())
    }
}

impl LaxRefs {
    /// The call that tells a shape or a node which formats are lax, if any is.
    pub(super) fn setter(self) -> Option<TokenStream> {
        let LaxRefs { uri, cid } = self;
        (uri || cid).then(|| quote!(.with_lax_refs(#uri, #cid)))
    }
}

/// A `__rt::Literal`, in a constant.
impl ToTokens for SchemaValue {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            SchemaValue::Literal(json) => facts::literal(json),
            // `>> 0` compiles only for an integer. The cast alone would take a float or a `char` too.
            SchemaValue::Integer(value) => {
                quote!(__rt::Literal::whole(((#value) >> 0) as __rt::i128))
            }
            SchemaValue::Constant(value) => quote!(__rt::Constant(const { &(#value) }).literal()),
            SchemaValue::Doc(lines) => quote!(__rt::Literal::Doc(__rt::concat!(#(#lines, "\n"),*))),
        });
    }
}

pub fn constraint(key: lexicon_schema::__private::Constraint) -> TokenStream {
    let variant = Ident::new(&format!("{key:?}"), Span::call_site());
    quote!(__rt::Constraint::#variant)
}

/// The function that gives the limits of a file's def.
pub fn limits_of_def(index: usize) -> Ident {
    format_ident!("__limits_{index}")
}

impl Limits {
    /// An expression of type `&'static [__rt::Limit]`, for use in a function. It declares a `const` item,
    /// because in Rust 1.85 a reference from a `const` block would not be `'static`.
    pub fn constant(&self) -> TokenStream {
        quote!({ const __LIMITS: &[__rt::Limit] = #self; __LIMITS })
    }
}

/// A `&[__rt::Limit]`, in a constant.
impl ToTokens for Limits {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let entries = self.entries.iter().map(|limit| match limit {
            Limit::Of(key, said) => {
                let key = constraint(*key);
                quote!(__rt::Limit::of(#key, #said))
            }
            Limit::Items(items) => quote!(__rt::Limit::Items(#items)),
            Limit::Properties { properties, path } => {
                let properties = by_name(properties);
                let path = path.iter().map(|step| facts::string(step));
                quote! {
                    __rt::Limit::Properties(&__rt::ObjectLimits {
                        properties: #properties, path: &[#(#path),*], check_property: __check_property,
                    })
                }
            }
            Limit::Variants(variants) => {
                let variants = by_name(variants);
                quote!(__rt::Limit::Variants(#variants))
            }
            Limit::Def(index) => {
                let function = limits_of_def(*index);
                quote!(__rt::Limit::Def(#function))
            }
        });
        tokens.extend(quote!(&[#(#entries),*]));
    }
}

/// A table of limits by name.
fn by_name(table: &[(String, Limits)]) -> TokenStream {
    let rows = table.iter().map(|(name, limits)| {
        let name = facts::string(name);
        quote!((#name, #limits))
    });
    quote!(&[#(#rows),*])
}
