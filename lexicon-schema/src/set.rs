//! Documents that were loaded together, with their refs linked.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::PathBuf;
use std::sync::OnceLock;

use crate::diagnostic::Diagnostic;
use crate::follow::{self, AliasEnd, UnionMember};
use crate::model::{Def, DefId, Document, Nsid, SchemaKind, UnionSchema};

/// What a [`Loader`](crate::Loader) found: the documents asked for, those that they reach, and
/// every fault in them.
///
/// ```
/// use lexicon_schema::Loader;
///
/// let text = r#"{"lexicon": 1, "id": "com.example.like", "defs": {"main": {
///     "type": "object",
///     "properties": {"subject": {"type": "ref", "ref": "com.atproto.repo.strongRef"}}
/// }}}"#;
/// let set = Loader::new().text("like.json", text).load();
/// assert_eq!(set.inputs().count(), 1);
///
/// // The schema of a strong ref is built in.
/// let ids: Vec<_> = set.documents().map(|document| document.id().as_str()).collect();
/// assert_eq!(ids, ["com.atproto.repo.strongRef", "com.example.like"]);
/// ```
#[derive(Debug, Clone, Default)]
pub struct SchemaSet {
    pub(crate) documents: BTreeMap<Nsid, Document>,
    pub(crate) inputs: BTreeSet<Nsid>,
    pub(crate) reached: BTreeSet<DefId>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) files: BTreeSet<PathBuf>,
    // These two caches are filled on first use, which is after the last document has been added.
    aliases: OnceLock<HashMap<DefId, AliasEnd>>,
    small_unions: OnceLock<HashMap<DefId, Vec<DefId>>>,
}

impl SchemaSet {
    /// A set with no documents yet.
    pub(crate) fn with_faults(diagnostics: Vec<Diagnostic>) -> Self {
        SchemaSet { diagnostics, ..SchemaSet::default() }
    }

    /// Documents that a macro has already checked and linked.
    #[doc(hidden)]
    pub fn __embedded(texts: &[&str]) -> Self {
        let documents = texts.iter().map(|text| crate::parse::embedded_document(text));
        let documents = documents.map(|document| (document.id().clone(), document)).collect();
        SchemaSet { documents, ..SchemaSet::default() }
    }

    /// Every fault, by file and position.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether any fault is an error. If none is, every ref in a reached def resolves.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The documents that were asked for, by id.
    pub fn inputs(&self) -> impl Iterator<Item = &Document> {
        self.inputs.iter().filter_map(|id| self.documents.get(id))
    }

    /// The inputs and the documents that they reach, by id.
    pub fn documents(&self) -> impl Iterator<Item = &Document> {
        self.documents.values()
    }

    /// The document with this NSID.
    pub fn document(&self, id: &Nsid) -> Option<&Document> {
        self.documents.get(id)
    }

    /// The def with this id.
    pub fn def(&self, id: &DefId) -> Option<&Def> {
        self.document(id.nsid())?.def(id.name())
    }

    /// Whether a def belongs to an input or is reached from one. Only these are checked and linked.
    pub fn is_reached(&self, id: &DefId) -> bool {
        self.reached.contains(id)
    }

    /// Every file that was read, to find an id or to parse it.
    pub fn files(&self) -> impl Iterator<Item = &std::path::Path> {
        self.files.iter().map(PathBuf::as_path)
    }

    /// The def that a ref to `id` means: `id` itself, or what it names if it is only a ref.
    pub fn resolve(&self, id: &DefId) -> Option<&Def> {
        match self.alias_end(id) {
            None => self.def(id),
            Some(AliasEnd::At(end)) => self.def(end),
            Some(AliasEnd::Nowhere | AliasEnd::Cycle) => None,
        }
    }

    pub(crate) fn alias_end(&self, id: &DefId) -> Option<&AliasEnd> {
        self.aliases.get_or_init(|| follow::aliases(self.defs(), |id| self.def(id))).get(id)
    }

    fn defs(&self) -> impl Iterator<Item = &Def> {
        self.documents().flat_map(Document::defs)
    }

    /// The [`tag`](Def::tag) of the def `id`, which need not have been loaded.
    pub fn tag<'a>(&'a self, id: &'a DefId) -> &'a DefId {
        self.def(id).map_or(id, Def::tag)
    }

    /// The defs that a value of a union can be. A member that is itself a union is replaced by its
    /// own members. One that cannot have a `$type`, such as a token, is left out.
    pub fn variants<'a>(&'a self, union: &'a UnionSchema) -> Vec<&'a DefId> {
        let mut pending: Vec<_> = union.refs.iter().rev().map(|member| &member.target).collect();
        let mut seen = HashSet::new();
        let mut variants = Vec::new();
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            match self.member(id) {
                UnionMember::Variant => variants.push(id),
                UnionMember::Union(inner, members) => match self.small_unions().get(inner) {
                    Some(known) => pending.extend(known.iter().rev()),
                    None => pending.extend(members.iter().rev().map(|member| &member.target)),
                },
                UnionMember::LeftOut => {}
            }
        }
        variants
    }

    fn member(&self, id: &DefId) -> UnionMember<'_> {
        // A def that was not loaded is external, and is assumed to be an object.
        let Some(def) = self.resolve(id) else { return UnionMember::Variant };
        match def.data().map(|schema| &schema.kind) {
            Some(SchemaKind::Object(_)) => UnionMember::Variant,
            Some(SchemaKind::Union(inner)) => UnionMember::Union(&def.id, &inner.refs),
            _ => UnionMember::LeftOut,
        }
    }

    fn small_unions(&self) -> &HashMap<DefId, Vec<DefId>> {
        let ids = || self.defs().map(|def| &def.id);
        self.small_unions.get_or_init(|| follow::small_unions(ids(), |id| self.member(id)))
    }
}
