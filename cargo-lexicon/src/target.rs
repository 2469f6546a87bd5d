//! The def or the part of a method that `validate --as` and `sample` name.

use lexicon_schema::__private::closest;
use lexicon_schema::Document;
use lexicon_schema::model::{DefKind, Method, Schema, SchemaKind};
use lexicon_types::{Catalog, Mode, Validator};

use crate::records::Values;
use crate::report::failure::{Failure, Result};
use crate::report::{Finding, Level};

/// A part of a method that has data.
#[derive(Clone, Copy, PartialEq)]
pub enum MethodPart {
    Parameters,
    Input,
    Output,
    Message,
}

impl MethodPart {
    /// Parses what follows the `#`, such as `input` or `main.input`.
    fn from_fragment(fragment: &str) -> Option<Self> {
        match fragment.strip_prefix("main.").unwrap_or(fragment) {
            "parameters" | "params" => Some(MethodPart::Parameters),
            "input" => Some(MethodPart::Input),
            "output" => Some(MethodPart::Output),
            "message" => Some(MethodPart::Message),
            _ => None,
        }
    }

    /// The part's key in a method's schema.
    fn key(self) -> &'static str {
        match self {
            MethodPart::Parameters => "parameters",
            MethodPart::Input => "input",
            MethodPart::Output => "output",
            MethodPart::Message => "message",
        }
    }
}

/// A schema that the user has named, with its validator.
pub struct Target<'c> {
    pub validator: Validator<'c>,
    /// `None` for a token, and for a method that declares no parameters.
    pub schema: Option<&'c Schema>,
    pub values: Values,
    /// The method's id and the part, unless the target is a def.
    pub part: Option<(String, MethodPart)>,
}

impl<'c> Target<'c> {
    /// Finds a def, or else a part of a method. `#main.input` names the part even if a def is called
    /// `input`.
    pub fn find(catalog: &'c Catalog, name: &str, mode: Mode) -> Result<Self> {
        let target = match catalog.def(name) {
            Ok(validator) => Target::def(catalog, name, validator),
            Err(error) => {
                let Some((id, method, part)) = find_part(catalog, name) else {
                    return Err(no_such_def(catalog, name, &error));
                };
                Target::part(catalog, id, method, part)?
            }
        };
        Ok(Target { validator: target.validator.with(mode), ..target })
    }

    fn def(catalog: &'c Catalog, name: &str, validator: Validator<'c>) -> Self {
        let schema = name.parse().ok().and_then(|id| catalog.schemas().resolve(&id)?.data());
        let values = match schema.map(|schema| &schema.kind) {
            Some(SchemaKind::Array(_)) => Values::Arrays,
            _ => Values::Plain,
        };
        Target { validator, schema, values, part: None }
    }

    fn part(catalog: &'c Catalog, id: &str, method: &'c Method, part: MethodPart) -> Result<Self> {
        let (validator, values) = match part {
            MethodPart::Parameters => (catalog.params(id), Values::Parameters),
            MethodPart::Input => (catalog.input(id), Values::Plain),
            MethodPart::Output => (catalog.output(id), Values::Plain),
            MethodPart::Message => (catalog.message(id), Values::Plain),
        };
        let schema = method.schemas().find(|(key, _)| *key == part.key()).map(|(_, schema)| schema);
        match validator {
            Ok(validator) if schema.is_some() || part == MethodPart::Parameters => {
                Ok(Target { validator, schema, values, part: Some((id.to_owned(), part)) })
            }
            _ => Err(Failure::new("usage", format!("`{id}` has no schema for its {}", part.key()))),
        }
    }
}

/// Splits a name such as `com.example.send#input` into the method's id, its schema and the part.
fn find_part<'c, 'n>(
    catalog: &'c Catalog,
    name: &'n str,
) -> Option<(&'n str, &'c Method, MethodPart)> {
    let (id, fragment) = name.split_once('#')?;
    let DefKind::Method(method) = &catalog.schemas().def(&id.parse().ok()?)?.kind else {
        return None;
    };
    Some((id, method, MethodPart::from_fragment(fragment)?))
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
