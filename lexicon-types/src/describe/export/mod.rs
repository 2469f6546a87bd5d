//! `export = "…"`: the test that keeps a schema file in step with its Rust type.

mod diff;
mod pretty;
pub(crate) mod replace;

use std::io::Write;
use std::path::Path;

use lexicon_schema::__private::inline_objects;
use lexicon_schema::evolution::{self, Verdict};
use lexicon_schema::{Document, Loader};

use self::diff::diff;
use self::pretty::pretty;
use self::replace::replace_files;
use super::{Lexicon, gather};

/// The environment variable that lets the test write the file.
const UPDATE: &str = "LEXICON_UPDATE";

/// When the test may write the file.
#[derive(Clone, Copy, PartialEq)]
enum Update {
    Never,
    UnlessBreaking,
    Always,
}

impl Update {
    fn from_environment() -> Update {
        match std::env::var(UPDATE).unwrap_or_default().as_str() {
            "" | "0" => Update::Never,
            "force" => Update::Always,
            _ => Update::UnlessBreaking,
        }
    }
}

/// The body of the test that the attribute generates. `folder` is relative to `crate_root`.
///
/// # Panics
/// To fail the test.
pub fn export<T: Lexicon>(crate_root: &str, folder: &str) {
    let result = checked_document::<T>().and_then(|document| {
        note_inline_objects(&document);
        synchronize(&document, Path::new(crate_root), folder, Update::from_environment())
    });
    if let Err(message) = result {
        panic!("{message}");
    }
}

/// The document of `T`, unless the parser has an error or a warning for it.
fn checked_document<T: Lexicon>() -> Result<Document, String> {
    let (document, diagnostics) = gather::with_diagnostics(T::__ORIGIN);
    match diagnostics.first() {
        Some(first) => Err(format!(
            "`{}` is not sound at {}: {}",
            document.id(),
            first.pointer(),
            first.message()
        )),
        None => Ok(document),
    }
}

fn note_inline_objects(document: &Document) {
    let id = document.id();
    for object in document.defs().iter().flat_map(inline_objects) {
        let at = &object.pointer;
        show(&format!(
            "note: `{id}` has an object in place at {at}, which Bluesky's npm packages cannot load\n      \
             give its struct an id, such as `#[lexicon(id = \"{id}#name\")]`\n"
        ));
    }
}

/// Writes straight to stderr. The test harness hides what `eprintln!` writes in a test that passes.
fn show(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// Compares `document` with its file in `folder`, and writes the file if it differs and `update` allows.
fn synchronize(
    document: &Document,
    crate_root: &Path,
    folder: &str,
    update: Update,
) -> Result<(), String> {
    let text = pretty(document.json()) + "\n";

    // The file is found by its id, wherever in the folder it lies.
    let pattern = document.id().as_str().parse().map_err(|error| format!("{error}"))?;
    let old = Loader::new().base(crate_root).path(folder).include(pattern).load();
    let existing = old.inputs().next();
    let name = match existing {
        Some(existing) => existing.file().to_owned(),
        None => format!("{}/{}.json", folder.trim_end_matches(['/', '\\']), document.id()),
    };
    let path = crate_root.join(name.replace('\\', "/"));
    let old_text = match existing {
        Some(existing) if existing == document => return Ok(()),
        Some(existing) => pretty(existing.json()),
        None if path.exists() && update != Update::Always => {
            return Err(format!("{name} is not the schema `{}`; mend or remove it", document.id()));
        }
        None => String::new(),
    };

    let new = Loader::new().base(crate_root).text(&name, text.as_str()).search(folder).load();
    let findings = evolution::compare(&old, &new);
    let lines_with = |verdict| -> String {
        findings
            .iter()
            .filter(|finding| finding.verdict() == verdict)
            .map(|finding| format!("  {verdict}: {}: {}\n", finding.subject(), finding.reason()))
            .collect()
    };
    let breaking = lines_with(Verdict::Breaking);
    let risky = lines_with(Verdict::Risky);
    let advice = if breaking.is_empty() {
        format!("run `{UPDATE}=1 cargo test` to write it")
    } else {
        format!(
            "publish under a new NSID, or run `{UPDATE}=force cargo test` if nothing uses this one yet"
        )
    };

    match update {
        Update::Never => {
            let state = if existing.is_some() { "is stale" } else { "does not exist" };
            Err(format!("{name} {state}\n{}{breaking}{risky}{advice}", diff(&old_text, &text)))
        }
        Update::UnlessBreaking if !breaking.is_empty() => {
            let cause = "the change would break existing data or programs";
            Err(format!("{name} was not written: {cause}\n{breaking}{advice}"))
        }
        Update::UnlessBreaking | Update::Always => {
            replace_files([(path, text.as_str())])
                .map_err(|(_, error)| format!("cannot write {name}: {error}"))?;
            show(&format!("wrote {name}\n{breaking}{risky}"));
            Ok(())
        }
    }
}
