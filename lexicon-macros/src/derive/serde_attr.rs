//! `#[serde(…)]`, on a type that says `serde = manual`.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::meta::ParseNestedMeta;
use syn::{Attribute, ExprPath, LitStr, Result, Token};

use super::Errors;

/// The serde attributes of a type, a field or a variant.
#[derive(Default)]
pub struct SerdeAttrs {
    pub rename: Option<String>,
    pub rename_all: Option<String>,
    pub tag: Option<(String, Span)>,
    /// An expression for the default value.
    pub default: Option<TokenStream>,
    /// Whether that is `Default::default()`.
    pub is_plain_default: bool,
    pub skip: bool,
    pub skip_if: Option<TokenStream>,
    /// The spans of these three are kept for errors, since each is allowed in one place only.
    pub flatten: Option<Span>,
    pub untagged: Option<Span>,
    pub transparent: Option<Span>,
}

/// The values of a field that serde leaves out. It mirrors `__rt::Skip`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Skip {
    Absent,
    Zero,
    Unknown,
}

impl SerdeAttrs {
    pub fn parse(attributes: &[Attribute], is_manual: bool, errors: &mut Errors) -> SerdeAttrs {
        let mut serde = SerdeAttrs::default();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("serde")) {
            if !is_manual {
                let message = "this would be ignored, since `#[derive(Lexicon)]` writes the serde impls\n\
                               use `#[lexicon(…)]`, or keep serde's derives and add `#[lexicon(serde = manual)]`";
                errors.add_spanned(attribute, message);
                continue;
            }
            let parsed = attribute.parse_nested_meta(|meta| {
                errors.0.extend(serde.parse_one(&meta).err());
                while !meta.input.is_empty() && !meta.input.peek(Token![,]) {
                    meta.input.parse::<TokenTree>()?;
                }
                Ok(())
            });
            errors.0.extend(parsed.err());
        }
        serde
    }

    fn parse_one(&mut self, meta: &ParseNestedMeta<'_>) -> Result<()> {
        let ident = meta.path.require_ident()?;
        let name = ident.to_string();
        let span = ident.span();
        let text = || meta.value()?.parse::<LitStr>();
        let path = || Ok::<_, syn::Error>(text()?.parse::<ExprPath>()?.into_token_stream());
        let has_value = meta.input.peek(Token![=]);
        if let Some(objection) = objection(&name, meta) {
            let message = format!("Lexicon cannot describe serde's `{name}`: {objection}");
            return Err(syn::Error::new(span, message));
        }
        match name.as_str() {
            "rename" => self.rename = Some(text()?.value()),
            "rename_all" => self.rename_all = Some(text()?.value()),
            "tag" => self.tag = Some((text()?.value(), span)),
            "default" if has_value => {
                let function = path()?;
                self.default = Some(quote!(#function()));
            }
            "default" => {
                self.default = Some(quote!(__rt::Default::default()));
                self.is_plain_default = true;
            }
            "skip" => self.skip = true,
            "skip_serializing_if" => self.skip_if = Some(path()?),
            "flatten" => self.flatten = Some(span),
            "untagged" => self.untagged = Some(span),
            "transparent" => self.transparent = Some(span),
            "crate" | "bound" | "expecting" | "rename_all_fields" => {}
            _ => {
                let message = format!("Lexicon cannot describe serde's `{name}`");
                return Err(syn::Error::new(span, message));
            }
        }
        Ok(())
    }

    /// Which values `skip_serializing_if` leaves out, as far as the name of its function tells.
    pub fn skipped_values(&self) -> Skip {
        let Some(function) = &self.skip_if else { return Skip::Absent };
        let Ok(ExprPath { path, .. }) = syn::parse2(function.clone()) else { return Skip::Unknown };
        let names: Vec<_> = path.segments.iter().map(|segment| segment.ident.to_string()).collect();
        let [.., owner, name] = &names[..] else { return Skip::Unknown };
        match (owner.as_str(), name.as_str()) {
            ("Option", "is_none") | ("Nullable", "is_absent") => Skip::Absent,
            ("Vec" | "BTreeSet" | "String" | "str", "is_empty") | ("Not", "not") => Skip::Zero,
            _ => Skip::Unknown,
        }
    }

    /// The name that serde gives a field, in a container with these attributes.
    pub fn field_name(&self, field: &str) -> String {
        let pascal: String =
            field.split('_').map(|word| map_first(word, char::to_ascii_uppercase)).collect();
        self.apply(field, field, &pascal)
    }

    /// The name that serde gives a variant, in an enum with these attributes.
    pub fn variant_name(&self, variant: &str) -> String {
        let mut snake = String::new();
        for (i, c) in variant.char_indices() {
            if i > 0 && c.is_uppercase() {
                snake.push('_');
            }
            snake.push(c.to_ascii_lowercase());
        }
        self.apply(variant, &snake, variant)
    }

    /// Applies `rename_all` to a name, given as it is written, in snake_case and in PascalCase.
    fn apply(&self, written: &str, snake: &str, pascal: &str) -> String {
        match self.rename_all.as_deref() {
            Some("lowercase") => written.to_ascii_lowercase(),
            Some("UPPERCASE") => written.to_ascii_uppercase(),
            Some("PascalCase") => pascal.to_owned(),
            Some("camelCase") => map_first(pascal, char::to_ascii_lowercase),
            Some("snake_case") => snake.to_owned(),
            Some("SCREAMING_SNAKE_CASE") => snake.to_ascii_uppercase(),
            Some("kebab-case") => snake.replace('_', "-"),
            Some("SCREAMING-KEBAB-CASE") => snake.to_ascii_uppercase().replace('_', "-"),
            _ => written.to_owned(),
        }
    }
}

/// Why no schema can describe the serde attribute `name`, and what to do, if that is so.
fn objection(name: &str, meta: &ParseNestedMeta<'_>) -> Option<&'static str> {
    Some(match name {
        "rename" | "rename_all" if !meta.input.peek(Token![=]) => {
            "a schema has one name for both reading and writing\ngive one name"
        }
        "with" | "serialize_with" | "deserialize_with" | "from" | "try_from" | "into"
        | "remote" | "getter" => {
            "it hides the wire form from the schema\nuse a type whose own form is the one that you want"
        }
        "alias" => "a schema has one name for each field\nremove it",
        "skip_serializing" | "skip_deserializing" => {
            "a schema is the same for reading and writing\nuse `skip`"
        }
        "deny_unknown_fields" => {
            "valid data may hold unknown fields\nremove it, and call `validate_strict`"
        }
        "content" => "a union's `$type` stands beside the variant's fields\nremove it",
        "other" => {
            "it drops the unknown value\nuse `#[serde(untagged)]` on a `#[lexicon(other)]` variant"
        }
        _ => return None,
    })
}

/// `word`, with `map` applied to its first character.
fn map_first(word: &str, map: fn(&char) -> char) -> String {
    let mut chars = word.chars();
    chars.next().iter().map(map).chain(chars).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rename_all_gives_the_names_that_serde_gives() {
        for (rule, field, variant) in [
            ("lowercase", "created_at", "createdat"),
            ("camelCase", "createdAt", "createdAt"),
            ("PascalCase", "CreatedAt", "CreatedAt"),
            ("snake_case", "created_at", "created_at"),
            ("SCREAMING-KEBAB-CASE", "CREATED-AT", "CREATED-AT"),
        ] {
            let attrs = SerdeAttrs { rename_all: Some(rule.to_owned()), ..SerdeAttrs::default() };
            assert_eq!(attrs.field_name("created_at"), field, "{rule}");
            assert_eq!(attrs.variant_name("CreatedAt"), variant, "{rule}");
        }
    }
}
