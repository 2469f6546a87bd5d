//! `cargo lexicon` on the official schemas: its conversions before independent validators, and its
//! memory on a long input.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use lexicon_types::prelude::*;
use serde_json::Value;
use support::{corpus, corpus_text, generate_posts, node, project, succeed};

static BINARY: LazyLock<PathBuf> = LazyLock::new(|| support::binary("cargo-lexicon"));

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn convert(target: &str, input: impl AsRef<Path>) -> Command {
    let mut command = Command::new(&*BINARY);
    command.args(["convert", "--to", target]).arg(corpus(input));
    command
}

#[test]
fn ajv_compiles_every_converted_schema() {
    for input in ["official".into(), "awkward".into(), project("examples/flexicon")] {
        let out = tempfile::tempdir().unwrap();
        let mut command = convert("json-schema", &input);
        let report = succeed(command.args(["--format", "json", "--out"]).arg(out.path()));
        let written = lines(&report).last().unwrap()["count"].as_u64().unwrap();
        assert!(written > 0);
        fs::write(out.path().join("all.json"), succeed(&mut convert("json-schema", &input)))
            .unwrap();
        let compiled = succeed(node("json-schema.js").arg("compile").arg(out.path()));
        assert_eq!(compiled.trim(), (written + 1).to_string());
    }
}

#[test]
fn the_openapi_validator_accepts_the_converted_methods() {
    let out = tempfile::tempdir().unwrap();
    succeed(convert("openapi", "official").arg("--out").arg(out.path()));
    let summary = succeed(node("openapi.js").arg(out.path().join("openapi.json")));
    let summary: Value = serde_json::from_str(&summary).unwrap();
    assert_eq!(summary["version"], "3.1");
    let paths = summary["paths"].as_array().unwrap();
    for method in ["app.bsky.feed.getTimeline", "com.atproto.repo.uploadBlob"] {
        assert!(paths.contains(&format!("/xrpc/{method}").into()), "{method}");
    }
}

/// Whether ajv passes each line of `posts` under the converted post schema.
fn ajv_verdicts(posts: &str) -> Vec<bool> {
    let out = tempfile::tempdir().unwrap();
    let (schema, data) = (out.path().join("post.json"), out.path().join("posts.jsonl"));
    let converted = succeed(&mut convert("json-schema", "official/app/bsky/feed/post.json"));
    fs::write(&schema, converted).unwrap();
    fs::write(&data, posts).unwrap();
    let verdicts = succeed(node("json-schema.js").arg("validate").arg(schema).arg(data));
    serde_json::from_str(&verdicts).unwrap()
}

#[test]
fn the_generated_posts_pass_the_converted_schema() {
    let folder = tempfile::tempdir().unwrap();
    generate_posts(folder.path());
    let verdicts = ajv_verdicts(&fs::read_to_string(folder.path().join("posts.jsonl")).unwrap());
    assert_eq!(verdicts.iter().filter(|passed| **passed).count(), 20_000);
}

#[test]
fn the_converted_schema_passes_valid_posts_and_refuses_wrong_shapes() {
    let cases = lines(&corpus_text("posts/cases.jsonl"));
    let valid = cases.iter().filter(|case| case["valid"] == true);
    let valid = valid.map(|case| case["json"].as_str().unwrap().replace('\n', " ") + "\n");
    let verdicts = ajv_verdicts(&valid.collect::<String>());
    assert!(!verdicts.is_empty() && !verdicts.contains(&false), "{verdicts:?}");

    let start = r#"{"$type":"app.bsky.feed.post","createdAt":"2024-01-02T03:04:05Z""#;
    let endings = [
        r#","text":"","embed":{"$type":"com.example.other"}}"#,
        r#"}"#,
        r#","text":1}"#,
        r#","text":"","langs":["a","b","c","d"]}"#,
        r#","text":"","embed":{}}"#,
        r#","text":"","embed":{"$type":"app.bsky.embed.images"}}"#,
    ];
    let posts = endings.map(|ending| format!("{start}{ending}\n")).concat();
    assert_eq!(ajv_verdicts(&posts), [true, false, false, false, false, false]);
}

#[test]
fn ten_times_the_posts_take_no_more_memory() {
    let folder = tempfile::tempdir().unwrap();
    generate_posts(folder.path());
    let posts = fs::read(folder.path().join("posts.jsonl")).unwrap();
    let [once, tenfold] = [1, 10].map(|times| {
        let (input, peak) = (folder.path().join("input.jsonl"), folder.path().join("peak"));
        fs::write(&input, posts.repeat(times)).unwrap();
        // GNU time gives the peak resident size, in KiB.
        let mut time = Command::new("time");
        time.args(["-f", "%M", "-o"]).arg(&peak).arg(&*BINARY).arg("validate").arg(input);
        let report = succeed(time.arg("--lexicons").arg(corpus("official")));
        assert_eq!(report, format!("validated {} records: no errors\n", 20_000 * times));
        fs::read_to_string(peak).unwrap().trim().parse::<u64>().unwrap()
    });
    println!("peak: {once} KiB once, {tenfold} KiB tenfold");
    // Equal runs differ by some pages. The margin is under six bytes for each further post.
    assert!(tenfold <= once + 1024, "{once} KiB once, {tenfold} KiB tenfold");
}

