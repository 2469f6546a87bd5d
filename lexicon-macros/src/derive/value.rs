//! What can be refused of one value from the tokens alone: its type's spelling, and its limits.

use lexicon_schema::__private::{Constraint, Json, Value, document_from_json};
use lexicon_schema::{Code, Diagnostic, Format};
use proc_macro2::Span;
use syn::Type;

use super::Errors;
use super::grammar::{Attrs, in_attribute_terms};
use super::via::container;
use crate::syntax::unknown;

/// Types that are better refused by their spelling, for the sake of the message. Under an alias,
/// the missing `Wire` impl refuses them.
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

/// Holds limits against one another, by asking the schema parser what it would say of them.
pub fn limits(attrs: &Attrs, errors: &mut Errors) {
    if let (Some(with), None, false) = (&attrs.with, &attrs.via, attrs.broken) {
        errors.add(
            with.span,
            "`with` needs the type that goes on the wire\nadd `via = …`, such as `via = i64`",
        );
    }
    let literals =
        || attrs.limits.iter().filter_map(|(&key, given)| Some((given, key, given.value.json()?)));
    let has = |key| attrs.limit(key).is_some();
    let is = |test: fn(&Value) -> bool| {
        let keys = [Constraint::Const, Constraint::Default, Constraint::Enum];
        let values = keys.into_iter().filter_map(|key| attrs.limit(key)?.json());
        values.map(|json| json.items().first().unwrap_or(json)).any(|json| test(&json.value))
    };
    let mut def = Json::object();
    def.set(
        "type",
        match () {
            () if is(|value| matches!(value, Value::String(_))) => "string",
            () if is(|value| matches!(value, Value::Bool(_))) => "boolean",
            () if is(|_| true) || has(Constraint::Minimum) || has(Constraint::Maximum) => "integer",
            () if has(Constraint::Accept) => "blob",
            () => "string",
        },
    );
    literals().for_each(|(_, key, value)| def.set(key.name(), value.clone()));

    // Whether a limit suits its type is for the constants to say, since they know the type.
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
    attrs.of_items().into_iter().for_each(|items| limits(items, errors));
}

/// The parser's faults with `def` as a document's main def.
pub fn parser_faults(def: Json) -> Vec<Diagnostic> {
    let (mut document, mut defs) = (Json::object(), Json::object());
    defs.set("main", def);
    document.set("lexicon", Value::Integer(1));
    document.set("id", "com.example.probe");
    document.set("defs", defs);
    document_from_json(document).1
}

pub fn report(span: Span, fault: &Diagnostic, errors: &mut Errors) {
    let help =
        fault.help().filter(|_| fault.code() != Code::MissingKey).map(|help| format!("\n{help}"));
    errors
        .add(span, in_attribute_terms(&format!("{}{}", fault.message(), help.unwrap_or_default())));
}
