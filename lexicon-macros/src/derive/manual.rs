//! `serde = manual`: checking that the user's serde impls write the form that the schema describes.

use proc_macro2::{Span, TokenStream};

use super::Errors;
use super::ast::{Contents, DerivedType, SourceField, SourceVariant};
use crate::compiler::{never_denied, warning_if};

/// The code of the warnings here.
pub const SERDE_FORM: &str = "serde-form";

const AS_NUMBERS: &str =
    "use the derives of `serde_repr`, or remove `serde = manual` and serde's derives";

/// Warns that serde's form may differ from the schema's, if the constant `condition` is true.
pub fn serde_warning_if(
    input: &DerivedType<'_>,
    condition: TokenStream,
    span: Span,
    text: &str,
) -> Option<TokenStream> {
    if !input.is_manual || input.attrs.allows(SERDE_FORM) {
        return None;
    }
    let text = format!(
        "{text}\n  note: if serde agrees, `#[lexicon(allow = [\"{SERDE_FORM}\"])]` on the type silences this"
    );
    Some(never_denied(warning_if(condition, span, SERDE_FORM, &text)))
}

/// The warnings for forms that serde's own derive would write wrongly. They are not errors, because a
/// macro cannot see whether the impls come from that derive.
pub fn serde_warnings(input: &DerivedType<'_>) -> TokenStream {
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
        .filter_map(|(span, text)| serde_warning_if(input, quote::quote!(true), span, &text))
        .collect()
}

/// Refuses serde attributes that would make serde's form differ from the schema's.
pub fn check(input: &DerivedType<'_>, errors: &mut Errors) {
    check_tag(input, errors);
    match &input.contents {
        Contents::Struct(fields) => {
            if let Some(span) = input.serde.transparent {
                errors.add(span, "this would not be written as an object\nuse a newtype");
            }
            for field in fields {
                check_field(input, field, errors);
            }
        }
        Contents::Union(variants) | Contents::Values(variants) => {
            check_variants(input, variants, errors);
        }
        _ => {}
    }
}

/// Checks that serde writes a `$type` for a record or a union, and no tag for any other type.
fn check_tag(input: &DerivedType<'_>, errors: &mut Errors) {
    let serde = &input.serde;
    let span = input.name.span();
    let writes_type = serde.tag.as_ref().is_some_and(|(tag, _)| tag == "$type");
    match (&input.contents, &input.id) {
        (Contents::Struct(_), Some(id)) if input.attrs.record.is_some() => {
            if !writes_type || serde.rename != Some(id.to_string()) {
                let advice = format!("add `#[serde(tag = \"$type\", rename = \"{id}\")]`");
                errors.add(span, format!("serde would not write this record's `$type`\n{advice}"));
            }
        }
        (Contents::Union(_), _) => {
            if !writes_type {
                errors.add(
                    serde.untagged.unwrap_or(span),
                    "serde would not write this union's `$type`\nuse `#[serde(tag = \"$type\")]`",
                );
            }
        }
        _ => {
            if let Some((_, span)) = serde.tag {
                errors.add(span, "only a record or a union writes a tag\nremove it");
            }
        }
    }
}

fn check_variants(input: &DerivedType<'_>, variants: &[SourceVariant<'_>], errors: &mut Errors) {
    for variant in variants {
        let span = variant.ident.span();
        if variant.serde.skip {
            errors.add(span, "a schema cannot skip a variant\nremove `skip`");
            continue;
        }
        match variant.serde.untagged {
            None if variant.is_other() => {
                errors.add(span, "serde would write this variant's name\nadd `#[serde(untagged)]`");
            }
            Some(span) if !variant.is_other() => {
                errors.add(span, "only the `#[lexicon(other)]` variant is untagged\nremove it");
            }
            _ => {}
        }
    }
    let has_numbers = variants.iter().any(|variant| variant.number.is_some());
    let is_renamed = input.serde.rename_all.is_some()
        || variants.iter().any(|variant| variant.serde.rename.is_some());
    if has_numbers && is_renamed {
        let problem = "serde's derive would write these variants' names, not their numbers";
        errors.add(input.name.span(), format!("{problem}\n{AS_NUMBERS}"));
    }
    if let (Contents::Values(_), Some(span)) = (&input.contents, input.serde.untagged) {
        errors.add(span, "serde would write every variant as null\nremove it");
    }
}

fn check_field(input: &DerivedType<'_>, field: &SourceField<'_>, errors: &mut Errors) {
    if let Some(skip) = &field.attrs.skip {
        if !field.serde.skip {
            errors.add(skip.span, "serde would still write this field\nadd `#[serde(skip)]`");
        }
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
