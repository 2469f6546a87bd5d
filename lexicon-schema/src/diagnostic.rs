//! A fault in a schema: how serious it is, where it is, and how to fix it.

use std::{fmt, io};

/// How serious a fault is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Level {
    /// The meaning is clear, but the file breaks the specification or probably has a typo.
    Warning,
    /// The schema has no clear meaning.
    Error,
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Level::Warning => "warning",
            Level::Error => "error",
        })
    }
}

macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// The kind of a fault. Its name is what `allow = […]` takes.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[$doc])* $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Code::$variant),*];

            /// The code's name, such as `unknown-key`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    /// A file or folder cannot be read.
    Unreadable = "unreadable",
    /// A file is past 8 MiB, or nested past 128 levels.
    TooLarge = "too-large",
    /// A file is not in a Unicode encoding.
    Encoding = "encoding",
    /// A file is not JSON.
    Json = "json",
    /// A file has comments or trailing commas.
    JsonExtension = "json-extension",
    /// A JSON file is not a schema.
    NotALexicon = "not-a-lexicon",
    /// A file is in a draft from before version 1.
    Draft = "draft",
    /// A Flexicon document has a def named `main`.
    MainDef = "main-def",
    /// A Flexicon `extends` leads back to itself, or goes past 64 generations.
    Extends = "extends",
    /// Converting a schema to version 1 leaves something out.
    NoEquivalent = "no-equivalent",
    /// An input or a pattern selects no schema.
    NoMatch = "no-match",
    /// Two different documents among the inputs, or in one searched folder, have the same id.
    DuplicateId = "duplicate-id",
    /// A key or a list entry comes twice.
    Duplicate = "duplicate",
    /// A key that the specification requires is absent.
    MissingKey = "missing-key",
    /// A key is not one that the specification has in that place.
    UnknownKey = "unknown-key",
    /// A key's value has the wrong JSON type or syntax.
    BadValue = "bad-value",
    /// A `type` is not one of Lexicon's.
    UnknownType = "unknown-type",
    /// A `format` is not one of Lexicon's.
    UnknownFormat = "unknown-format",
    /// `required` or `nullable` names a property that is not declared.
    UnknownProperty = "unknown-property",
    /// A type stands where the specification does not allow it.
    MisplacedType = "misplaced-type",
    /// A schema's constraints exclude one another.
    Contradiction = "contradiction",
    /// A `default` breaks its own schema.
    BadDefault = "bad-default",
    /// A record's `key` is absent or not a key type.
    RecordKey = "record-key",
    /// An `accept` or `encoding` is not a MIME type or a whole-subtype pattern.
    MimeType = "mime-type",
    /// A document has no defs.
    EmptyDefs = "empty-defs",
    /// A ref names a def that cannot be found.
    DanglingRef = "dangling-ref",
    /// A ref or a union names a kind of def that it is not allowed to name.
    RefTarget = "ref-target",
    /// A schema differs from its published version in a way that the specification forbids.
    BreakingChange = "breaking-change",
    /// A schema differs from its published version in a way that some data will notice.
    RiskyChange = "risky-change",
    /// A schema differs from its published version in a way that is safe.
    CompatibleChange = "compatible-change",
}

impl Code {
    /// The code called `name`.
    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Where a fault is in its file, with the text that a message shows for it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct SourcePosition {
    pub offset: usize,
    pub line: usize,
    pub column: usize,
    /// The line, or the part of it around the fault.
    pub excerpt: String,
    /// The number of characters in the excerpt before the fault.
    pub caret: usize,
}

/// A fault in a schema.
///
/// It displays on several lines: the message, the file and position, the offending line, and the help.
///
/// ```
/// use lexicon_schema::{Code, Document};
///
/// let text = r#"{"lexicon": 1, "id": "com.example.defs", "defs": {"age": {"type": "int"}}}"#;
/// let fault = text.parse::<Document>().unwrap_err();
/// assert_eq!(fault.code(), Code::UnknownType);
/// assert_eq!(fault.pointer(), "/defs/age/type");
/// assert_eq!(fault.help(), Some("did you mean `integer`?"));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic(Box<DiagnosticParts>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct DiagnosticParts {
    level: Level,
    code: Code,
    message: String,
    help: Option<String>,
    file: Option<String>,
    pointer: String,
    position: Option<SourcePosition>,
    is_advisory: bool,
}

impl Diagnostic {
    #[doc(hidden)]
    pub fn new(level: Level, code: Code, message: impl Into<String>) -> Self {
        let parts = DiagnosticParts {
            level,
            code,
            message: message.into(),
            help: None,
            file: None,
            pointer: String::new(),
            position: None,
            is_advisory: false,
        };
        Diagnostic(Box::new(parts))
    }

    pub(crate) fn error(code: Code, message: impl Into<String>) -> Self {
        Diagnostic::new(Level::Error, code, message)
    }

    pub(crate) fn warning(code: Code, message: impl Into<String>) -> Self {
        Diagnostic::new(Level::Warning, code, message)
    }

    pub(crate) fn unreadable(name: &str, error: &io::Error) -> Self {
        // The system's own wording differs between platforms.
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "no such file or folder".to_owned(),
            _ => error.to_string(),
        };
        Diagnostic::error(Code::Unreadable, format!("cannot read `{name}`: {cause}")).in_file(name)
    }

    #[doc(hidden)]
    pub fn with_help(mut self, help: impl Into<Option<String>>) -> Self {
        self.0.help = help.into();
        self
    }

    /// Marks a warning as advice, which the macros' `strict` option does not turn into an error.
    pub(crate) fn advisory(mut self) -> Self {
        self.0.is_advisory = true;
        self
    }

    #[doc(hidden)]
    pub fn is_advisory(&self) -> bool {
        self.0.is_advisory
    }

    pub(crate) fn with_pointer(mut self, pointer: &str) -> Self {
        pointer.clone_into(&mut self.0.pointer);
        self
    }

    pub(crate) fn in_file(mut self, name: &str) -> Self {
        self.0.file = Some(name.to_owned());
        self
    }

    pub(crate) fn with_position(mut self, position: SourcePosition) -> Self {
        self.0.position = Some(position);
        self
    }

    /// How serious the fault is.
    pub fn level(&self) -> Level {
        self.0.level
    }

    /// Whether the level is [`Level::Error`].
    pub fn is_error(&self) -> bool {
        self.0.level == Level::Error
    }

    /// The kind of fault.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// How to fix the fault.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The file, as its path was given.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// A JSON Pointer to the fault within the schema; empty for the file as a whole.
    pub fn pointer(&self) -> &str {
        &self.0.pointer
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.position.as_ref().map(|position| position.line)
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.position.as_ref().map(|position| position.column)
    }

    /// The offset in bytes, in the file's text as UTF-8.
    pub fn offset(&self) -> Option<usize> {
        self.0.position.as_ref().map(|position| position.offset)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())?;
        match (self.file(), &self.0.position) {
            (Some(file), Some(SourcePosition { line, column, excerpt, caret, .. })) => {
                write!(f, "\n  at {file}:{line}:{column}")?;
                write!(f, "\n    {}\n    {:caret$}^", excerpt.trim_end(), "")?;
            }
            (Some(file), None) if self.code() != Code::Unreadable => write!(f, "\n  at {file}")?,
            _ => {}
        }
        if let Some(help) = self.help() {
            write!(f, "\n  help: {help}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Diagnostic {}
