//! Holding a compiled program's types to a `Catalog` of its files.

use lexicon_testing::Sampler;
use lexicon_types::{Catalog, ErrorKind, Mode, Validator};
use serde_json::Value;

use crate::Program;
use crate::model::{DefRef, Root, nsid};

/// How many random values each type is given, after the edge cases and near misses.
const RANDOM_VALUES: u64 = 6;

/// One input for one type.
pub struct Question<'a> {
    program: &'a Program,
    path: &'a str,
    validator: Validator<'a>,
    mode: Mode,
    json: String,
}

/// The inputs for each of a program's subjects, in each mode.
pub fn questions<'a>(program: &'a Program, catalog: &'a Catalog) -> Vec<Question<'a>> {
    let mut all = Vec::new();
    for (path, place) in &program.rust.subjects {
        let (sampler, validator) = if program.root == Root::Procedure && *place == DefRef::FIRST {
            (Sampler::input(catalog, &nsid(0)), catalog.input(&nsid(0)))
        } else {
            (Sampler::def(catalog, &place.id()), catalog.def(&place.id()))
        };
        let sampler = sampler.unwrap();
        let validator = validator.unwrap();
        let mut inputs = Vec::new();
        inputs.extend(sampler.edge_cases().into_iter().map(|sample| sample.to_json()));
        inputs.extend(sampler.near_misses().into_iter().map(|miss| miss.sample().to_json()));
        inputs.extend((0..RANDOM_VALUES).map(|seed| sampler.sample(seed).to_json()));
        for json in inputs {
            for mode in [Mode::Lenient, Mode::Checked, Mode::Strict] {
                all.push(Question {
                    program,
                    path,
                    validator: validator.clone(),
                    mode,
                    json: json.clone(),
                });
            }
        }
    }
    all
}

impl Question<'_> {
    /// The line that the compiled program reads.
    pub fn line(&self) -> String {
        format!("{} {}\t{:?}\t{}\n", self.program.name, self.path, self.mode, self.json)
    }

    /// Says how the program's `answer` departs from the catalog, if it does.
    pub fn judge(&self, answer: &str) -> Result<(), String> {
        self.compare(answer).map_err(|what| {
            format!(
                "`{}` {what}\n  input ({:?}): {}\n  answer: {answer}",
                self.path, self.mode, self.json
            )
        })
    }

    fn compare(&self, answer: &str) -> Result<(), &'static str> {
        let verdict = |json: &str, mode| self.validator.clone().with(mode).validate_json(json);
        let fields: Vec<_> = answer.splitn(3, '\t').collect();
        match (verdict(&self.json, self.mode), &fields[..]) {
            (Ok(()), ["read", is_valid, written]) => {
                if verdict(written, Mode::Checked).is_ok().to_string() != *is_valid {
                    return Err(
                        "does not validate a value as the catalog would, once it is written",
                    );
                }
                if verdict(&self.json, Mode::Strict).is_ok() && !self.is_same_data(written) {
                    return Err("writes other data than it read");
                }
                Ok(())
            }
            (Ok(()), ["refused", "Range", _]) if self.is_past_a_narrow_integer() => Ok(()),
            (Ok(()), _) => Err("refuses what the catalog accepts"),
            (Err(error), ["refused", kind, path]) => {
                // A `u8` refuses a number before its `enum` or its limits are looked at.
                let is_same =
                    format!("{:?}", error.kind()) == *kind || self.is_past_a_narrow_integer();
                if is_same && error.path() == *path { Ok(()) } else { Err("gives another error") }
            }
            (Err(_), _) => Err("accepts what the catalog refuses"),
        }
    }

    /// Whether the input is out of its range, and the program has a type that may be unable to hold it.
    fn is_past_a_narrow_integer(&self) -> bool {
        let verdict = self.validator.validate_json(&self.json);
        self.program.rust.has_narrow_integer
            && verdict.is_err_and(|error| error.kind() == ErrorKind::Range)
    }

    /// Whether `written` is the input, but for the properties that a conversion respells.
    fn is_same_data(&self, written: &str) -> bool {
        let [input, written] = [self.json.as_str(), written].map(|json| {
            let mut value = serde_json::from_str(json).unwrap();
            blank(&mut value, &self.program.rust.respelt);
            value
        });
        input == written
    }
}

/// Sets each property with one of these names to `true`, unless it is `null`.
fn blank(value: &mut Value, names: &[String]) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| blank(item, names)),
        Value::Object(entries) => {
            for (name, value) in entries {
                if names.contains(name) && !value.is_null() {
                    *value = Value::Bool(true);
                }
                blank(value, names);
            }
        }
        _ => {}
    }
}
