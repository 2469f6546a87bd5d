//! Checking one property of an object, for a derived struct that keeps the property in `extra`.

use super::compile::{Check, Property, Rule};
use super::{Catalog, Root};
use crate::data::Data;
use crate::error::{ErrorKind, Result};
use crate::options::{Mode, ReadOptions};

impl Catalog {
    /// Checks `value` as the property `name` of an object. `path` is the id of the object's def, and
    /// then the properties that lead to the object.
    #[doc(hidden)]
    pub fn __check_property(
        &self,
        path: &[&str],
        name: &str,
        value: &Data,
        mode: Mode,
    ) -> Result<()> {
        // The table has no property for a record's own `$type`, so there is nothing to check for that.
        let Some(property) = self.object_at(path).and_then(|object| self.property(object, name))
        else {
            return Ok(());
        };
        if property.nullable && *value == Data::Null {
            return Ok(());
        }
        let options = ReadOptions::from(mode).without_budgets();
        match self.validator(Root::Rule(property.rule)).with(options).validate(value) {
            // The derive has warned that it did not find this document.
            Err(error) if error.kind() == ErrorKind::UnknownSchema => Ok(()),
            verdict => verdict,
        }
    }

    fn object_at(&self, path: &[&str]) -> Option<Rule> {
        let (id, names) = path.split_first()?;
        let def = *self.program.defs.get(&id.parse().ok()?)?;
        names.iter().try_fold(def, |rule, name| Some(self.property(rule, name)?.rule))
    }

    /// A property of the object that `rule` checks, or of the items if `rule` checks an array.
    fn property(&self, rule: Rule, name: &str) -> Option<&Property> {
        match &self.program.checks[rule] {
            Check::Array { items, .. } => self.property(*items, name),
            Check::Object(object) => object.fields.iter().find(|field| field.name == name),
            _ => None,
        }
    }
}
