//! Which schema of a catalog is meant: a def, a part of a method, or a schema inside a def.

use std::collections::BTreeSet;
use std::fmt;

use lexicon_schema::model::{DefKind, Method, Schema, SchemaKind};
use lexicon_schema::{DefId, Document};
use lexicon_types::__private::{SchemaLocation, UNNAMED, schema_location};
use lexicon_types::{Catalog, Codec, Validator};

use crate::error::Error;
use crate::generate::Generator;
use crate::plan::{Plan, PlanRoot};

/// A part of a method that has data.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Params,
    Input,
    Output,
    Message,
}

impl Part {
    const ALL: [Part; 4] = [Part::Params, Part::Input, Part::Output, Part::Message];

    /// The part's key in a method's schema.
    pub fn key(self) -> &'static str {
        match self {
            Part::Params => "parameters",
            Part::Input => "input",
            Part::Output => "output",
            Part::Message => "message",
        }
    }

    pub fn schema(self, method: &Method) -> Option<&Schema> {
        method.schemas().find(|&(key, _)| key == self.key()).map(|(_, schema)| schema)
    }
}

/// The name of one schema in a catalog.
#[derive(Clone)]
pub enum SchemaName {
    /// The def with this id.
    Def(String),
    /// A part of the method with this id.
    Part(String, Part),
    /// The schema at a JSON Pointer in the document with this NSID.
    Inline(String, String),
}

/// A target that has been found in a catalog.
pub struct FoundSchema<'c> {
    pub generator: Generator,
    pub validator: Validator<'c>,
    /// Whether the target is a method's parameters, which are also read from a query string.
    pub is_params: bool,
}

impl SchemaName {
    /// The schema that `T` stands for. A derived type with no id is known only by its names.
    pub fn of<T: Codec>(catalog: &Catalog) -> Result<SchemaName, Error> {
        match schema_location::<T>() {
            SchemaLocation::Unnamed(names) => {
                SchemaName::with_names(catalog, &names, std::any::type_name::<T>())
            }
            _ => Ok(SchemaName::own::<T>()),
        }
    }

    /// The schema of `T` in the catalog of its own documents.
    pub fn own<T: Codec>() -> SchemaName {
        match schema_location::<T>() {
            SchemaLocation::Def(id) => SchemaName::Def(id.to_owned()),
            SchemaLocation::Inline { nsid, pointer } => {
                SchemaName::Inline(nsid.into(), pointer.into())
            }
            SchemaLocation::Unnamed(_) => SchemaName::Def(UNNAMED.to_owned()),
        }
    }

    /// The only part of a method in the catalog that has exactly these fields or variants.
    fn with_names(catalog: &Catalog, names: &[&str], type_name: &str) -> Result<SchemaName, Error> {
        let wanted: BTreeSet<_> = names.iter().map(|&name| name.to_owned()).collect();
        let mut matches = Vec::new();
        for def in catalog.schemas().documents().flat_map(Document::defs) {
            let DefKind::Method(method) = &def.kind else { continue };
            for part in Part::ALL {
                if part.schema(method).and_then(names_in).as_ref() == Some(&wanted) {
                    matches.push(SchemaName::Part(def.id.to_string(), part));
                }
            }
        }
        let found = match &matches[..] {
            [only] => return Ok(only.clone()),
            [] => "no part of a method has exactly its fields or variants".to_owned(),
            [first, second, ..] => format!("both `{first}` and `{second}` have its names"),
        };
        Err(Error::new(format!(
            "`{type_name}` has no id, and {found}\n  \
             help: check the method's struct or the record that holds it"
        )))
    }

    /// Finds the schema, and builds its generator and its validator.
    pub fn find<'c>(&self, catalog: &'c Catalog) -> Result<FoundSchema<'c>, Error> {
        let (validator, def, root) = self.locate(catalog)?;
        let generator =
            Generator::new(Plan::new(catalog.schemas(), &def, root), &self.to_string())?;
        Ok(FoundSchema { generator, validator, is_params: matches!(root, PlanRoot::Params(_)) })
    }

    pub fn plan(&self, catalog: &Catalog) -> Result<Plan, Error> {
        let (_, def, root) = self.locate(catalog)?;
        Ok(Plan::new(catalog.schemas(), &def, root))
    }

    /// The target's validator, the def that it is in, and its schema.
    fn locate<'c>(
        &self,
        catalog: &'c Catalog,
    ) -> Result<(Validator<'c>, DefId, PlanRoot<'c>), Error> {
        Ok(match self {
            SchemaName::Def(id) => {
                (catalog.def(id).map_err(Error::new)?, parse(id)?, PlanRoot::Def)
            }
            SchemaName::Part(id, part) => {
                let validator = match part {
                    Part::Params => catalog.params(id),
                    Part::Input => catalog.input(id),
                    Part::Output => catalog.output(id),
                    Part::Message => catalog.message(id),
                };
                let validator = validator.map_err(Error::new)?;
                let def = parse(id)?;
                let schema = method(catalog, &def).and_then(|method| part.schema(method));
                let root = match part {
                    Part::Params => PlanRoot::Params(schema),
                    _ => schema.map_or(PlanRoot::Any, PlanRoot::Schema),
                };
                (validator, def, root)
            }
            SchemaName::Inline(nsid, pointer) => {
                let missing = || Error::new(format!("there is no schema for `{self}`"));
                let (def, schema, validator) = catalog.__at(nsid, pointer).ok_or_else(missing)?;
                let params = method(catalog, def).and_then(|method| method.parameters.as_ref());
                let root = match params {
                    Some(params) if params.pointer == *pointer => PlanRoot::Params(Some(schema)),
                    _ => PlanRoot::Schema(schema),
                };
                (validator, def.clone(), root)
            }
        })
    }
}

impl fmt::Display for SchemaName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SchemaName::Def(id) => f.write_str(id),
            SchemaName::Part(id, part) if id.contains('#') => write!(f, "{id}.{}", part.key()),
            SchemaName::Part(id, part) => write!(f, "{id}#{}", part.key()),
            SchemaName::Inline(nsid, pointer) => write!(f, "{nsid}#{pointer}"),
        }
    }
}

fn parse(id: &str) -> Result<DefId, Error> {
    id.parse().map_err(Error::new)
}

pub fn method<'c>(catalog: &'c Catalog, id: &DefId) -> Option<&'c Method> {
    match &catalog.schemas().def(id)?.kind {
        DefKind::Method(method) => Some(method),
        _ => None,
    }
}

/// The names of an object's properties, or of a union's variants.
fn names_in(schema: &Schema) -> Option<BTreeSet<String>> {
    match &schema.kind {
        SchemaKind::Object(object) => {
            Some(object.properties.iter().map(|property| property.name.clone()).collect())
        }
        SchemaKind::Union(union) => {
            Some(union.refs.iter().map(|reference| reference.target.to_string()).collect())
        }
        _ => None,
    }
}
