//! What publishing would change for those who fetch the schemas.

use std::collections::{BTreeMap, BTreeSet};

use lexicon_schema::evolution::{self, Verdict};
use lexicon_schema::{Code, Document, Loader, Nsid};
use lexicon_xrpc::client::Repo;

use super::plan::{Schema, Selected, Step, about, fetch};
use crate::report::failure::Result;
use crate::report::{Finding, Level};

/// What is published cannot be made to lead through more schemas than this.
const MOST: usize = 2000;

fn refs(document: &Document) -> impl Iterator<Item = Nsid> {
    document.defs().iter().flat_map(|def| def.refs()).map(|to| to.target.nsid().clone())
}

pub fn text(record: &Schema) -> String {
    serde_json::to_string_pretty(record).unwrap_or_default()
}

pub fn name(id: &Nsid) -> String {
    format!("{id} (published)")
}

/// The findings on the steps that write. A ref means what is published, and not the file here, wherever
/// `repo_of` knows the repository.
pub async fn changes<'r>(
    selected: &Selected,
    steps: &[Step<'_>],
    repo_of: impl Fn(&Nsid) -> Option<&'r Repo>,
) -> Result<Vec<Finding>> {
    let writing: BTreeMap<_, _> = steps
        .iter()
        .filter(|step| step.state() != "same")
        .map(|step| (step.document.id(), step))
        .collect();
    let known = steps.iter().map(|step| {
        (step.document.id().clone(), step.published.as_ref().map(|stored| text(&stored.record)))
    });
    let mut published: BTreeMap<_, _> = known.collect();
    let refs_of = |text: &Option<String>| {
        let set =
            text.iter().fold(Loader::new(), |loader, text| loader.text("", text.as_str())).load();
        set.inputs().flat_map(refs).collect::<Vec<_>>()
    };
    let needed: BTreeSet<_> = writing.values().flat_map(|step| refs(step.document)).collect();
    let mut pending: Vec<_> =
        published.values().flat_map(refs_of).chain(needed.iter().cloned()).collect();
    while let Some(id) = pending.pop().filter(|_| published.len() < MOST && !writing.is_empty()) {
        let Some(repo) = repo_of(&id).filter(|_| !published.contains_key(&id)) else { continue };
        let found = fetch(repo, &id).await?.map(|stored| text(&stored.record));
        pending.extend(refs_of(&found));
        published.insert(id, found);
    }

    let mut findings = Vec::new();
    for id in
        needed.iter().filter(|id| published.get(*id) == Some(&None) && !writing.contains_key(id))
    {
        let message = format!("`{id}` is referred to, but is not published and is not among these");
        findings.push(about(id, Finding::new(Level::Warning, "unpublished-ref", message)));
    }
    let texts = || published.iter().filter_map(|(id, text)| Some((id, text.as_deref()?)));
    let add = |loader: Loader, (id, text): (&Nsid, &str)| loader.text(name(id), text);
    let old = texts().fold(selected.loader.clone(), add).load();
    let new =
        texts().filter(|(id, _)| !writing.contains_key(id)).fold(selected.loader.clone(), add);
    let new = writing.values().fold(new, |loader, step| loader.path(step.document.file())).load();

    let mut compared = BTreeSet::new();
    for (&id, _) in writing.iter().filter(|(_, step)| step.published.is_some()) {
        let faults = old.diagnostics().iter().filter(|fault| fault.file() == Some(&name(id)));
        let is_sound =
            faults.filter(|fault| fault.is_error()).all(|fault| fault.code() == Code::DanglingRef);
        if is_sound && old.inputs().any(|input| input.id() == id) {
            compared.insert(id.as_str());
        } else {
            let message = format!(
                "what is published as `{id}` is not a valid schema, so the two cannot be compared"
            );
            findings.push(Finding::new(Level::Error, "breaking-change", message));
        }
    }
    for change in evolution::compare(&old, &new) {
        if compared.contains(change.subject().split('#').next().unwrap_or_default()) {
            let finding = Finding::from(change.diagnostic());
            let is_compatible = change.verdict() == Verdict::Compatible;
            findings.push(Finding {
                level: if is_compatible { Level::Note } else { finding.level },
                ..finding
            });
        }
    }
    Ok(findings)
}
