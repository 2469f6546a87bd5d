//! The impls of a space's marker type.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

/// One entry of a space's `collections`.
pub struct Listed {
    /// A constant expression for the collection's NSID.
    pub nsid: TokenStream,
    /// The collection's `__rt::Collection` type.
    pub collection: TokenStream,
}

impl Listed {
    pub fn named(nsid: &str) -> Self {
        Listed { nsid: quote!(#nsid), collection: collection(nsid) }
    }
}

/// The `__rt::Collection` type of an NSID, by its 128-bit FNV-1a hash.
pub fn collection(nsid: &str) -> TokenStream {
    const BASIS: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = (1 << 88) + 0x13b;
    let hash = nsid.bytes().fold(BASIS, |hash, byte| (hash ^ u128::from(byte)).wrapping_mul(PRIME));
    let hash = Literal::u128_unsuffixed(hash);
    quote!(__rt::Collection<#hash>)
}

pub fn space(name: &Ident, nsid: &str, key: &str, listed: &[Listed]) -> TokenStream {
    let nsids = listed.iter().map(|entry| &entry.nsid);
    let collections = listed.iter().map(|entry| &entry.collection);
    quote! {
        impl __rt::Space for #name {
            const NSID: &'static __rt::str = #nsid;
            const KEY: &'static __rt::str = #key;
            const COLLECTIONS: &'static [&'static __rt::str] = &[#(#nsids),*];
        }

        #(
            #[doc(hidden)]
            #[doc(hidden)]
            impl __rt::ListsCollection<#collections> for #name {}
        )*
    }
}
