//! Comparing two versions of a set of schemas.
//!
//! ```
//! use lexicon_schema::Loader;
//! use lexicon_schema::evolution::{Verdict, compare};
//!
//! let version = |max: u32| {
//!     let main = format!(r#"{{"type": "string", "maxLength": {max}}}"#);
//!     let text = format!(r#"{{"lexicon": 1, "id": "a.b.c", "defs": {{"main": {main}}}}}"#);
//!     Loader::new().text("c.json", text).load()
//! };
//! let findings = compare(&version(10), &version(20));
//! assert_eq!(findings[0].verdict(), Verdict::Risky);
//! assert_eq!(findings[0].reason(), "`maxLength` changed from 10 to 20");
//! ```

mod data;
mod moved;
mod primary;

use std::collections::BTreeSet;
use std::fmt;

use crate::diagnostic::{Code, Diagnostic, Level};
use crate::model::{Def, DefId, Document};
use crate::set::SchemaSet;

/// What a change means for data and programs that already exist.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// The two versions agree on all data that both describe.
    Compatible,
    /// Some values are valid under one version only, or some code will need a change.
    Risky,
    /// The specification forbids it under the same NSID.
    Breaking,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Compatible => "compatible",
            Verdict::Risky => "risky",
            Verdict::Breaking => "breaking",
        })
    }
}

/// One change. It displays as a [`Diagnostic`] does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    verdict: Verdict,
    subject: String,
    reason: String,
    diagnostic: Diagnostic,
}

impl Finding {
    /// How serious the change is.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The def and the path within it, such as `com.example.note#author.did`.
    pub fn subject(&self) -> &str {
        &self.subject
    }

    /// What changed.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The finding with its file and position: in the new version, or in the old for what is gone.
    /// It is an error if the change is breaking.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

/// Every change from `old` to `new`, in their inputs and in the defs that both reach. A change of
/// wording alone is not listed.
pub fn compare(old: &SchemaSet, new: &SchemaSet) -> Vec<Finding> {
    let mut comparison = Comparison { old, new, findings: Vec::new(), following: None };
    let input_defs = |set: &'_ SchemaSet| -> BTreeSet<DefId> {
        set.inputs().flat_map(Document::defs).map(|def| def.id.clone()).collect()
    };
    let old_inputs = input_defs(old);
    let new_inputs = input_defs(new);
    for id in old.reached.union(&new_inputs) {
        let site = |set| ChangeSite::of(set, id);
        match (site(old), site(new)) {
            (Some((before, at_old)), Some((after, at))) => {
                comparison.def(before, after, &at.after(&at_old))
            }
            (Some((def, at)), None)
                if old_inputs.contains(id) || new.document(id.nsid()).is_some() =>
            {
                comparison.report(Verdict::Breaking, &at, &def.pointer, "this def was removed");
            }
            (None, Some((def, at))) => {
                comparison.report(Verdict::Compatible, &at, &def.pointer, "this def is new")
            }
            _ => {}
        }
    }
    comparison.findings
}

/// The two documents being compared, and the subject of any finding at this point in them.
#[derive(Clone)]
struct ChangeSite<'a> {
    old: &'a Document,
    new: &'a Document,
    subject: String,
}

/// A site, and the JSON Pointer to the schema there in the new document.
type SiteAndPointer<'s, 'a> = (&'s ChangeSite<'a>, &'s str);

/// The verdicts on removing an entry from a list and on adding one.
struct ListVerdicts {
    removed: Verdict,
    added: Verdict,
}

impl<'a> ChangeSite<'a> {
    /// The def `id` in one version, and a site that has its document on both sides.
    fn of(set: &'a SchemaSet, id: &DefId) -> Option<(&'a Def, ChangeSite<'a>)> {
        let document = set.document(id.nsid())?;
        let subject = format!("{}#{}", id.nsid(), id.name());
        Some((document.def(id.name())?, ChangeSite { old: document, new: document, subject }))
    }

    /// This site, with the old document taken from `earlier`.
    fn after(self, earlier: &ChangeSite<'a>) -> ChangeSite<'a> {
        ChangeSite { old: earlier.old, ..self }
    }

    /// The site of a property, or for the name `[]` of an array's items.
    fn child(&self, name: &str) -> ChangeSite<'a> {
        let separator = if name == "[]" { "" } else { "." };
        ChangeSite { subject: format!("{}{separator}{name}", self.subject), ..*self }
    }

    /// This site, for reporting something that was removed. The finding points into the old document.
    fn gone(&self) -> ChangeSite<'a> {
        ChangeSite { new: self.old, ..self.clone() }
    }
}

struct Comparison<'a> {
    old: &'a SchemaSet,
    new: &'a SchemaSet,
    findings: Vec<Finding>,
    /// While `moved` follows a changed ref, its queue of further changed refs.
    following: Option<Vec<moved::Pair<'a>>>,
}

impl Comparison<'_> {
    fn report(
        &mut self,
        verdict: Verdict,
        at: &ChangeSite<'_>,
        pointer: &str,
        reason: impl Into<String>,
    ) {
        let subject = at.subject.clone();
        let reason = reason.into();
        let (level, code) = match verdict {
            Verdict::Breaking => (Level::Error, Code::BreakingChange),
            Verdict::Risky => (Level::Warning, Code::RiskyChange),
            Verdict::Compatible => (Level::Warning, Code::CompatibleChange),
        };
        let fault =
            Diagnostic::new(level, code, format!("{verdict} change to `{subject}`: {reason}"));
        self.findings.push(Finding {
            verdict,
            subject,
            reason,
            diagnostic: at.new.place(pointer, fault),
        });
    }

    /// Reports a key whose value differs. `pointer` leads to the schema that has the key.
    fn changed<T: PartialEq + fmt::Debug>(
        &mut self,
        verdict: Verdict,
        (at, pointer): SiteAndPointer<'_, '_>,
        key: &str,
        old: Option<T>,
        new: Option<T>,
    ) {
        let change = match (old, new) {
            (Some(old), Some(new)) if old != new => format!("changed from {old:?} to {new:?}"),
            (Some(old), None) => format!("of {old:?} was removed"),
            (None, Some(new)) => format!("of {new:?} was added"),
            _ => return,
        };
        self.report(verdict, at, &format!("{pointer}/{key}"), format!("`{key}` {change}"));
    }

    /// Reports each entry that a list has lost or gained.
    fn entries<T: PartialEq + fmt::Display>(
        &mut self,
        verdicts: ListVerdicts,
        (at, pointer): SiteAndPointer<'_, '_>,
        key: &str,
        old: &[T],
        new: &[T],
    ) {
        let pointer = format!("{pointer}/{key}");
        for entry in old.iter().filter(|entry| !new.contains(entry)) {
            self.report(
                verdicts.removed,
                at,
                &pointer,
                format!("`{entry}` was taken out of `{key}`"),
            );
        }
        for entry in new.iter().filter(|entry| !old.contains(entry)) {
            self.report(verdicts.added, at, &pointer, format!("`{entry}` was added to `{key}`"));
        }
    }
}
