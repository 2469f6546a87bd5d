//! Flexicon's `float`.

use crate::diagnostic::Code;
use crate::json::{Json, Value};
use crate::model::constraint::Constraint::{Maximum, Minimum};
use crate::model::float::{float_of, same_float};
use crate::model::{Bounds, FloatFormat, FloatSchema};
use crate::parse::entries::Entries;
use crate::parse::scalar::{self, ScalarType};
use crate::suggest::{did_you_mean, list};

const EXPECTED: &str = "a number, \"infinity\", \"-infinity\" or \"nan\"";

pub(super) fn float(entries: &Entries<'_>) -> Option<FloatSchema> {
    let format = format(entries);
    // A float in a binary format has no constraints. After a bad format they are still checked.
    if let Some(format) = format.filter(|&format| format != FloatFormat::Js) {
        return Some(FloatSchema {
            format,
            range: Bounds::default(),
            enumeration: None,
            default: None,
            constant: None,
        });
    }
    let bound = |entries: &Entries<'_>, key| {
        entries.typed(key, "a number", |json| float_of(json).filter(|value| !value.is_nan()))
    };
    let range = entries.bounds([Minimum, Maximum], bound);
    let values = |json: &Json| match &json.value {
        Value::Array(items) => items.iter().map(float_of).collect::<Option<Vec<_>>>(),
        _ => None,
    };
    let enumeration = entries.typed("enum", "an array of numbers", values);
    let read = |entries: &Entries<'_>, key| entries.typed(key, EXPECTED, float_of);
    let default = scalar::default(entries, read, ScalarType::Float);
    let constant = read(entries, "const");
    let objection =
        |value| scalar::number_objection(value, range, enumeration.as_deref(), same_float);
    scalar::check_values(entries, default.and_then(objection), constant.and_then(objection));
    Some(FloatSchema { format: format?, range, enumeration, default, constant })
}

fn format(entries: &Entries<'_>) -> Option<FloatFormat> {
    entries.required("format", "\"js\"")?;
    let name = entries.string("format")?;
    let format = FloatFormat::ALL.into_iter().find(|format| format.name() == name);
    if format.is_none() {
        let names = FloatFormat::ALL.map(FloatFormat::name);
        let help = did_you_mean(name, names).unwrap_or(format!("the formats are {}", list(names)));
        let message = format!("unknown float format `{name}`");
        entries.error("format", Code::UnknownFormat, message, help);
    }
    format
}
