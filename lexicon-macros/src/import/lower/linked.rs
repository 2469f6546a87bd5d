//! The constants in which a call of `lexicon!` records the schemas that it read.
//!
//! A derived type with `schema = "…"` may contain one of the call's types. Its drift check reads these
//! constants to tell whether the call's schemas are the same as its own.

use lexicon_schema::__private::{STRONG_REF, sort_by};
use lexicon_schema::model::Def;
use lexicon_schema::{DefId, Document};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Context, PATHS, relative};
use crate::facts;

impl Context<'_> {
    /// The documents that this call emits types for, and that of the built-in `StrongRef`.
    fn own_documents(&self) -> impl Iterator<Item = &Document> {
        let documents = self.set.documents();
        documents.filter(|document| {
            document.id() == STRONG_REF || self.modules.contains_key(document.id())
        })
    }

    fn own_defs(&self) -> impl Iterator<Item = &Def> {
        let defs = self.own_documents().flat_map(Document::defs);
        defs.filter(|def| def.id.nsid() == STRONG_REF || self.set.is_reached(&def.id))
    }

    /// Defines `__LINKED`, at the call's root.
    pub fn linked(&self) -> TokenStream {
        let linked = facts::linked(self.own_documents(), self.own_defs());
        quote!(const __LINKED: &__rt::Linked = #linked;)
    }

    /// The type that carries the outline of each generated type, as the module `from` names it.
    pub(super) fn outline(&self, from: &[String]) -> TokenStream {
        if self.options.external.is_empty() {
            return quote!(__rt::Opaque);
        }
        let externals = relative(from, &[PATHS.to_owned()], &format_ident!("__Externals"));
        quote!(#externals<__D>)
    }

    /// Defines `__Externals`, whose outline has the types that the `external` option names. It goes in the
    /// module of the caller's paths.
    pub fn externals(&self) -> Option<TokenStream> {
        if self.options.external.is_empty() {
            return None;
        }
        let is_external_type = |id: &&DefId| {
            self.external(id.nsid()).is_some()
                && id.nsid() != STRONG_REF
                && self.set.resolve(id).is_none_or(|def| def.data().is_some())
        };
        let targets = self.own_defs().flat_map(Def::refs).map(|reference| &reference.target);
        let mut targets: Vec<_> = targets.filter(is_external_type).collect();
        sort_by(&mut targets, Ord::cmp);
        targets.dedup();
        let externals = targets.into_iter().map(|id| {
            let path = self.path(&[PATHS.to_owned()], id);
            let id = id.to_string();
            quote! {
                __rt::External {
                    id: #id,
                    ty: <#path as __rt::Wire>::TYPE,
                    outline: <__D::Keep<<#path as __rt::Wire>::Outline<__D::Less>> as __rt::Outlined>::OUTLINE,
                }
            }
        });
        Some(quote! {
            use super::__rt;

            pub struct __Externals<__D>(__D);

            impl<__D: __rt::Depth> __rt::Outlined for __Externals<__D> {
                const OUTLINE: &'static __rt::Outline =
                    &__rt::Outline { definition: __rt::None, children: &[], externals: &[#(#externals),*] };
            }
        })
    }
}
