//! Where the suites find the corpus and the npm packages. Either being absent fails the test.

pub mod pds;
pub mod samples;
pub mod values;

use std::path::{Path, PathBuf};
use std::process::Command;

/// The folder of third-party files, as the build script found it.
const CORPUS: &str = env!("LEXICON_CORPUS");

fn from_conformance(relative: &str, advice: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(relative);
    path.canonicalize().unwrap_or_else(|_| panic!("{} is missing: {advice}", path.display()))
}

/// A file or folder of the project.
pub fn project(relative: &str) -> PathBuf {
    from_conformance(&format!("../{relative}"), "it is part of the project")
}

/// A file or folder that several suites share, by its path in `conformance/`.
pub fn shared(relative: &str) -> PathBuf {
    from_conformance(relative, "it is part of the project")
}

/// One of the project's own cases, or else a file or folder of the third-party corpus.
pub fn corpus(relative: impl AsRef<Path>) -> PathBuf {
    let own = shared("cases").join(&relative);
    if own.exists() {
        return own;
    }
    let path = Path::new(CORPUS).join(&relative);
    let advice = "run conformance/fetch-corpus";
    path.canonicalize().unwrap_or_else(|_| panic!("{} is missing: {advice}", path.display()))
}

/// The text of someone's description of a dialect.
pub fn reference_text(name: &str) -> String {
    // `shared` has these beside the corpus, and `fetch-corpus` puts them inside it.
    let beside = Path::new(CORPUS).join("../reference").join(name);
    std::fs::read_to_string(beside).unwrap_or_else(|_| corpus_text(&format!("reference/{name}")))
}

/// The text of a corpus file.
pub fn corpus_text(relative: &str) -> String {
    std::fs::read_to_string(corpus(relative)).unwrap()
}

/// Runs a script of `conformance/node`.
pub fn node(script: &str) -> Command {
    from_conformance("node/node_modules", "run `npm ci` in conformance/node");
    let mut command = Command::new("node");
    command.arg(shared(&format!("node/{script}"))).env("LEXICON_CORPUS", CORPUS);
    command
}

/// A program of the main workspace, which Cargo does not build for this one unasked.
pub fn binary(name: &str) -> PathBuf {
    // As the README's test command builds them, so that nothing is built twice.
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(project("")).args([
        "test",
        "--workspace",
        "--no-run",
        "--message-format=json",
    ]);
    // Build scripts are run again when these change, and they are this package's.
    for (key, _) in std::env::vars()
        .filter(|(key, _)| key.starts_with("CARGO_PKG_") || key.starts_with("CARGO_MANIFEST_"))
    {
        cargo.env_remove(key);
    }
    cargo.env_remove("OUT_DIR");
    let messages = succeed(&mut cargo);
    let messages = messages.lines().map(|line| line.parse::<serde_json::Value>().unwrap());
    let mut programs =
        messages.filter(|made| made["target"]["name"] == name && made["profile"]["test"] == false);
    programs.find_map(|made| made["executable"].as_str().map(PathBuf::from)).unwrap()
}

/// The standard output of a command that must succeed.
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{command:?} failed:\n{stdout}{stderr}");
    stdout
}

/// Writes the benchmark's 20,000 posts into `folder`, as `posts.jsonl` and `posts.cborseq`.
pub fn generate_posts(folder: &Path) {
    succeed(Command::new("python3").arg(project("benchmarks/generate.py")).arg(folder));
}

/// Removes every description from a schema. A property that is called `description` stays.
pub fn strip_descriptions(schema: &mut serde_json::Value) {
    if let Some(map) = schema.as_object_mut() {
        map.retain(|key, value| !(key == "description" && value.is_string()));
        map.values_mut().for_each(strip_descriptions);
    } else if let Some(items) = schema.as_array_mut() {
        items.iter_mut().for_each(strip_descriptions);
    }
}
