//! `serde = manual`: what serde must have been told.

use super::Errors;
use super::ast::{Contents, Field, Input};

/// Holds serde's attributes to the form that the schema describes.
pub fn check(input: &Input<'_>, errors: &mut Errors) {
    let (serde, span) = (&input.serde, input.name.span());
    let tag = serde.tag.as_ref().map(|(tag, _)| tag.as_str());
    match (&input.contents, &input.id, &serde.tag) {
        (Contents::Struct(_), Some(id), _) if input.attrs.has("record") => {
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
            if let (Contents::Values(_), Some(span)) = (&input.contents, serde.untagged) {
                errors.add(span, "serde would write every variant as null\nremove it");
            }
        }
        _ => {}
    }
}

fn check_field(input: &Input<'_>, field: &Field<'_>, errors: &mut Errors) {
    match (field.attrs.get("extra"), field.serde.flatten) {
        (Some(extra), _) if input.attrs.has("record") => {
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
