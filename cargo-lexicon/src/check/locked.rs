//! `--locked`: checking vendored files against the CIDs in their locks, with no network.

use std::path::PathBuf;

use lexicon_schema::SchemaSet;

use crate::lock::{Locks, Pin, cid_of_file};
use crate::report::failure::{Failure, Result};
use crate::report::{Finding, Level, Report, counted};

pub fn check(set: &SchemaSet, paths: &[PathBuf], report: &mut Report) -> Result {
    let all = Locks::all(paths, set)?;
    if !all.iter().any(|locks| locks.is_found) {
        let message =
            "there is no `lexicons.lock` in the folder, and no `lexicons.json` in it or beside it";
        return Err(Failure::new("lock", message));
    }
    let mut pins: Vec<_> =
        all.iter().flat_map(|locks| locks.pins.iter().map(|pin| (pin, locks.is_whole))).collect();
    // The same lock can be found from several paths. The copy with `is_whole` sorts first, and is kept.
    pins.sort_by_key(|(pin, is_whole)| (&pin.id, &pin.lock, !is_whole));
    pins.dedup_by_key(|(pin, _)| (&pin.id, &pin.lock));
    let mut matching = 0;
    for (Pin { id, cid, lock }, is_whole) in pins {
        let lock = lock.file_name().unwrap_or_default().to_string_lossy();
        let help = match &*lock {
            "lexicons.lock" => "restore it, or delete it and run `cargo lexicon update`",
            _ => "restore it, or run `lex install`",
        };
        let fault = |code, message| Finding::new(Level::Error, code, message).with_help(help);
        match set.inputs().find(|document| document.id() == id).map(|document| document.file()) {
            Some(file) if cid_of_file(file).as_ref() == Some(cid) => matching += 1,
            Some(file) => {
                let message = format!("`{id}` is not the version in `{lock}`, whose CID is {cid}");
                report.add(Finding { file: Some(file.to_owned()), ..fault("edited", message) });
            }
            None if is_whole => {
                let message = format!("`{id}` is in `{lock}`, but not in the folder");
                report.add(fault("missing", message));
            }
            None => {}
        }
    }
    let message = format!("{} as locked", counted(matching, "vendored schema"));
    report.add(Finding::new(Level::Note, "locked", message));
    Ok(())
}
