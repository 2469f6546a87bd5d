//! `--to lexicon` and `--to flex`: from one dialect to another.

use std::collections::BTreeMap;

use lexicon_schema::__private::Converted;
use lexicon_schema::{Code, Diagnostic, Document, Level, SchemaSet};

use super::Output;
use crate::report::Report;

/// The files that `convert` makes of the inputs, each named by its id and `extension`.
pub(super) fn files(
    set: &SchemaSet,
    convert: fn(&SchemaSet, &Document) -> Converted,
    extension: &str,
    report: &mut Report,
) -> Vec<Output> {
    let mut outputs = Vec::new();
    // The input file that each output id came from.
    let mut sources = BTreeMap::new();
    for input in set.inputs() {
        let Converted { documents, faults } = convert(set, input);
        faults.iter().for_each(|fault| report.add(fault));
        for (id, json) in documents {
            let text = serde_json::to_string_pretty(&json).expect("a document is JSON") + "\n";
            outputs.push(Output { name: format!("{id}.{extension}"), text });
            if let Some(other) = sources.insert(id.clone(), input.file()) {
                let message = format!("two files would make `{id}`");
                let fault = Diagnostic::new(Level::Error, Code::DuplicateId, message);
                let help = format!("the other is {other}; change an alias");
                report.add(&input.place("/id", fault.with_help(help)));
            }
        }
    }
    outputs
}
