//! `--to json-schema`: documents that stand alone, each with every def that it reaches.

use lexicon_schema::model::DefKind;
use lexicon_schema::{Document, SchemaSet};
use serde_json::{Value, json};

use super::Output;
use super::loss::{Loss, Losses};
use super::translate::{Translator, put};
use crate::report::Report;

/// One file for all the inputs.
pub fn bundle(set: &SchemaSet, report: &mut Report) -> Output {
    let mut losses = Losses::default();
    let schema = schema(set, &set.inputs().collect::<Vec<_>>(), &mut losses);
    losses.report(set, report);
    Output::json("schema.json".to_owned(), &schema)
}

/// One file for each input that describes data.
pub fn files(set: &SchemaSet, report: &mut Report) -> Vec<Output> {
    let mut losses = Losses::default();
    let mut outputs = Vec::new();
    for document in set.inputs() {
        let schema = schema(set, &[document], &mut losses);
        if schema["$defs"].as_object().is_some_and(|defs| !defs.is_empty()) {
            outputs.push(Output::json(format!("{}.schema.json", document.id()), &schema));
        }
    }
    losses.report(set, report);
    outputs
}

/// One JSON Schema for `documents`. For one document its root accepts the main def, and for several it
/// accepts a record of any of them.
fn schema(set: &SchemaSet, documents: &[&Document], losses: &mut Losses) -> Value {
    let mut translator = Translator::new(set, "/$defs", losses);
    let mut roots = Vec::new();
    for def in documents.iter().flat_map(|document| document.defs()) {
        if def.data().is_none() && !matches!(def.kind, DefKind::Token) {
            translator.enter(&def.id);
            let is_space = matches!(def.kind, DefKind::Space(_));
            translator.lose(if is_space { Loss::Space } else { Loss::NotData }, &def.pointer);
            continue;
        }
        let reference = translator.reference(&def.id);
        if def.id.is_main() && (documents.len() == 1 || matches!(def.kind, DefKind::Record(_))) {
            roots.push(reference);
        }
    }
    let mut schema = match <[Value; 1]>::try_from(roots) {
        Ok([only]) => only,
        // An empty root would pass every value, and look like a check.
        Err(none) if none.is_empty() => {
            json!({ "not": {}, "$comment": "There is no main def for data; refer to one in $defs." })
        }
        Err(several) => json!({ "oneOf": several }),
    };
    schema["$schema"] = "https://json-schema.org/draft/2020-12/schema".into();
    if let [only] = documents {
        schema["title"] = only.id().as_str().into();
        put(&mut schema, "description", only.description());
    }
    schema["$defs"] = translator.finish().into();
    schema
}
