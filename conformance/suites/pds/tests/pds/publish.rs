//! A schema's whole life, on the command line.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use support::pds::{self, DNS, PLC, Pds};
use support::succeed;

use crate::events::{GetRepo, Params};
use crate::{PASSWORD, account, store};

fn write_schemas(folder: &Path, text: Value) {
    let properties = json!({ "text": text, "by": { "type": "ref", "ref": "test.example.author" } });
    let note = json!({ "type": "record", "key": "tid", "record": { "type": "object", "properties": properties } });
    fs::create_dir_all(folder).unwrap();
    for (name, main) in [("note", note), ("author", json!({ "type": "object", "properties": {} }))]
    {
        let schema =
            json!({ "lexicon": 1, "id": format!("test.example.{name}"), "defs": { "main": main } });
        fs::write(folder.join(format!("{name}.json")), schema.to_string()).unwrap();
    }
}

#[tokio::test]
async fn schemas_are_published_fetched_guarded_and_held_against_data() {
    let (binary, folder) = (support::binary("cargo-lexicon"), tempfile::tempdir().unwrap());
    let pds = Pds::start();
    let ((client, did), (_, other)) = (account("one.test").await, account("two.test").await);
    let network = format!("--dns {DNS} --plc {PLC} --allow-private");
    let run = |line: &str, code: i32, expected: &[&str]| {
        let mut command = Command::new(&binary);
        command
            .args(line.replace("NET", &network).split(' '))
            .current_dir(folder.path())
            .stdin(Stdio::null());
        let output =
            command.env("ATP_USERNAME", "one.test").env("ATP_PASSWORD", PASSWORD).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            output.status.code() == Some(code)
                && expected.iter().all(|text| printed.contains(text)),
            "{line}:\n{printed}"
        );
        printed
    };
    let name = |authority: Option<&str>| {
        let mut records = json!({ "_atproto.one.test": format!("did={did}"), "_atproto.typo.test": format!("did={other}") });
        authority
            .into_iter()
            .for_each(|did| records["_lexicon.example.test"] = format!("did={did}").into());
        pds.set_dns(&records);
    };
    let own = folder.path().join("lexicons");
    write_schemas(&own, json!({ "type": "string", "maxLength": 9 }));

    name(None);
    let record = format!("_lexicon.example.test  TXT  \"did={did}\"");
    run(
        "publish NET --dry-run",
        0,
        &[&record, "note[new]: `test.example.note`", "published no schemas"],
    );
    name(Some(other.as_str()));
    run("publish NET --yes --force", 1, &["error[authority]"]);
    name(Some(did.as_str()));
    run(
        "publish NET test.example.note --dry-run",
        0,
        &["warning[unpublished-ref]: `test.example.author`"],
    );
    run("publish NET --yes --account typo.test", 2, &["does not claim that handle"]);
    run("publish NET", 2, &["give `--yes`"]);
    run("status NET --strict", 1, &["`test.example.note` is not published"]);
    run("publish NET --yes", 0, &["published 2 schemas"]);
    run(&format!("publish NET --pds {}", pds::ORIGIN), 0, &["note[same]", "published no schemas"]);
    run("status NET --strict", 0, &["note[same]: `test.example.note`"]);

    run("add test.example.note NET --lexicons copy", 0, &["wrote 2 schemas"]);
    run("check --locked copy", 0, &["2 vendored schemas as locked"]);
    run("publish NET --yes --lexicons copy", 1, &["error[vendored]"]);
    let cid = succeed(pds::node("resolve-schema.js").args([PLC, "test.example.note"]));
    assert!(
        fs::read_to_string(folder.path().join("copy/lexicons.lock"))
            .unwrap()
            .contains(&format!("{:?}", cid.trim()))
    );

    for text in [json!("short"), json!("much too long"), json!("tiny")] {
        store(&client, &did, json!({ "$type": "test.example.note", "text": text, "mood": "calm" }))
            .await;
    }
    fs::write(
        folder.path().join("repo.car"),
        client.query::<GetRepo>(&Params { did: did.clone() }).await.unwrap().bytes,
    )
    .unwrap();
    run(
        "validate repo.car --skip-unknown",
        1,
        &[&format!("at://{did}/test.example.note/"), "validated 3 records: 1 error"],
    );
    run(
        "validate repo.car --skip-unknown --summary",
        1,
        &["/text: a fault in 1 of 3 records", "/mood: no schema declares"],
    );

    // A ref is compared with the def that is published, whatever has become of its file.
    for file in ["note.json", "author.json"].map(|name| own.join(name)) {
        fs::write(
            &file,
            fs::read_to_string(&file).unwrap().replace("example.author", "example.writer"),
        )
        .unwrap();
    }
    run("publish NET --dry-run", 0, &["of the same shape"]);

    write_schemas(&own, json!({ "type": "integer" }));
    run("breaking copy lexicons --data repo.car --format json", 1, &[r#""broken":2"#]);
    run("publish NET --yes", 1, &["error[breaking-change]", "`--force`", "published no schemas"]);
    run("status NET", 0, &["warning[changed]: `test.example.note`"]);

    // On a terminal, it asks first and then for the password.
    let mut script = Command::new("script");
    script.args([
        "-qec",
        &format!("{} publish {network} --force --account {did}", binary.display()),
        "/dev/null",
    ]);
    let mut child = script
        .current_dir(folder.path())
        .env_remove("ATP_PASSWORD")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut keys, mut screen) =
        (child.stdin.take().unwrap(), std::io::BufReader::new(child.stdout.take().unwrap()));
    for (prompt, answer) in [("[y/N]", "y"), ("App password:", PASSWORD)] {
        let mut shown = Vec::new();
        while !String::from_utf8_lossy(&shown).contains(prompt) {
            let read = std::io::BufRead::read_until(&mut screen, b' ', &mut shown).unwrap();
            assert!(read > 0, "{}", String::from_utf8_lossy(&shown));
        }
        // What is typed before the echo is turned off is thrown away.
        std::thread::sleep(std::time::Duration::from_millis(300));
        writeln!(keys, "{answer}").unwrap();
    }
    assert!(
        std::io::read_to_string(screen).unwrap().contains("published 1 schema")
            && child.wait().unwrap().success()
    );
    run("update NET --lexicons copy", 1, &["breaking change to `test.example.note#main.text`"]);
}
