//! `convert`: schemas in another language. A target turns a linked set into files; this file
//! loads the set and writes the files.

mod dialect;
mod json_schema;
mod loss;
mod openapi;
mod translate;

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use lexicon_schema::__private::{to_flex, to_lexicon};
use lexicon_schema::{Code, SchemaSet};
use lexicon_types::__private::replace_files;

use crate::report::Report;
use crate::report::failure::{Failure, Result};
use crate::schemas::Search;

/// Write schemas in another language
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The language to write
    #[arg(long, value_enum, value_name = "TARGET")]
    to: OutputLanguage,
    /// Schema files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write files into this folder, not to standard output
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
}

const EXAMPLES: &str = "\
Examples:
  cargo lexicon convert --to json-schema lexicons/app.bsky.feed.post.json > post.schema.json
  cargo lexicon convert --to json-schema lexicons --out schemas
  cargo lexicon convert --to openapi lexicons > openapi.json
  cargo lexicon convert --to lexicon old-lexicons --out lexicons";

#[derive(Clone, Copy, ValueEnum)]
enum OutputLanguage {
    /// JSON Schema 2020-12, for data
    JsonSchema,
    /// OpenAPI 3.1, for queries and procedures
    Openapi,
    /// Lexicon version 1, from a draft or from Flexicon
    Lexicon,
    /// Flex, Flexicon's published form, from Flexi
    Flex,
}

/// One file that a target makes.
struct Output {
    /// Its name within `--out`.
    name: String,
    text: String,
}

impl Output {
    fn json(name: String, value: &serde_json::Value) -> Self {
        Output { name, text: format!("{value:#}\n") }
    }
}

impl OutputLanguage {
    /// Converts the inputs, and reports what the target cannot express.
    fn convert(self, set: &SchemaSet, out: Option<&Path>, report: &mut Report) -> Vec<Output> {
        match self {
            // Without a folder to write to, everything must go into one file.
            OutputLanguage::JsonSchema if out.is_some() => json_schema::files(set, report),
            OutputLanguage::JsonSchema => vec![json_schema::bundle(set, report)],
            OutputLanguage::Lexicon => dialect::files(set, to_lexicon, "json", report),
            OutputLanguage::Flex => dialect::files(set, to_flex, "flex.json", report),
            OutputLanguage::Openapi => vec![openapi::document(set, report)],
        }
    }
}

pub fn run(args: &Args, report: &mut Report) -> Result {
    let set = args.search.load(&args.paths)?;
    if args.out.is_none() {
        report.divert();
    }
    for fault in set.diagnostics() {
        // The warning on a draft advises running this very command.
        if !matches!((args.to, fault.code()), (OutputLanguage::Lexicon, Code::Draft)) {
            report.add(fault);
        }
    }
    let outputs = if report.has_errors() {
        Vec::new()
    } else {
        args.to.convert(&set, args.out.as_deref(), report)
    };
    match (&args.out, &outputs[..]) {
        _ if report.has_errors() => report.summary("converted", 0, "schema"),
        (Some(folder), _) => {
            let files = outputs.iter().map(|file| (folder.join(&file.name), &*file.text));
            replace_files(files).map_err(Failure::unwritable)?;
            report.summary("wrote", outputs.len(), "file");
        }
        (None, [only]) => report.document(&only.text),
        (None, _) => {
            let message = format!("this makes {} files; name a folder with `--out`", outputs.len());
            return Err(Failure::new("usage", message));
        }
    }
    Ok(())
}
