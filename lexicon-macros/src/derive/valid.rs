//! What can be refused from the tokens alone.

use lexicon_schema::__private::{Json, Value, document_from_json, read_document};
use lexicon_schema::model::{KeyType, MethodKind};
use lexicon_schema::{Code, DefId, Diagnostic, Format};
use proc_macro2::Span;
use quote::ToTokens;
use syn::{GenericArgument, PathArguments, Type};

use super::Errors;
use super::ast::{Contents, Field, Input, Variant};
use super::attr::{Attr, Attrs};
use super::grammar::in_attribute_terms;
use crate::import::crate_root;
use crate::syntax::unknown;

pub fn check(input: &Input<'_>, errors: &mut Errors) {
    identity(input, errors);
    workflow(input, errors);
    limits(&input.attrs, errors);
    match &input.contents {
        Contents::Struct(fields) => {
            record(input, errors);
            self::fields(input, fields, errors);
        }
        Contents::Newtype(ty) => spelling(ty, errors),
        Contents::Union(variants) => union(input, variants, errors),
        Contents::Values(variants) => values(input, variants, errors),
        Contents::Method(kind) => method(input, *kind, errors),
        Contents::PermissionSet => permission_set(input, errors),
        _ => {}
    }
    if input.is_manual {
        super::manual::check(input, errors);
    }
}

fn identity(input: &Input<'_>, errors: &mut Errors) {
    let is_record = input.attrs.has("record");
    let Some((attr, text)) = input.attrs.get("id").zip(input.attrs.text("id")) else {
        let needed = is_record
            || !input.has_data()
            || ["schema", "export", "defs"].iter().any(|a| input.attrs.has(a));
        if needed && !input.attrs.broken {
            let file = input
                .attrs
                .text("schema")
                .and_then(|name| read_document(name, &crate_root().join(name)).ok());
            let id = file.as_ref().map_or("com.example.name", |file| file.id().as_str());
            errors.add(
                input.name.span(),
                format!("this type needs an id\nadd `#[lexicon(id = \"{id}\")]`"),
            );
        }
        return;
    };
    let is_primary = is_record || !input.has_data() && !matches!(input.contents, Contents::Token);
    let message = match text.parse::<DefId>() {
        Err(_) if text.starts_with('#') => {
            format!("an id is written in full\nwrite it like `com.example.note{text}`")
        }
        Err(error) => format!("bad id: {error}"),
        Ok(id) if id.to_string() != text => {
            format!("an id is also a `$type`, so it has one spelling\nwrite `{id}`")
        }
        Ok(id) if !id.name().chars().all(|c| c.is_ascii_alphanumeric() || c == '_') => {
            "a def's name is letters and digits\nwrite it in camelCase".to_owned()
        }
        Ok(id) if is_primary && !id.is_main() => {
            format!("this type must be its document's main def\nremove `#{}`", id.name())
        }
        Ok(_) if matches!(input.contents, Contents::Union(_)) => {
            "a union cannot be a def\nremove `id`: it is written out in each field that uses it"
                .to_owned()
        }
        Ok(_) => return,
    };
    errors.add(attr.value_span, message);
}

fn workflow(input: &Input<'_>, errors: &mut Errors) {
    let attrs = &input.attrs;
    if let Some(mode) =
        attrs.ty("serde").filter(|mode| mode.to_token_stream().to_string() != "manual")
    {
        errors.add_spanned(
            mode,
            "the only choice here is `manual`\nleave `serde` out to have the impls written",
        );
    }
    match (attrs.get("schema"), attrs.get("export")) {
        (Some(_), Some(export)) => {
            let message =
                "`schema` makes the file the source of truth, and `export` the Rust\nremove one";
            errors.add(export.span, message);
        }
        (Some(schema), None) if matches!(input.contents, Contents::Defs) => {
            errors.add(schema.span, "this type is no def, so there is nothing to check\nput `schema` on each def's type");
        }
        _ => {}
    }
    if let Some(id) = input.id.as_ref().filter(|id| !id.is_main()) {
        for Attr { name, span, .. } in ["export", "defs"].iter().filter_map(|name| attrs.get(name))
        {
            let advice = format!(
                "put it on the main type, or on a unit struct with `id = \"{}\", defs(…)`",
                id.nsid()
            );
            errors.add(
                *span,
                format!(
                    "`{name}` is about the whole document, and this is one def of it\n{advice}"
                ),
            );
        }
    }
}

