//! `validate`: records against schemas, one record in memory at a time.

mod cbor;
mod json;
mod progress;
mod verdict;

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::path::{Path, PathBuf};

use lexicon_schema::__private::closest;
use lexicon_schema::Document;
use lexicon_schema::model::SchemaKind;
use lexicon_types::{Catalog, Mode, UnknownCollection, Validator};

use self::progress::Progress;
use crate::report::failure::{Failure, Result};
use crate::report::{Finding, Level, Report};
use crate::schemas::Search;

/// Validate JSON, JSON Lines or DAG-CBOR records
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
    /// Validate as this def, not as the record that each `$type` names
    #[arg(long = "as", value_name = "REF")]
    def: Option<String>,
    /// Refuse unknown fields, legacy blobs and empty files too
    #[arg(long)]
    strict: bool,
}

const EXAMPLES: &str = "\
Examples:
  cargo lexicon validate --lexicons lexicons post.json posts.jsonl post.cbor
  cargo lexicon validate --lexicons lexicons --as 'app.bsky.feed.post#replyRef' reply.json
  zcat posts.jsonl.gz | cargo lexicon validate --lexicons lexicons --strict --format json";

/// The library's own limit. No more than this is held of one record.
const MAX_BYTES: usize = 16 << 20;

pub fn run(args: &Args, report: &mut Report) -> Result {
    let set = args.search.load(&args.lexicons)?;
    let catalog = Catalog::try_from(set)
        .map_err(|error| Failure(error.diagnostics().iter().map(Finding::from).collect()))?;
    let validator = match &args.def {
        Some(id) => catalog.def(id).map_err(|error| no_such_def(&catalog, id, &error))?,
        None => catalog.any_record(UnknownCollection::Refuse),
    };
    if args.files.is_empty() && io::stdin().is_terminal() {
        return Err(Failure::new("usage", "name a file of records, or pipe them in"));
    }
    let def = args.def.as_ref().and_then(|id| catalog.schemas().resolve(&id.parse().ok()?));
    report.set_strict(args.strict);
    let mut run = Run {
        validator: validator.with(if args.strict { Mode::Strict } else { Mode::Checked }),
        array_is_record: matches!(
            def.and_then(|def| Some(&def.data()?.kind)),
            Some(SchemaKind::Array(_))
        ),
        report,
        progress: Progress::new(),
        records: 0,
    };

    let (stdin, mut unreadable) = ([PathBuf::from("-")], Vec::new());
    for path in if args.files.is_empty() { &stdin } else { &args.files[..] } {
        if let Err(error) = run.file(path) {
            unreadable.extend(Failure::unreadable(path, &error).0);
        }
    }
    run.progress.clear();
    run.report.summary("validated", run.records, "record");
    if unreadable.is_empty() { Ok(()) } else { Err(Failure(unreadable)) }
}

fn no_such_def(catalog: &Catalog, id: &str, error: &lexicon_types::Error) -> Failure {
    let defs = catalog.schemas().documents().flat_map(Document::defs);
    let ids: Vec<_> =
        defs.filter(|def| def.data().is_some()).map(|def| def.id.to_string()).collect();
    let help = match closest(id, ids.iter().map(String::as_str)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => {
            "`--as` takes a record or another def for data, as `nsid` or `nsid#name`".to_owned()
        }
    };
    let message = match id.parse().ok().and_then(|id| catalog.schemas().def(&id)) {
        Some(def) => format!("`{id}` has the type `{}`, which describes no data", def.type_name()),
        None => error.to_string(),
    };
    Failure(vec![Finding { help: Some(help), ..Finding::new(Level::Error, "usage", message) }])
}

struct Run<'a> {
    validator: Validator<'a>,
    /// Otherwise a JSON file that is one array is a list of records.
    array_is_record: bool,
    report: &'a mut Report,
    progress: Progress,
    records: usize,
}

impl Run<'_> {
    fn file(&mut self, path: &Path) -> io::Result<()> {
        let (name, size, mut input): (_, _, Box<dyn Read>) = if path == Path::new("-") {
            ("<stdin>".to_owned(), 0, Box::new(io::stdin()))
        } else {
            let file = File::open(path)?;
            (path.to_string_lossy().replace('\\', "/"), file.metadata()?.len(), Box::new(file))
        };
        // A pipe may give fewer bytes at a time than it takes to tell the format.
        let mut head = Vec::new();
        input.by_ref().take(8).read_to_end(&mut head)?;
        let mut input = BufReader::new(head.as_slice().chain(input));
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let before = self.records;

        if let Some(cause) = verdict::other_format(&head) {
            self.add(&name, Finding::new(Level::Error, "syntax", cause));
            return Ok(());
        }
        // These start CBOR's arrays and maps, and no text.
        if matches!(head.first(), Some(0x80..=0xBF)) || extension == "cbor" {
            let (mut record, mut offset) = (Vec::new(), 0);
            while !input.fill_buf()?.is_empty() && !self.report.is_closed() {
                let is_whole = cbor::read_value(&mut input, &mut record)?;
                let fault = verdict::of_cbor(&self.validator, &record, offset, is_whole);
                offset += record.len() as u64;
                self.count(&name, fault, offset, size);
                if !is_whole {
                    break;
                }
            }
        } else {
            let layout = match extension.to_str() {
                Some("jsonl" | "ndjson") => json::Layout::Lines,
                _ => json::Layout::Values,
            };
            let mut splitter = json::Splitter::new(input, &head, layout)?;
            if !self.array_is_record {
                splitter.open_array()?;
            }
            while !self.report.is_closed() {
                let Some(piece) = splitter.next()? else { break };
                let fault = verdict::of_json(&self.validator, &piece);
                self.count(&name, fault, splitter.offset(), size);
            }
        }
        if self.records == before {
            self.add(&name, Finding::new(Level::Warning, "empty", "there is no record here"));
        }
        Ok(())
    }

    fn count(&mut self, file: &str, fault: Option<Finding>, offset: u64, size: u64) {
        self.records += 1;
        if let Some(fault) = fault {
            self.add(file, fault);
        }
        self.progress.show(self.records, offset, size);
    }

    /// A record's finding takes one line, since there may be millions.
    fn add(&mut self, file: &str, mut finding: Finding) {
        let mut text = file.to_owned();
        text.extend([finding.line, finding.column].iter().flatten().map(|n| format!(":{n}")));
        text.extend(finding.pointer.iter().filter(|p| !p.is_empty()).map(|p| format!(": {p}")));
        finding.rendered = Some(format!("{text}: {}", finding.message).replace('\n', "\\n"));
        finding.file = Some(file.to_owned());
        self.progress.clear();
        self.report.add(finding);
    }
}
