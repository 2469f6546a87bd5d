//! Reading the `#[lexicon(…)]` attributes of one item, by the grammar.

use lexicon_schema::__private::{Json, Value};
use proc_macro2::{Span, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{
    Attribute, Error, Expr, ExprLit, Ident, Lit, LitStr, Meta, Result, Token, Type, parenthesized,
};

use super::Errors;
use super::grammar::{Form, GRAMMAR, LIMIT_KEYS, LIMITS, PERMISSION, unknown_attribute};
use crate::facts::Facts;
use crate::syntax::list;

pub enum Argument {
    /// A flag is `true`.
    Json(Json),
    Types(Vec<Type>),
    Nested(Attrs),
}

pub struct Attr {
    pub name: &'static str,
    pub span: Span,
    /// Where its value starts.
    pub value_span: Span,
    pub argument: Argument,
    purpose: &'static str,
}

#[derive(Default)]
pub struct Attrs {
    pub all: Vec<Attr>,
    /// Whether one could not be read, so that what is absent may not be missing.
    pub broken: bool,
    doc: Option<String>,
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

    fn parse_list(&mut self, stream: ParseStream<'_>, errors: &mut Errors) {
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
        let (written, span) = (ident.unraw().to_string(), ident.span());
        let Some(&(name, form, example, purpose)) = GRAMMAR.iter().find(|rule| rule.0 == written)
        else {
            return Err(unknown_attribute(&written, span));
        };
        if self.has(name) && name != "permission" {
            return Err(Error::new(span, format!("`{name}` is given twice\nremove one")));
        }
        let value_span = stream.cursor().punct().map_or(span, |(_, value)| value.span());
        let argument = argument(form, stream, errors)
            .ok()
            .filter(|_| stream.is_empty() || stream.peek(Token![,]));
        let argument = argument.ok_or_else(|| {
            Error::new(
                span,
                format!("`{name}` takes {}\nwrite it like `{name}{example}`", form.describe()),
            )
        })?;
        self.all.push(Attr { name, span, value_span, argument, purpose });
        Ok(())
    }

    /// Refuses, and forgets, every attribute that is not `allowed` on `what`.
    pub fn allow(&mut self, allowed: &[&[&str]], what: &str, errors: &mut Errors) {
        let misplaced = |attr: &mut Attr| !allowed.iter().any(|names| names.contains(&attr.name));
        for Attr { name, span, purpose, .. } in self.all.extract_if(.., misplaced) {
            errors.add(span, format!("`{name}` does not apply to {what}\nit is for {purpose}"));
        }
    }

    pub fn get(&self, name: &str) -> Option<&Attr> {
        self.all.iter().find(|attr| attr.name == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn json(&self, name: &str) -> Option<&Json> {
        match &self.get(name)?.argument {
            Argument::Json(json) => Some(json),
            _ => None,
        }
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.json(name)?.as_str()
    }

    pub fn types(&self, name: &str) -> &[Type] {
        match self.get(name).map(|attr| &attr.argument) {
            Some(Argument::Types(types)) => types,
            _ => &[],
        }
    }

    pub fn ty(&self, name: &str) -> Option<&Type> {
        self.types(name).first()
    }

    pub fn items(&self) -> Option<&Attrs> {
        match &self.get("items")?.argument {
            Argument::Nested(items) => Some(items),
            _ => None,
        }
    }

    pub fn description(&self) -> Option<&str> {
        self.text("description").or(self.doc.as_deref())
    }

    /// Each limit, with its key in a schema and its value.
    pub fn limits(&self) -> impl Iterator<Item = (&Attr, &'static str, &Json)> {
        LIMIT_KEYS.iter().filter_map(|&(name, key)| Some((self.get(name)?, key, self.json(name)?)))
    }

    pub fn facts(&self) -> Facts {
        self.limits().map(|(_, key, value)| (key, value.clone())).collect()
    }

    /// A permission set's keys, as its schema has them.
    pub fn permission_facts(&self) -> Facts {
        let keys = [
            ("title", "title"),
            ("title_lang", "title:lang"),
            ("detail", "detail"),
            ("detail_lang", "detail:lang"),
        ];
        let mut facts: Facts =
            keys.iter().filter_map(|&(name, key)| Some((key, self.json(name)?.clone()))).collect();
        let permissions = self.all.iter().filter_map(|attr| {
            let Argument::Nested(grant) = &attr.argument else { return None };
            let mut json = Json::object();
            json.set("type", "permission");
            for (name, value) in
                PERMISSION.iter().filter_map(|name| Some((name, grant.json(name)?)))
            {
                json.set(&crate::names::camel(name), value.clone());
            }
            Some(json)
        });
        facts.push(("permissions", Value::Array(permissions.collect()).into()));
        facts
    }
}

fn argument(form: Form, stream: ParseStream<'_>, errors: &mut Errors) -> Result<Argument> {
    if form == Form::Flag {
        return Ok(Argument::Json(Value::Bool(true).into()));
    }
    if let Form::Types | Form::Translations | Form::Nested(_) = form {
        let inner;
        parenthesized!(inner in stream);
        let argument = parenthesized_argument(form, &inner, errors);
        inner.parse::<proc_macro2::TokenStream>()?;
        return argument;
    }
    stream.parse::<Token![=]>()?;
    let json = match form {
        Form::Type => return Ok(Argument::Types(vec![stream.parse()?])),
        Form::Texts | Form::Scalars => Value::Array(list(stream, scalar)?).into(),
        _ => scalar(stream)?,
    };
    let all = |test: fn(&Value) -> bool| json.items().iter().all(|item| test(&item.value));
    let (texts, integers) =
        (all(|v| matches!(v, Value::String(_))), all(|v| matches!(v, Value::Integer(_))));
    let fits = match (form, &json.value) {
        (Form::Texts, _) => texts,
        (Form::Scalars, _) => texts || integers,
        (Form::Size, Value::Integer(size)) => *size >= 0,
        (Form::Text, Value::String(_)) | (Form::Integer, Value::Integer(_)) | (Form::Scalar, _) => {
            true
        }
        _ => false,
    };
    if fits { Ok(Argument::Json(json)) } else { Err(stream.error("")) }
}

fn parenthesized_argument(
    form: Form,
    inner: ParseStream<'_>,
    errors: &mut Errors,
) -> Result<Argument> {
    Ok(match form {
        Form::Nested(allowed) => {
            let mut nested = Attrs::default();
            nested.parse_list(inner, errors);
            nested.allow(
                &[allowed],
                if allowed == LIMITS { "an array's items" } else { "a permission" },
                errors,
            );
            Argument::Nested(nested)
        }
        Form::Types => {
            Argument::Types(inner.parse_terminated(Type::parse, Token![,])?.into_iter().collect())
        }
        _ => {
            let pair = |s: ParseStream<'_>| {
                Ok((s.parse::<LitStr>()?, s.parse::<Token![=]>()?, s.parse::<LitStr>()?))
            };
            let mut json = Json::object();
            for (language, _, text) in inner.parse_terminated(pair, Token![,])? {
                json.set(&language.value(), text.value().as_str());
            }
            Argument::Json(json)
        }
    })
}

pub fn scalar(stream: ParseStream<'_>) -> Result<Json> {
    Ok(match stream.parse()? {
        Lit::Bool(value) => Value::Bool(value.value).into(),
        Lit::Int(value) => Value::Integer(value.base10_parse()?).into(),
        Lit::Str(text) => text.value().as_str().into(),
        other => {
            return Err(Error::new(other.span(), "expected a boolean, an integer or a string"));
        }
    })
}

/// Doc comments as one description: lines are joined, and paragraphs kept.
fn doc_comment(attributes: &[Attribute]) -> Option<String> {
    let texts = attributes.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(doc) if doc.path.is_ident("doc") => match &doc.value {
            Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
            _ => None,
        },
        _ => None,
    });
    let paragraphs = crate::syntax::paragraphs(&texts.collect::<Vec<_>>().join("\n"));
    (!paragraphs.is_empty()).then(|| paragraphs.join("\n\n"))
}
