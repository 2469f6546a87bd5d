//! The `attributes` option: the caller's own attributes, on chosen structs, enums and fields.

use std::cell::{Cell, RefCell};

use lexicon_schema::__private::closest;
use lexicon_schema::{Nsid, Pattern};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, LitStr, Path, Result, Token};

use super::declare::is_derived_anyway;
use crate::syntax::unknown;

const EXAMPLE: &str =
    r#"write an entry like `struct "app.bsky.feed.post::Post" = #[non_exhaustive]`"#;

/// Something that is being declared.
#[derive(Clone, Copy)]
pub enum Declared<'a> {
    Struct,
    Enum,
    Newtype,
    /// The field of this name, in a struct.
    Field(&'a Ident),
}

/// The word that starts an entry.
#[derive(Clone, Copy)]
enum RuleTarget {
    Struct,
    Enum,
    Type,
    Field,
}

const TARGETS: [(&str, RuleTarget); 4] = [
    ("struct", RuleTarget::Struct),
    ("enum", RuleTarget::Enum),
    ("type", RuleTarget::Type),
    ("field", RuleTarget::Field),
];

/// One entry: `struct "NSID::Type" = #[…]`, or `field "NSID::Type::field" = #[…]`.
pub struct Rule {
    word: Ident,
    target: RuleTarget,
    selector: LitStr,
    documents: Pattern,
    /// The selector's parts after the NSID. One that is `*` or is left out matches any name.
    names: Vec<String>,
    /// The paths in its `derive`s, which are resolved where the macro is called.
    derives: Vec<Path>,
    others: Vec<Attribute>,
    has_matched: Cell<bool>,
    /// What it has been tried on in vain, for a suggestion.
    tried: RefCell<Vec<String>>,
}

impl Rule {
    pub fn parse(stream: ParseStream<'_>) -> Result<Rule> {
        let word = Ident::parse_any(stream).map_err(|_| {
            stream.error(format!("expected `struct`, `enum`, `type` or `field`\n{EXAMPLE}"))
        })?;
        let Some(&(_, target)) = TARGETS.iter().find(|(name, _)| word == name) else {
            let known = TARGETS.iter().map(|&(name, _)| name);
            return Err(unknown("kind of item", &word.to_string(), word.span(), known));
        };
        let selector: LitStr = stream.parse()?;
        let (documents, names) = split_selector(&selector, target)?;
        stream.parse::<Token![=]>()?;
        let attributes = Attribute::parse_outer(stream)?;
        if attributes.is_empty() {
            return Err(stream.error(format!("expected an attribute\n{EXAMPLE}")));
        }
        let mut derives = Vec::new();
        let mut others = Vec::new();
        for attribute in attributes {
            if attribute.path().is_ident("derive") {
                let paths = attribute.parse_args_with(derived_paths)?;
                derives.extend(paths.into_iter().filter(|path| !is_derived_anyway(path)));
            } else {
                others.push(attribute);
            }
        }
        Ok(Rule {
            word,
            target,
            selector,
            documents,
            names,
            derives,
            others,
            has_matched: Cell::new(false),
            tried: RefCell::default(),
        })
    }

    /// Whether it chooses something that is declared in the type `owner`, or is that type. The `records`
    /// enum has no `document`.
    pub fn chooses(&self, document: Option<&Nsid>, owner: &Ident, declared: Declared<'_>) -> bool {
        let mut names = vec![owner.unraw().to_string()];
        match (self.target, declared) {
            (RuleTarget::Field, Declared::Field(field)) => names.push(field.unraw().to_string()),
            (RuleTarget::Struct | RuleTarget::Type, Declared::Struct)
            | (RuleTarget::Enum | RuleTarget::Type, Declared::Enum)
            | (RuleTarget::Type, Declared::Newtype) => {}
            _ => return false,
        }
        let is_document = match document {
            Some(id) => self.documents.matches(id),
            None => self.documents.to_string() == "*",
        };
        let is_named = |(wanted, name): (&String, &String)| wanted == "*" || wanted == name;
        if is_document && self.names.iter().zip(&names).all(is_named) {
            self.has_matched.set(true);
            return true;
        }
        if !self.has_matched.get() {
            names.truncate(self.names.len());
            names.insert(0, document.map_or("*", Nsid::as_str).to_owned());
            self.tried.borrow_mut().push(names.join("::"));
        }
        false
    }

    /// Each derive's path, with the name that the module of the caller's paths gives it. `index` is the
    /// rule's position in the option.
    pub fn aliases(&self, index: usize) -> impl Iterator<Item = (&Path, Ident)> {
        let derives = self.derives.iter().enumerate();
        derives.map(move |(i, path)| (path, format_ident!("Rule{index}Derive{i}")))
    }

    /// Its attributes, given the path to each of its [`aliases`](Self::aliases).
    pub fn tokens(&self, derives: impl Iterator<Item = TokenStream>) -> TokenStream {
        let others = &self.others;
        quote!(#(#[derive(#derives)])* #(#others)*)
    }

    /// Refuses a rule that has chosen nothing, once every item has been declared.
    pub fn check_matched(&self) -> Result<()> {
        if self.has_matched.get() {
            return Ok(());
        }
        let selector = self.selector.value();
        let tried = self.tried.borrow();
        let help = match closest(&selector, tried.iter().map(String::as_str)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "give an NSID or a pattern, then `::` and a type's name, then `::` and a field's, as \
                     Rust spells them"
                .to_owned(),
        };
        let message = format!("no {} matches `{selector}`\n{help}", self.word);
        Err(Error::new(self.selector.span(), message))
    }
}

fn derived_paths(stream: ParseStream<'_>) -> Result<Punctuated<Path, Token![,]>> {
    Punctuated::parse_terminated_with(stream, Path::parse_mod_style)
}

fn split_selector(selector: &LitStr, target: RuleTarget) -> Result<(Pattern, Vec<String>)> {
    let text = selector.value();
    let refused = |why: String| Error::new(selector.span(), why);
    let mut parts = text.split("::");
    let documents = parts.next().unwrap_or_default().parse::<Pattern>();
    let documents = documents.map_err(|error| refused(format!("{error}\n{EXAMPLE}")))?;
    let names: Vec<_> = parts.map(|name| name.trim_start_matches("r#").to_owned()).collect();
    let (most, form) = match target {
        RuleTarget::Field => (2, "a field is chosen by `NSID::Type::field`"),
        _ => (1, "a type is chosen by `NSID::Type`; for a field, start the entry with `field`"),
    };
    if names.len() > most {
        return Err(refused(form.to_owned()));
    }
    Ok((documents, names))
}
