//! `export = "…"`: the test that keeps a schema file in step with its Rust type.

mod diff;
mod pretty;
pub(crate) mod replace;

use std::io::Write;
use std::path::Path;

use lexicon_schema::__private::inline_objects;
use lexicon_schema::Loader;
use lexicon_schema::evolution::{self, Verdict};

use self::diff::diff;
use self::pretty::pretty;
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
    let (document, faults) = gather::with_diagnostics(T::__ORIGIN);
    if let Some(fault) = faults.first() {
        return Err(format!(
            "`{}` is not sound at {}: {}",
            document.id(),
            fault.pointer(),
            fault.message()
        ));
    }
    // The test harness hides what `eprintln!` writes in a test that passes.
    let tell = |text: &str| drop(std::io::stderr().write_all(text.as_bytes()));
    for object in document.defs().iter().flat_map(inline_objects) {
        let (id, at) = (document.id(), &object.pointer);
        tell(&format!(
            "note: `{id}` has an object in place at {at}, which Bluesky's npm packages cannot load\n      \
             give its struct an id, such as `#[lexicon(id = \"{id}#name\")]`\n"
        ));
    }
    let text = pretty(document.json()) + "\n";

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
        Some(existing) => pretty(existing.json()),
        None if path.exists() && update != "force" => {
            return Err(format!("{name} is not the schema `{}`; mend or remove it", document.id()));
        }
        None => String::new(),
    };
    let new = Loader::new().base(crate_root).text(&name, text.as_str()).search(folder).load();
    let findings = evolution::compare(&old, &new);
    let listed = |verdict| -> String {
        let found = findings.iter().filter(|finding| finding.verdict() == verdict);
        found.map(|f| format!("  {verdict}: {}: {}\n", f.subject(), f.reason())).collect()
    };
    let (breaking, risky) = (listed(Verdict::Breaking), listed(Verdict::Risky));
    let advice = match breaking.is_empty() {
        true => format!("run `{UPDATE}=1 cargo test` to write it"),
        false => format!(
            "publish under a new NSID, or run `{UPDATE}=force cargo test` if nothing uses this one yet"
        ),
    };
    if matches!(update, "" | "0") {
        let state = if old_text.is_empty() { "does not exist" } else { "is stale" };
        return Err(format!("{name} {state}\n{}{breaking}{risky}{advice}", diff(&old_text, &text)));
    }
    if update != "force" && !breaking.is_empty() {
        let cause = "the change would break existing data or programs";
        return Err(format!("{name} was not written: {cause}\n{breaking}{advice}"));
    }
    replace_files([(path, &*text)])
        .map_err(|(_, error)| format!("cannot write {name}: {error}"))?;
    tell(&format!("wrote {name}\n{breaking}{risky}"));
    Ok(())
}
