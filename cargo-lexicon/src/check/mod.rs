//! `check`: the macro's diagnostics, without a build.

mod advice;
mod locked;
mod style;

use std::path::PathBuf;

use crate::lock::is_manifest;
use crate::report::Report;
use crate::report::failure::Result;
use crate::schemas::Search;

/// Report the faults in schemas, as `lexicon!` would
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Schema files, or folders of them
    #[arg(default_value = "lexicons", value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    search: Search,
    /// Add the Lexicon style guide's advice, as warnings
    #[arg(long)]
    style: bool,
    /// Make warnings errors
    #[arg(long)]
    strict: bool,
    /// Hold vendored files against the CIDs in lexicons.lock or lexicons.json
    #[arg(long)]
    locked: bool,
}

const EXAMPLES: &str = "\
Examples:
  cargo lexicon check
  cargo lexicon check lexicons --style
  cargo lexicon check lexicons --locked
  cargo lexicon check lexicons/com.example.review.json --search vendor --strict";

pub fn run(args: &Args, report: &mut Report) -> Result {
    let paths = &args.paths;
    let set = args.search.load(paths)?;
    for fault in set.diagnostics().iter().filter(|fault| !(args.locked && is_manifest(fault))) {
        report.set_strict(args.strict && !fault.is_advisory());
        report.add(fault);
    }
    // An ignored permission is only advice, so it stays a warning under `--strict`.
    report.set_strict(false);
    set.inputs().flat_map(advice::ignored_permissions).for_each(|finding| report.add(finding));
    report.set_strict(args.strict);
    if args.locked {
        locked::check(&set, paths, report)?;
    }
    if args.style {
        style::advise(&set, report);
    }
    report.summary("checked", set.inputs().count(), "schema");
    Ok(())
}
