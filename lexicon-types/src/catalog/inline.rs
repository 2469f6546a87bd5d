//! A validator for a schema inside a def, for testing the type that `lexicon!` makes of it.

use lexicon_schema::DefId;
use lexicon_schema::model::{DefKind, Schema, SchemaKind};

use super::compile::{Check, Rule};
use super::{Catalog, Root, Validator};

impl Catalog {
    /// The schema at a JSON Pointer in the document `nsid`, with its def and its validator.
    #[doc(hidden)]
    pub fn __at(&self, nsid: &str, pointer: &str) -> Option<(&DefId, &Schema, Validator<'_>)> {
        for def in self.set.document(&nsid.parse().ok()?)?.defs() {
            let mut tops = Vec::new();
            if let DefKind::Method(method) = &def.kind {
                for (part, schema) in method.schemas() {
                    tops.push((schema, self.program.parts.get(&(def.id.clone(), part))?));
                }
            }
            tops.extend(def.data().zip(self.program.defs.get(&def.id)));
            for (top, &rule) in tops {
                if let Some((schema, rule)) = self.descend(top, rule, pointer) {
                    return Some((&def.id, schema, self.validator(Root::Rule(rule))));
                }
            }
        }
        None
    }

    /// Walks a schema and its rule side by side, down to `pointer`.
    fn descend<'s>(
        &self,
        schema: &'s Schema,
        rule: Rule,
        pointer: &str,
    ) -> Option<(&'s Schema, Rule)> {
        if schema.pointer == pointer {
            return Some((schema, rule));
        }
        match (&schema.kind, &self.program.checks[rule]) {
            (SchemaKind::Array(array), Check::Array { items, .. }) => {
                self.descend(&array.items, *items, pointer)
            }
            (SchemaKind::Object(object), Check::Object(properties)) => {
                properties.fields.iter().find_map(|field| {
                    self.descend(&object.property(&field.name)?.schema, field.rule, pointer)
                })
            }
            _ => None,
        }
    }
}
