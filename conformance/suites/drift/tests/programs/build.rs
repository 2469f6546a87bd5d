//! Compiling many programs at once, as the modules of a few crates, and running them.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::Program;
use crate::rust::CONVERSIONS;

/// The part of each crate that answers questions about its types, one a line.
const DRIVER: &str = r#"
use lexicon_types::{Codec, Data, Mode};

/// The traits that `lexicon!` needs of a type that `external` names. No test calls them.
#[macro_export]
macro_rules! opaque {
    ($name:ident) => {
        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { f.write_str("_") }
        }
        impl Clone for $name {
            fn clone(&self) -> Self { unreachable!() }
        }
        impl PartialEq for $name {
            fn eq(&self, _: &Self) -> bool { unreachable!() }
        }
        impl Eq for $name {}
        impl std::hash::Hash for $name {
            fn hash<H: std::hash::Hasher>(&self, _: &mut H) { unreachable!() }
        }
    };
}

/// Whether `json` is read, and then whether the value validates, and what it would be written as.
fn answer<T: Codec>(json: &str, mode: Mode) -> String {
    match T::from_json_with(json, mode) {
        Err(error) => describe_refusal(error),
        Ok(value) => describe(value.validate().is_ok(), Data::from_data_with(&value, Mode::Lenient)),
    }
}

fn describe_refusal(error: lexicon_types::Error) -> String {
    format!("refused\t{:?}\t{}", error.kind(), error.path())
}

fn describe(is_valid: bool, data: lexicon_types::Result<Data>) -> String {
    format!("read\t{is_valid}\t{}", serde_json::to_string(&data.unwrap()).unwrap())
}

fn main() {
    for line in std::io::stdin().lines() {
        let line = line.unwrap();
        let [subject, mode, json] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else { panic!() };
        let mode = match mode {
            "Lenient" => Mode::Lenient,
            "Checked" => Mode::Checked,
            _ => Mode::Strict,
        };
        let answer = SUBJECTS.iter().find(|(name, _)| *name == subject).unwrap().1;
        println!("{}", answer(json, mode));
    }
}
"#;

/// What the compiler has said about one program.
#[derive(Clone, Default)]
pub struct Messages {
    pub error: Option<String>,
    pub warning: Option<String>,
}

pub struct Workspace {
    root: PathBuf,
}

impl Workspace {
    /// An empty package that depends on the `lexicon-types` of the checkout at `library`.
    pub fn new(root: PathBuf, library: &Path) -> Workspace {
        for folder in ["src", "schemas"] {
            fs::remove_dir_all(root.join(folder)).ok();
        }
        fs::create_dir_all(root.join("src/programs")).unwrap();
        let types = library.join("lexicon-types");
        let manifest = format!(
            "[package]\nname = \"programs\"\nedition = \"2024\"\n\
             [workspace]\n\
             [dependencies]\n\
             lexicon-types = {{ path = {types:?} }}\n\
             serde = {{ version = \"1\", features = [\"derive\"] }}\n\
             serde_json = \"1\"\n\
             [profile.dev]\ndebug = false\nincremental = false\n"
        );
        fs::write(root.join("Cargo.toml"), manifest).unwrap();
        fs::copy(library.join("Cargo.lock"), root.join("Cargo.lock")).unwrap();
        Workspace { root }
    }

    /// Writes a program's source and its schema files.
    pub fn add(&self, program: &Program) {
        fs::write(self.source(&program.name), &program.rust.source).unwrap();
        for (name, text) in &program.files {
            let path = self.root.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
    }

    pub fn source(&self, program: &str) -> PathBuf {
        self.root.join(format!("src/programs/{program}.rs"))
    }

    /// Builds one crate for each group. Gives the messages about each program that has any, by its name.
    pub fn build(&self, groups: &[Vec<&Program>]) -> BTreeMap<String, Messages> {
        let bin = self.root.join("src/bin");
        fs::remove_dir_all(&bin).ok();
        fs::create_dir_all(&bin).unwrap();
        for (index, group) in groups.iter().enumerate() {
            fs::write(bin.join(format!("group{index}.rs")), crate_root(group)).unwrap();
        }
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--keep-going", "--message-format", "json"]).current_dir(&self.root);
        let output = cargo.env("CARGO_TARGET_DIR", self.root.join("target")).output().unwrap();

        let mut all = BTreeMap::<_, Messages>::new();
        for line in String::from_utf8(output.stdout).unwrap().lines() {
            let message = &serde_json::from_str::<Value>(line).unwrap()["message"];
            let Some(program) = message["spans"].get(0).and_then(program_of) else { continue };
            let text = message["rendered"].as_str().unwrap().to_owned();
            let messages = all.entry(program).or_default();
            match (message["level"].as_str(), message["code"]["code"].as_str()) {
                (Some("error"), None | Some("E0080")) => messages.error = Some(text),
                (Some("warning"), Some("deprecated")) => messages.warning = Some(text),
                (Some("note"), _) => {}
                _ => panic!("this is a fault of the generated code, and no verdict:\n{text}"),
            }
        }
        let has_errors = all.values().any(|messages| messages.error.is_some());
        assert_eq!(
            output.status.success(),
            !has_errors,
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        all
    }

    /// Gives the crate of a group one question a line, and returns its answers.
    pub fn ask(&self, group: usize, questions: String) -> Vec<String> {
        let program = self.root.join(format!("target/debug/group{group}"));
        let mut child =
            Command::new(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        let writer = std::thread::spawn(move || input.write_all(questions.as_bytes()));
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success(), "group {group} has crashed");
        writer.join().unwrap().unwrap();
        String::from_utf8(output.stdout).unwrap().split_terminator('\n').map(String::from).collect()
    }
}

fn crate_root(group: &[&Program]) -> String {
    let mut modules = String::new();
    let mut subjects = String::new();
    for Program { name, rust, .. } in group {
        modules += &format!("#[path = \"../programs/{name}.rs\"] mod {name};\n");
        for (path, _) in &rust.subjects {
            subjects += &format!("(\"{name} {path}\", answer::<{name}::com::example::{path}>),\n");
        }
    }
    format!(
        "#![allow(unused)]\n{DRIVER}\nmod conversions {{{CONVERSIONS}}}\n{modules}\n\
         const SUBJECTS: &[(&str, fn(&str, Mode) -> String)] = &[\n{subjects}];\n"
    )
}

/// The program that a span of the compiler's lies in, also by way of a macro.
fn program_of(span: &Value) -> Option<String> {
    let file = span["file_name"].as_str()?;
    match file.split_once("../programs/") {
        Some((_, name)) => Some(name.trim_end_matches(".rs").to_owned()),
        None => program_of(&span["expansion"]["span"]),
    }
}
