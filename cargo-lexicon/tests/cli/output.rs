//! What all commands share: exit codes, formats, colour, pipes and help.

use std::process::{ChildStdin, Stdio};

use serde_json::json;

use crate::sandbox::{Run, Sandbox};

#[test]
fn cargo_may_pass_the_name_of_the_subcommand() {
    Sandbox::new().run("lexicon check lexicons").says(0, "checked 1 schema");
}

#[test]
fn a_wrong_call_or_an_unreadable_path_exits_with_2() {
    let table = [
        ("", "Usage"),
        ("breaking", "<OLD|PATH>"),
        ("check lexicon", "did you mean `lexicons`?"),
        ("check lexicons --search gone", "cannot read `gone`"),
        ("validate --lexicons gone", "cannot read `gone`"),
        ("validate --lexicons lexicons lexicons", "cannot read `lexicons`"),
        ("breaking lexicons", "<NEW>"),
        ("breaking lexicons gone", "cannot read `gone`"),
        ("convert --to xml lexicons", "json-schema"),
        ("convert --to openapi lexicons --out lexicons/a.b.note.json", "cannot write"),
    ];
    let sandbox = Sandbox::new();
    for (line, text) in table {
        sandbox.run(line).says(2, text);
    }
}

#[test]
fn json_is_a_line_for_each_finding_and_then_a_summary() {
    let sandbox = Sandbox::new();
    sandbox.write("a.json", r#"{"$type":"a.b.note","text":1}"#);
    let mut lines = sandbox.run("validate --lexicons lexicons a.json --format json").lines();
    assert!(lines[0]["message"].take().as_str().unwrap().starts_with("expected a string"));
    let finding = json!({
        "type": "finding", "level": "error", "code": "type", "message": null, "help": null,
        "file": "a.json", "line": 1, "column": null, "pointer": "/text",
    });
    assert_eq!(
        lines,
        [finding, json!({ "type": "summary", "count": 1, "errors": 1, "warnings": 0 })]
    );
}

#[test]
fn a_pipe_gets_no_colour_and_no_progress() {
    let sandbox = Sandbox::new();
    sandbox.write("a.json", r#"{"$type":"a.b.note","\u001b[31m":1}"#);
    let line = "validate --lexicons lexicons a.json --strict";
    let run = sandbox.run(line);
    assert!(!run.says(1, "/\\u{1b}[31m").stdout.contains('\x1B') && run.stderr.is_empty());
    Run::of(sandbox.command(line).env("CLICOLOR_FORCE", "1")).says(1, "\x1B[31merror");
}

/// The writing end of a pipe whose reader has exited. `std::io::pipe` needs Rust 1.87.
fn closed_pipe(sandbox: &Sandbox) -> ChildStdin {
    let mut command = sandbox.command("--help");
    let mut reader = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let writer = reader.stdin.take().unwrap();
    reader.wait().unwrap();
    writer
}

#[test]
fn a_closed_pipe_keeps_the_exit_code_and_says_nothing() {
    let sandbox = Sandbox::new();
    sandbox.note("lexicons", json!({}));
    sandbox.write("a.jsonl", "{}\n{}\n");
    let table = [
        ("check lexicons", 0),
        ("convert --to openapi lexicons", 0),
        ("validate --lexicons lexicons a.jsonl a.jsonl --format json", 1),
        ("--help", 0),
    ];
    for (line, code) in table {
        let run = Run::of(sandbox.command(line).stdout(closed_pipe(&sandbox)));
        assert_eq!((run.code, run.stderr.as_str()), (code, ""), "{line}");
    }
}

#[test]
fn help_has_examples() {
    for command in ["", "check", "validate", "breaking", "convert"] {
        let examples = format!("Examples:\n  cargo lexicon {command}");
        Sandbox::new().run(&format!("{command} --help")).says(0, &examples);
    }
}
