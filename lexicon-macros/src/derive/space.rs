//! `space`: checking its attributes, and lowering it.

use lexicon_schema::__private::Json;
use lexicon_schema::Nsid;
use lexicon_schema::model::Space;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{LitStr, Type};

use super::Errors;
use super::ast::DerivedType;
use super::attr::Slot;
use super::value::{parser_faults, report};
use crate::emit::space::Listed;
use crate::facts::{self, Facts};

/// One entry of `collections(…)`.
pub enum Collection {
    Record(Box<Type>),
    /// A collection that the program has no type for.
    Nsid(LitStr),
}

impl Parse for Collection {
    fn parse(stream: ParseStream<'_>) -> syn::Result<Self> {
        if stream.peek(LitStr) {
            stream.parse().map(Collection::Nsid)
        } else {
            stream.parse().map(Collection::Record)
        }
    }
}

impl Collection {
    fn tokens(&self) -> TokenStream {
        match self {
            Collection::Record(ty) => ty.to_token_stream(),
            Collection::Nsid(text) => text.to_token_stream(),
        }
    }

    fn listed(&self) -> Listed {
        match self {
            Collection::Record(ty) => Listed {
                nsid: quote_spanned!(ty.span()=> <#ty as __rt::Record>::NSID),
                collection: quote_spanned!(ty.span()=> <#ty as __rt::Record>::__Collection),
            },
            Collection::Nsid(text) => Listed::named(&text.value()),
        }
    }
}

/// Checks all but the `key`, which is checked as a record's is.
pub fn check(input: &DerivedType<'_>, errors: &mut Errors) {
    let attrs = &input.attrs;
    if attrs.collections.is_none() && attrs.schema.is_none() && !attrs.broken {
        let help = "add `collections(…)`, with the record types that it holds";
        errors.add(input.name.span(), format!("a space needs its `collections`\n{help}"));
    }
    let mut seen = Vec::new();
    for collection in attrs.collections.value().into_iter().flatten() {
        let text = collection.tokens().to_string();
        if seen.contains(&text) {
            errors.add_spanned(collection.tokens(), "this collection is listed twice\nremove one");
        }
        seen.push(text);
        if let Collection::Nsid(text) = collection {
            if let Err(error) = text.value().parse::<Nsid>() {
                errors.add(text.span(), error);
            }
        }
    }

    let mut def = Json::object();
    def.set("type", "space");
    def.set("key", "any");
    def.set("collections", facts::strings(Vec::<String>::new()));
    for (key, value) in titles(input) {
        def.set(key, value);
    }
    for fault in parser_faults(def) {
        let span = if fault.pointer().contains("title:lang") {
            attrs.title_lang.as_ref().map(|given| given.span)
        } else {
            attrs.title.as_ref().map(|given| given.span)
        };
        report(span.unwrap_or(input.name.span()), &fault, errors);
    }
}

fn titles(input: &DerivedType<'_>) -> Facts {
    let mut facts = Facts::new();
    if let Some(title) = input.attrs.title.value() {
        facts.push(("title", title.as_str().into()));
    }
    if let Some(translations) = input.attrs.title_lang.value() {
        facts.push(("title:lang", translations.0.clone()));
    }
    facts
}

/// The keys that the attributes give, as a `&[__rt::Fact]`.
pub fn declared_facts(input: &DerivedType<'_>) -> TokenStream {
    let mut literals = titles(input);
    literals.extend(input.attrs.key.value().map(|key| ("key", key.as_str().into())));
    let literals = literals.iter().map(|(key, value)| {
        let value = facts::literal(value);
        quote!((#key, #value))
    });
    let collections = input.attrs.collections.value().into_iter().map(|all| {
        let nsids = all.iter().map(|collection| collection.listed().nsid);
        quote!(("collections", __rt::Literal::Strs(&[#(#nsids),*])))
    });
    quote!(&[#(#literals,)* #(#collections)*])
}

/// The keys of a `space` def in a file, which the drift check compares with the attributes.
pub fn expected(space: &Space) -> Facts {
    let mut facts: Facts = vec![
        ("key", space.key.to_string().as_str().into()),
        ("collections", facts::strings(space.collections.iter().map(Nsid::as_str))),
    ];
    facts.extend(space.title.as_deref().map(|title| ("title", title.into())));
    if !space.title_lang.is_empty() {
        let mut titles = Json::object();
        for (language, title) in &space.title_lang {
            titles.set(language, title.as_str());
        }
        facts.push(("title:lang", titles));
    }
    facts
}

/// The impls of `Space` and of its lists, which follow the type's file if it has one.
pub fn impls(input: &DerivedType<'_>, file: Option<&Space>) -> TokenStream {
    let attrs = &input.attrs;
    let (key, listed): (_, Vec<_>) = match file {
        Some(space) => (
            space.key.to_string(),
            space.collections.iter().map(|id| Listed::named(id.as_str())).collect(),
        ),
        None => (
            attrs.key.value().cloned().unwrap_or_default(),
            attrs.collections.value().into_iter().flatten().map(Collection::listed).collect(),
        ),
    };
    let nsid = input.id.as_ref().map(ToString::to_string).unwrap_or_default();
    crate::emit::space::space(input.name, &nsid, &key, &listed)
}
