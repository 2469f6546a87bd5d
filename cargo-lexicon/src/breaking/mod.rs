//! `breaking`: what changed between two versions of a set of schemas.

mod data;
mod git;

use std::path::PathBuf;
use std::slice;

use lexicon_schema::evolution::{self, Verdict};
use lexicon_schema::{Code, Diagnostic, SchemaSet};

use self::git::Snapshot;
use crate::network::Network;
use crate::publish::baseline;
use crate::report::failure::{Failure, Result};
use crate::report::{Finding, Level, Report};
use crate::schemas::{Search, catalog};

/// Compare two versions of schemas, and fail on a breaking change
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = USAGE)]
pub struct Args {
    /// The earlier file or folder; with --git or --published, the path to compare [default: lexicons]
    #[arg(value_name = "OLD|PATH", required_unless_present = "earlier")]
    first: Option<PathBuf>,
    /// The later file or folder
    #[arg(value_name = "NEW", required_unless_present = "earlier", conflicts_with = "earlier")]
    second: Option<PathBuf>,
    /// Take the earlier version from this commit, branch or tag
    #[arg(long, value_name = "REV", group = "earlier")]
    git: Option<String>,
    /// Take the earlier version from the network, as anyone who fetches these schemas gets it
    #[arg(long, group = "earlier")]
    published: bool,
    #[command(flatten)]
    search: Search,
    /// Fail on risky changes too
    #[arg(long)]
    strict: bool,
    /// Also count the records in these files that the change makes invalid
    #[arg(long, value_name = "FILE", num_args = 1..)]
    data: Vec<PathBuf>,
    #[command(flatten)]
    network: Network,
}

const USAGE: &str = "\
cargo lexicon breaking [OPTIONS] <OLD> <NEW>
       cargo lexicon breaking [OPTIONS] --git <REV> [PATH]
       cargo lexicon breaking [OPTIONS] --published [PATH]";

const EXAMPLES: &str = "\
Examples:
  cargo lexicon breaking published lexicons
  cargo lexicon breaking old/review.json new/review.json --strict
  cargo lexicon breaking --git main lexicons
  cargo lexicon breaking --published
  cargo lexicon breaking published lexicons --data repo.car jetstream.jsonl";

pub fn run(args: &Args, report: &mut Report) -> Result {
    report.set_strict(args.strict);
    let default_folder = PathBuf::from("lexicons");
    let first = args.first.as_ref().unwrap_or(&default_folder);
    let load = |path| args.search.load(slice::from_ref(path));
    let new = load(args.second.as_ref().unwrap_or(first))?;
    let snapshot = args.git.as_ref().map(|rev| Snapshot::take(rev, first)).transpose()?;
    let old = match (&args.git, snapshot.as_ref().and_then(Snapshot::path)) {
        (None, _) if args.published => baseline(first, &args.search, &args.network, report)?,
        (None, _) => load(first)?,
        (Some(_), Some(path)) => args.search.loader().path(path).load(),
        (Some(rev), None) => {
            let message = format!("`{}` is not in `{rev}`, so all is new", first.display());
            report.add(Finding::new(Level::Note, "no-history", message));
            SchemaSet::default()
        }
    };
    let finding = |fault: &Diagnostic| match &snapshot {
        Some(snapshot) => snapshot.rename(fault.into()),
        None => fault.into(),
    };

    // A def that could not be parsed would look removed or unchanged, so it stops the comparison.
    // A dangling ref does not.
    let faults = old.diagnostics().iter().chain(new.diagnostics()).filter(|fault| fault.is_error());
    let illegible = faults.filter(|f| !matches!(f.code(), Code::DanglingRef | Code::NoMatch));
    let illegible: Vec<_> = illegible.map(finding).collect();
    if !illegible.is_empty() {
        return Err(Failure(illegible));
    }

    for fault in new.diagnostics().iter().filter(|fault| fault.code() == Code::DanglingRef) {
        report.add(Finding { level: Level::Note, ..fault.into() });
    }
    let mut changes = evolution::compare(&old, &new);
    // The worst changes are printed last, where they stay in sight on a terminal.
    changes.sort_by_key(evolution::Finding::verdict);
    for change in &changes {
        let mut finding = finding(change.diagnostic());
        if change.verdict() == Verdict::Compatible {
            finding.level = Level::Note;
        }
        report.add(finding);
    }
    let count = new.inputs().count();
    if args.data.is_empty() {
        report.summary("compared", count, "schema");
        return Ok(());
    }
    let (broken, read) = data::replay(&catalog(old)?, &catalog(new)?, &args.data, report);
    report.summary_with("compared", count, "schema", &[("broken", broken)]);
    read
}
