//! The checks on a type that need only its tokens, and so run in the macro.

use lexicon_schema::__private::{Json, ReservedKey, read_document};
use lexicon_schema::model::{KeyType, MethodKind, Subprotocol};
use lexicon_schema::{Code, DefId};
use quote::ToTokens;

use super::Errors;
use super::ast::{Contents, DerivedType, SourceField, SourceVariant};
use super::attr::Slot;
use super::grammar::Name;
use super::manual::SERDE_FORM;
use super::value::{limits, parser_faults, report, spelling};
use crate::compiler::crate_root;
use crate::syntax::unknown;

pub fn check(input: &DerivedType<'_>, errors: &mut Errors) {
    identity(input, errors);
    workflow(input, errors);
    limits(&input.attrs, errors);
    match &input.contents {
        Contents::Struct(fields) => {
            key(input, errors);
            self::fields(input, fields, errors);
        }
        Contents::Newtype(ty) => spelling(input.attrs.via.value().unwrap_or(ty), errors),
        Contents::Converted => {
            if let Some(ty) = input.attrs.via.value() {
                spelling(ty, errors);
            }
        }
        Contents::Union(variants) => union(input, variants, errors),
        Contents::Values(variants) => values(input, variants, errors),
        Contents::Method(kind) => method(input, *kind, errors),
        Contents::PermissionSet => permission_set(input, errors),
        Contents::Space => {
            key(input, errors);
            super::space::check(input, errors);
        }
        _ => {}
    }
    if input.is_manual {
        super::manual::check(input, errors);
    }
}