fn record(input: &Input<'_>, errors: &mut Errors) {
    const KEYS: &str = "use \"tid\", \"nsid\", \"any\", or a literal such as \"literal:self\"";
    let attrs = &input.attrs;
    match (attrs.get("record"), attrs.get("key").zip(attrs.text("key"))) {
        (_, Some((attr, key))) if KeyType::from_name(key).is_none() => {
            errors.add(attr.value_span, format!("`{key}` is not a key type\n{KEYS}"));
        }
        (Some(record), None) if !attrs.has("schema") && !attrs.broken => {
            errors.add(record.span, format!("a record needs a `key`\n{KEYS}"));
        }
        _ => {}
    }
}

fn fields(input: &Input<'_>, fields: &[Field<'_>], errors: &mut Errors) {
    for second in fields.iter().filter_map(|field| field.attrs.get("extra")).skip(1) {
        errors.add(second.span, "one field already keeps the unknown ones\nremove this `extra`");
    }
    let properties: Vec<_> = fields.iter().filter(|field| field.is_property()).collect();
    for (i, Field { ident, name, ty, attrs, .. }) in properties.iter().enumerate() {
        let span = attrs.get("rename").map_or(ident.span(), |rename| rename.value_span);
        if let Some(first) = properties[..i].iter().find(|other| other.name == *name) {
            errors.add(
                span,
                format!(
                    "`{}` and `{ident}` both have the wire name `{name}`\nrename one",
                    first.ident
                ),
            );
        } else if matches!(name.as_str(), "$link" | "$bytes")
            || name == "$type" && input.attrs.has("record")
        {
            errors.add(
                span,
                format!("the protocol writes `{name}` itself\nremove or rename this field"),
            );
        }
        spelling(ty, errors);
        limits(attrs, errors);
    }
}

/// Types that are better refused by their spelling, for the sake of the message. Under an alias,
/// the missing `Wire` impl refuses them.
fn spelling(ty: &Type, errors: &mut Errors) {
    let message = match ty {
        Type::Group(group) => return spelling(&group.elem, errors),
        Type::Paren(paren) => return spelling(&paren.elem, errors),
        Type::Tuple(_) => "Lexicon has no tuples\nuse a struct with named fields",
        Type::Reference(_) => "a field owns its data\nuse `String` or `Vec`",
        Type::Array(_) => {
            "Lexicon has no arrays of a fixed size\nuse `Vec` or `Bytes`, with `min_length` and `max_length`"
        }
        Type::Path(path) => match path.path.segments.last() {
            Some(last) if last.ident == "f32" || last.ident == "f64" => {
                "atproto data has no floats\nuse an integer in a smaller unit, or a `String`"
            }
            Some(syn::PathSegment {
                ident,
                arguments: PathArguments::AngleBracketed(arguments),
            }) => {
                if ident == "HashMap" || ident == "BTreeMap" {
                    "Lexicon has no maps\nuse a `Vec` of structs with a key and a value, or `Object` for any data"
                } else {
                    let is_container =
                        ["Vec", "Option", "Box", "Nullable"].iter().any(|name| ident == name);
                    if let (true, Some(GenericArgument::Type(inner))) =
                        (is_container, arguments.args.first())
                    {
                        spelling(inner, errors);
                    }
                    return;
                }
            }
            _ => return,
        },
        _ => return,
    };
    errors.add_spanned(ty, message);
}

