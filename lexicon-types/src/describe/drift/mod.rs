//! `schema = "…"`: comparing a derived type with its file, and with all that the file refers to, while
//! the crate compiles.
//!
//! The derive turns the linked schemas into a [`ExpectedFile`], and each Rust type describes the types inside it
//! in an [`Outline`]. This module walks the two side by side. For example:
//!
//! ```text
//! #[lexicon(id = "com.example.review", schema = "review.json")]
//! struct Review { author: Author, subject: post::Post }
//! ```
//!
//! 1. `fields.rs` finds the property `author`, and `surface.rs` sees that it is a ref to the def that
//!    `Author` names in its `id`. `Author` joins the queue in `walk.rs`, and so does `Post`.
//! 2. `Author` is derived and names no file, so its fields are compared with its def in the same way,
//!    whichever document has the def. It may omit a limit, since `Review` passes it the file's limits.
//! 3. `Post` is from `lexicon!`, so it matches the files that it was made from. `copy.rs` only checks
//!    that those files agree with the ones that `Review` has read, by the fingerprints of their defs.
//!
//! The first mismatch ends the walk, and becomes a compile error. What cannot be compared is noted in the
//! [`Findings`], and becomes a warning.

mod copy;
mod expected;
mod fields;
mod findings;
mod key_difference;
mod lists;
mod search;
mod serde;
mod surface;
mod walk;

pub use self::expected::{Expected, ExpectedDef, ExpectedFile, ExpectedMember};
pub use self::findings::Findings;
use self::findings::{ErrorSubject, Noun};
pub use self::serde::SerdeChange;
use self::walk::{Comparison, Enforcement};
use crate::constant::each;
use crate::wire::outline::Outline;

/// Compares the type that has the attribute, whose outline is `root`, and the types in its `defs(…)`.
///
/// The walk stops at the first error. If there is one, the derive also calls [`field`], [`listed`] and
/// [`without_fields`], to get an error at the span of each part that is wrong.
pub const fn whole<const N: usize>(
    file: &ExpectedFile<N>,
    root: &'static Outline,
    listed: &[&'static Outline],
) -> Findings<N> {
    let mut comparison = Comparison::of_root(file, root);
    if comparison.root(root) && comparison.finish() {
        comparison.enforcement = Enforcement::Inherited;
        each!(outline in listed => comparison.enqueue_derived(outline));
        comparison.finish();
    }
    comparison.findings
}

/// Compares one field of the type that has the attribute.
pub const fn field<const N: usize>(
    file: &ExpectedFile<N>,
    root: &'static Outline,
    index: usize,
) -> Findings<N> {
    let mut comparison = Comparison::of_root(file, root);
    if let Some(definition) = root.definition {
        let member = &definition.members[index];
        let subject = ErrorSubject { name: member.rust_name, owner: None, noun: Noun::Field };
        if comparison.member(&file.defs[0].schema, member, root.children[index], subject) {
            comparison.finish();
        }
    }
    comparison.findings
}

/// Compares the struct that has the attribute, but not its fields.
pub const fn without_fields<const N: usize>(
    file: &ExpectedFile<N>,
    root: &'static Outline,
) -> Findings<N> {
    let mut comparison = Comparison::of_root(file, root);
    if let Some(definition) = root.definition {
        comparison.surface(
            &file.defs[0].schema,
            &definition.ty,
            root,
            ErrorSubject::of(definition),
        );
    }
    comparison.findings
}

/// Compares one entry of `defs(…)` on the type whose outline is `root`.
pub const fn listed<const N: usize>(
    file: &ExpectedFile<N>,
    root: &'static Outline,
    listed: &'static Outline,
) -> Findings<N> {
    let mut comparison = Comparison::of_root(file, root);
    comparison.enforcement = Enforcement::Inherited;
    comparison.enqueue_derived(listed);
    comparison.finish();
    comparison.findings
}

/// For each entry of `defs(…)`, whether it omits a limit of its schema that no enclosing type enforces.
pub const fn unenforced<const N: usize, const LISTED: usize>(
    file: &ExpectedFile<N>,
    root: &'static Outline,
    listed: [&'static Outline; LISTED],
) -> [bool; LISTED] {
    // A type gets the file's limits inside the root, and inside a listed type that names the file too.
    let mut enclosing = Comparison::new(file, Enforcement::NotCompared);
    enclosing.enqueue_derived(root);
    each!(outline in &listed => {
        if matches!(outline.definition, Some(definition) if definition.file.is_some()) {
            enclosing.enqueue_derived(outline);
        }
    });
    enclosing.finish();

    let mut verdicts = [false; LISTED];
    let mut index = 0;
    while index < LISTED {
        let is_enclosed = match listed[index].definition {
            Some(definition) => enclosing.has_met(definition.site),
            None => true,
        };
        if !is_enclosed {
            let mut alone = Comparison::new(file, Enforcement::Own);
            alone.enqueue_derived(listed[index]);
            verdicts[index] = alone.finish() && alone.findings.has_unsaid_limit();
        }
        index += 1;
    }
    verdicts
}

/// How serde's attributes on one field of the type that has the attribute can change valid data.
pub const fn serde_change<const N: usize>(
    file: &ExpectedFile<N>,
    root: &'static Outline,
    index: usize,
) -> SerdeChange {
    let Some(definition) = root.definition else { return SerdeChange::Nothing };
    let member = &definition.members[index];
    match file.defs[0].schema.member(member.name) {
        Some(wanted) => SerdeChange::of(member, file.resolve(&wanted.schema)),
        None => SerdeChange::Nothing,
    }
}