#[test]
fn every_draft_folder_converts_to_files_that_the_npm_package_loads() {
    for folder in fs::read_dir(corpus("drafts")).unwrap().map(|entry| entry.unwrap().file_name()) {
        let (folder, out) = (folder.into_string().unwrap(), tempfile::tempdir().unwrap());
        succeed(convert("lexicon", format!("drafts/{folder}")).arg("--out").arg(out.path()));
        succeed(Command::new(&*BINARY).args(["check", "--strict"]).arg(out.path()));
        assert!(npm_accepts(out.path(), &[]) >= 49, "{folder}");
    }
}

#[test]
fn a_record_written_from_flexi_passes_its_exported_lexicon_in_the_npm_package() {
    lexicon!("../../../examples/flexicon");
    use com::example::weather::reading::Reading;

    let (flex, lexicon) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    succeed(convert("flex", project("examples/flexicon")).arg("--out").arg(flex.path()));
    succeed(convert("lexicon", flex.path()).arg("--out").arg(lexicon.path()));
    for folder in [&flex, &lexicon] {
        succeed(Command::new(&*BINARY).args(["check", "--strict"]).arg(folder.path()));
    }
    let point = org::example::map::point::Point::new("u4pr");
    let reading = Reading {
        rain: Some(lexicon_types::flexicon::Fp16::new(1.5)),
        place: Some(point.clone()),
        source: Some(point.into()),
        ..Reading::new(Datetime::now(), "ada@example.com".parse().unwrap())
    };
    assert_eq!(npm_accepts(lexicon.path(), &[serde_json::json!(reading)]), 15);
}

/// Loads a folder's documents in `@atproto/lexicon`, validates the records, and counts the documents.
fn npm_accepts(folder: &Path, records: &[Value]) -> usize {
    let files = fs::read_dir(folder).unwrap().map(|entry| fs::read(entry.unwrap().path()).unwrap());
    let documents: Vec<Value> = files.map(|text| serde_json::from_slice(&text).unwrap()).collect();
    let all = folder.join("all");
    fs::write(&all, serde_json::json!({ "documents": documents, "records": records }).to_string())
        .unwrap();
    succeed(node("accept-records.js").arg(all));
    documents.len()
}

#[path = "../../../../lexicon-events/tests/events/network.rs"]
mod network;

/// A CAR of posts whose blocks are in the worst order.
fn backward_repository(posts: u64) -> Vec<u8> {
    let post = |i| {
        let json = format!(
            r#"{{"$type":"app.bsky.feed.post","text":"{i:300}","createdAt":"{}"}}"#,
            network::TIME
        );
        (
            format!("app.bsky.feed.post/{}", Tid::from_parts(i, 0).unwrap()),
            Data::from_json(json).unwrap().to_cbor().unwrap(),
        )
    };
    let mut blocks = network::repo(&(0..posts).map(post).collect::<Vec<_>>());
    blocks.reverse();
    network::car(&blocks.last().unwrap().0, &blocks)
}

#[test]
fn a_car_in_any_order_is_not_held_in_memory() {
    let folder = tempfile::tempdir().unwrap();
    let [once, tenfold] = [5000, 50_000].map(|posts| {
        let (input, peak) = (folder.path().join("repo.car"), folder.path().join("peak"));
        fs::write(&input, backward_repository(posts)).unwrap();
        let mut time = Command::new("time");
        time.args(["-f", "%M", "-o"])
            .arg(&peak)
            .arg(&*BINARY)
            .args(["validate", "--summary"])
            .arg(input);
        let report = succeed(time.arg("--lexicons").arg(corpus("official")));
        assert_eq!(report, format!("validated {posts} records: no errors\n"));
        fs::read_to_string(peak).unwrap().trim().parse::<u64>().unwrap()
    });
    println!("peak for a CAR: {once} KiB once, {tenfold} KiB tenfold");
    // The larger file has 22 MB more, and its index 1 MB.
    assert!(tenfold <= once + 2048, "{once} KiB once, {tenfold} KiB tenfold");
}

#[test]
fn progress_shows_on_a_terminal_and_nowhere_else() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("repo.car");
    fs::write(&input, backward_repository(50)).unwrap();
    let line = format!(
        "{} validate {} --lexicons {}",
        BINARY.display(),
        input.display(),
        project("lexicons").display()
    );
    let screen = succeed(Command::new("script").args(["-qec", &line, "/dev/null"]));
    assert!(
        screen.contains("\rrecord 1, ")
            && screen.ends_with(" \rvalidated 50 records: no errors\r\n"),
        "{screen:?}"
    );
    assert_eq!(
        succeed(Command::new("sh").args(["-c", &format!("{line} 2>&1")])),
        "validated 50 records: no errors\n"
    );
}