/// Holds limits against one another, by asking the schema parser what it would say of them.
fn limits(attrs: &Attrs, errors: &mut Errors) {
    let is = |test: fn(&Value) -> bool| {
        let values = ["const", "default", "enum"].iter().filter_map(|name| attrs.json(name));
        values.map(|json| json.items().first().unwrap_or(json)).any(|json| test(&json.value))
    };
    let mut def = Json::object();
    def.set(
        "type",
        match () {
            () if is(|value| matches!(value, Value::String(_))) => "string",
            () if is(|value| matches!(value, Value::Bool(_))) => "boolean",
            () if is(|_| true) || attrs.has("minimum") || attrs.has("maximum") => "integer",
            () if attrs.has("accept") => "blob",
            () => "string",
        },
    );
    attrs.limits().for_each(|(_, key, value)| def.set(key, value.clone()));

    // Whether a limit suits its type is for the constants to say, since they know the type.
    for fault in parser_faults(def).iter().filter(|fault| fault.code() != Code::UnknownKey) {
        let key = fault.pointer().split('/').nth(3);
        let Some((attr, _, value)) = attrs.limits().find(|&(_, other, _)| Some(other) == key)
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
    attrs.items().into_iter().for_each(|items| limits(items, errors));
}

/// The parser's faults with `def` as a document's main def.
fn parser_faults(def: Json) -> Vec<Diagnostic> {
    let (mut document, mut defs) = (Json::object(), Json::object());
    defs.set("main", def);
    document.set("lexicon", Value::Integer(1));
    document.set("id", "com.example.probe");
    document.set("defs", defs);
    document_from_json(document).1
}

fn report(span: Span, fault: &Diagnostic, errors: &mut Errors) {
    let help =
        fault.help().filter(|_| fault.code() != Code::MissingKey).map(|help| format!("\n{help}"));
    errors
        .add(span, in_attribute_terms(&format!("{}{}", fault.message(), help.unwrap_or_default())));
}

fn one_other(variants: &[Variant<'_>], errors: &mut Errors) {
    for second in variants.iter().filter_map(|variant| variant.attrs.get("other")).skip(1) {
        errors
            .add(second.span, "one variant already holds the unknown values\nremove this `other`");
    }
}

fn union(input: &Input<'_>, variants: &[Variant<'_>], errors: &mut Errors) {
    one_other(variants, errors);
    for Variant { ident, ty, .. } in variants {
        match ty {
            Some(ty) => spelling(ty, errors),
            None => {
                let advice = "give it a struct with `#[lexicon(id = \"…\")]`, even an empty one";
                errors.add(
                    ident.span(),
                    format!(
                        "`{}` is a union, so `{ident}` must hold an object\n{advice}",
                        input.name
                    ),
                );
            }
        }
    }
}

fn values(input: &Input<'_>, variants: &[Variant<'_>], errors: &mut Errors) {
    one_other(variants, errors);
    let numbered = variants.iter().any(|variant| variant.number.is_some());
    for (i, variant @ Variant { ident, name, .. }) in variants.iter().enumerate() {
        let earlier = variants[..i].iter().find(|other| other.name == *name && !other.is_other());
        let message = match (variant.ty, variant.number) {
            (Some(_), _) if numbered => {
                "an integer enum is always closed\nremove this variant, or use `i64`".to_owned()
            }
            (Some(_), _) if variant.is_other() => continue,
            (Some(_), _) => format!(
                "`{}` is an enum of strings, so `{ident}` cannot hold a value\nto keep unknown text in it, mark it `#[lexicon(other)]`",
                input.name
            ),
            (None, None) if numbered => {
                format!("in an integer enum, every variant has its number\nwrite `{ident} = …`")
            }
            (None, None) if let Some(first) = earlier => {
                format!("`{}` and `{ident}` both have the value `{name}`\nrename one", first.ident)
            }
            _ => continue,
        };
        errors.add(ident.span(), message);
    }
}

fn method(input: &Input<'_>, kind: MethodKind, errors: &mut Errors) {
    let attrs = &input.attrs;
    if kind == MethodKind::Subscription && !attrs.has("message") && !attrs.broken {
        errors.add(
            input.name.span(),
            "a subscription needs messages\nadd `message = …`, with a union",
        );
    }
    for name in ["input_encoding", "output_encoding"] {
        let Some((attr, encoding)) = attrs.get(name).zip(attrs.text(name)) else { continue };
        let mut def = Json::object();
        def.set("type", "blob");
        def.set("accept", crate::facts::strings([encoding]));
        parser_faults(def).iter().for_each(|fault| report(attr.value_span, fault, errors));
    }
}

fn permission_set(input: &Input<'_>, errors: &mut Errors) {
    let mut def = Json::object();
    def.set("type", "permission-set");
    input.attrs.permission_facts().into_iter().for_each(|(key, value)| def.set(key, value));
    for fault in parser_faults(def) {
        let mut path = fault.pointer().split('/').skip(3);
        let name =
            path.next().unwrap_or_default().replace(':', "_").replace("permissions", "permission");
        let index = path.next().and_then(|index| index.parse().ok()).unwrap_or(0);
        let attr = input.attrs.all.iter().filter(|attr| attr.name == name).nth(index);
        report(attr.map_or(input.name.span(), |attr| attr.span), &fault, errors);
    }
}
