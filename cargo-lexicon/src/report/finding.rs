//! One error, warning or note that a command reports, as text and as JSON.

use std::fmt;

use anstyle::{AnsiColor, Style};
use lexicon_schema::{Code, Diagnostic, Document};
use serde_json::{Value, json};

/// How much a finding matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// Never changes the exit code.
    Note,
    /// Fails the command under `--strict`.
    Warning,
    /// Fails the command.
    Error,
}

impl Level {
    fn name(self) -> &'static str {
        match self {
            Level::Note => "note",
            Level::Warning => "warning",
            Level::Error => "error",
        }
    }

    fn style(self) -> Style {
        let colour = match self {
            Level::Note => AnsiColor::Cyan,
            Level::Warning => AnsiColor::Yellow,
            Level::Error => AnsiColor::Red,
        };
        colour.on_default().bold()
    }
}

/// Every command reports in this one shape, so that a tool needs one reader.
#[derive(Debug, Clone)]
pub struct Finding {
    pub level: Level,
    pub code: String,
    pub message: String,
    pub help: Option<String>,
    pub file: Option<String>,
    pub line: Option<usize>,
    pub column: Option<usize>,
    /// A JSON Pointer into the schema or the record.
    pub pointer: Option<String>,
    /// The whole text form, if it is not just the message, the file and the help.
    pub rendered: Option<String>,
    /// Keys that only some findings have in JSON, such as a record's `uri`.
    pub more: Vec<(&'static str, Value)>,
}

impl Finding {
    pub fn new(level: Level, code: &str, message: impl fmt::Display) -> Self {
        Finding {
            level,
            code: code.to_owned(),
            message: message.to_string(),
            help: None,
            file: None,
            line: None,
            column: None,
            pointer: None,
            rendered: None,
            more: Vec::new(),
        }
    }

    pub fn with_help(self, help: impl fmt::Display) -> Self {
        Finding { help: Some(help.to_string()), ..self }
    }

    /// A finding at a JSON Pointer in a schema, shown as the parser's faults are.
    pub fn placed(
        level: Level,
        code: &str,
        message: &str,
        help: &str,
        document: &Document,
        pointer: &str,
    ) -> Self {
        // Only the diagnostic's position and text are used, not its level or code.
        let fault = Diagnostic::new(lexicon_schema::Level::Warning, Code::BadValue, message);
        let fault = document.place(pointer, fault.with_help(help.to_owned()));
        Finding { level, code: code.to_owned(), ..Finding::from(&fault) }
    }

    pub(super) fn to_text(&self) -> String {
        let style = self.level.style();
        let mut text = format!("{style}{}[{}]{style:#}: ", self.level.name(), self.code);
        // Keys and file names come from the input, so control characters in them are escaped.
        for c in self.body().chars() {
            if c.is_control() && c != '\n' {
                text.extend(c.escape_debug());
            } else {
                text.push(c);
            }
        }
        text
    }

    /// The text that follows the level and the code.
    fn body(&self) -> String {
        if let Some(rendered) = &self.rendered {
            return rendered.clone();
        }
        let mut body = self.message.clone();
        if let Some(file) = &self.file {
            body += &format!("\n  at {file}");
        }
        if let Some(help) = &self.help {
            body += &format!("\n  help: {help}");
        }
        body
    }

    pub(super) fn to_json(&self) -> Value {
        let mut json = json!({
            "type": "finding",
            "level": self.level.name(),
            "code": self.code,
            "message": self.message,
            "help": self.help,
            "file": self.file,
            "line": self.line,
            "column": self.column,
            "pointer": self.pointer,
        });
        for (key, value) in &self.more {
            json[key] = value.clone();
        }
        json
    }
}

impl From<&Diagnostic> for Finding {
    fn from(fault: &Diagnostic) -> Self {
        let level = if fault.is_error() { Level::Error } else { Level::Warning };
        Finding {
            help: fault.help().map(str::to_owned),
            file: fault.file().map(str::to_owned),
            line: fault.line(),
            column: fault.column(),
            pointer: fault.line().map(|_| fault.pointer().to_owned()),
            rendered: Some(fault.to_string()),
            ..Finding::new(level, fault.code().name(), fault.message())
        }
    }
}
