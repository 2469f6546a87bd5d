//! `export = "…"`: the test that keeps a schema file in step with its Rust type.

mod diff;
pub(crate) mod replace;

use std::path::Path;

use lexicon_schema::evolution::{self, Verdict};
use lexicon_schema::{Loader, SchemaSet};

use self::diff::diff;
use self::replace::replace_files;
use super::{Lexicon, gather};

const UPDATE: &str = "LEXICON_UPDATE";

/// The body of the test that the attribute generates. `folder` is relative to `crate_root`.
///
/// # Panics
/// To fail the test.
pub fn export<T: Lexicon>(crate_root: &str, folder: &str) {
    let update = std::env::var(UPDATE).unwrap_or_default();
    if let Err(message) = synchronize::<T>(Path::new(crate_root), folder, &update) {
        panic!("{message}");
    }
}

fn synchronize<T: Lexicon>(crate_root: &Path, folder: &str, update: &str) -> Result<(), String> {
    let (document, faults) = gather::with_faults(T::__ORIGIN);
    if let Some(fault) = faults.first() {
        return Err(format!(
            "`{}` is not sound at {}: {}",
            document.id(),
            fault.pointer(),
            fault.message()
        ));
    }
    let text = serde_json::to_string_pretty(&document).map_err(|error| error.to_string())? + "\n";

    // The file is known by its id, wherever in the folder it lies.
    let only = document.id().as_str().parse().map_err(|error| format!("{error}"))?;
    let old = Loader::new().base(crate_root).path(folder).include(only).load();
    let name = old.inputs().next().map_or_else(
        || format!("{}/{}.json", folder.trim_end_matches(['/', '\\']), document.id()),
        |existing| existing.file().to_owned(),
    );
    let path = crate_root.join(name.replace('\\', "/"));
    let old_text = match old.inputs().next() {
        Some(existing) if *existing == document => return Ok(()),
        Some(existing) => {
            serde_json::to_string_pretty(existing).map_err(|error| error.to_string())?
        }
        None if path.exists() && update != "force" => {
            return Err(format!("{name} is not the schema `{}`; mend or remove it", document.id()));
        }
        None => String::new(),
    };
    if matches!(update, "" | "0") {
        let state = if old_text.is_empty() { "does not exist" } else { "is stale" };
        let diff = diff(&old_text, &text);
        return Err(format!("{name} {state}\n{diff}run `{UPDATE}=1 cargo test` to write it"));
    }
    if update != "force" {
        refuse_breaking(
            &old,
            &Loader::new().base(crate_root).text(&name, text.as_str()).search(folder).load(),
            &name,
        )?;
    }
    replace_files([(path, &*text)]).map_err(|(_, error)| format!("cannot write {name}: {error}"))
}

fn refuse_breaking(old: &SchemaSet, new: &SchemaSet, name: &str) -> Result<(), String> {
    let findings = evolution::compare(old, new);
    let breaking = findings.iter().filter(|finding| finding.verdict() == Verdict::Breaking);
    let list: String = breaking
        .map(|finding| format!("  {}: {}\n", finding.subject(), finding.reason()))
        .collect();
    if list.is_empty() {
        return Ok(());
    }
    Err(format!(
        "{name} was not written: the change would break existing data or programs\n{list}\
         publish under a new NSID, or run `{UPDATE}=force cargo test` if nothing uses this one yet"
    ))
}
