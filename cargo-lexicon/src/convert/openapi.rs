//! `--to openapi`: queries and procedures as the HTTP endpoints that XRPC makes of them.

use lexicon_schema::model::{Body, Def, DefKind, Method, MethodKind, Schema};
use lexicon_schema::{Document, SchemaSet};
use serde_json::{Value, json};

use super::Output;
use super::loss::{Loss, Losses};
use super::translate::{Translator, put};
use crate::report::Report;

pub fn document(set: &SchemaSet, report: &mut Report) -> Output {
    let mut losses = Losses::default();
    let mut translator = Translator::new(set, "/components/schemas", &mut losses);
    let mut paths = json!({});
    for def in set.inputs().flat_map(Document::defs) {
        translator.enter(&def.id);
        match &def.kind {
            DefKind::Method(method) if method.kind != MethodKind::Subscription => {
                let verb = method.verb.to_ascii_lowercase();
                if !paths[&method.path][&verb].is_null() {
                    translator.lose(Loss::Route, &def.pointer);
                    continue;
                }
                paths[&method.path][verb] = operation(def, method, &mut translator);
            }
            // A record is usually sent in an `unknown` field, so no ref would bring it into the output.
            DefKind::Record(_) | DefKind::Data(_) | DefKind::Token => {
                translator.reference(&def.id);
            }
            DefKind::Space(_) => translator.lose(Loss::Space, &def.pointer),
            _ => translator.lose(Loss::NotHttp, &def.pointer),
        }
    }
    let document = json!({
        "openapi": "3.1.0",
        // OpenAPI requires a version. Lexicon has none: a breaking change takes a new NSID.
        "info": { "title": title(set), "version": "1" },
        "paths": paths,
        "components": { "schemas": translator.finish() },
    });
    losses.report(set, report);
    Output::json("openapi.json".to_owned(), &document)
}

/// The API's title: the segments that all the inputs' NSIDs start with, if there are two or more.
fn title(set: &SchemaSet) -> String {
    let ids = set.inputs().map(|document| document.id().segments().collect::<Vec<_>>());
    let shared = ids.reduce(|shared, id| {
        shared.into_iter().zip(id).map_while(|(a, b)| (a == b).then_some(a)).collect()
    });
    shared.filter(|shared| shared.len() > 1).map_or_else(|| "XRPC API".to_owned(), |s| s.join("."))
}

fn operation(def: &Def, method: &Method, translator: &mut Translator<'_>) -> Value {
    let mut out = json!({ "operationId": def.id.to_string(), "tags": [def.id.nsid().authority()] });
    put(&mut out, "description", def.description.as_deref());

    let params = method.parameters.as_ref().and_then(Schema::as_object);
    let params = params.into_iter().flat_map(|params| &params.properties).map(|param| {
        // By default OpenAPI writes an array in a query as a repeated key, just as XRPC does.
        let mut out = json!({ "name": param.name, "in": "query", "required": param.required });
        put(&mut out, "description", param.schema.description.as_deref());
        out["schema"] = translator.schema(&param.schema);
        out
    });
    put(&mut out, "parameters", Some(params.collect::<Vec<_>>()).filter(|all| !all.is_empty()));

    if let Some(input) = &method.input {
        out["requestBody"] = body(input, translator);
        out["requestBody"]["required"] = true.into();
    }
    let mut success = method.output.as_ref().map_or(json!({}), |output| body(output, translator));
    if success.get("description").is_none() {
        success["description"] = "Success.".into();
    }
    out["responses"] = json!({ "200": success, "default": errors(method) });
    out
}

fn body(body: &Body, translator: &mut Translator<'_>) -> Value {
    let mut media = json!({});
    put(&mut media, "schema", body.schema.as_ref().map(|schema| translator.schema(schema)));
    let mut out = json!({ "content": { body.encoding.as_str(): media } });
    put(&mut out, "description", body.description.as_deref());
    out
}

/// The response for any error. A schema gives its errors no status, and a server may send undeclared
/// ones, so the names are only examples.
fn errors(method: &Method) -> Value {
    let mut description = "An error.".to_owned();
    for error in &method.errors {
        description += &format!("\n- `{}`", error.name);
        if let Some(text) = &error.description {
            description += &format!(": {text}");
        }
    }
    let names: Vec<_> = method.errors.iter().map(|error| error.name.as_str()).collect();
    let mut name = json!({ "type": "string" });
    put(&mut name, "examples", Some(names).filter(|names| !names.is_empty()));
    let schema = json!({
        "type": "object",
        "required": ["error"],
        "properties": { "error": name, "message": { "type": "string" } },
    });
    json!({ "description": description, "content": { "application/json": { "schema": schema } } })
}
