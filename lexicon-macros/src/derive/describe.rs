//! The constants by which a derived type describes itself, and the checks that read them.

use lexicon_schema::Format;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::ast::DerivedType;
use super::attr::Slot;
use super::grammar::Attrs;
use super::manual::SERDE_FORM;
use super::serde_attr::Skip;
use crate::emit::tokens::constraint;
use crate::facts;
use crate::item::SchemaValue;

/// A constant that fails the build at `span`, unless the `__rt::ErrorText` in `message` is empty.
pub fn assert(span: Span, message: TokenStream) -> TokenStream {
    let fail = quote_spanned!(span=> __rt::panic!("{}", MESSAGE.as_str()));
    quote! {
        const _: () = {
            #[allow(long_running_const_eval)]
            const MESSAGE: __rt::ErrorText = #message;
            if MESSAGE.is_some() { #fail }
        };
    }
}

/// Whether a member may be absent or null, and what serde does then, as expressions for a `__rt::Member`.
pub struct FieldRules {
    pub required: TokenStream,
    pub nullable: TokenStream,
    pub fill: TokenStream,
    pub skip: Skip,
}

impl FieldRules {
    /// The rules of a variant or a method's part, which always has a value.
    pub fn always_present() -> Self {
        let fill = quote!(__rt::Fill::Nothing);
        FieldRules { required: quote!(true), nullable: quote!(false), fill, skip: Skip::Absent }
    }
}

/// What a type is made of, gathered while it is lowered.
#[derive(Default)]
pub struct Description {
    /// A `__rt::Member` for each field, variant or part.
    members: Vec<TokenStream>,
    /// The `__rt::Outline` of each member's type, or of a newtype's contents.
    children: Vec<TokenStream>,
    /// The constants that fail the build or warn.
    pub checks: TokenStream,
}

impl Description {
    pub fn check(&mut self, span: Span, message: TokenStream) {
        self.checks.extend(assert(span, message));
    }

    /// The `Type` of a value with attributes, each of which is checked against it. `base` is a
    /// `&Type`.
    pub fn with_attributes(
        &mut self,
        base: TokenStream,
        attrs: &Attrs,
        description: Option<&SchemaValue>,
    ) -> TokenStream {
        let mut facts = Vec::new();
        for (&key, given) in &attrs.limits {
            let name = key.name();
            let key = constraint(key);
            let value = &given.value;
            // A `const fn` cannot parse a format, so the macro lists those that a literal is valid in.
            let formats = value.json().map_or(quote!(__rt::None), |json| {
                let is_in =
                    |format: &&Format| json.as_str().is_some_and(|text| format.check(text).is_ok());
                let names = Format::ALL.iter().filter(is_in).map(|format| format.name());
                quote!(__rt::Some(&[#(#names),*]))
            });
            self.check(given.span, quote!(__rt::check::attribute(#base, #key, #value, #formats)));
            facts.push(quote!((#name, #value)));
        }
        if let Some(text) = description {
            facts.push(quote!(("description", #text)));
        }
        let mut ty = quote!(__rt::Type::with(#base, &[#(#facts),*]));
        if let Some((given, items)) = attrs.items.as_ref().zip(attrs.of_items()) {
            self.check(given.span, quote!(__rt::check::items(#base)));
            let items = self.with_attributes(quote!(__rt::Type::item(#base)), items, items.prose());
            ty.extend(quote!(.items(&#items)));
        }
        ty
    }

    /// The index that the next member will have.
    pub fn next_member(&self) -> usize {
        self.members.len()
    }

    /// Adds a field, a variant or a method's part. `wire` is absent for a body with no type.
    pub fn member(
        &mut self,
        [name, rust_name]: [&str; 2],
        ty: TokenStream,
        wire: Option<&TokenStream>,
        FieldRules { required, nullable, fill, skip }: FieldRules,
    ) {
        let name = facts::string(name);
        let skip = quote::format_ident!("{skip:?}");
        self.members.push(quote! {
            __rt::Member {
                name: #name, rust_name: #rust_name, ty: #ty, required: #required, nullable: #nullable,
                fill: #fill, skip: __rt::Skip::#skip,
            }
        });
        self.child(wire);
    }

    /// Adds the outline of a type inside this one. `wire` is that type, as `<T as __rt::Wire>`.
    pub fn child(&mut self, wire: Option<&TokenStream>) {
        self.children.push(match wire {
            Some(wire) => quote!(<__D::Keep<#wire::Outline<__D::Less>> as __rt::Outlined>::OUTLINE),
            None => quote!(<__rt::Opaque as __rt::Outlined>::OUTLINE),
        });
    }

    /// Defines `__DEFINITION`, `__ORIGIN` and `__Outline`. `ty` is the type's contents, and `file` the
    /// name and `Embedded` of its schema.
    pub fn definition(
        &self,
        input: &DerivedType<'_>,
        ty: TokenStream,
        has_extra: bool,
        file: Option<TokenStream>,
    ) -> TokenStream {
        let Description { members, children, .. } = self;
        let optional = |value: Option<TokenStream>| {
            value.map_or(quote!(__rt::None), |value| quote!(__rt::Some(#value)))
        };
        let name = input.name.to_string();
        let id = optional(input.attrs.id.value().map(|id| quote!(#id)));
        let description = optional(input.attrs.prose().map(|text| quote!(#text)));
        let file = optional(file);
        let allows_serde_form = input.attrs.allows(SERDE_FORM);
        let defs = input.attrs.listed_defs().iter().map(|def| lexicon_constant(def, "__ORIGIN"));
        quote! {
            const __SITE: &__rt::Site = &__rt::Site(__rt::module_path!(), #name, __rt::line!());
            const __ORIGIN: __rt::Origin = __rt::Origin::Derived(__SITE, __definition);
            const __DEFINITION: &__rt::Definition = &__rt::Definition {
                site: __SITE,
                id: #id,
                description: #description,
                ty: #ty,
                members: &[#(#members),*],
                has_extra: #has_extra,
                allows_serde_form: #allows_serde_form,
                defs: &[#(#defs),*],
                file: #file,
            };

            fn __definition() -> &'static __rt::Definition { __DEFINITION }

            pub struct __Outline<__D>(__D);

            impl<__D: __rt::Depth> __rt::Outlined for __Outline<__D> {
                const OUTLINE: &'static __rt::Outline =
                    &__rt::Outline { definition: __rt::Some(__DEFINITION), children: &[#(#children),*], externals: &[] };
            }
        }
    }

    /// Checks the defs that a document's main type gathers.
    pub fn check_document(&mut self, input: &DerivedType<'_>) {
        let Some(nsid) = input.id.as_ref().filter(|id| id.is_main()).map(ToString::to_string)
        else {
            return;
        };
        let defs = input.attrs.listed_defs();
        let outlines: Vec<_> = defs.iter().map(|def| lexicon_constant(def, "__OUTLINE")).collect();
        for (def, outline) in defs.iter().zip(&outlines) {
            self.check(def.span(), quote!(__rt::check::listed_def(#nsid, #outline)));
        }
        let own = own_outline();
        self.check(
            input.name.span(),
            quote!(__rt::check::document(#nsid, &[#own #(, #outlines)*])),
        );
    }
}

/// An expression for the outline of the type that is being derived.
pub fn own_outline() -> TokenStream {
    quote!(<__Outline<__rt::Full> as __rt::Outlined>::OUTLINE)
}

/// An expression for the constant `name` in the `Lexicon` impl of `ty`.
pub fn lexicon_constant(ty: &syn::Type, name: &str) -> TokenStream {
    let name = Ident::new(name, Span::call_site());
    quote!(<#ty as __rt::Lexicon>::#name)
}
