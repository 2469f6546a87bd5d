//! The crate, used as its manual says.

mod conforms;
mod samples;
mod typed;

use lexicon_types::Catalog;
use serde_json::{Value, json};

/// The schemas in the workspace's `lexicons` folder.
fn project() -> Catalog {
    Catalog::from_path(concat!(env!("CARGO_MANIFEST_DIR"), "/../lexicons")).unwrap()
}

/// A catalog of one document, `com.example.a`, with these defs.
fn catalog(defs: Value) -> Catalog {
    let document = json!({ "lexicon": 1, "id": "com.example.a", "defs": defs });
    Catalog::from_texts([document.to_string()]).unwrap()
}

/// A catalog in which `com.example.a` is an object that requires one field, `x`.
fn with_field(x: Value) -> Catalog {
    catalog(json!({ "main": { "type": "object", "required": ["x"], "properties": { "x": x } } }))
}

/// The same, but `x` is optional.
fn with_optional_field(x: Value) -> Catalog {
    catalog(json!({ "main": { "type": "object", "properties": { "x": x } } }))
}
