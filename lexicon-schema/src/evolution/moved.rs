//! A ref that names another def, or that replaces a schema or is replaced by one. What counts is
//! whether the data keeps its shape.

use std::collections::HashSet;
use std::{mem, ptr};

use super::Verdict::{Breaking, Risky};
use super::{ChangeSite, Comparison};
use crate::model::{DefId, DefKind, Document, Schema, SchemaKind};
use crate::set::SchemaSet;

/// The old schema and the new one, of which at least one is a ref.
pub(super) type Pair<'a> = (&'a Schema, &'a Schema, ChangeSite<'a>);

impl<'a> Comparison<'a> {
    /// Compares what the two schemas stand for, and sums up all the differences in one finding.
    pub(super) fn moved(&mut self, old: &'a Schema, new: &'a Schema, at: &ChangeSite<'a>) {
        let pair = (old, new, at.clone());
        // A nested call only queues its pair. Recursion could overflow the stack on a long chain of refs.
        if let Some(pending) = &mut self.following {
            return pending.push(pair);
        }
        let outer = mem::take(&mut self.findings);
        self.following = Some(vec![pair]);
        let mut seen = HashSet::new();
        while let Some((old, new, inside)) = self.following.as_mut().and_then(Vec::pop) {
            if seen.insert((ptr::from_ref(old), ptr::from_ref(new))) {
                self.compare_targets(old, new, &inside);
            }
        }
        self.following = None;
        let inner = mem::replace(&mut self.findings, outer);

        let (verdict, shape) = match inner.iter().rev().max_by_key(|finding| finding.verdict) {
            None => (Risky, "of the same shape".to_owned()),
            Some(worst) => {
                let likeness = if worst.verdict == Breaking { "another" } else { "a similar" };
                let detail = format!("at `{}`, {}", worst.subject, worst.reason);
                (worst.verdict.max(Risky), format!("of {likeness} shape ({detail})"))
            }
        };
        let reason = format!("{} became {}, {shape}", describe(old), describe(new));
        self.report(verdict, at, &new.pointer, reason);
    }

    fn compare_targets(&mut self, old: &'a Schema, new: &'a Schema, at: &ChangeSite<'a>) {
        let reason = match (follow(self.old, old, at.old), follow(self.new, new, at.new)) {
            (Some(before), Some(after)) if before.tag == after.tag => {
                // The subject restarts at the def's name, so it stays short in a long chain of refs.
                let subject = after.name.unwrap_or_else(|| at.subject.clone());
                let inside = ChangeSite { old: before.document, new: after.document, subject };
                return self.schema(before.schema, after.schema, &inside);
            }
            (Some(_), Some(_)) => "the `$type` differs",
            _ => "a def is missing or describes no data, so the two cannot be compared",
        };
        self.report(Breaking, at, &new.pointer, reason);
    }
}

fn describe(schema: &Schema) -> String {
    match &schema.kind {
        SchemaKind::Ref(reference) => format!("a ref to `{}`", reference.target),
        kind => format!("an inline {}", kind.name()),
    }
}

/// The schema that a ref leads to, or an inline schema itself.
struct Followed<'a> {
    schema: &'a Schema,
    document: &'a Document,
    /// The def's full name, if a ref led to one.
    name: Option<String>,
    /// A record's `$type`.
    tag: Option<&'a DefId>,
}

fn follow<'a>(
    set: &'a SchemaSet,
    schema: &'a Schema,
    document: &'a Document,
) -> Option<Followed<'a>> {
    let SchemaKind::Ref(reference) = &schema.kind else {
        return Some(Followed { schema, document, name: None, tag: None });
    };
    let def = set.resolve(&reference.target)?;
    Some(Followed {
        schema: def.data()?,
        document: set.document(def.id.nsid())?,
        name: Some(format!("{}#{}", def.id.nsid(), def.id.name())),
        tag: matches!(def.kind, DefKind::Record(_)).then_some(&def.id),
    })
}
