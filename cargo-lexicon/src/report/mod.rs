//! Everything that the commands print, and the exit code that follows from it.

pub mod failure;
mod finding;

use std::io::{self, Write};
use std::process::ExitCode;

use anstream::AutoStream;
use clap::ValueEnum;
use serde_json::json;

use self::failure::{Failure, Result};
pub use self::finding::{Finding, Level};

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    #[default]
    Text,
    /// For tools: one JSON object on each line
    Json,
}

/// Printing cannot fail: the first error on standard output is held until the command ends, so a
/// reader that leaves early does not change the exit code.
pub struct Report {
    format: Format,
    strict: bool,
    diverted: bool,
    errors: usize,
    warnings: usize,
    stdout_error: Option<io::Error>,
}

impl Report {
    pub fn new(format: Format) -> Self {
        Report {
            format,
            strict: false,
            diverted: false,
            errors: 0,
            warnings: 0,
            stdout_error: None,
        }
    }

    /// Makes errors of the warnings that follow.
    pub fn set_strict(&mut self, strict: bool) {
        self.strict = strict;
    }

    /// Sends findings to standard error, to keep standard output for a [`document`](Self::document).
    pub fn divert(&mut self) {
        self.diverted = true;
    }

    pub fn add(&mut self, finding: impl Into<Finding>) {
        self.add_for(1, finding.into());
    }

    /// Adds a finding that stands for `count` of its kind.
    pub fn add_for(&mut self, count: usize, mut finding: Finding) {
        if self.strict && finding.level == Level::Warning {
            finding.level = Level::Error;
        }
        self.errors += count * usize::from(finding.level == Level::Error);
        self.warnings += count * usize::from(finding.level == Level::Warning);
        self.line(&match self.format {
            Format::Text => finding.to_text(),
            Format::Json => finding.to_json().to_string(),
        });
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether more findings would change nothing: the exit code is settled, and standard output takes
    /// no more, as when `head` has had its fill.
    pub fn is_closed(&self) -> bool {
        self.stdout_error.is_some() && self.has_errors()
    }

    /// Whether standard output takes no more of a [`document`](Self::document).
    pub fn is_output_closed(&self) -> bool {
        self.stdout_error.is_some()
    }

    /// The last line, as in "checked 3 schemas: no errors". `noun` is singular.
    pub fn summary(&mut self, verb: &str, count: usize, noun: &str) {
        self.summary_with(verb, count, noun, &[]);
    }

    /// The same, with further counts in JSON.
    pub fn summary_with(&mut self, verb: &str, count: usize, noun: &str, more: &[(&str, usize)]) {
        let (errors, warnings) = (self.errors, self.warnings);
        self.line(&match self.format {
            Format::Text => {
                let (done, errors) = (counted(count, noun), counted(errors, "error"));
                match warnings {
                    0 => format!("{verb} {done}: {errors}"),
                    _ => format!("{verb} {done}: {errors}, {}", counted(warnings, "warning")),
                }
            }
            Format::Json => {
                let mut json = json!({ "type": "summary", "count": count, "errors": errors, "warnings": warnings });
                more.iter().for_each(|&(key, count)| json[key] = count.into());
                json.to_string()
            }
        });
    }

    /// Prints a command's product, byte for byte.
    pub fn document(&mut self, text: &str) {
        self.write_stdout(io::stdout(), text);
    }

    fn line(&mut self, text: &str) {
        let text = format!("{text}\n");
        match (self.diverted, self.format) {
            // There is nowhere left to report that standard error is closed.
            (true, _) => drop(anstream::stderr().write_all(text.as_bytes())),
            (false, Format::Text) => self.write_stdout(AutoStream::auto(io::stdout()), &text),
            (false, Format::Json) => self.write_stdout(io::stdout(), &text),
        }
    }

    fn write_stdout(&mut self, mut stdout: impl Write, text: &str) {
        if self.stdout_error.is_none() {
            self.stdout_error =
                stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).err();
        }
    }

    pub fn finish(mut self, result: Result) -> ExitCode {
        let lost =
            self.stdout_error.take().filter(|error| error.kind() != io::ErrorKind::BrokenPipe);
        let lost = lost.map(|error| Failure::unwritable(("standard output".into(), error)));
        let Some(Failure(findings)) = result.err().or(lost) else {
            return ExitCode::from(u8::from(self.has_errors()));
        };
        self.divert();
        findings.into_iter().for_each(|finding| self.add(finding));
        ExitCode::from(2)
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}
