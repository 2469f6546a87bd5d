//! What a comparison has found, and how its error starts.

use crate::constant::each;
use crate::describe::error_text::ErrorText;
use crate::wire::ty::Definition;

/// The findings of one comparison with a file of `N` defs.
pub struct Findings<const N: usize> {
    /// The first mismatch, or nothing.
    pub error: ErrorText,
    /// For each def, whether its type leaves something unsaid that nothing enforces.
    pub unsaid: [bool; N],
    /// For each def that was not found, whether its schema was needed.
    pub(super) needed_but_missing: [bool; N],
    /// Whether some type lies too deep to be compared.
    pub is_too_deep: bool,
    /// Whether serde's attributes on a nested type can add or drop a value.
    pub serde_changes_data: bool,
    /// Whether some struct keeps a property of its schema in `extra`.
    pub(super) has_fieldless_property: bool,
}

impl<const N: usize> Findings<N> {
    pub(super) const fn new() -> Self {
        Findings {
            error: ErrorText::new(),
            unsaid: [false; N],
            needed_but_missing: [false; N],
            is_too_deep: false,
            serde_changes_data: false,
            has_fieldless_property: false,
        }
    }

    /// Whether any type leaves something unsaid that nothing enforces.
    pub const fn has_unsaid_limit(&self) -> bool {
        each!(is_unsaid in &self.unsaid => if *is_unsaid { return true });
        false
    }

    /// Whether the schema of any of these defs, which were not found, was needed.
    pub const fn needed_any_of(&self, defs: &[usize]) -> bool {
        each!(index in defs => if self.needed_but_missing[*index] { return true });
        false
    }

    /// Whether the program may have to check a property at run time that no Rust field stands for.
    pub const fn needs_catalog(&self) -> bool {
        self.has_fieldless_property || self.is_too_deep
    }

    /// Starts the error with what it is about.
    pub(super) const fn about(&mut self, subject: ErrorSubject) -> &mut ErrorText {
        self.error.push(&["`", subject.name, "`"]);
        if let Some(owner) = subject.owner {
            self.error.push(&[" in `", owner, "`"]);
        }
        &mut self.error
    }

    /// Starts the error, up to where it says what the schema has.
    pub(super) const fn mismatch(&mut self, subject: ErrorSubject, at: &str) -> &mut ErrorText {
        self.about(subject).push(&[" does not match ", at, "\nthe schema "])
    }
}

/// What an error is about.
#[derive(Clone, Copy)]
pub(super) struct ErrorSubject {
    pub name: &'static str,
    /// The nested type that it is in.
    pub owner: Option<&'static str>,
    pub noun: Noun,
}

impl ErrorSubject {
    pub const fn of(definition: &Definition) -> ErrorSubject {
        ErrorSubject { name: definition.site.1, owner: None, noun: Noun::Type }
    }

    /// An item of this array.
    pub const fn item(self) -> ErrorSubject {
        let noun = match self.noun {
            Noun::Type | Noun::ItemOfType => Noun::ItemOfType,
            Noun::Field | Noun::Part | Noun::ItemOfField => Noun::ItemOfField,
        };
        ErrorSubject { noun, ..self }
    }
}

/// What an error calls its subject.
#[derive(Clone, Copy)]
pub(super) enum Noun {
    Type,
    Field,
    /// A method's parameters, input, output or message.
    Part,
    ItemOfType,
    ItemOfField,
}

impl Noun {
    pub const fn text(self) -> &'static str {
        match self {
            Noun::Type => "type",
            Noun::Field => "field",
            Noun::Part => "part",
            Noun::ItemOfType => "type's item",
            Noun::ItemOfField => "field's item",
        }
    }
}
