//! A folder with a small schema in it, and the binary run there.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

pub struct Sandbox(TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A command that runs `cargo-lexicon`.
pub fn binary() -> Command {
    // If `RUSTC` is a shell script, the shell may drop this variable for the hyphen in its name.
    // A recent Cargo gives it to the running test too.
    match option_env!("CARGO_BIN_EXE_cargo-lexicon") {
        Some(path) => Command::new(path),
        None => Command::new(std::env::var_os("CARGO_BIN_EXE_cargo-lexicon").unwrap()),
    }
}

pub fn record(properties: Value) -> Value {
    let object = json!({ "type": "object", "properties": properties });
    json!({ "type": "record", "description": "A note.", "key": "tid", "record": object })
}

impl Sandbox {
    /// It holds `lexicons/a.b.note.json`, whose `text` has at most 5 bytes.
    pub fn new() -> Self {
        let sandbox = Sandbox(tempfile::tempdir().unwrap());
        sandbox.note("lexicons", json!({ "text": { "type": "string", "maxLength": 5 } }));
        sandbox
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn schema(&self, folder: &str, id: &str, defs: Value) {
        let document = json!({ "lexicon": 1, "id": id, "defs": defs });
        self.write(&format!("{folder}/{id}.json"), format!("{document:#}"));
    }

    pub fn note(&self, folder: &str, properties: Value) {
        self.schema(folder, "a.b.note", json!({ "main": record(properties) }));
    }

    /// `line` is split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = binary();
        command.current_dir(self.path()).args(line.split_whitespace()).stdin(Stdio::null());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Run { code: output.status.code().unwrap(), stdout, stderr }
    }

    /// Asserts the exit code, and text on the stream that goes with it.
    #[track_caller]
    pub fn says(&self, code: i32, text: &str) -> &Self {
        let stream = if code == 2 { &self.stderr } else { &self.stdout };
        assert!(
            self.code == code && stream.contains(text),
            "wanted {code} and {text:?}: {self:#?}"
        );
        self
    }

    /// The lines of `--format json`.
    pub fn lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
