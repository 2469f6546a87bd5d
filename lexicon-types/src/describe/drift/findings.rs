//! What a comparison has found, and how its error starts.

use crate::constant::each;
use crate::describe::error_text::ErrorText;
use crate::wire::ty::Definition;

/// The findings of one comparison with a file of `N` defs.
pub struct Findings<const N: usize> {
    /// The first mismatch. It is empty if there is none.
    pub error: ErrorText,
    /// For each def, whether its type omits a limit or a property that nothing else enforces.
    pub unsaid: [bool; N],
    /// For each def, whether the comparison needed its schema, and its document was not found.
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

    /// Whether any type omits a limit or a property that nothing else enforces.
    pub const fn has_unsaid_limit(&self) -> bool {
        each!(is_unsaid in &self.unsaid => if *is_unsaid { return true });
        false
    }

    /// Whether the comparison needed any of the missing defs at these positions.
    pub const fn needed_any_of(&self, defs: &[usize]) -> bool {
        each!(index in defs => if self.needed_but_missing[*index] { return true });
        false
    }

    /// Whether the program may have to check a property at run time that no Rust field stands for.
    pub const fn needs_catalog(&self) -> bool {
        self.has_fieldless_property || self.is_too_deep
    }

    /// Starts the error with the name of its subject: "`did` in `Author`".
    pub(super) const fn about(&mut self, subject: ErrorSubject) -> &mut ErrorText {
        self.error.push(&["`", subject.name, "`"]);
        if let Some(owner) = subject.owner {
            self.error.push(&[" in `", owner, "`"]);
        }
        &mut self.error
    }

    /// Starts the error for a mismatch at `at` in the file. The caller goes on after "the schema ".
    pub(super) const fn mismatch(&mut self, subject: ErrorSubject, at: &str) -> &mut ErrorText {
        self.about(subject).push(&[" does not match ", at, "\nthe schema "])
    }
}

/// The type, field or part of a method that an error is about.
#[derive(Clone, Copy)]
pub(super) struct ErrorSubject {
    pub name: &'static str,
    /// The type that has the field or part. It is `None` for a field of the type that has the attribute.
    pub owner: Option<&'static str>,
    pub noun: Noun,
}

impl ErrorSubject {
    pub const fn of(definition: &Definition) -> ErrorSubject {
        ErrorSubject { name: definition.site.1, owner: None, noun: Noun::Type }
    }

    /// The subject for the items of this one, which is an array.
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
