//! The def or the part of a method that `validate --as` and `sample` name.

use lexicon_schema::__private::closest;
use lexicon_schema::Document;
use lexicon_schema::model::{DefKind, Schema, SchemaKind};
use lexicon_types::{Catalog, Mode, Validator};

use crate::records::Values;
use crate::report::failure::{Failure, Result};
use crate::report::{Finding, Level};

pub struct Target<'c> {
    pub validator: Validator<'c>,
    pub schema: Option<&'c Schema>,
    pub values: Values,
    /// The method's id and the part's key, unless it is a def.
    pub part: Option<(String, &'static str)>,
}

impl<'c> Target<'c> {
    /// A def, or else a part of a method. `#main.input` is the part even where a def is called `input`.
    pub fn find(catalog: &'c Catalog, name: &str, mode: Mode) -> Result<Self> {
        let target = match catalog.def(name) {
            Ok(validator) => {
                let schema =
                    name.parse().ok().and_then(|id| catalog.schemas().resolve(&id)?.data());
                let is_array =
                    schema.is_some_and(|schema| matches!(schema.kind, SchemaKind::Array(_)));
                Target {
                    validator,
                    schema,
                    values: if is_array { Values::Arrays } else { Values::Plain },
                    part: None,
                }
            }
            Err(error) => Target::part(catalog, name)
                .unwrap_or_else(|| Err(no_such_def(catalog, name, &error)))?,
        };
        Ok(Target { validator: target.validator.with(mode), ..target })
    }

    fn part(catalog: &'c Catalog, name: &str) -> Option<Result<Self>> {
        let (id, part) = name.split_once('#')?;
        let DefKind::Method(method) = &catalog.schemas().def(&id.parse().ok()?)?.kind else {
            return None;
        };
        let (part, validator) = match part.strip_prefix("main.").unwrap_or(part) {
            "parameters" | "params" => ("parameters", catalog.params(id)),
            "input" => ("input", catalog.input(id)),
            "output" => ("output", catalog.output(id)),
            "message" => ("message", catalog.message(id)),
            _ => return None,
        };
        let schema = method.schemas().find(|(key, _)| *key == part).map(|(_, schema)| schema);
        let values = if part == "parameters" { Values::Parameters } else { Values::Plain };
        Some(match validator {
            Ok(validator) if schema.is_some() || part == "parameters" => {
                Ok(Target { validator, schema, values, part: Some((id.to_owned(), part)) })
            }
            _ => Err(Failure::new("usage", format!("`{id}` has no schema for its {part}"))),
        })
    }
}

fn no_such_def(catalog: &Catalog, id: &str, error: &lexicon_types::Error) -> Failure {
    let defs = catalog.schemas().documents().flat_map(Document::defs);
    let ids: Vec<_> =
        defs.filter(|def| def.data().is_some()).map(|def| def.id.to_string()).collect();
    let help = match closest(id, ids.iter().map(String::as_str)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "name a record or another def for data, as `nsid` or `nsid#name`".to_owned(),
    };
    let def = id.parse().ok().and_then(|id| catalog.schemas().def(&id));
    let message = match def {
        Some(def) => format!("`{id}` has the type `{}`, which describes no data", def.type_name()),
        None => error.to_string(),
    };
    let help = match def.map(|def| &def.kind) {
        Some(DefKind::Method(_)) => {
            format!("name a part, as `{id}#parameters`, `#input`, `#output` or `#message`")
        }
        Some(DefKind::Space(space)) => match space.collections.first() {
            Some(collection) => format!("name one of its collections, such as `{collection}`"),
            None => help,
        },
        _ => help,
    };
    Failure(vec![Finding::new(Level::Error, "usage", message).with_help(help)])
}
