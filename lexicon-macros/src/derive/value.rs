//! The checks on one field or newtype that need only its tokens: how its type is spelt, and its limits.

use lexicon_schema::__private::{Constraint, Json, Value, document_from_json};
use lexicon_schema::{Code, Diagnostic, Format};
use proc_macro2::Span;
use syn::Type;

use super::Errors;
use super::grammar::{Attrs, in_attribute_terms};
use super::via::container;
use crate::syntax::unknown;

/// Refuses floats, maps and the like by their spelling, which allows a better message. Behind an alias
/// they are still refused, because they do not implement `Wire`.
pub fn spelling(ty: &Type, errors: &mut Errors) {
    let message = match ty {
        Type::Group(group) => return spelling(&group.elem, errors),
        Type::Paren(paren) => return spelling(&paren.elem, errors),
        Type::Tuple(_) => "Lexicon has no tuples\nuse a struct with named fields",
        Type::Reference(_) => "a field owns its data\nuse `String` or `Vec`",
        Type::Array(array) => return spelling(&array.elem, errors),
        Type::Slice(slice) => return spelling(&slice.elem, errors),
        _ => match container(ty).map(|(name, inner)| (name.to_string(), inner)) {
            Some((name, inner)) => match (name.as_str(), inner) {
                ("f32" | "f64", _) => {
                    "atproto data has no floats\nuse an integer in a smaller unit, or a `String`"
                }
                ("HashMap" | "BTreeMap", Some(_)) => {
                    "Lexicon has no maps\nuse a `Vec` of structs with a key and a value, or `Object` for any data"
                }
                ("HashSet", Some(_)) => {
                    "a `HashSet` has no order, so a record would have no one CID\nuse a `BTreeSet` or a `Vec`"
                }
                (
                    "Vec" | "Option" | "Box" | "Arc" | "Rc" | "Nullable" | "BTreeSet",
                    Some(inner),
                ) => {
                    return spelling(inner, errors);
                }
                _ => return,
            },
            None => return,
        },
    };
    errors.add_spanned(ty, message);
}

/// Checks literal limits against one another, by putting them in a schema and asking the parser.
pub fn limits(attrs: &Attrs, errors: &mut Errors) {
    if let Some(with) = &attrs.with {
        if attrs.via.is_none() && !attrs.broken {
            errors.add(
                with.span,
                "`with` needs the type that goes on the wire\nadd `via = …`, such as `via = i64`",
            );
        }
    }
    let literals =
        || attrs.limits.iter().filter_map(|(&key, given)| Some((given, key, given.value.json()?)));
    let mut def = Json::object();
    def.set("type", implied_type(attrs));
    for (_, key, value) in literals() {
        def.set(key.name(), value.clone());
    }

    // A key that does not suit the guessed type is passed over. `check::attribute` knows the real type.
    for fault in parser_faults(def).iter().filter(|fault| fault.code() != Code::UnknownKey) {
        let key = fault.pointer().split('/').nth(3);
        let Some((attr, _, value)) = literals().find(|&(_, other, _)| Some(other.name()) == key)
        else {
            continue;
        };
        match fault.code() {
            Code::UnknownFormat => {
                let formats = Format::ALL
                    .iter()
                    .filter(|format| format.is_standard())
                    .map(|format| format.name());
                errors.0.push(unknown(
                    "format",
                    value.as_str().unwrap_or_default(),
                    attr.value_span,
                    formats,
                ));
            }
            _ => report(attr.span, fault, errors),
        }
    }
    if let Some(items) = attrs.of_items() {
        limits(items, errors);
    }
}

/// The schema `type` that the attributes suggest. The macro cannot see the real one.
fn implied_type(attrs: &Attrs) -> &'static str {
    let examples: Vec<&Value> = [Constraint::Const, Constraint::Default, Constraint::Enum]
        .into_iter()
        .filter_map(|key| attrs.limit(key)?.json())
        .map(|json| &json.items().first().unwrap_or(json).value)
        .collect();
    let has = |key| attrs.limit(key).is_some();
    if examples.iter().any(|value| matches!(value, Value::String(_))) {
        "string"
    } else if examples.iter().any(|value| matches!(value, Value::Bool(_))) {
        "boolean"
    } else if !examples.is_empty() || has(Constraint::Minimum) || has(Constraint::Maximum) {
        "integer"
    } else if has(Constraint::Accept) {
        "blob"
    } else {
        "string"
    }
}

/// The parser's errors and warnings for a document that has `def` as its main def.
pub fn parser_faults(def: Json) -> Vec<Diagnostic> {
    let mut document = Json::object();
    let mut defs = Json::object();
    defs.set("main", def);
    document.set("lexicon", Value::Integer(1));
    document.set("id", "com.example.probe");
    document.set("defs", defs);
    document_from_json(document).1
}

/// Adds one of the parser's diagnostics as an error about the attribute at `span`.
pub fn report(span: Span, fault: &Diagnostic, errors: &mut Errors) {
    let message = match fault.help() {
        // The help for a missing key shows JSON, which would mislead here.
        Some(help) if fault.code() != Code::MissingKey => format!("{}\n{help}", fault.message()),
        _ => fault.message().to_owned(),
    };
    errors.add(span, in_attribute_terms(&message));
}
