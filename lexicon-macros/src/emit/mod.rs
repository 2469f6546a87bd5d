//! The back end: an item's impls. It cannot fail, because the front ends have done the checking.
//!
//! Every function is `#[inline]`, so that a crate of schemas compiles no machine code for the types
//! that nobody uses.

mod enums;
mod method;
pub mod space;
mod structs;
pub mod tokens;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub use self::method::error_names;
use crate::facts;
use crate::item::{Body, Item, Limits, Newtype, Origin};
use crate::names::{ident, pascal};

/// What differs between one `impl Wire` and another.
struct Wire {
    /// The impl's constants, and the functions that have no field below.
    constants: TokenStream,
    read: Read,
    /// The body of `__scan`, which sees `__cursor`. Without one, a cursor calls `__take`.
    scan: Option<TokenStream>,
    /// The body of `view`.
    view: TokenStream,
    /// The body of `child`, which sees `__index`.
    child: Option<TokenStream>,
}

/// How a type is read from a tape.
enum Read {
    /// The body of `read`, which sees `__node`.
    Node(TokenStream),
    /// The body of `__take`, which sees `__source`, and which `read` calls.
    Source(TokenStream),
}

pub fn impls(item: &Item) -> TokenStream {
    let name = &item.name;
    let mut tokens = match &item.body {
        Body::Struct(body) => {
            let mut tokens = wire(item, structs::wire(body, item.lax_refs));
            tokens.extend(structs::record(name, body));
            tokens.extend(structs::accessors(name, body));
            tokens
        }
        Body::Union(body) => wire(item, enums::union(body, &item.origin)),
        Body::Strings(body) => {
            let mut tokens = wire(item, enums::strings(body));
            tokens.extend(method::error_names(name, body));
            tokens
        }
        Body::Integers(body) => wire(item, enums::integers(body)),
        Body::Newtype(body) => wire(item, newtype(body)),
        Body::Method(body) => method::method(name, body),
        Body::PermissionSet(nsid) => quote! {
            impl __rt::PermissionSet for #name {
                const NSID: &'static __rt::str = #nsid;
            }
        },
        Body::Marker => TokenStream::new(),
    };
    let contents = match item.origin {
        Origin::Records | Origin::Derived { has_id: false, .. } => return tokens,
        Origin::Derived { .. } => quote! {
            #[doc(hidden)]
            const __ORIGIN: __rt::Origin = __ORIGIN;
            #[doc(hidden)]
            const __OUTLINE: &'static __rt::Outline = <__Outline<__rt::Full> as __rt::Outlined>::OUTLINE;
        },
        _ => quote!(
            #[doc(hidden)]
            const __ORIGIN: __rt::Origin = __ORIGIN;
        ),
    };
    tokens.extend(quote!(impl __rt::Lexicon for #name { #contents }));
    tokens
}

/// The expression of a type's `Wire::TYPE`.
fn described(origin: &Origin) -> TokenStream {
    match origin {
        Origin::Def { kind, id } => {
            let kind = ident(&pascal(kind));
            let id = facts::string(id);
            quote!(__rt::Type::of(__rt::Kind::#kind, __rt::Some(#id), __ORIGIN))
        }
        Origin::Inline { kind, pointer, facts, fingerprint } => {
            let fingerprint = fingerprint.iter();
            let kind = ident(&pascal(kind));
            let pointer = facts::string(pointer);
            let table = (!facts.is_empty()).then(|| facts::table(facts::pairs(facts))).into_iter();
            quote!(__rt::Type::of(__rt::Kind::#kind, __rt::None, __rt::Origin::Imported(__SCHEMA, #pointer)) #(.facts(#table))* #(.fingerprint(#fingerprint))*)
        }
        Origin::Records | Origin::Marker => quote! {
            __rt::Type::new(__rt::Kind::Union).facts(&[("refs", __rt::Literal::Strs(<Self as __rt::Wire>::NAMES))])
        },
        Origin::Derived { ty, .. } => ty.clone(),
    }
}

fn wire(item: &Item, Wire { constants, read, scan, view, child }: Wire) -> TokenStream {
    let name = &item.name;
    let ty = described(&item.origin);
    let outline = &item.outline;
    let child = child.map(|child| {
        quote! {
            #[inline]
            fn child(&self, __index: __rt::usize) -> __rt::View<'_> { #child }
        }
    });
    // A struct has the `lax` option in its shape instead.
    let lax = match item.body {
        Body::Union(_) | Body::Newtype(_) => item.lax_refs.setter(),
        _ => None,
    };
    let lax = lax.map(|setter| quote!(let __node = __node #setter;));
    let (read, take) = match read {
        Read::Node(read) => (read, None),
        Read::Source(take) => (
            quote!(<Self as __rt::Wire>::__take(__node)),
            Some(quote! {
                #[inline]
                fn __take<__S: __rt::Source>(__source: __S) -> __rt::StdResult<Self, __S::Error> { #take }
            }),
        ),
    };
    let scan = scan.map(|scan| {
        quote! {
            #[inline]
            fn __scan<'__a>(__cursor: &mut impl __rt::Cursor<'__a>) -> __rt::Option<Self> { #scan }
        }
    });
    let serde = item.serde.then(|| quote!(__rt::impl_serde!(#name);));
    let own_serde = (!item.serde).then(|| quote!(__rt::own_serde!();));
    quote! {
        #[doc(hidden)]
        impl __rt::Wire for #name {
            const TYPE: __rt::Type = #ty;
            #constants
            type Outline<__D: __rt::Depth> = #outline;

            #[inline]
            fn read(__node: __rt::Node<'_>) -> __rt::Result<Self> { #lax #read }

            #take

            #scan

            #[inline]
            fn view(&self) -> __rt::View<'_> { #view }

            #child
        }

        impl __rt::Codec for #name { #own_serde }

        #serde
    }
}

fn newtype(Newtype { typed, limits, is_whole }: &Newtype) -> Wire {
    let wire = typed.wire();
    let value = if *is_whole { quote!(self) } else { quote!(&self.0) };
    let wrap = (!is_whole).then(|| quote!(.map(Self)));
    let convert = typed.through().map(|through| quote!(.map(#through::into_value)));
    let compute =
        typed.through().map(|through| compute_method(quote!(#through::compute_from(#value))));
    let constants = quote! {
        #[inline]
        fn empty(__kind: __rt::Empty) -> __rt::Option<Self> { #wire::empty(__kind) #convert #wrap }

        #compute
    };
    let constant = limits.constant();
    let view = typed.view(value, quote!(0));
    let is_derived = typed.written_at.is_some();
    if is_derived {
        let read = quote!(#wire::__read_within(__node, #constant) #convert #wrap);
        let scan = quote!(#wire::__scan_within(__cursor, #constant) #convert #wrap);
        return Wire { scan: Some(scan), ..with_limited_view(limits, constants, read, view) };
    }
    let cut = (!limits.entries.is_empty()).then(|| quote!(__node.cut_to_lengths(#constant)?;));
    let read = quote!(#cut #wire::read(__node) #convert #wrap);
    let scan = checked_scan(limits, quote!(#wire::__scan(__cursor) #convert #wrap));
    Wire { scan: Some(scan), ..limited(limits, constants, read, view) }
}

/// The body of `__scan` for an enum or a newtype, given `scan`, which reads an `Option<Self>`. The body
/// checks the formats and enums among `limits`.
fn checked_scan(limits: &Limits, scan: TokenStream) -> TokenStream {
    if limits.entries.is_empty() {
        return scan;
    }
    let constant = limits.constant();
    quote! {
        let __value: Self = #scan?;
        __rt::has_shape(__rt::Wire::view(&__value), #constant).then_some(__value)
    }
}

/// The method `__compute`, with this body.
fn compute_method(body: TokenStream) -> TokenStream {
    quote! {
        #[inline]
        fn __compute(&self, __index: __rt::usize) -> __rt::Result<__rt::Box<dyn __rt::Viewable + '_>> { #body }
    }
}

/// The impl of an enum or a newtype, which may have `limits` on its whole value. The formats and enums
/// among them are checked before `read`.
fn limited(limits: &Limits, constants: TokenStream, read: TokenStream, view: TokenStream) -> Wire {
    let constant = limits.constant();
    let check = limits.shapes.then(|| quote!(__node.check_shape(#constant)?;));
    with_limited_view(limits, constants, quote!(#check #read), view)
}

/// As [`limited`], for a `read` that checks the formats and enums itself.
fn with_limited_view(
    limits: &Limits,
    constants: TokenStream,
    read: TokenStream,
    view: TokenStream,
) -> Wire {
    let read = Read::Node(read);
    if limits.entries.is_empty() {
        return Wire { constants, read, scan: None, view, child: None };
    }
    let constant = limits.constant();
    Wire {
        constants,
        read,
        scan: None,
        view: quote!(__rt::View::Limited(#constant, self)),
        child: Some(view),
    }
}

/// `0`, `1`, `2` and so on.
fn indices() -> impl Iterator<Item = Literal> + Clone {
    (0..).map(Literal::usize_unsuffixed)
}

fn optional(value: Option<impl quote::ToTokens>) -> TokenStream {
    match value {
        Some(value) => quote!(__rt::Some(#value)),
        None => quote!(__rt::None),
    }
}
