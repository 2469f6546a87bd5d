//! `check`: the macro's diagnostics, without a build.

mod style;

use std::path::PathBuf;

use crate::report::Report;
use crate::report::failure::Result;
use crate::schemas::Search;

/// Report the faults in schemas, as `lexicon!` would
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Schema files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    search: Search,
    /// Add the Lexicon style guide's advice, as warnings
    #[arg(long)]
    style: bool,
    /// Make warnings errors
    #[arg(long)]
    strict: bool,
}

const EXAMPLES: &str = "\
Examples:
  cargo lexicon check lexicons
  cargo lexicon check lexicons --style
  cargo lexicon check lexicons/com.example.review.json --search vendor --strict";

pub fn run(args: &Args, report: &mut Report) -> Result {
    let set = args.search.load(&args.paths)?;
    for fault in set.diagnostics() {
        report.set_strict(args.strict && !fault.is_advisory());
        report.add(fault);
    }
    report.set_strict(args.strict);
    if args.style {
        style::advise(&set, report);
    }
    report.summary("checked", set.inputs().count(), "schema");
    Ok(())
}
