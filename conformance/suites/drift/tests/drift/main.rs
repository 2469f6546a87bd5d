//! Each single change to an official schema either fails the build of its derived types, or is one
//! that the manual lists as harmless.
//!
//! Every changed file gets its own copy of the type that names it, on a line of its own. The
//! compiler checks them all at once, and its errors are told apart by their lines.

mod mutate;
#[rustfmt::skip]
mod types;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use self::mutate::Mutant;

/// Each document, and the rest of the type that names its file.
const ROOTS: [(&str, &str); 6] = [
    ("app.bsky.embed.record", "defs(RecordView))] struct T { record: StrongRef }"),
    (
        "app.bsky.embed.images",
        "defs(ImagesView))] struct T { #[lexicon(max_length = 4)] images: Vec<Image> }",
    ),
    (
        "app.bsky.feed.threadgate",
        "record, key = \"tid\")] struct T { post: AtUri, #[lexicon(max_length = 5)] allow: Option<Vec<Rule>>, \
         created_at: Datetime, #[lexicon(max_length = 300)] hidden_replies: Option<Vec<AtUri>> }",
    ),
    (
        "com.atproto.repo.applyWrites",
        "procedure, input = Writes, output = Written, errors = WriteErrors)] struct T;",
    ),
    ("com.atproto.repo.listRecords", "query, params = ListParams, output = Listed)] struct T;"),
    ("com.atproto.label.defs", "defs(Label, SelfLabels, Definition, LabelValue))] struct T;"),
];

/// The crates that the lines are shared among, so that each core has some.
const CRATES: usize = 4;

/// The lines of the generated programs that an error points to, also by way of a macro.
fn lines(span: &Value, found: &mut BTreeSet<usize>) {
    let part = span["file_name"]
        .as_str()
        .and_then(|name| name.strip_prefix("src/bin/part")?.strip_suffix(".rs"));
    if let Some(part) = part {
        found.insert(
            (span["line_start"].as_u64().unwrap() as usize - 2) * CRATES
                + part.parse::<usize>().unwrap(),
        );
    } else if span["expansion"].is_object() {
        lines(&span["expansion"]["span"], found);
    }
}

/// Which of these lines of Rust do not compile.
fn failures(root: &Path, all: &[String]) -> BTreeSet<usize> {
    let types = support::project("conformance/suites/drift/tests/drift/types.rs");
    for part in 0..CRATES {
        let own: Vec<_> = all.iter().skip(part).step_by(CRATES).map(String::as_str).collect();
        let head = format!(
            "#![allow(warnings)] #[path = {types:?}] mod types; use {{lexicon_types::prelude::*, types::*}}; fn main() {{}}"
        );
        fs::write(
            root.join(format!("src/bin/part{part}.rs")),
            format!("{head}\n{}\n", own.join("\n")),
        )
        .unwrap();
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["check", "--keep-going", "--message-format", "json"]).current_dir(root);
    let output = cargo
        .env("CARGO_TARGET_DIR", root.join("target"))
        .env("CARGO_INCREMENTAL", "0")
        .output()
        .unwrap();
    let mut failed = BTreeSet::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let message = &serde_json::from_str::<Value>(line).unwrap()["message"];
        if let (Some("error"), Some(span)) = (message["level"].as_str(), message["spans"].get(0)) {
            // Anything else would be a fault of the generated code, and no verdict.
            let code = message["code"]["code"].as_str();
            assert!(
                matches!(code, None | Some("E0080")),
                "{}",
                message["rendered"].as_str().unwrap()
            );
            lines(span, &mut failed);
        }
    }
    assert_eq!(
        output.status.success(),
        failed.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    failed
}

#[test]
fn every_change_fails_to_compile_or_is_harmless() {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("drift");
    fs::remove_dir_all(root.join("files")).ok();
    fs::create_dir_all(root.join("src/bin")).unwrap();
    let library = support::project("lexicon-types");
    let manifest = format!(
        "[package]\nname = \"mutants\"\nedition = \"2024\"\n[workspace]\n[dependencies]\nlexicon-types = {{ path = {library:?} }}\n\
         [profile.dev]\ndebug = false\n"
    );
    fs::write(root.join("Cargo.toml"), manifest).unwrap();
    fs::copy(support::project("Cargo.lock"), root.join("Cargo.lock")).unwrap();

    let (mut mutants, mut source) = (Vec::new(), Vec::new());
    for (id, rest) in ROOTS {
        let text = support::corpus_text(&format!("official/{}.json", id.replace('.', "/")));
        let mut schema = serde_json::from_str(&text).unwrap();
        support::strip_descriptions(&mut schema);
        let all = mutate::all(&schema);
        for mutant in
            [Mutant { change: String::new(), harmless: None, schema }].into_iter().chain(all)
        {
            let file = format!("files/{}/schema.json", source.len());
            fs::create_dir_all(root.join(&file).parent().unwrap()).unwrap();
            fs::write(root.join(&file), mutant.schema.to_string()).unwrap();
            source.push(format!("const _: () = {{ #[derive(Lexicon)] #[lexicon(id = {id:?}, schema = {file:?}, {rest} }};"));
            mutants.push((id, mutant));
        }
    }

    let (failed, manual) =
        (failures(&root, &source), fs::read_to_string(support::project("docs/drift.md")).unwrap());
    let mut wrong = Vec::new();
    for (index, (id, Mutant { change, harmless, .. })) in mutants.iter().enumerate() {
        let must_compile =
            change.is_empty() || matches!(*harmless, Some(mutate::WORDING | mutate::NEW_DEF));
        let may_compile = must_compile || harmless.is_some();
        if if failed.contains(&index) { must_compile } else { !may_compile } {
            wrong.push(format!(
                "{id} {change}: {}",
                if must_compile { "is refused" } else { "compiles" }
            ));
        }
        assert!(harmless.is_none_or(|words| manual.contains(words)), "{harmless:?}");
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    let changes = mutants.len() - ROOTS.len();
    println!(
        "{changes} changes: {} fail to compile, {} are harmless",
        failed.len(),
        changes - failed.len()
    );
}
