//! Whether a type and a catalog differ on one input.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lexicon_types::{ErrorKind, Mode};
use serde_json::Value;

use super::Conformance;
use super::changes::{Change, RoundTrip};
use super::reader::{Decoded, Encoded, TypeReader};
use crate::target::FoundSchema;
use crate::value::{to_cbor, to_query};

/// How a type differs from its schema.
pub struct Mismatch {
    pub stage: Stage,
    /// What the type does, as the end of a sentence.
    pub summary: String,
    /// Further lines, each with a label.
    pub notes: Vec<(&'static str, String)>,
}

/// The step of the test at which a difference was found.
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// The type accepts a value that the schema refuses.
    Accepts,
    /// The type refuses a value that the schema accepts.
    Refuses,
    /// Both refuse the value, for different reasons.
    OtherError,
    /// The type writes the value back wrongly.
    Writes,
    /// The type's own serde impls disagree with the library's.
    Serde,
    Panics,
}

impl Mismatch {
    fn new(stage: Stage, summary: impl Display) -> Self {
        Mismatch { stage, summary: summary.to_string(), notes: Vec::new() }
    }

    /// Whether two differences are the same fault. Digits are ignored, since shrinking can change the
    /// index of an item.
    pub fn is_like(&self, other: &Mismatch) -> bool {
        let wording = |it: &Mismatch| it.summary.replace(|c: char| c.is_ascii_digit(), "");
        self.stage == other.stage && wording(self) == wording(other)
    }

    fn note(mut self, label: &'static str, text: impl Display) -> Self {
        self.notes.push((label, text.to_string()));
        self
    }
}

type Validation = lexicon_types::Result<()>;

/// Compares one type with one schema.
pub struct Judge<'a> {
    pub options: &'a Conformance<'a>,
    pub reader: &'a TypeReader,
    pub schema: &'a FoundSchema<'a>,
}

