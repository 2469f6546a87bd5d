//! The back end: an item's impls. It cannot fail, because the front ends have done the checking.
//!
//! Every function is `#[inline]`, so that a crate of schemas compiles no machine code for the types
//! that nobody uses.

mod enums;
mod method;
mod structs;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub use self::method::error_names;
use crate::item::{Body, Item, LaxRefs, Limits, Newtype};

/// What differs between one `impl Wire` and another.
struct Wire {
    /// Constants, and any function that few impls have.
    constants: TokenStream,
    /// Each is the body of the function of that name, which sees `__node` or `__index`.
    read: TokenStream,
    view: TokenStream,
    child: Option<TokenStream>,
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
        Body::Union(body) => wire(item, enums::union(body)),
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
    if let Some(contents) = &item.lexicon {
        tokens.extend(quote!(impl __rt::Lexicon for #name { #contents }));
    }
    tokens
}

fn wire(item: &Item, Wire { constants, read, view, child }: Wire) -> TokenStream {
    let Item { name, ty, outline, .. } = item;
    let child = child.map(|child| {
        quote! {
            #[inline]
            fn child(&self, __index: __rt::usize) -> __rt::View<'_> { #child }
        }
    });
    let lax =
        item.lax_refs.setter().filter(|_| matches!(item.body, Body::Union(_) | Body::Newtype(_)));
    let lax = lax.map(|setter| quote!(let __node = __node #setter;));
    let serde = item.serde.then(|| quote!(__rt::impl_serde!(#name);));
    quote! {
        impl __rt::Wire for #name {
            const TYPE: __rt::Type = #ty;
            #constants
            type Outline<__D: __rt::Depth> = #outline;

            #[inline]
            fn read(__node: __rt::Node<'_>) -> __rt::Result<Self> { #lax #read }

            #[inline]
            fn view(&self) -> __rt::View<'_> { #view }

            #child
        }

        impl __rt::Codec for #name {}

        #serde
    }
}

fn newtype(Newtype { typed, limits }: &Newtype) -> Wire {
    let wire = &typed.wire;
    let read = quote!(#wire::read(__node).map(Self));
    let empty = quote! {
        #[inline]
        fn empty(__kind: __rt::Empty) -> __rt::Option<Self> { #wire::empty(__kind).map(Self) }
    };
    let read = match limits.entries.is_empty() {
        true => read,
        false => quote!(__node.cut_to_lengths(const { #limits })?; #read),
    };
    limited(limits, empty, read, quote!(#wire::view(&self.0)))
}

/// A type whose whole value, shown by `view`, may have limits.
fn limited(limits: &Limits, constants: TokenStream, read: TokenStream, view: TokenStream) -> Wire {
    if limits.entries.is_empty() {
        return Wire { constants, read, view, child: None };
    }
    let check = limits.shapes.then(|| quote!(__node.check_shape(#limits)?;));
    Wire {
        constants,
        read: quote!(#check #read),
        view: quote!(__rt::View::Limited(const { #limits }, self)),
        child: Some(view),
    }
}

impl LaxRefs {
    /// The call that passes them to a shape or a node, if there are any.
    fn setter(self) -> Option<TokenStream> {
        let LaxRefs { uri, cid } = self;
        (uri || cid).then(|| quote!(.with_lax_refs(#uri, #cid)))
    }
}

/// `0`, `1`, `2` and so on.
fn indices() -> impl Iterator<Item = Literal> + Clone {
    (0..).map(Literal::usize_unsuffixed)
}

fn optional(text: Option<&str>) -> TokenStream {
    match text {
        Some(text) => quote!(__rt::Some(#text)),
        None => quote!(__rt::None),
    }
}
