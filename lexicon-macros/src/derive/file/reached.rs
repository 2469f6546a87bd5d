//! The defs that a type's fields can lead to, in its file and in every document that the file refers to.

use std::collections::{HashMap, HashSet};

use lexicon_schema::model::Def;
use lexicon_schema::{Code, DefId, Document, SchemaSet};

use crate::derive::ast::DerivedType;

/// A def that a ref names.
pub enum RefTarget {
    Found(Box<Def>),
    /// Its document is not nearby, has errors, or has no such def.
    Missing(DefId),
}

/// The defs in a fixed order, by which the generated constants refer to them.
#[derive(Default)]
pub struct ReachedDefs {
    /// The type's own def comes first.
    pub targets: Vec<RefTarget>,
    /// How many of the targets the type's own def reaches. The rest are there for other types.
    pub from_own: usize,
    positions: HashMap<DefId, usize>,
}

impl ReachedDefs {
    pub fn new(
        set: &SchemaSet,
        document: &Document,
        own: Option<&Def>,
        input: &DerivedType<'_>,
    ) -> ReachedDefs {
        // A dangling ref makes only its own target missing, and not the rest of its file.
        let broken_files: HashSet<_> = set
            .diagnostics()
            .iter()
            .filter(|fault| fault.is_error() && fault.code() != Code::DanglingRef)
            .filter_map(|fault| fault.file())
            .collect();
        let find = |id: &DefId| {
            let document = set.document(id.nsid())?;
            if broken_files.contains(document.file()) { None } else { document.def(id.name()) }
        };

        let mut reached = ReachedDefs::default();
        reached.add_with_refs(own.map(|def| &def.id), find);
        reached.from_own = reached.targets.len();
        // A type in `defs(…)` can stand for any def, and so can one inside a missing document's type.
        if input.attrs.defs.is_some() || reached.missing().next().is_some() {
            reached.add_with_refs(document.defs().iter().map(|def| &def.id), find);
        }
        reached
    }

    /// Adds the defs with these ids, and all that they refer to.
    fn add_with_refs<'a>(
        &mut self,
        ids: impl IntoIterator<Item = &'a DefId>,
        find: impl Fn(&DefId) -> Option<&'a Def>,
    ) {
        let mut pending: std::collections::VecDeque<_> = ids.into_iter().collect();
        while let Some(id) = pending.pop_front() {
            if self.positions.contains_key(id) {
                continue;
            }
            self.positions.insert(id.clone(), self.targets.len());
            let Some(def) = find(id) else {
                self.targets.push(RefTarget::Missing(id.clone()));
                continue;
            };
            pending.extend(def.refs().into_iter().map(|reference| &reference.target));
            self.targets.push(RefTarget::Found(Box::new(def.clone())));
        }
    }

    pub fn position(&self, id: &DefId) -> Option<usize> {
        self.positions.get(id).copied()
    }

    /// The def that a ref to `id` means, past any aliases, and its position. `None` if it is missing.
    pub fn resolve(&self, set: &SchemaSet, id: &DefId) -> Option<(usize, &Def)> {
        let position = self.position(&set.resolve(id)?.id)?;
        match &self.targets[position] {
            RefTarget::Found(def) => Some((position, def)),
            RefTarget::Missing(_) => None,
        }
    }

    /// The defs that were found.
    pub fn found(&self) -> impl Iterator<Item = &Def> {
        self.targets.iter().filter_map(RefTarget::def)
    }

    /// The position and the id of each def that was not found.
    pub fn missing(&self) -> impl Iterator<Item = (usize, &DefId)> {
        self.targets.iter().enumerate().filter_map(|(position, target)| match target {
            RefTarget::Missing(id) => Some((position, id)),
            RefTarget::Found(_) => None,
        })
    }
}

impl RefTarget {
    pub fn def(&self) -> Option<&Def> {
        match self {
            RefTarget::Found(def) => Some(def),
            RefTarget::Missing(_) => None,
        }
    }
}
