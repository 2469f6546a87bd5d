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

/// Prints findings, and counts them for the exit code.
///
/// Printing does not return errors. The first error on standard output is kept until the command ends,
/// so that a reader which closes the pipe early does not change the exit code.
pub struct Report {
    format: Format,
    strict: bool,
    /// Whether findings go to standard error.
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

    /// Sets whether the warnings that follow count as errors.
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
        match finding.level {
            Level::Error => self.errors += count,
            Level::Warning => self.warnings += count,
            Level::Note => {}
        }
        self.line(&match self.format {
            Format::Text => finding.to_text(),
            Format::Json => finding.to_json().to_string(),
        });
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether more findings would change nothing. That is so once there has been an error and standard
    /// output is closed, as when it is piped to `head`.
    pub fn is_closed(&self) -> bool {
        self.stdout_error.is_some() && self.has_errors()
    }

    /// Whether writing to standard output has failed, so that there is no point in writing more.
    pub fn is_output_closed(&self) -> bool {
        self.stdout_error.is_some()
    }

    /// The last line, as in "checked 3 schemas: no errors". `noun` is singular.
    pub fn summary(&mut self, verb: &str, count: usize, noun: &str) {
        self.summary_with(verb, count, noun, &[]);
    }

    /// Prints the summary, with further counts in its JSON form.
    pub fn summary_with(&mut self, verb: &str, count: usize, noun: &str, more: &[(&str, usize)]) {
        let line = match self.format {
            Format::Text => {
                let done = counted(count, noun);
                let mut line = format!("{verb} {done}: {}", counted(self.errors, "error"));
                if self.warnings > 0 {
                    line += &format!(", {}", counted(self.warnings, "warning"));
                }
                line
            }
            Format::Json => {
                let mut json = json!({
                    "type": "summary",
                    "count": count,
                    "errors": self.errors,
                    "warnings": self.warnings,
                });
                for &(key, count) in more {
                    json[key] = count.into();
                }
                json.to_string()
            }
        };
        self.line(&line);
    }

    /// Prints a command's result, such as a converted schema, exactly as it is.
    pub fn document(&mut self, text: &str) {
        self.write_stdout(io::stdout(), text);
    }

    fn line(&mut self, text: &str) {
        let text = format!("{text}\n");
        if self.diverted {
            // If standard error is closed, there is nowhere left to report that.
            let _ = anstream::stderr().write_all(text.as_bytes());
            return;
        }
        match self.format {
            Format::Text => self.write_stdout(AutoStream::auto(io::stdout()), &text),
            Format::Json => self.write_stdout(io::stdout(), &text),
        }
    }

    fn write_stdout(&mut self, mut stdout: impl Write, text: &str) {
        if self.stdout_error.is_none() {
            self.stdout_error =
                stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).err();
        }
    }

    /// Prints the command's failure, if it had one, and returns the exit code.
    pub fn finish(mut self, result: Result) -> ExitCode {
        let Failure(findings) = match (result, self.stdout_error.take()) {
            (Err(failure), _) => failure,
            (Ok(()), Some(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
                Failure::unwritable(("standard output".into(), error))
            }
            (Ok(()), _) => return ExitCode::from(u8::from(self.has_errors())),
        };
        self.divert();
        for finding in findings {
            self.add(finding);
        }
        ExitCode::from(2)
    }
}

/// A count and its noun, as in "no errors", "1 error" or "2 errors".
pub fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}
