//! `serde = manual`: what serde must have been told.

use proc_macro2::{Span, TokenStream};

use super::Errors;
use super::ast::{Contents, Input, SourceField};
use crate::compiler::{gently, warning_if};

/// The code of the warnings here.
pub const DOUBT: &str = "serde-form";

const AS_NUMBERS: &str =
    "use the derives of `serde_repr`, or remove `serde = manual` and serde's derives";

/// Warns that serde's form may differ from the schema's, if the constant `condition` holds.
pub fn doubt(
    input: &Input<'_>,
    condition: TokenStream,
    span: Span,
    text: &str,
) -> Option<TokenStream> {
    let text = format!(
        "{text}\n  note: if serde agrees, `#[lexicon(allow = [\"{DOUBT}\"])]` on the type silences this"
    );
    (input.is_manual && !input.attrs.allows(DOUBT))
        .then(|| gently(warning_if(condition, span, DOUBT, &text)))
}

/// The warnings about what a macro cannot see: whose impls serde's are.
pub fn doubts(input: &Input<'_>) -> TokenStream {
    let mut found = Vec::new();
    let mut vias = vec![&input.attrs];
    match &input.contents {
        Contents::Values(variants) if variants.iter().any(|variant| variant.number.is_some()) => {
            let text = format!(
                "the schema has this enum's numbers, but serde's own derive writes its names\n  help: {AS_NUMBERS}"
            );
            found.push((input.name.span(), text));
        }
        Contents::Struct(fields) => vias.extend(fields.iter().map(|field| &field.attrs)),
        _ => {}
    }
    for via in vias.into_iter().filter_map(|attrs| attrs.via.as_ref()) {
        found.push((
            via.span,
            "serde does not know of `via`, and writes this type in its own way".to_owned(),
        ));
    }
    found
        .into_iter()
        .filter_map(|(span, text)| doubt(input, quote::quote!(true), span, &text))
        .collect()
}

/// Holds serde's attributes to the form that the schema describes.
pub fn check(input: &Input<'_>, errors: &mut Errors) {
    let (serde, span) = (&input.serde, input.name.span());
    let tag = serde.tag.as_ref().map(|(tag, _)| tag.as_str());
    match (&input.contents, &input.id, &serde.tag) {
        (Contents::Struct(_), Some(id), _) if input.attrs.record.is_some() => {
            if tag != Some("$type") || serde.rename != Some(id.to_string()) {
                let advice = format!("add `#[serde(tag = \"$type\", rename = \"{id}\")]`");
                errors.add(span, format!("serde would not write this record's `$type`\n{advice}"));
            }
        }
        (Contents::Union(_), ..) if tag != Some("$type") => {
            errors.add(
                serde.untagged.unwrap_or(span),
                "serde would not write this union's `$type`\nuse `#[serde(tag = \"$type\")]`",
            );
        }
        (Contents::Union(_), ..) | (.., None) => {}
        (.., Some((_, span))) => {
            errors.add(*span, "only a record or a union writes a tag\nremove it")
        }
    }
    match &input.contents {
        Contents::Struct(fields) => {
            serde.transparent.into_iter().for_each(|span| {
                errors.add(span, "this would not be written as an object\nuse a newtype")
            });
            fields.iter().for_each(|field| check_field(input, field, errors));
        }
        Contents::Union(variants) | Contents::Values(variants) => {
            for variant in variants {
                match (variant.is_other(), variant.serde.untagged) {
                    _ if variant.serde.skip => errors
                        .add(variant.ident.span(), "a schema cannot skip a variant\nremove `skip`"),
                    (true, None) => errors.add(
                        variant.ident.span(),
                        "serde would write this variant's name\nadd `#[serde(untagged)]`",
                    ),
                    (false, Some(span)) => errors
                        .add(span, "only the `#[lexicon(other)]` variant is untagged\nremove it"),
                    _ => {}
                }
            }
            if variants.iter().any(|variant| variant.number.is_some())
                && (serde.rename_all.is_some() || variants.iter().any(|v| v.serde.rename.is_some()))
            {
                errors.add(span, format!("serde's derive would write these variants' names, not their numbers\n{AS_NUMBERS}"));
            }
            if let (Contents::Values(_), Some(span)) = (&input.contents, serde.untagged) {
                errors.add(span, "serde would write every variant as null\nremove it");
            }
        }
        _ => {}
    }
}

fn check_field(input: &Input<'_>, field: &SourceField<'_>, errors: &mut Errors) {
    if let Some(skip) = field.attrs.skip.as_ref().filter(|_| !field.serde.skip) {
        errors.add(skip.span, "serde would still write this field\nadd `#[serde(skip)]`");
    }
    match (&field.attrs.extra, field.serde.flatten) {
        (Some(extra), _) if input.attrs.record.is_some() => {
            let advice = "remove this field, or remove `serde = manual` and serde's derives";
            errors.add(
                extra.span,
                format!("serde would keep `$type` here, and write it twice\n{advice}"),
            );
        }
        (Some(extra), None) => errors.add(
            extra.span,
            "serde would write this as a field of its own\nadd `#[serde(flatten)]`",
        ),
        (None, Some(span)) => errors.add(
            span,
            "Lexicon cannot merge one object into another\nwrite its fields here, or nest it",
        ),
        _ => {}
    }
}
