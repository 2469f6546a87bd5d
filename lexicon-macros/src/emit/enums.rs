//! The impls of a union, a string enum or an integer enum.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Read, Wire, checked_scan, indices, limited};
use crate::facts;
use crate::item::{Integers, Origin, Strings, Union, Variant};

/// A `match` on an index, whose last arm takes all that is left.
fn by_index(index: TokenStream, values: Vec<TokenStream>) -> TokenStream {
    let Some((last, others)) = values.split_last() else {
        return quote!({ #index; __rt::unreachable!() });
    };
    let i = indices();
    quote!(match #index { #(#i => #others,)* _ => #last })
}

pub fn union(Union { variants, other }: &Union, origin: &Origin) -> Wire {
    let keys = matches!(origin, Origin::Records | Origin::Derived { .. }).then(|| {
        let wires = variants.iter().map(|Variant { typed, .. }| match (origin, &typed.ty) {
            (Origin::Records, ty) => quote!(<#ty as __rt::Wire>),
            _ => typed.wire(),
        });
        quote!(const __KEYS: &'static [__rt::Option<&'static __rt::str>] = &[#(#wires::__KEY),*];)
    });
    let tags = variants.iter().map(Variant::tag);
    let known = variants.iter().map(|variant| {
        let ident = &variant.ident;
        let wire = variant.typed.wire();
        quote!(#wire::__variant(__source).map(Self::#ident))
    });
    let known = by_index(quote!(__index), known.collect());
    let unknown =
        other.as_ref().map_or(quote!(__rt::None), |other| quote!(__rt::Some(Self::#other)));

    let views = variants.iter().map(|variant| {
        let ident = &variant.ident;
        let tag = variant.tag();
        quote!(Self::#ident(_) => __rt::View::Variant(#tag, self),)
    });
    let children = variants.iter().map(|variant| {
        let ident = &variant.ident;
        let wire = variant.typed.wire();
        quote!(Self::#ident(ref __value) => #wire::view(__value),)
    });
    let other_child = other.iter();
    let other = other.iter();
    Wire {
        constants: quote!(const NAMES: &'static [&'static __rt::str] = &[#(#tags),*]; #keys),
        read: Read::Source(quote!(__source.union(#unknown, |__index, __source| #known))),
        scan: None,
        view: quote! {
            match *self {
                #(#views)*
                #(Self::#other(ref __value) => __rt::View::Unknown(__value, <Self as __rt::Wire>::NAMES),)*
            }
        },
        child: Some(
            quote!(match *self { #(#children)* #(Self::#other_child(_) => __rt::View::Absent,)* }),
        ),
    }
}

pub fn strings(Strings { variants, other, limits, .. }: &Strings) -> Wire {
    let openness = if other.is_some() { quote!(Open) } else { quote!(Closed) };
    let names: Vec<_> = variants.iter().map(|(_, name)| facts::string(name)).collect();
    let known = variants.iter().map(|(ident, _)| quote!(Self::#ident));
    let unknown =
        other.iter().map(|other| quote!(Self::#other(__rt::From::from(__node.string()?))));
    let index = quote!(__node.name(<Self as __rt::Wire>::NAMES, __rt::Openness::#openness)?);
    let read = by_index(index, known.chain(unknown).collect());
    let idents: Vec<_> = variants.iter().map(|(ident, _)| ident).collect();
    let scan_other = match other {
        Some(other) => quote!(__rt::Some(Self::#other(__rt::From::from(__text)))),
        None => quote!(__rt::None),
    };
    let scan = quote! {
        match &*__cursor.text()? { #(#names => __rt::Some(Self::#idents),)* __text => #scan_other }
    };
    let other = other.iter();
    let wire = limited(
        limits,
        quote!(const NAMES: &'static [&'static __rt::str] = &[#(#names),*];),
        quote!(__rt::Ok(#read)),
        quote!(__rt::View::Str(match self { #(Self::#idents => #names,)* #(Self::#other(__text) => __text,)* })),
    );
    Wire { scan: Some(checked_scan(limits, scan)), ..wire }
}

pub fn integers(Integers { variants, limits }: &Integers) -> Wire {
    let values: Vec<_> =
        variants.iter().map(|&(_, value)| Literal::i64_unsuffixed(value)).collect();
    let known = variants.iter().map(|(ident, _)| quote!(Self::#ident)).collect();
    let read = by_index(quote!(__node.number(&[#(#values),*])?), known);
    let idents: Vec<_> = variants.iter().map(|(ident, _)| ident).collect();
    let view = quote!(__rt::View::Int(match self { #(Self::#idents => #values,)* }));
    let scan = quote! {
        match __cursor.integer()? { #(#values => __rt::Some(Self::#idents),)* _ => __rt::None }
    };
    let wire = limited(limits, TokenStream::new(), quote!(__rt::Ok(#read)), view);
    Wire { scan: Some(checked_scan(limits, scan)), ..wire }
}