/// Checks that the type has an `id` if it needs one, and that the id suits the type.
fn identity(input: &DerivedType<'_>, errors: &mut Errors) {
    let is_record = input.attrs.record.is_some();
    let Some((attr, text)) = input.attrs.id.as_ref().map(|given| (given, given.value.as_str()))
    else {
        let needed = is_record
            || !input.has_data()
            || [Name::Schema, Name::Export, Name::Defs]
                .iter()
                .any(|&name| input.attrs.span(name).is_some());
        if needed && !input.attrs.broken {
            let file =
                input.attrs.schema.value().and_then(|path| {
                    read_document(&path.text, &crate_root().join(&path.text)).ok()
                });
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

/// Checks the attributes that control the derive itself: `serde`, `schema`, `export`, `defs` and `allow`.
fn workflow(input: &DerivedType<'_>, errors: &mut Errors) {
    let attrs = &input.attrs;
    if let Some(mode) =
        attrs.serde.value().filter(|mode| mode.to_token_stream().to_string() != "manual")
    {
        errors.add_spanned(
            mode,
            "the only choice here is `manual`\nleave `serde` out to have the impls written",
        );
    }
    if let (Some(_), Some(export)) = (&attrs.schema, &attrs.export) {
        let message =
            "`schema` makes the file the source of truth, and `export` the Rust\nremove one";
        errors.add(export.span, message);
    }
    let codes =
        || Code::ALL.iter().map(|code| code.name()).chain([SERDE_FORM]).chain(super::file::CODES);
    if let Some(allow) = &attrs.allow {
        for name in &allow.value {
            if !codes().any(|code| code == name) {
                errors.0.push(unknown("code", name, allow.value_span, codes()));
            }
        }
    }
    if let Some(id) = input.id.as_ref().filter(|id| !id.is_main()) {
        for name in [Name::Export, Name::Defs] {
            let Some(span) = attrs.span(name) else { continue };
            let name = name.text();
            let advice = format!(
                "put it on the main type, or on a unit struct with `id = \"{}\", defs(…)`",
                id.nsid()
            );
            errors.add(
                span,
                format!(
                    "`{name}` is about the whole document, and this is one def of it\n{advice}"
                ),
            );
        }
    }
}

/// Checks the `key` of a record or a space.
fn key(input: &DerivedType<'_>, errors: &mut Errors) {
    const KEYS: &str = "use \"tid\", \"nsid\", \"any\", or a literal such as \"literal:self\"";
    let attrs = &input.attrs;
    let record = attrs.record.as_ref().map(|flag| ("record", flag.span));
    let keyed = record.or(attrs.space.as_ref().map(|flag| ("space", flag.span)));
    match (keyed, attrs.key.as_ref().map(|given| (given, given.value.as_str()))) {
        (_, Some((attr, key))) if KeyType::from_name(key).is_none() => {
            errors.add(attr.value_span, format!("`{key}` is not a key type\n{KEYS}"));
        }
        (Some((what, span)), None) if attrs.schema.is_none() && !attrs.broken => {
            errors.add(span, format!("a {what} needs a `key`\n{KEYS}"));
        }
        _ => {}
    }
}

fn fields(input: &DerivedType<'_>, fields: &[SourceField<'_>], errors: &mut Errors) {
    for second in fields.iter().filter_map(|field| field.attrs.extra.as_ref()).skip(1) {
        errors.add(second.span, "one field already keeps the unknown ones\nremove this `extra`");
    }
    let properties: Vec<_> = fields.iter().filter(|field| field.is_property()).collect();
    for (i, SourceField { ident, name, ty, attrs, .. }) in properties.iter().enumerate() {
        let span = attrs.rename.as_ref().map_or(ident.span(), |rename| rename.value_span);
        if let Some(first) = properties[..i].iter().find(|other| other.name == *name) {
            errors.add(
                span,
                format!(
                    "`{}` and `{ident}` both have the wire name `{name}`\nrename one",
                    first.ident
                ),
            );
        } else if ReservedKey::of(name).is_some_and(ReservedKey::is_wrapper)
            || name == "$type" && input.attrs.record.is_some()
        {
            errors.add(
                span,
                format!("the protocol writes `{name}` itself\nremove or rename this field"),
            );
        }
        spelling(attrs.via.value().unwrap_or(ty), errors);
        limits(attrs, errors);
    }
}

/// Checks that at most one variant has `#[lexicon(other)]`.
fn one_other(variants: &[SourceVariant<'_>], errors: &mut Errors) {
    for second in variants.iter().filter_map(|variant| variant.attrs.other.as_ref()).skip(1) {
        errors
            .add(second.span, "one variant already holds the unknown values\nremove this `other`");
    }
}

fn union(input: &DerivedType<'_>, variants: &[SourceVariant<'_>], errors: &mut Errors) {
    one_other(variants, errors);
    for SourceVariant { ident, ty, .. } in variants {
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

fn values(input: &DerivedType<'_>, variants: &[SourceVariant<'_>], errors: &mut Errors) {
    one_other(variants, errors);
    let numbered = variants.iter().any(|variant| variant.number.is_some());
    let mut seen = std::collections::HashMap::new();
    for variant @ SourceVariant { ident, name, .. } in variants {
        let earlier = seen.get(name).copied();
        if !variant.is_other() {
            seen.entry(name).or_insert(ident);
        }
        let message = match (variant.ty, variant.number) {
            (Some(_), _) if numbered => {
                "an integer enum is always closed\nremove this variant, or use `i64`".to_owned()
            }
            (Some(_), _) if variant.is_other() => continue,
            (Some(_), _) => format!(
                "`{}` is an enum of strings, so `{ident}` cannot hold a value\nto keep unknown text in it, mark it `#[lexicon(other)]`",
                input.name
            ),
            (None, None) => match earlier {
                Some(first) => {
                    format!("`{first}` and `{ident}` both have the value `{name}`\nrename one")
                }
                None => continue,
            },
            _ => continue,
        };
        errors.add(ident.span(), message);
    }
}

fn method(input: &DerivedType<'_>, kind: MethodKind, errors: &mut Errors) {
    let attrs = &input.attrs;
    if kind == MethodKind::Subscription && attrs.message.is_none() && !attrs.broken {
        errors.add(
            input.name.span(),
            "a subscription needs messages\nadd `message = …`, with a union",
        );
    }
    if let Some(attr) =
        attrs.subprotocol.as_ref().filter(|attr| Subprotocol::from_name(&attr.value).is_none())
    {
        let help = "use \"xrpc.v0.cbor\", \"xrpc.v1.json\" or \"xrpc.v1.cbor\"";
        errors.add(attr.value_span, format!("unknown subprotocol {:?}\n{help}", attr.value));
    }
    for attr in attrs.input_encoding.iter().chain(&attrs.output_encoding) {
        // An encoding has the same syntax as an entry of a blob's `accept`.
        let mut def = Json::object();
        def.set("type", "blob");
        def.set("accept", crate::facts::strings([&attr.value]));
        for fault in parser_faults(def) {
            report(attr.value_span, &fault, errors);
        }
    }
}

fn permission_set(input: &DerivedType<'_>, errors: &mut Errors) {
    let mut def = Json::object();
    def.set("type", "permission-set");
    for (key, value) in input.attrs.permission_facts() {
        def.set(key, value);
    }
    for fault in parser_faults(def) {
        // The pointer `/defs/main/permissions/1` leads to the second `permission(…)` attribute.
        let mut path = fault.pointer().split('/').skip(3);
        let name =
            path.next().unwrap_or_default().replace(':', "_").replace("permissions", "permission");
        let index = path.next().and_then(|index| index.parse().ok()).unwrap_or(0);
        let attr = input.attrs.given.iter().filter(|given| given.0.text() == name).nth(index);
        report(attr.map_or(input.name.span(), |attr| attr.1), &fault, errors);
    }
}
