//! `export = "…"`: the test that keeps a schema file in step with its Rust type.

use std::path::{Path, PathBuf};
use std::{fs, io};

use lexicon_schema::evolution::{self, Verdict};
use lexicon_schema::{Loader, SchemaSet};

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
    write_atomically(&path, &text).map_err(|error| format!("cannot write {name}: {error}"))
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

/// A reader sees the old file or the new, never a part of one.
fn write_atomically(path: &Path, text: &str) -> io::Result<()> {
    let mut temporary = PathBuf::from(path);
    temporary.as_mut_os_string().push(format!(".{}.tmp", std::process::id()));
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let written = fs::write(&temporary, text).and_then(|()| fs::rename(&temporary, path));
    written.inspect_err(|_| drop(fs::remove_file(&temporary)))
}

/// The lines that differ, each run with the two lines around it.
fn diff(old: &str, new: &str) -> String {
    let (old, new): (Vec<_>, Vec<_>) = (old.lines().collect(), new.lines().collect());
    // `common[i][j]` is the longest subsequence that `old[i..]` and `new[j..]` share.
    let mut common = vec![vec![0_u32; new.len() + 1]; old.len() + 1];
    for (i, j) in (0..old.len()).rev().flat_map(|i| (0..new.len()).rev().map(move |j| (i, j))) {
        let skipping = common[i + 1][j].max(common[i][j + 1]);
        common[i][j] = if old[i] == new[j] { common[i + 1][j + 1] + 1 } else { skipping };
    }
    let (mut i, mut j, mut lines) = (0, 0, Vec::new());
    while i < old.len() || j < new.len() {
        if old.get(i) == new.get(j) {
            lines.push((' ', old[i]));
            (i, j) = (i + 1, j + 1);
        } else if j == new.len() || i < old.len() && common[i + 1][j] >= common[i][j + 1] {
            lines.push(('-', old[i]));
            i += 1;
        } else {
            lines.push(('+', new[j]));
            j += 1;
        }
    }
    let near_change =
        |n: usize| lines.iter().take(n + 3).skip(n.saturating_sub(2)).any(|line| line.0 != ' ');
    let shown = lines.iter().enumerate().filter_map(|(n, (mark, line))| match near_change(n) {
        true => Some(format!("{mark} {line}\n")),
        false => (n > 0 && near_change(n - 1)).then(|| "  …\n".to_owned()),
    });
    shown.collect()
}
