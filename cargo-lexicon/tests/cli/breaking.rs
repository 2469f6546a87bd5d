//! `breaking`.

use std::process::Command;

use serde_json::json;

use crate::sandbox::{Run, Sandbox, record};

#[test]
fn the_verdict_sets_the_exit_code() {
    let text = |max| json!({ "type": "string", "maxLength": max });
    let table = [
        (json!({ "text": text(5), "more": text(5) }), "note[compatible-change]", 0, 0),
        (json!({ "text": text(6) }), "warning[risky-change]", 0, 1),
        (json!({ "text": { "type": "integer" } }), "error[breaking-change]", 1, 1),
    ];
    let sandbox = Sandbox::new();
    for (properties, finding, plain, strict) in table {
        sandbox.note("new", properties);
        sandbox.run("breaking lexicons new").says(plain, finding);
        sandbox.run("breaking lexicons/a.b.note.json new/a.b.note.json").says(plain, finding);
        sandbox.run("breaking lexicons new --strict").says(strict, "compared 1 schema");
    }
}

#[test]
fn a_broken_version_is_not_compared() {
    let sandbox = Sandbox::new();
    sandbox.write("new/a.b.note.json", r#"{"lexicon": 1, "id": "a.b.note", "defs": {"#);
    sandbox.run("breaking lexicons new").says(2, "new/a.b.note.json:1:");
}

#[test]
fn git_gives_the_old_version_and_what_it_refers_to() {
    let sandbox = Sandbox::new();
    let person = |properties| json!({ "main": record(properties) });
    sandbox.note("lexicons", json!({ "by": { "type": "ref", "ref": "a.b.person" } }));
    sandbox.schema("lexicons", "a.b.person", person(json!({ "age": { "type": "integer" } })));
    for line in ["init", "add .", "-c commit.gpgsign=false commit -m First"] {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=Test", "-c", "user.email=test@example.com"]);
        Run::of(git.current_dir(sandbox.path()).args(line.split(' '))).says(0, "");
    }
    sandbox.run("breaking --git HEAD lexicons --strict").says(0, "compared 2 schemas: no errors\n");

    sandbox.schema("lexicons", "a.b.person", person(json!({})));
    for path in [".", "lexicons", "lexicons/a.b.note.json"] {
        sandbox
            .run(&format!("breaking --git HEAD {path} --strict"))
            .says(1, "`a.b.person#main.age`: this optional field was removed")
            .says(1, "at HEAD:lexicons/a.b.person.json:");
    }
    sandbox.note("fresh", json!({}));
    sandbox.run("breaking --git HEAD fresh").says(0, "all is new");
    sandbox.run("breaking --git nowhere lexicons").says(2, "no revision `nowhere`");
}
