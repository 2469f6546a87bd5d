//! Comparing the names of the type's own fields with its def's properties.
//!
//! The macro does this itself, since it can report every such fault at once, with the nearest name.

use lexicon_schema::__private::{closest, missing_field};
use lexicon_schema::model::{Def, Property};

use super::SchemaFile;
use crate::derive::Errors;
use crate::derive::ast::{DerivedType, SourceField};

impl SchemaFile {
    /// Finds fields that are surplus, missing or renamed. A renamed one is one error, not two.
    pub(super) fn compare_names(
        &self,
        own: &Def,
        input: &DerivedType<'_>,
        fields: &[SourceField<'_>],
    ) -> Errors {
        let mut errors = Errors::default();
        let has_extra = fields.iter().any(|field| field.attrs.extra.is_some());
        let is_needed = |property: &Property| property.required || !has_extra;
        let has_field =
            |name: &str| fields.iter().any(|field| field.is_property() && field.name == name);
        let mut omitted: Vec<_> =
            self.properties().filter(|property| !has_field(&property.name)).collect();
        let surplus: Vec<_> = fields
            .iter()
            .filter(|field| field.is_property() && self.property(&field.name).is_none())
            .collect();

        for SourceField { ident, name, .. } in &surplus {
            let mut meant = closest(name, omitted.iter().map(|property| property.name.as_str()));
            // With one field too many and one too few, the field was renamed, however unlike the names are.
            let needed: Vec<_> = omitted.iter().filter(|property| is_needed(property)).collect();
            if let (None, [only], [_]) = (meant, &needed[..], &surplus[..]) {
                meant = Some(only.name.as_str());
            }
            let position = omitted.iter().position(|other| Some(other.name.as_str()) == meant);
            let message = match position {
                Some(position) => {
                    let Property { name: meant, schema, .. } = omitted.remove(position);
                    let at = self.document.location(&schema.pointer);
                    let attribute = if input.is_manual { "serde" } else { "lexicon" };
                    format!(
                        "{at}\nthe schema has `{meant}`, this field is `{name}`\n\
                         rename it, or add `#[{attribute}(rename = {meant:?})]`"
                    )
                }
                None => format!(
                    "{}\nthe schema has no property `{name}`\nremove this field, or add the property",
                    self.document.location(&own.pointer)
                ),
            };
            errors.add(ident.span(), format!("`{ident}` does not match {message}"));
        }

        for Property { name, schema, required, .. } in
            omitted.into_iter().filter(|property| is_needed(property))
        {
            let at = self.document.location(&schema.pointer);
            let cause = missing_field(name, schema.kind.name(), *required).concat();
            let message = format!("`{}` does not match {at}\nthe schema {cause}", input.name);
            errors.add(input.name.span(), message);
        }
        errors
    }
}
