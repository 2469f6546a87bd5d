//! `--to lexicon`: version 1, from any dialect that can be read.

use lexicon_schema::SchemaSet;

use super::Output;
use crate::report::Report;

pub(super) fn files(set: &SchemaSet, report: &mut Report) -> Vec<Output> {
    let outputs = set.inputs().map(|document| {
        document.losses().iter().for_each(|loss| report.add(loss));
        let text = serde_json::to_string_pretty(document).expect("a document is JSON") + "\n";
        Output { name: format!("{}.json", document.id()), text }
    });
    outputs.collect()
}
