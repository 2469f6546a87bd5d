//! `validate`: checking records against schemas.

mod undeclared;

use std::collections::HashMap;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use lexicon_schema::model::{DefKind, Schema};
use lexicon_schema::{Document, Nsid};
use lexicon_types::{Catalog, Mode};

use crate::records::{Record, RecordReader, Tally, Values};
use crate::report::failure::{Failure, Result};
use crate::report::{Finding, Level, Report, counted};
use crate::schemas::{Search, catalog};
use crate::target::Target;

/// Validate records: JSON, CBOR, a repository's CAR, a stream's capture or a saved reply
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files of records; standard input if there is none, or for `-`
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A folder or file of schemas; may be repeated
    #[arg(long, default_value = "lexicons", value_name = "DIR")]
    lexicons: Vec<PathBuf>,
    #[command(flatten)]
    search: Search,
    /// Validate as this def, or as a method's NSID#parameters, #input, #output or #message
    #[arg(long = "as", value_name = "REF")]
    def: Option<String>,
    /// Refuse unknown fields, legacy blobs and empty files too
    #[arg(long)]
    strict: bool,
    /// Group the faults, with counts, and list the fields that no schema declares
    #[arg(long)]
    summary: bool,
    /// Pass over records of collections that have no schema
    #[arg(long, conflicts_with = "def")]
    skip_unknown: bool,
}

const EXAMPLES: &str = "\
Examples:
  cargo lexicon validate --lexicons lexicons post.json posts.jsonl post.cbor
  cargo lexicon validate --lexicons lexicons --as 'app.bsky.feed.post#replyRef' reply.json
  cargo lexicon validate --summary --skip-unknown repo.car jetstream.jsonl
  zcat posts.jsonl.gz | cargo lexicon validate --lexicons lexicons --strict --format json";

pub fn run(args: &Args, report: &mut Report) -> Result {
    let catalog = catalog(args.search.load(&args.lexicons)?)?;
    let mode = if args.strict { Mode::Strict } else { Mode::Checked };
    let target = args.def.as_deref().map(|name| Target::find(&catalog, name, mode)).transpose()?;
    if args.files.is_empty() && io::stdin().is_terminal() {
        return Err(Failure::new("usage", "name a file of records, or pipe them in"));
    }
    report.set_strict(args.strict);

    let mut records = 0;
    let mut skipped = 0;
    let mut tally = Tally::default();
    let schemas = record_schemas(&catalog);
    let visit = |record: &Record<'_>| {
        // Finding the collection costs a pass over the record, so it is done only if it is needed.
        let collection = if args.summary || args.skip_unknown { record.collection() } else { None };
        // A `$type` that is not an NSID is a fault to report, and not an unknown collection to skip.
        let nsid = collection.as_deref().filter(|name| name.parse::<Nsid>().is_ok());
        let record_schema = nsid.and_then(|name| schemas.get(name).copied());
        if args.skip_unknown && nsid.is_some() && record_schema.is_none() {
            skipped += 1;
            return None;
        }
        records += 1;
        let (fault, schema) = match &target {
            Some(target) => (record.fault(&target.validator), target.schema),
            None => (record.fault_in(&catalog, mode), record_schema),
        };
        if !args.summary {
            return fault.map(|fault| fault.finding);
        }
        let group = tally.count(args.def.as_deref().or(collection.as_deref()));
        if let Some(fault) = fault {
            tally.add(&group, &fault.path, &fault.finding.code.clone(), || fault.finding);
        }
        for (path, value) in undeclared::fields(catalog.schemas(), schema?, &record.data()?) {
            let example = || record.place.put(Finding::new(Level::Note, UNDECLARED, value));
            tally.add(&group, &path, UNDECLARED, example);
        }
        None
    };
    let values = target.as_ref().map_or(Values::Records, |target| target.values);
    let stdin = [PathBuf::from("-")];
    let files = if args.files.is_empty() { &stdin[..] } else { &args.files[..] };
    let read = RecordReader::new(values, mode, report, visit).read(files);

    tally.report(report, |example| {
        if example.code == UNDECLARED {
            "no schema declares this field, which is in"
        } else {
            "a fault in"
        }
    });
    if skipped > 0 {
        let message = format!(
            "passed over {} of collections that have no schema",
            counted(skipped, "record")
        );
        report.add(Finding::new(Level::Note, "skipped", message));
    }
    let more = args.skip_unknown.then_some(("skipped", skipped));
    report.summary_with("validated", records, "record", more.as_slice());
    read
}

const UNDECLARED: &str = "undeclared-field";

/// The schema of each record type, by every name that a `$type` may give it. In Flexicon that includes
/// its aliases.
fn record_schemas(catalog: &Catalog) -> HashMap<&str, &Schema> {
    let defs = catalog.schemas().documents().flat_map(Document::defs);
    let records = defs.filter(|def| matches!(def.kind, DefKind::Record(_)));
    let named = records.flat_map(|def| {
        let names = [def.id.nsid(), def.tag().nsid()].into_iter().chain(&def.aliases);
        names.filter_map(move |name| Some((name.as_str(), def.data()?)))
    });
    named.collect()
}
