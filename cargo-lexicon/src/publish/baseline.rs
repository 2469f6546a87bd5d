//! The published versions of local schemas, for `breaking --published` to compare with.

use std::collections::BTreeMap;
use std::path::Path;

use lexicon_schema::{Document, SchemaSet};

use super::changes::{name, text};
use super::plan::{self, Selection, about, missing_record};
use crate::network::{Network, failed};
use crate::report::failure::Result;
use crate::report::{Finding, Level, Report};
use crate::schemas::Search;

/// Loads the published version of each schema at `path`. For a vendored schema the local file is used,
/// since changes to it are not the user's.
pub fn baseline(
    path: &Path,
    search: &Search,
    network: &Network,
    report: &mut Report,
) -> Result<SchemaSet> {
    let selected = Selection::of_path(path, search).load()?;
    let (vendored, own): (Vec<&Document>, Vec<&Document>) =
        selected.set.inputs().partition(|document| selected.vendored.contains(document.id()));
    let pairs = network.run(async |resolver| {
        let mut repos = BTreeMap::new();
        for (domain, did) in plan::authorities(&resolver, &own).await? {
            let Some(did) = did else {
                report.add(missing_record(&domain, None));
                continue;
            };
            repos.insert(domain, resolver.repo(did).await.map_err(failed)?);
        }
        let wanted = own
            .iter()
            .filter_map(|&document| Some((document, repos.get(&document.id().domain())?)));
        plan::pairs(wanted.collect()).await
    })?;

    let mut loader = selected.loader.clone();
    for document in vendored {
        loader = loader.path(document.file());
    }
    for pair in &pairs {
        let id = pair.document.id();
        match &pair.published {
            Some(stored) => loader = loader.text(name(id), text(&stored.record)),
            None => {
                let message = format!("`{id}` is not published, so all of it is new");
                report.add(about(id, Finding::new(Level::Note, "new", message)));
            }
        }
    }
    Ok(loader.load())
}
