//! The rule of `schema = "…"`, on generated programs: a type that compiles without a warning gives the
//! verdicts of a `Catalog` of its files.
//!
//! Each seed gives a set of documents and Rust types for them, which must compile. It also gives that
//! program with one change to the schemas, and with one change to the Rust. Each of those must be refused,
//! or warn, or conform.
//!
//! | Variable | Sets |
//! |---|---|
//! | `DRIFT_SEEDS=100..800` | The seeds |
//! | `DRIFT_LIBRARY=path` | Another checkout, whose macros compile the programs |

mod build;
mod change;
mod judge;
mod model;
mod rust;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use lexicon_types::Catalog;

use self::build::{Messages, Workspace};
use self::model::{Model, Root};
use self::rust::Rust;

/// How many programs are compiled as one crate.
const GROUP: usize = 50;

struct Program {
    /// The name of its module.
    name: String,
    /// How its schemas and its Rust differ, if they do.
    change: Option<String>,
    root: Root,
    rust: Rust,
    /// The path and the text of each schema file.
    files: Vec<(String, String)>,
    /// The documents that its types are held to.
    schemas: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Refused,
    Warned,
    Conforms,
    Wrong,
}

impl Program {
    /// A program whose files are written from one model, and whose types from another.
    fn new(name: String, schemas: &Model, types: &Model, seed: u64) -> Program {
        let folder = format!("schemas/{name}");
        let texts = |model: &Model| -> Vec<_> {
            (0..model.documents.len()).map(|document| model.json(document).to_string()).collect()
        };
        let mut files = Vec::new();
        for (subfolder, model) in [("now", schemas), ("copy", types)] {
            for (document, text) in texts(model).into_iter().enumerate() {
                files.push((format!("{folder}/{subfolder}/doc{document}.json"), text));
            }
        }
        let rust = rust::write(types, &folder, seed);
        Program { name, change: None, root: schemas.root, rust, files, schemas: texts(schemas) }
    }
}

/// The unchanged program of a seed, and the two changed ones.
fn programs(seed: u64) -> [Program; 3] {
    let mut rng = Rng::with_seed(seed);
    let model = Model::random(&mut rng);
    let unchanged = Program::new(format!("seed{seed}"), &model, &model, seed);

    let mut schemas = model.clone();
    let what = change::make(&mut schemas, &mut rng);
    let mut new_schemas = Program::new(format!("seed{seed}_schemas"), &schemas, &model, seed);
    new_schemas.change = Some(format!("in the schemas, {what}"));
    // Now and then the macro cannot find a document, which must not hide a change in it. The manual makes
    // an exception for types that bring their own copy of that document, so those keep the file.
    let has_own_copy = new_schemas.rust.source.contains("copy/doc1.json");
    if rng.u8(..10) == 0 && !has_own_copy {
        new_schemas.files.retain(|(path, _)| !path.ends_with("now/doc1.json"));
    }

    let mut types = model.clone();
    let what = change::make(&mut types, &mut rng);
    let mut new_types = Program::new(format!("seed{seed}_types"), &model, &types, seed);
    new_types.change = Some(format!("in the Rust, {what}"));
    [unchanged, new_schemas, new_types]
}

fn seeds() -> Range<u64> {
    let text = std::env::var("DRIFT_SEEDS").unwrap_or("0..100".into());
    let (start, end) = text.split_once("..").expect("DRIFT_SEEDS is a range, such as 0..100");
    start.parse().unwrap()..end.parse().unwrap()
}

/// Builds the programs that compile, in groups, and gives the compiler's messages about all of them.
fn compile<'a>(
    workspace: &Workspace,
    all: &'a [Program],
) -> (Vec<Vec<&'a Program>>, BTreeMap<String, Messages>) {
    let mut groups: Vec<Vec<_>> = all.chunks(GROUP).map(|group| group.iter().collect()).collect();
    let mut messages = BTreeMap::<String, Messages>::new();
    // One error stops a whole crate, so each round drops the programs that have one.
    loop {
        let round = workspace.build(&groups);
        let has_errors = round.values().any(|messages| messages.error.is_some());
        for group in &mut groups {
            group
                .retain(|program| round.get(&program.name).is_none_or(|said| said.error.is_none()));
        }
        messages.extend(round);
        if !has_errors {
            return (groups, messages);
        }
    }
}

/// The first difference between a program and the catalog of its schemas.
fn first_difference(workspace: &Workspace, group: usize, program: &Program) -> Option<String> {
    let catalog = Catalog::from_texts(&program.schemas).unwrap();
    let questions = judge::questions(program, &catalog);
    let answers = workspace.ask(group, questions.iter().map(judge::Question::line).collect());
    assert_eq!(answers.len(), questions.len());
    questions.iter().zip(answers).find_map(|(question, answer)| question.judge(&answer).err())
}

#[test]
fn every_program_is_refused_or_warns_or_conforms() {
    let library = std::env::var_os("DRIFT_LIBRARY").map_or(support::project(""), PathBuf::from);
    let workspace =
        Workspace::new(Path::new(env!("CARGO_TARGET_TMPDIR")).join("programs"), &library);
    let mut all: Vec<_> = seeds().flat_map(programs).collect();
    // The unchanged programs get crates of their own, which then need only one build.
    all.sort_by_key(|program| program.change.is_some());
    all.iter().for_each(|program| workspace.add(program));
    let (groups, messages) = compile(&workspace, &all);

    let mut counts = BTreeMap::<_, usize>::new();
    let mut faults = Vec::new();
    for program in &all {
        let Messages { error, warning } = messages.get(&program.name).cloned().unwrap_or_default();
        let is_changed = program.change.is_some();
        let result = match (error, warning) {
            (Some(_), _) if is_changed => Ok(Outcome::Refused),
            (Some(error), _) => Err(format!("is refused though it is correct\n{error}")),
            (None, Some(_)) if is_changed || program.rust.may_warn => Ok(Outcome::Warned),
            (None, Some(warning)) => Err(format!("warns though it can be checked\n{warning}")),
            (None, None) => {
                let is_in =
                    |group: &Vec<&Program>| group.iter().any(|other| other.name == program.name);
                let group = groups.iter().position(is_in).unwrap();
                first_difference(&workspace, group, program).map_or(Ok(Outcome::Conforms), Err)
            }
        };
        let outcome = result.unwrap_or_else(|fault| {
            let source = workspace.source(&program.name);
            let change = program.change.as_deref().unwrap_or("unchanged");
            faults.push(format!("{} ({change}): {fault}", source.display()));
            Outcome::Wrong
        });
        *counts.entry((if is_changed { "changed" } else { "unchanged" }, outcome)).or_default() +=
            1;
    }
    println!("{} programs: {counts:?}", all.len());
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));

    // A macro that warned about everything would keep the rule, and be of no use.
    let conforming = counts.get(&("unchanged", Outcome::Conforms)).copied().unwrap_or(0);
    assert!(conforming * 2 > seeds().count(), "only {conforming} unchanged programs were tried");
}
