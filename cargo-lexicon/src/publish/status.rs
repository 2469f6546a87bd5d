//! `status`: comparing local schemas with what is published.

use std::collections::BTreeMap;

use super::changes::changes;
use super::plan::{self, PublishState, Selection, about, missing_record};
use crate::network::{Network, failed};
use crate::report::failure::{Failure, Result};
use crate::report::{Finding, Level, Report};

/// Compare schemas with what is published, with no login
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  cargo lexicon status\n  cargo lexicon status com.example.note --strict"
)]
pub struct Status {
    #[command(flatten)]
    selection: Selection,
    /// Fail unless every schema is published as it is here
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    network: Network,
}

pub fn status(args: &Status, report: &mut Report) -> Result {
    let selected = args.selection.load()?;
    Failure::if_any(selected.set.diagnostics().iter().filter(|fault| fault.is_error()))?;
    let documents: Vec<_> = selected.set.inputs().collect();
    report.set_strict(args.strict);
    args.network.run(async |resolver| {
        let authorities = plan::authorities(&resolver, &documents).await?;
        let mut repos = BTreeMap::new();
        for (domain, did) in &authorities {
            let Some(did) = did else {
                report.add(missing_record(domain, None));
                continue;
            };
            let client = resolver.__pds(did).await.map_err(failed)?;
            repos.insert(domain, client.repo(did));
        }
        let mut wanted = Vec::new();
        for &document in &documents {
            let id = document.id();
            if let Some(repo) = repos.get(&id.domain()) {
                wanted.push((document, repo));
            } else {
                let message = format!("`{id}` cannot be found");
                report.add(about(id, Finding::new(Level::Warning, "new", message)));
            }
        }
        let mut pairs = plan::pairs(wanted).await?;
        let is_vendored =
            |pair: &plan::SchemaPair<'_>| selected.vendored.contains(pair.document.id());
        for pair in &pairs {
            report.add(match pair.state {
                PublishState::Same => pair.finding(Level::Note),
                PublishState::Changed if is_vendored(pair) => pair
                    .finding(Level::Warning)
                    .with_help("it is vendored; update it with the tool that fetched it"),
                _ => pair.finding(Level::Warning),
            });
        }
        pairs.retain(|pair| !is_vendored(pair));
        for change in changes(&selected, &pairs, |id| repos.get(&id.domain())).await? {
            report.add(Finding { level: Level::Note, ..change });
        }
        Ok(())
    })?;
    report.summary("compared", documents.len(), "schema");
    Ok(())
}