impl Judge<'_> {
    /// The catalog's verdict.
    pub fn expected(&self, input: Encoded<'_>, mode: Mode) -> Validation {
        let validator = self.schema.validator.clone().with(mode);
        match input {
            Encoded::Json(json) => validator.validate_json(json),
            Encoded::Cbor(cbor) => validator.validate_cbor(cbor),
            Encoded::Query(query) => validator.validate_query(query),
        }
    }

    /// The error of a conversion that refuses `input`, unless the test is exact and allows none.
    pub fn conversion_error(&self, input: &Value) -> Option<lexicon_types::Error> {
        if self.options.is_exact {
            return None;
        }
        let read = || (self.reader.read)(Encoded::Json(&input.to_string()), Mode::Lenient).err();
        // A panic is ignored here, since `compare` will report it with its input.
        let error = catch_unwind(AssertUnwindSafe(read)).ok()??;
        (error.kind() == ErrorKind::Conversion).then_some(error)
    }

    /// Tests `input` in every encoding and mode. A panic in the type counts as a difference.
    pub fn compare(&self, input: &Value) -> Result<(), Mismatch> {
        catch_unwind(AssertUnwindSafe(|| self.compare_all(input))).unwrap_or_else(|payload| {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default();
            Err(Mismatch::new(Stage::Panics, "it panics").note("panic", text))
        })
    }

    fn compare_all(&self, input: &Value) -> Result<(), Mismatch> {
        let json = input.to_string();
        let cbor = to_cbor(input);
        let query = if self.schema.is_params { to_query(input) } else { None };
        let mut encodings = vec![Encoded::Json(&json), Encoded::Cbor(&cbor)];
        if let Some(query) = &query {
            encodings.push(Encoded::Query(query));
        }

        let mut is_valid = false;
        // The last output that was checked. Most encodings and modes give the same one.
        let mut checked = None;
        for encoded in encodings {
            let strict = self.expected(encoded, Mode::Strict);
            if matches!(encoded, Encoded::Json(_)) {
                is_valid = strict.is_ok();
            }
            for mode in [Mode::Strict, Mode::Lenient] {
                let Some(value) = self.read(encoded, mode, &strict)? else { continue };
                // A query string has no types, so an invalid input may read back as another value.
                if matches!(encoded, Encoded::Query(_)) && !is_valid {
                    continue;
                }
                let output = value.unchecked().map_err(|error| {
                    Mismatch::new(Stage::Writes, "it cannot write what it has read")
                        .note("type", error)
                })?;
                if checked.as_ref() == Some(&output) {
                    continue;
                }
                self.check_output(input, &output, &*value)?;
                if is_valid {
                    self.check_serde(input, &*value)?;
                }
                checked = Some(output);
            }
        }
        Ok(())
    }

    /// Reads `input` as the type and compares the result with the catalog's. Returns the value, if the
    /// type read one.
    fn read(
        &self,
        input: Encoded<'_>,
        mode: Mode,
        strict: &Validation,
    ) -> Result<Option<Box<dyn Decoded>>, Mismatch> {
        let expected = match strict {
            Err(_) if mode != Mode::Strict => self.expected(input, mode),
            _ => strict.clone(),
        };
        let reading = || {
            let encoding = match input {
                Encoded::Json(_) => "JSON",
                Encoded::Cbor(_) => "CBOR",
                Encoded::Query(_) => "a query string",
            };
            format!("{encoding}, in `Mode::{mode:?}`")
        };
        let difference = match ((self.reader.read)(input, mode), expected) {
            (Ok(value), Ok(())) => return Ok(Some(value)),
            (Ok(_), Err(expected)) => {
                Mismatch::new(Stage::Accepts, "it accepts a value that the schema refuses")
                    .note("schema", expected)
            }
            (Err(error), Ok(())) if self.may_refuse(&error, strict) => return Ok(None),
            (Err(error), Ok(())) => {
                Mismatch::new(Stage::Refuses, "it refuses a value that the schema accepts")
                    .note("type", error)
            }
            (Err(error), Err(expected)) => {
                let is_same = error.kind() == expected.kind() && error.path() == expected.path();
                if is_same || !self.options.is_exact {
                    return Ok(None);
                }
                Mismatch::new(Stage::OtherError, "it refuses a value for another reason")
                    .note("type", error)
                    .note("schema", expected)
            }
        };
        Err(difference.note("read as", reading()))
    }

    /// Whether a type may give `error` where the catalog gives none.
    fn may_refuse(&self, error: &lexicon_types::Error, strict: &Validation) -> bool {
        // Lenient mode skips limits, but a `u8` or an array of fixed length cannot store a value
        // that is outside them.
        let cannot_store = strict.as_ref().is_err_and(|broken| {
            broken.path() == error.path()
                && matches!(error.kind(), ErrorKind::Range | ErrorKind::Length | ErrorKind::Enum)
        });
        !self.options.is_exact && (cannot_store || error.kind() == ErrorKind::Conversion)
    }

    /// Checks the writing of `value`, which was read from `input`. `output` is what it writes with no
    /// limit checked. Nothing may be lost, and checked writing must agree with the catalog.
    fn check_output(
        &self,
        input: &Value,
        output: &Value,
        value: &dyn Decoded,
    ) -> Result<(), Mismatch> {
        self.check_whole(input, output, Stage::Writes, "writing it back")?;
        let json = output.to_string();
        let differs = |summary| Mismatch::new(Stage::Writes, summary).note("output", &json);
        match (value.cbor(), self.expected(Encoded::Json(&json), Mode::Checked)) {
            (Ok(_), Err(expected)) => {
                return Err(
                    differs("it writes a value that the schema refuses").note("schema", expected)
                );
            }
            (Err(error), Ok(())) => {
                return Err(differs("it refuses to write a value that the schema accepts")
                    .note("type", error));
            }
            (Err(_), Err(_)) => {}
            (Ok(cbor), Ok(())) => {
                let from_json = value.json().ok().and_then(|json| {
                    (self.reader.read)(Encoded::Json(&json), Mode::Lenient).ok()?.cbor().ok()
                });
                if cbor != to_cbor(output) || from_json != Some(cbor) {
                    return Err(differs("what it writes does not read back as the same value"));
                }
            }
        }
        Ok(())
    }

    /// Checks that `output` differs from `input` only in allowed ways. The message calls what produced
    /// it `action`.
    fn check_whole(
        &self,
        input: &Value,
        output: &Value,
        stage: Stage,
        action: &str,
    ) -> Result<(), Mismatch> {
        let plan = &self.schema.generator.plan;
        let comparison = RoundTrip { options: self.options, plan, input };
        let Some(Change { path, before, after }) = comparison.first_change(output) else {
            return Ok(());
        };
        let pointer = path.pointer();
        let place =
            if pointer.is_empty() { "the value".to_owned() } else { format!("`{pointer}`") };
        let summary = match (before, after) {
            (Some(_), Some(_)) => format!("{action} changes {place}"),
            (Some(_), None) => format!("{action} drops {place}"),
            (None, _) => format!("{action} invents {place}"),
        };
        let help = format!("if that is meant, `Conformance::allow_change({pointer:?})` allows it");
        Err(Mismatch::new(stage, summary).note("output", output).note("help", help))
    }

    /// Checks the type's own serde impls on a valid input, from which `value` was read.
    fn check_serde(&self, input: &Value, value: &dyn Decoded) -> Result<(), Mismatch> {
        let fails = |summary, error: &dyn Display| {
            Mismatch::new(Stage::Serde, summary).note("error", error)
        };
        if let Some(serialized) = value.serialized() {
            let (output, text) =
                serialized.map_err(|error| fails("its `Serialize` fails", &error))?;
            self.check_whole(input, &output, Stage::Serde, "its `Serialize`")?;
            let text = String::from_utf8_lossy(&text);
            self.expected(Encoded::Json(&text), Mode::Lenient).map_err(|error| {
                fails("its `Serialize` writes a value that the schema refuses", &error)
                    .note("output", &text)
            })?;
        }
        if let Some(deserialized) = (self.reader.deserialize)(input) {
            let output = deserialized
                .and_then(|value| value.unchecked())
                .map_err(|error| fails("its `Deserialize` refuses a valid value", &error))?;
            self.check_whole(input, &output, Stage::Serde, "its `Deserialize`")?;
        }
        Ok(())
    }
}
