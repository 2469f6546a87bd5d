//! Reading the `#[lexicon(…)]` attributes of one item, by the grammar.

use lexicon_schema::__private::{Constraint, Json, Value, paragraphs};
use proc_macro2::{Span, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, Error, Expr, ExprLit, Ident, Lit, Meta, Result, Token, Type};

use super::Errors;
use super::grammar::{Attrs, Given, Name, unknown_attribute};
use crate::facts::Facts;
use crate::item::SchemaValue;
use crate::syntax::{variable, variables_in};

/// An attribute that may be absent.
pub trait Slot<T> {
    fn value(&self) -> Option<&T>;
}

impl<T> Slot<T> for Option<Given<T>> {
    fn value(&self) -> Option<&T> {
        self.as_ref().map(|given| &given.value)
    }
}

impl Attrs {
    pub fn parse(attributes: &[Attribute], errors: &mut Errors) -> Attrs {
        let mut attrs = Attrs { doc: doc_comment(attributes), ..Attrs::default() };
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("lexicon"))
        {
            let parsed = attribute.parse_args_with(|stream: ParseStream<'_>| {
                attrs.parse_list(stream, errors);
                Ok(())
            });
            errors.0.extend(parsed.err());
        }
        attrs
    }

    /// Reads attributes that are separated by commas. After an error it goes on at the next comma.
    pub(super) fn parse_list(&mut self, stream: ParseStream<'_>, errors: &mut Errors) {
        while !stream.is_empty() {
            if let Err(error) = self.parse_one(stream, errors) {
                errors.0.push(error);
                self.broken = true;
                while !stream.is_empty() && !stream.peek(Token![,]) {
                    let _ = stream.parse::<TokenTree>();
                }
            }
            let _ = stream.parse::<Option<Token![,]>>();
        }
    }

    fn parse_one(&mut self, stream: ParseStream<'_>, errors: &mut Errors) -> Result<()> {
        let ident = Ident::parse_any(stream)?;
        let written = ident.unraw().to_string();
        let span = ident.span();
        let name = Name::all().find(|name| name.text() == written);
        let name = name.ok_or_else(|| unknown_attribute(&written, span))?;
        if self.span(name).is_some() && name != Name::Permission {
            return Err(Error::new(span, format!("`{written}` is given twice\nremove one")));
        }
        let value_span = stream.cursor().punct().map_or(span, |(_, value)| value.span());
        let value = stream.cursor();
        self.read(name, [span, value_span], stream, errors).map_err(|_| {
            if let Some(error) = unset_variable(value.token_stream()) {
                return error;
            }
            let (takes, example) = name.usage();
            Error::new(
                span,
                format!("`{written}` takes {takes}\nwrite it like `{written}{example}`"),
            )
        })?;
        self.given.push((name, span));
        Ok(())
    }

    /// Where an attribute is, if it is there.
    pub fn span(&self, name: Name) -> Option<Span> {
        self.given.iter().find(|given| given.0 == name).map(|given| given.1)
    }

    /// Adds an error for each attribute that is not `allowed` on `what`, and removes that attribute.
    pub fn allow(&mut self, allowed: impl Fn(Name) -> bool, what: &str, errors: &mut Errors) {
        for (name, span) in self.given.clone().into_iter().filter(|given| !allowed(given.0)) {
            errors.add(
                span,
                format!("`{}` does not apply to {what}\nit is for {}", name.text(), name.purpose()),
            );
            self.give(name, &mut Attrs::default());
        }
    }

    /// The types in `defs(…)`.
    pub fn listed_defs(&self) -> &[Type] {
        self.defs.value().map_or(&[], Vec::as_slice)
    }

    /// The attributes in `items(…)`.
    pub fn of_items(&self) -> Option<&Attrs> {
        self.items.value().map(|items| &*items.0)
    }

    /// The `description`, or else the doc comment.
    pub fn prose(&self) -> Option<&SchemaValue> {
        self.description.value().map(|prose| &prose.0).or(self.doc.as_ref())
    }

    pub fn limit(&self, key: Constraint) -> Option<&SchemaValue> {
        self.limits.get(&key).map(|given| &given.value)
    }

    /// Whether a limit, here or on the items, is one that only the compiler can evaluate.
    pub fn has_constants(&self) -> bool {
        self.limits.values().any(|limit| limit.value.json().is_none())
            || self.of_items().is_some_and(Attrs::has_constants)
    }

    /// Whether the warning `code` has been silenced.
    pub fn allows(&self, code: &str) -> bool {
        self.allow.value().is_some_and(|codes| codes.iter().any(|allowed| allowed == code))
    }

    /// A permission set's keys, as its schema has them.
    pub fn permission_facts(&self) -> Facts {
        let text = |text: &String| Json::from(text.as_str());
        let grants = self.permissions.iter().map(|grant| grant.value.0.clone());
        let facts = [
            ("title", self.title.value().map(text)),
            ("title:lang", self.title_lang.value().map(|all| all.0.clone())),
            ("detail", self.detail.value().map(text)),
            ("detail:lang", self.detail_lang.value().map(|all| all.0.clone())),
            ("permissions", Some(Value::Array(grants.collect()).into())),
        ];
        facts.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    }
}

/// Doc comments as one description: lines are joined, and paragraphs kept.
fn doc_comment(attributes: &[Attribute]) -> Option<SchemaValue> {
    let lines = attributes.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(doc) if doc.path.is_ident("doc") => Some(&doc.value),
        _ => None,
    });
    let texts = lines.clone().map(|line| match line {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    });
    let Some(texts) = texts.collect::<Option<Vec<_>>>() else {
        return Some(SchemaValue::Doc(lines.map(ToTokens::to_token_stream).collect()));
    };
    let paragraphs = paragraphs(&texts.join("\n"));
    (!paragraphs.is_empty()).then(|| SchemaValue::Literal(paragraphs.join("\n\n").as_str().into()))
}

/// The error for an `env!` that has no value, in the attribute value that `tokens` start with.
fn unset_variable(tokens: proc_macro2::TokenStream) -> Option<Error> {
    let is_comma = |token: &TokenTree| matches!(token, TokenTree::Punct(p) if p.as_char() == ',');
    let value = tokens.into_iter().take_while(|token| !is_comma(token)).collect();
    variables_in(value).iter().find_map(|name| variable(name).err())
}
