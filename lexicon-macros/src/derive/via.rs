//! `via` and `with`: the conversion that the derive writes, and the type that reads through it.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{GenericArgument, PathArguments, Type};

use super::attr::Slot;
use super::grammar::Attrs;
use crate::item::Typed;

/// A type that the user wrote.
pub fn typed(ty: &Type) -> Typed {
    Typed { ty: quote!(#ty), written_at: Some(ty.span()), is_converted: false }
}

/// The last segment of a path, and its first type argument: `Vec` and `u8` for `std::vec::Vec<u8>`.
pub fn container(ty: &Type) -> Option<(&Ident, Option<&Type>)> {
    let last = match ty {
        Type::Group(group) => return container(&group.elem),
        Type::Paren(paren) => return container(&paren.elem),
        Type::Path(path) => path.path.segments.last()?,
        _ => return None,
    };
    let PathArguments::AngleBracketed(arguments) = &last.arguments else {
        return Some((&last.ident, None));
    };
    let first = arguments.args.iter().find_map(|argument| match argument {
        GenericArgument::Type(inner) => Some(inner),
        _ => None,
    });
    Some((&last.ident, first))
}

/// The conversions of one derive.
#[derive(Default)]
pub struct Conversions {
    /// A marker type for each, and its `Conversion` impl.
    pub tokens: TokenStream,
    count: usize,
}

impl Conversions {
    /// The type that reads a value of type `ty`: itself, unless its attributes have `via`.
    pub fn reader(&mut self, ty: &Type, attrs: &Attrs) -> Typed {
        let Some(wire) = attrs.via.value() else { return typed(ty) };
        let ty = self.through(ty, wire, attrs.with.value());
        Typed { ty, written_at: Some(wire.span()), is_converted: true }
    }

    /// The conversion applies inside `Option` and `Nullable`, and inside `Vec` unless the wire type is
    /// a sequence too.
    fn through(&mut self, ty: &Type, wire: &Type, with: Option<&Type>) -> TokenStream {
        let is_sequence = container(wire).is_some_and(|(name, _)| name == "Vec" || name == "Bytes");
        match container(ty) {
            Some((name, Some(inner)))
                if name == "Option" || name == "Nullable" || name == "Vec" && !is_sequence =>
            {
                let name = format_ident!("{name}");
                let inner = self.through(inner, wire, with);
                quote!(__rt::#name<#inner>)
            }
            _ => self.convert(ty, wire, with),
        }
    }

    /// Defines the conversion between `ty` and `wire`, and returns the type that reads through it.
    fn convert(&mut self, ty: &Type, wire: &Type, with: Option<&Type>) -> TokenStream {
        let marker = format_ident!("__Via{}", self.count);
        self.count += 1;
        let name = container(ty)
            .map_or_else(|| ty.to_token_stream().to_string(), |(name, _)| name.to_string());
        let (from_wire, to_wire) = match with {
            Some(with) => (
                quote_spanned!(with.span()=> __rt::Outcome::<#ty>::into_result(#with::from_wire(wire), #name)),
                quote_spanned!(with.span()=> __rt::Outcome::<#wire>::into_result(#with::to_wire(value), #name)),
            ),
            None => {
                self.tokens.extend(quote! {
                    impl #marker {
                        const TEXT: __rt::ByText<#ty, #wire> = __rt::by_text::<#ty, #wire>();
                    }
                });
                (quote!(Self::TEXT.0(wire, #name)), quote!(Self::TEXT.1(value)))
            }
        };
        let span = with.map_or_else(proc_macro2::Span::call_site, Spanned::span);
        // Hygiene: the parameters need the span of the code that uses them, above.
        let read = Ident::new("wire", span);
        let written = Ident::new("value", span);
        self.tokens.extend(quote! {
            struct #marker;

            impl __rt::Conversion for #marker {
                type Value = #ty;
                type Wire = #wire;

                fn from_wire(#read: #wire) -> __rt::Result<#ty> { #from_wire }

                fn to_wire(#written: &#ty) -> __rt::Result<#wire> { #to_wire }
            }
        });
        quote!(__rt::Converted<#marker>)
    }
}
