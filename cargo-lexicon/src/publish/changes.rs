//! What publishing would change for those who fetch the schemas.

use std::collections::{BTreeMap, BTreeSet};

use lexicon_schema::evolution::{self, Verdict};
use lexicon_schema::{Code, Document, Loader, Nsid};
use lexicon_xrpc::client::Repo;

use super::plan::{PublishState, SchemaPair, SchemaRecord, Selected, about, fetch};
use crate::report::failure::Result;
use crate::report::{Finding, Level};

/// Refs among published schemas are followed until this many have been looked up.
const MAX_FETCHED: usize = 2000;

/// The JSON of each schema that has been looked up, or `None` if it is not published.
type PublishedTexts = BTreeMap<Nsid, Option<String>>;

/// The documents that `document` refers to.
fn refs(document: &Document) -> impl Iterator<Item = Nsid> {
    document.defs().iter().flat_map(|def| def.refs()).map(|to| to.target.nsid().clone())
}

/// The documents that a published schema refers to.
fn refs_in_text(text: &str) -> Vec<Nsid> {
    Loader::new().text("", text).load().inputs().flat_map(refs).collect()
}

/// A published schema as JSON, for a `Loader`.
pub fn text(record: &SchemaRecord) -> String {
    serde_json::to_string_pretty(record).unwrap_or_default()
}

/// The name that messages give a published schema in place of a file's name.
pub fn name(id: &Nsid) -> String {
    format!("{id} (published)")
}

/// Compares each schema that would be written with its published version.
///
/// If `repo_of` knows the repository of a ref's target, the ref is resolved to what is published there
/// and not to a local file, since that is what others will get.
pub async fn changes<'r>(
    selected: &Selected,
    pairs: &[SchemaPair<'_>],
    repo_of: impl Fn(&Nsid) -> Option<&'r Repo>,
) -> Result<Vec<Finding>> {
    let writing: BTreeMap<_, _> = pairs
        .iter()
        .filter(|pair| pair.state != PublishState::Same)
        .map(|pair| (pair.document.id(), pair))
        .collect();
    if writing.is_empty() {
        return Ok(Vec::new());
    }
    let needed: BTreeSet<_> = writing.values().flat_map(|pair| refs(pair.document)).collect();
    let published = published_texts(pairs, &needed, repo_of).await?;

    let mut findings = Vec::new();
    for id in &needed {
        let is_unpublished = published.get(id).is_some_and(Option::is_none);
        if !is_unpublished || writing.contains_key(id) {
            continue;
        }
        let message = format!("`{id}` is referred to, but is not published and is not among these");
        findings.push(about(id, Finding::new(Level::Warning, "unpublished-ref", message)));
    }
    // `old` is everything as it is published, and `new` is the same with the written schemas replaced.
    let texts = || published.iter().filter_map(|(id, text)| Some((id, text.as_deref()?)));
    let add = |loader: Loader, (id, text): (&Nsid, &str)| loader.text(name(id), text);
    let old = texts().fold(selected.loader.clone(), add).load();
    let new =
        texts().filter(|(id, _)| !writing.contains_key(id)).fold(selected.loader.clone(), add);
    let new = writing.values().fold(new, |loader, pair| loader.path(pair.document.file())).load();

    let mut compared = BTreeSet::new();
    for (&id, _) in writing.iter().filter(|(_, pair)| pair.published.is_some()) {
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
            let mut finding = Finding::from(change.diagnostic());
            if change.verdict() == Verdict::Compatible {
                finding.level = Level::Note;
            }
            findings.push(finding);
        }
    }
    Ok(findings)
}

/// The published text of each pair's schema, of the `needed` ones, and of all that those refer to.
async fn published_texts<'r>(
    pairs: &[SchemaPair<'_>],
    needed: &BTreeSet<Nsid>,
    repo_of: impl Fn(&Nsid) -> Option<&'r Repo>,
) -> Result<PublishedTexts> {
    let mut published = PublishedTexts::new();
    for pair in pairs {
        let json = pair.published.as_ref().map(|stored| text(&stored.record));
        published.insert(pair.document.id().clone(), json);
    }
    let mut pending: Vec<_> =
        published.values().flatten().flat_map(|json| refs_in_text(json)).collect();
    pending.extend(needed.iter().cloned());
    while let Some(id) = pending.pop() {
        if published.len() >= MAX_FETCHED {
            break;
        }
        if published.contains_key(&id) {
            continue;
        }
        let Some(repo) = repo_of(&id) else { continue };
        let json = fetch(repo, &id).await?.map(|stored| text(&stored.record));
        if let Some(json) = &json {
            pending.extend(refs_in_text(json));
        }
        published.insert(id, json);
    }
    Ok(published)
}
