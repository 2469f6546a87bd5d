//! The fields that data has and its schema does not declare.

use std::collections::BTreeMap;

use lexicon_schema::SchemaSet;
use lexicon_schema::model::{Schema, SchemaKind};
use lexicon_types::{Data, Segment};

use crate::records::general_path;

/// The path of each undeclared field, with `*` for an array index, and the start of its first value.
pub fn fields(set: &SchemaSet, schema: &Schema, data: &Data) -> BTreeMap<String, String> {
    let mut search = FieldSearch { set, path: Vec::new(), found: BTreeMap::new() };
    search.value(schema, data);
    search.found
}

struct FieldSearch<'a> {
    set: &'a SchemaSet,
    path: Vec<Segment>,
    found: BTreeMap<String, String>,
}

impl FieldSearch<'_> {
    fn value(&mut self, schema: &Schema, data: &Data) {
        let set = self.set;
        let target = match (&schema.kind, data) {
            (SchemaKind::Ref(reference), _) => Some(&reference.target),
            (SchemaKind::Union(union), _) => {
                let tag = data.get("$type").and_then(Data::as_str);
                set.variants(union).into_iter().find(|&id| tag == Some(&set.tag(id).to_string()))
            }
            (SchemaKind::Array(array), Data::Array(items)) => {
                // Any index will do, since the path is shown with `*` for it.
                self.path.push(Segment::Index(0));
                items.iter().for_each(|item| self.value(&array.items, item));
                self.path.pop();
                None
            }
            (SchemaKind::Object(object), Data::Object(fields)) => {
                for (key, value) in fields.iter().filter(|&(key, _)| key != "$type") {
                    self.path.push(Segment::Field(key.to_owned()));
                    match object.property(key) {
                        Some(property) => self.value(&property.schema, value),
                        None => self.note(value),
                    }
                    self.path.pop();
                }
                None
            }
            _ => None,
        };
        if let Some(schema) = target.and_then(|id| set.resolve(id)?.data()) {
            self.value(schema, data);
        }
    }

    fn note(&mut self, value: &Data) {
        self.found.entry(general_path(self.path.iter())).or_insert_with(|| {
            let json = serde_json::to_string(value).unwrap_or_default();
            format!("{json:.60}{}", if json.chars().nth(60).is_some() { "…" } else { "" })
        });
    }
}
