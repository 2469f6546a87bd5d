//! Wording the error for a key on which a schema and a type differ.
//!
//! Each function here continues a message that so far ends in "the schema ".

use super::lists::{Unshared, unshared_item};
use super::{ErrorSubject, Expected};
use crate::constant::{is_among, same};
use crate::describe::error_text::ErrorText;
use crate::limit::Literal;
use crate::wire::outline::Outline;

/// One key, as the schema and the type have it. At least one of them has a value for it.
pub(super) struct KeyDifference {
    pub key: &'static str,
    pub in_schema: Option<Literal>,
    pub in_type: Option<Literal>,
    pub source: ValueSource,
}

/// Where a type's value for a key comes from, and so what the user must change.
#[derive(Clone, Copy)]
pub(super) enum ValueSource {
    /// An attribute, such as `max_length = 5`.
    Attribute,
    /// The Rust type itself, such as the format of a `Did` or the variants of an enum.
    Type,
}

impl KeyDifference {
    /// Says how the two differ. `expected` is the schema that the key is in, and `outline` is the type's.
    pub const fn explain(
        &self,
        message: &mut ErrorText,
        expected: &Expected,
        outline: &Outline,
        subject: ErrorSubject,
    ) {
        let type_name: &[&str] = match outline.definition {
            Some(definition) => &["`", definition.site.1, "`"],
            None => &["this ", subject.noun.text()],
        };
        if same(self.key, "closed") {
            self.explain_closed(message);
        } else if let Some(item) = self.unshared_item() {
            match self.source {
                ValueSource::Type => self.explain_variant(message, item, type_name),
                ValueSource::Attribute => self.explain_list_item(message, item, subject),
            }
        } else if self.is_about_enum_values() && self.in_schema.is_none() {
            explain_kind_of_enum(message, expected, type_name);
        } else {
            self.explain_values(message, subject);
        }
    }

    /// Whether the key lists the variants of a Rust enum of strings or integers.
    const fn is_about_enum_values(&self) -> bool {
        matches!(self.source, ValueSource::Type) && is_among(self.key, &["enum", "knownValues"])
    }

    const fn unshared_item(&self) -> Option<Unshared> {
        match (self.in_schema, self.in_type) {
            (Some(in_schema), Some(in_type)) => unshared_item(in_schema, in_type),
            (None, Some(names)) if same(self.key, "errors") => {
                Some(Unshared::OnlyInType(names.item(0)))
            }
            _ => None,
        }
    }

    const fn explain_closed(&self, message: &mut ErrorText) {
        let text = if self.in_schema.is_some() {
            "has a closed union, this one is open\nremove its `#[lexicon(other)]` variant"
        } else {
            "has an open union, this one is closed\nadd the variant `#[lexicon(other)] Unknown(Object)`"
        };
        message.push(&[text]);
    }

    /// Explains a variant that a Rust enum should have and does not, or the reverse.
    const fn explain_variant(&self, message: &mut ErrorText, item: Unshared, type_name: &[&str]) {
        let (noun, enum_name): (&str, &[&str]) = if self.is_about_enum_values() {
            ("value ", type_name)
        } else if same(self.key, "errors") {
            ("error ", &["the `errors` enum"])
        } else {
            ("member ", type_name)
        };
        match item {
            Unshared::OnlyInSchema(item) => {
                message.push(&["has the ", noun]).push_literal(item);
                message.push(&[", and "]).push(enum_name).push(&[" has no variant for it"]);
            }
            Unshared::OnlyInType(item) => {
                message.push(&["has no ", noun]).push_literal(item);
                message.push(&[", but "]).push(enum_name).push(&[" has a variant for it"]);
            }
        }
    }

    /// Explains an item that an attribute's list should have and does not, or the reverse.
    const fn explain_list_item(
        &self,
        message: &mut ErrorText,
        item: Unshared,
        subject: ErrorSubject,
    ) {
        let (schema_verb, item, type_verb) = match item {
            Unshared::OnlyInSchema(item) => ("has ", item, " does not"),
            Unshared::OnlyInType(item) => ("does not have ", item, " does"),
        };
        message.push(&[schema_verb]).push_literal(item);
        message.push(&[" in `\"", self.key, "\"`, this ", subject.noun.text(), type_verb]);
    }

    /// Shows the schema's value and then the type's.
    const fn explain_values(&self, message: &mut ErrorText, subject: ErrorSubject) {
        let key = self.key;
        match self.in_schema {
            Some(list) if list.len().is_some() => message.push(&["has `\"", key, "\"`"]),
            Some(value) => message.push(&["has `\"", key, "\": "]).push_literal(value).push(&["`"]),
            None => message.push(&["has no `\"", key, "\"`"]),
        };
        message.push(&[", this ", subject.noun.text()]);
        match (self.in_type, self.source) {
            (None, _) => message.push(&[" has none"]),
            (Some(value), _) if same(key, "encoding") => {
                message.push(&[" is sent as "]).push_literal(value)
            }
            (Some(value), ValueSource::Type) => {
                message.push(&["'s type makes it "]).push_literal(value)
            }
            (Some(list), ValueSource::Attribute) if list.len().is_some() => {
                message.push(&[" has `"]).push_attribute(key).push(&["`"])
            }
            (Some(value), ValueSource::Attribute) => {
                message.push(&[" has "]).push_setting(key, value)
            }
        };
    }
}

/// Explains a Rust enum that is open where the schema's is closed, or the reverse, or that stands for a
/// schema with no list of values.
const fn explain_kind_of_enum(message: &mut ErrorText, expected: &Expected, type_name: &[&str]) {
    if expected.get("enum").is_some() {
        message.push(&["has a closed `\"enum\"`, and "]).push(type_name);
        message.push(&[" is open\nremove its `#[lexicon(other)]` variant"]);
    } else if expected.get("knownValues").is_some() {
        message.push(&["has open `\"knownValues\"`, and "]).push(type_name);
        message.push(&[" is closed\nadd the variant `#[lexicon(other)] Other(String)`"]);
    } else {
        message.push(&["lists no values, and "]).push(type_name);
        message.push(&[" has variants\nuse a plain ", expected.kind]);
    }
}
