//! `--data`: what a change does to records that exist.

use std::path::PathBuf;

use lexicon_schema::Nsid;
use lexicon_types::{Catalog, Mode};

use crate::records::{Body, Record, RecordReader, Tally, Values};
use crate::report::failure::Result;
use crate::report::{Finding, Level, Report, counted};

/// Reports the records that pass `old` and fail `new`. Returns how many there are, and whether every
/// file could be read.
pub fn replay(
    old: &Catalog,
    new: &Catalog,
    files: &[PathBuf],
    report: &mut Report,
) -> (usize, Result) {
    let mut all = 0;
    let mut passed = 0;
    let mut broken = 0;
    let mut tally = Tally::default();
    // If the old schemas only referred to a document and the new ones do not, it has not been removed.
    // Its records are then not counted as broken.
    let is_compared = |id: Nsid| {
        let is_only_reached = old.schemas().document(&id).is_some()
            && old.schemas().inputs().all(|input| *input.id() != id);
        !is_only_reached || new.schemas().document(&id).is_some()
    };
    let visit = |record: &Record<'_>| {
        all += 1;
        if let Some(fault) = record.fault_in(old, Mode::Checked) {
            // A record that could not be read might be one that the change breaks, so it is reported.
            let is_unread =
                matches!(record.body, Body::Unreadable(..)) || fault.finding.code == "syntax";
            return is_unread.then_some(fault.finding);
        }
        let collection = record.collection();
        let group = tally.count(collection.as_deref());
        passed += 1;
        let id = collection.as_deref().and_then(|name| name.parse().ok());
        if !id.is_none_or(is_compared) {
            return None;
        }
        if let Some(fault) = record.fault_in(new, Mode::Checked) {
            broken += 1;
            let kind = fault.finding.code.clone();
            tally.add(&group, &fault.path, &kind, || Finding {
                code: "broken-records".to_owned(),
                help: None,
                ..fault.finding
            });
        }
        None
    };
    let read = RecordReader::new(Values::Records, Mode::Checked, report, visit).read(files);
    tally.report(report, |_| "the new schemas refuse");
    let message = format!(
        "of {}, {passed} pass the old schemas, and {broken} of those fail the new",
        counted(all, "record")
    );
    report.add(Finding::new(Level::Note, "data", message));
    (broken, read)
}
