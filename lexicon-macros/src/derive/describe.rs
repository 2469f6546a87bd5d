//! The constants by which a derived type describes itself, and the checks that read them.

use lexicon_schema::Format;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::ast::Input;
use super::attr::Attrs;
use crate::facts;
use crate::item::Typed;

/// A type that the user wrote.
pub fn typed(ty: &syn::Type) -> Typed {
    Typed { ty: quote!(#ty), wire: quote_spanned!(ty.span()=> <#ty as __rt::Wire>) }
}

/// A compile error at `span`, if the `Message` that `message` evaluates to has one.
pub fn assert(span: Span, message: TokenStream) -> TokenStream {
    let fail = quote_spanned!(span=> __rt::panic!("{}", MESSAGE.as_str()));
    quote! {
        const _: () = {
            const MESSAGE: __rt::Message = #message;
            if MESSAGE.is_some() { #fail }
        };
    }
}

/// What a type is made of, gathered while it is lowered.
#[derive(Default)]
pub struct Description {
    members: Vec<TokenStream>,
    children: Vec<TokenStream>,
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
        description: Option<&str>,
    ) -> TokenStream {
        for (attr, key, value) in attrs.limits() {
            let text = value.as_str();
            let formats = Format::ALL
                .iter()
                .filter(|format| text.is_some_and(|text| format.check(text).is_ok()));
            let (value, formats) = (facts::literal(value), formats.map(|format| format.name()));
            self.check(
                attr.span,
                quote!(__rt::check::attribute(#base, #key, #value, &[#(#formats),*])),
            );
        }
        let mut facts = attrs.facts();
        facts.extend(description.map(|text| ("description", text.into())));
        let facts = facts::table(facts::pairs(&facts));
        let mut ty = quote!(__rt::Type::with(#base, #facts));
        if let Some((attr, items)) = attrs.get("items").zip(attrs.items()) {
            self.check(
                attr.span,
                quote!(__rt::check::attribute(#base, "items", __rt::Literal::Map(&[]), &[])),
            );
            let items =
                self.with_attributes(quote!(__rt::Type::item(#base)), items, items.description());
            ty.extend(quote!(.items(&#items)));
        }
        ty
    }

    /// Adds a field, a variant or a method's part. `wire` is absent for a body with no type.
    pub fn member(
        &mut self,
        [name, rust_name]: [&str; 2],
        ty: TokenStream,
        wire: Option<&TokenStream>,
        [required, nullable]: [&TokenStream; 2],
    ) {
        let name = facts::string(name);
        self.members.push(quote! {
            __rt::Member { name: #name, rust_name: #rust_name, ty: #ty, required: #required, nullable: #nullable }
        });
        self.child(wire);
    }

    pub fn child(&mut self, wire: Option<&TokenStream>) {
        self.children.push(match wire {
            Some(wire) => quote!(<__D::Keep<#wire::Outline<__D::Less>> as __rt::Outlined>::OUTLINE),
            None => quote!(<__rt::Opaque as __rt::Outlined>::OUTLINE),
        });
    }

    /// Defines `__definition`, `__Outline` and `__OUTLINE`. `ty` is the type's contents, and `file`
    /// the text of its schema.
    pub fn definition(
        &self,
        input: &Input<'_>,
        ty: TokenStream,
        has_extra: bool,
        file: Option<String>,
    ) -> TokenStream {
        let Description { members, children, .. } = self;
        let optional = |text: Option<&str>| {
            text.map(facts::string).map_or(quote!(__rt::None), |text| quote!(__rt::Some(#text)))
        };
        let (name, id) = (input.name.to_string(), optional(input.attrs.text("id")));
        let (description, file) = (optional(input.attrs.description()), optional(file.as_deref()));
        let defs = input.attrs.types("defs").iter().map(|def| lexicon_constant(def, "__ORIGIN"));
        quote! {
            const __DEFINITION: &__rt::Definition = &__rt::Definition {
                site: (__rt::module_path!(), #name, __rt::line!()),
                id: #id,
                description: #description,
                ty: #ty,
                members: &[#(#members),*],
                has_extra: #has_extra,
                defs: &[#(#defs),*],
                file: #file,
            };

            fn __definition() -> &'static __rt::Definition { __DEFINITION }

            pub struct __Outline<__D>(__D);

            impl<__D: __rt::Depth> __rt::Outlined for __Outline<__D> {
                const OUTLINE: &'static __rt::Outline =
                    &__rt::Outline { definition: __rt::Some(__DEFINITION), children: &[#(#children),*] };
            }
        }
    }

    /// Checks the defs that a document's main type gathers.
    pub fn check_document(&mut self, input: &Input<'_>) {
        let Some(nsid) = input.id.as_ref().filter(|id| id.is_main()).map(ToString::to_string)
        else {
            return;
        };
        let defs = input.attrs.types("defs");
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

pub fn own_outline() -> TokenStream {
    quote!(<__Outline<__rt::Full> as __rt::Outlined>::OUTLINE)
}

fn lexicon_constant(ty: &syn::Type, name: &str) -> TokenStream {
    let name = Ident::new(name, Span::call_site());
    quote!(<#ty as __rt::Lexicon>::#name)
}
