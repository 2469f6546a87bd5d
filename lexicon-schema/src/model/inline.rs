//! Finding the objects that are nested in a def.

use super::{Def, Schema, SchemaKind};

/// The objects of a def that are written in a property or an array, and not as defs of their own.
pub fn inline_objects(def: &Def) -> Vec<&Schema> {
    let mut found = Vec::new();
    def.walk(&mut |schema| {
        let children = match &schema.kind {
            SchemaKind::Array(array) => vec![&*array.items],
            SchemaKind::Object(object) => object.properties.iter().map(|p| &p.schema).collect(),
            _ => Vec::new(),
        };
        found.extend(children.into_iter().filter(|child| child.as_object().is_some()));
    });
    found
}
