//! Files as people save them, and finding refs among them.

use std::fs;
use std::path::Path;

use lexicon_types::ErrorKind;
use lexicon_types::prelude::*;
use lexicon_types::schema::{Code, Loader, SchemaSet};

use crate::{Post, fault, post_with};

fn as_saved(text: &str) -> [Vec<u8>; 6] {
    let wide = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let marked = format!("\u{FEFF}{text}");
    [
        marked.clone().into_bytes(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        text.replace('\n', "\r\n").into_bytes(),
    ]
}

/// A document whose main def has a ref to each of `refs`.
fn schema(id: &str, refs: &[&str]) -> String {
    let properties: Vec<_> =
        refs.iter().map(|to| format!(r#""{to}": {{"type": "ref", "ref": "{to}"}}"#)).collect();
    let main = format!(
        r#"{{"type": "object", "description": "é🦋", "properties": {{{}}}}}"#,
        properties.join(",")
    );
    format!("{{\n\"defs\": {{\"main\": {main}}},\n\"lexicon\": 1,\n\"id\": \"{id}\"\n}}")
}

fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn load(base: &Path, input: &str) -> SchemaSet {
    Loader::new().base(base).path(input).load()
}

fn codes(set: &SchemaSet) -> Vec<Code> {
    set.diagnostics().iter().map(|fault| fault.code()).collect()
}

#[test]
fn every_unicode_encoding_reads_as_the_clean_file_does() {
    let (json, text) = (post_with("\n\"x\":\"é🦋\""), schema("a.b.c", &[]));
    for saved in as_saved(&json) {
        assert_eq!(Post::from_json(saved), Post::from_json(&json));
    }
    for saved in as_saved(&text) {
        let set = Loader::new().text("c.json", saved).load();
        assert_eq!(set.inputs().collect::<Vec<_>>(), [&text.parse().unwrap()]);
        assert_eq!(codes(&set), []);
    }
}

#[test]
fn a_legacy_code_page_is_named_as_the_cause() {
    assert_eq!(fault(Data::from_json(b"\"caf\xe9\"")).0, ErrorKind::Encoding);
    assert!(Data::from_json(b"\"caf\xe9\"").unwrap_err().message().contains("legacy code page"));
}

#[test]
fn refs_are_found_by_id_in_any_layout() {
    let (user, used) = (schema("a.b.user", &["x.y.used"]), schema("x.y.used", &[]));
    for (input, other) in [
        ("flat/one.json", "flat/Two Été.JSON"),
        ("root/a/b/user.json", "root/x/y/used.json"),
        ("root/b/user.json", "root/misc.json"),
        ("lexicons/mine/deep/one.json", "lexicons/theirs/two.json"),
        ("schemas/one.json", "schemas/vendor/two.json"),
    ] {
        let base = folder(&[
            (input, &user),
            (other, &used),
            (&format!("{other}.broken.json"), "{\"lexicon\": 1,"),
        ]);
        let set = load(base.path(), &input.replace('/', "\\"));
        assert_eq!((codes(&set), set.documents().count()), (vec![], 2), "{input}");
        assert!(set.files().any(|file| file.ends_with(other)));
    }
}

#[test]
fn the_first_place_wins_and_only_what_is_reached_is_checked() {
    let used = r#"{"lexicon":1,"id":"x.y.used","defs":{"main":{"type":"integer"},"bad":{"type":"ref","ref":"no.such.thing"}}}"#;
    let base = folder(&[
        ("in/a.json", &schema("a.b.user", &["lex:x.y.used#main"])),
        ("one/u.json", used),
        ("two/u.json", &schema("x.y.used", &[])),
    ]);
    let set = Loader::new().base(base.path()).path("in").search("one").search("two").load();
    assert_eq!(codes(&set), []);
    assert_eq!(set.document(&nsid!("x.y.used")).unwrap().file(), "one/u.json");
}

#[test]
fn a_broken_file_that_is_reached_gives_its_own_fault() {
    let base = folder(&[
        ("a.json", &schema("a.b.user", &["x.y.used"])),
        ("b.json", r#"{"lexicon":1,"id":"x.y.used" "defs":{}}"#),
    ]);
    assert_eq!(codes(&load(base.path(), "a.json")), [Code::Json]);
}

#[test]
fn other_files_and_published_records_do_not_sink_a_folder() {
    let published = schema("a.b.c", &[]).replacen(
        '{',
        r#"{"$type":"com.atproto.lexicon.schema","$schema":"x","revision":2,"#,
        1,
    );
    let base = folder(&[
        ("in/a.json", &published),
        ("in/copy.json", &published),
        ("in/empty.json", ""),
        ("in/list.json", "[]"),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink(base.path().join("in"), base.path().join("in/loop")).unwrap();
    let set = load(base.path(), "in");
    assert_eq!(
        (codes(&set), set.has_errors(), set.inputs().count()),
        (vec![Code::NotALexicon; 2], false, 1)
    );
}
