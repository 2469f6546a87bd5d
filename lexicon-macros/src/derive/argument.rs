//! The forms that an attribute's value can have.

use lexicon_schema::__private::{Constraint, Json, Value};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Expr, Lit, Result, Token, Type, parenthesized, token};

use super::Errors;
use super::grammar::{Attrs, Given, Name};
use super::space;
use crate::item::SchemaValue;
use crate::syntax::{list, path};

/// What follows an attribute's name: `= …`, `(…)`, or nothing.
///
/// If parsing fails, the caller drops the error's text and reports [`TAKES`](Self::TAKES) with an example.
pub trait Argument: Sized {
    /// What an error calls this kind of value.
    const TAKES: &str;

    fn parse(stream: ParseStream<'_>, errors: &mut Errors) -> Result<Self>;
}

/// Parses `= value`.
fn assigned<T>(
    stream: ParseStream<'_>,
    value: impl FnOnce(ParseStream<'_>) -> Result<T>,
) -> Result<T> {
    stream.parse::<Token![=]>()?;
    ended(stream, value(stream)?)
}

/// Parses `(value)`.
fn enclosed<T>(
    stream: ParseStream<'_>,
    value: impl FnOnce(ParseStream<'_>) -> Result<T>,
) -> Result<T> {
    let inner;
    parenthesized!(inner in stream);
    let value = value(&inner);
    inner.parse::<TokenStream>()?;
    ended(stream, value?)
}

/// Returns `value` if the attribute ends here.
fn ended<T>(stream: ParseStream<'_>, value: T) -> Result<T> {
    if stream.is_empty() || stream.peek(Token![,]) { Ok(value) } else { Err(stream.error("")) }
}

/// A string, which may use `concat!` and `env!`. The variables are tracked for the whole item at once.
fn text(stream: ParseStream<'_>) -> Result<String> {
    Ok(path(stream, &mut Vec::new())?.value())
}

impl Argument for () {
    const TAKES: &str = "no value";

    fn parse(stream: ParseStream<'_>, _: &mut Errors) -> Result<()> {
        ended(stream, ())
    }
}

impl Argument for String {
    const TAKES: &str = "a string";

    fn parse(stream: ParseStream<'_>, _: &mut Errors) -> Result<String> {
        assigned(stream, text)
    }
}

impl Argument for Vec<String> {
    const TAKES: &str = "a list of strings";

    fn parse(stream: ParseStream<'_>, _: &mut Errors) -> Result<Self> {
        assigned(stream, |stream| list(stream, text))
    }
}

impl Argument for Type {
    const TAKES: &str = "a name, without quotes";

    fn parse(stream: ParseStream<'_>, _: &mut Errors) -> Result<Type> {
        assigned(stream, <Type as Parse>::parse)
    }
}

impl Argument for Vec<Type> {
    const TAKES: &str = "types in parentheses";

    fn parse(stream: ParseStream<'_>, _: &mut Errors) -> Result<Self> {
        enclosed(stream, |inner| {
            Ok(inner.parse_terminated(<Type as Parse>::parse, Token![,])?.into_iter().collect())
        })
    }
}

impl Argument for Vec<space::Collection> {
    const TAKES: &str = "record types or NSIDs in parentheses";

    fn parse(stream: ParseStream<'_>, _: &mut Errors) -> Result<Self> {
        enclosed(stream, |inner| {
            Ok(inner.parse_terminated(space::Collection::parse, Token![,])?.into_iter().collect())
        })
    }
}

/// A path, with `/` between its parts.
pub struct FilePath {
    pub text: String,
}

impl Argument for FilePath {
    const TAKES: &str = "a string";

    fn parse(stream: ParseStream<'_>, errors: &mut Errors) -> Result<Self> {
        assigned(stream, |stream| {
            let is_call = stream.fork().parse::<syn::Macro>().is_ok();
            let text = match text(stream) {
                Ok(text) => text.replace('\\', "/"),
                Err(error) if !is_call => return Err(error),
                // What is wrong inside the call says more than the attribute's form would.
                Err(error) => {
                    errors.0.push(error);
                    String::new()
                }
            };
            Ok(FilePath { text })
        })
    }
}

/// A description: a string or a constant.
pub struct Prose(pub SchemaValue);

impl Argument for Prose {
    const TAKES: &str = "a string";

    fn parse(stream: ParseStream<'_>, _: &mut Errors) -> Result<Self> {
        match assigned(stream, schema_value)? {
            SchemaValue::Literal(json) if json.as_str().is_none() => Err(stream.error("")),
            text => Ok(Prose(text)),
        }
    }
}

/// `("fr" = "…", …)`.
pub struct Translations(pub Json);

impl Argument for Translations {
    const TAKES: &str = "languages and texts in parentheses";

    fn parse(stream: ParseStream<'_>, _: &mut Errors) -> Result<Self> {
        let pair = |s: ParseStream<'_>| Ok((text(s)?, s.parse::<Token![=]>()?, text(s)?));
        let mut json = Json::object();
        for (language, _, text) in
            enclosed(stream, |inner| inner.parse_terminated(pair, Token![,]))?
        {
            json.set(&language, text.as_str());
        }
        Ok(Translations(json))
    }
}

/// Parses attributes in parentheses, of which only the `allowed` ones apply to `what`.
fn nested(
    stream: ParseStream<'_>,
    errors: &mut Errors,
    what: &str,
    allowed: fn(Name) -> bool,
) -> Result<Attrs> {
    enclosed(stream, |inner| {
        let mut nested = Attrs::default();
        nested.parse_list(inner, errors);
        nested.allow(allowed, what, errors);
        Ok(nested)
    })
}

/// The attributes of an array's items.
pub struct Items(pub Box<Attrs>);

impl Argument for Items {
    const TAKES: &str = "attributes in parentheses";

    fn parse(stream: ParseStream<'_>, errors: &mut Errors) -> Result<Self> {
        nested(stream, errors, "an array's items", Name::is_of_value)
            .map(|attrs| Items(attrs.into()))
    }
}

/// A permission, as a schema has it.
pub struct Grant(pub Json);

impl Argument for Grant {
    const TAKES: &str = "attributes in parentheses";

    fn parse(stream: ParseStream<'_>, errors: &mut Errors) -> Result<Self> {
        use Name::{
            Action, Aud, Authority, Collection, InheritAud, Lxm, Manage, Resource, Skey, SpaceDid,
            SpaceType,
        };
        let allowed = |name| {
            matches!(name, Resource | Collection | Action | Lxm | Aud | InheritAud)
                || matches!(name, SpaceType | Authority | SpaceDid | Skey | Manage)
        };
        let attrs = nested(stream, errors, "a permission", allowed)?;
        let one = |text: Option<Given<String>>| text.map(|text| text.value.as_str().into());
        let several =
            |all: Option<Given<Vec<String>>>| all.map(|all| crate::facts::strings(all.value));
        let entries = [
            ("type", Some("permission".into())),
            ("resource", one(attrs.resource)),
            ("spaceType", one(attrs.space_type)),
            ("authority", one(attrs.authority)),
            ("spaceDid", one(attrs.space_did)),
            ("skey", one(attrs.skey)),
            ("collection", several(attrs.collection)),
            ("action", several(attrs.action)),
            ("manage", several(attrs.manage)),
            ("lxm", several(attrs.lxm)),
            ("aud", one(attrs.aud)),
            ("inheritAud", attrs.inherit_aud.map(|_| Value::Bool(true).into())),
        ];
        let mut json = Json::object();
        for (key, value) in entries {
            if let Some(value) = value {
                json.set(key, value);
            }
        }
        Ok(Grant(json))
    }
}

/// The value of a limit: a literal of the right kind, or any constant but for a `format`.
pub fn limit(key: Constraint, stream: ParseStream<'_>) -> Result<SchemaValue> {
    use Constraint::*;
    let value = assigned(stream, schema_value)?;
    let fits = match value.json() {
        Some(json) => literal_fits(key, &json.value),
        None => key != Format,
    };
    if !fits {
        return Err(stream.error(""));
    }
    let takes_integer = matches!(
        key,
        MinLength | MaxLength | MinGraphemes | MaxGraphemes | MaxSize | Minimum | Maximum
    );
    match value {
        SchemaValue::Constant(expression) if takes_integer => Ok(SchemaValue::Integer(expression)),
        value => Ok(value),
    }
}

/// Whether a literal is of the kind that the limit `key` takes.
fn literal_fits(key: Constraint, literal: &Value) -> bool {
    use Constraint::*;
    let is_string = |value: &Value| matches!(value, Value::String(_));
    let is_integer = |value: &Value| matches!(value, Value::Integer(_));
    let is_list_of = |test: fn(&Value) -> bool| match literal {
        Value::Array(items) => items.iter().all(|item| test(&item.value)),
        _ => false,
    };
    match key {
        Format => is_string(literal),
        MinLength | MaxLength | MinGraphemes | MaxGraphemes | MaxSize => {
            matches!(literal, Value::Integer(0..))
        }
        Minimum | Maximum => is_integer(literal),
        Accept | KnownValues => is_list_of(is_string),
        Enum => is_list_of(is_string) || is_list_of(is_integer),
        Const | Default => !matches!(literal, Value::Array(_)),
    }
}

/// A boolean, an integer, a string, a list of those, or else an expression.
fn schema_value(stream: ParseStream<'_>) -> Result<SchemaValue> {
    if stream.peek(token::Bracket) {
        let items = list(stream, schema_value)?;
        let literals: Option<Vec<_>> = items.iter().map(|item| item.json().cloned()).collect();
        let items = items.iter().map(|item| match item {
            SchemaValue::Integer(value) | SchemaValue::Constant(value) => value.clone(),
            other => other.json().map(crate::facts::bare).unwrap_or_default(),
        });
        return Ok(literals.map_or(SchemaValue::Constant(quote!([#(#items),*])), |all| {
            SchemaValue::Literal(Value::Array(all).into())
        }));
    }
    let ahead = stream.fork();
    if ahead.parse::<Lit>().and_then(|_| ended(&ahead, ())).is_err() {
        let value = stream.parse::<Expr>()?.into_token_stream();
        // An expression with no name in it, such as `4 * 1024`, is arithmetic and must be given a type.
        return Ok(if has_name(value.clone()) {
            SchemaValue::Constant(value)
        } else {
            SchemaValue::Integer(value)
        });
    }
    Ok(SchemaValue::Literal(match stream.parse()? {
        Lit::Bool(value) => Value::Bool(value.value).into(),
        Lit::Int(value) => Value::Integer(value.base10_parse()?).into(),
        Lit::Str(text) => text.value().as_str().into(),
        _ => return Err(stream.error("")),
    }))
}

fn has_name(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|tree| match tree {
        TokenTree::Group(group) => has_name(group.stream()),
        tree => matches!(tree, TokenTree::Ident(_)),
    })
}
