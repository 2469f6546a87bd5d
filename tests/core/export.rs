//! `export = "…"`, run as a user runs it: as a test, with and without `LEXICON_UPDATE`.

use std::fs;
use std::process::Command;

use lexicon_types::prelude::*;

/// Stores a picture of a book.
#[derive(Lexicon)]
#[lexicon(id = "com.example.uploadCover", procedure, input_encoding = "image/*", output = Uploaded, export = "lexicons")]
struct UploadCover;

#[derive(Lexicon)]
struct Uploaded {
    #[lexicon(accept = ["image/*"])]
    cover: Blob,
}

/// What the attribute's test does, in the folder that the test below names.
#[test]
fn export_where_told() {
    let root =
        std::env::var("EXPORT_ROOT").unwrap_or_else(|_| env!("CARGO_MANIFEST_DIR").to_owned());
    lexicon_types::__private::export::<UploadCover>(&root, "lexicons");
}

#[test]
fn a_stale_file_fails_with_a_diff_and_a_breaking_update_needs_force() {
    let root = tempfile::tempdir().unwrap();
    let run = |update: &str| {
        let mut test = Command::new(std::env::current_exe().unwrap());
        test.args(["--exact", "export::export_where_told"]).env("EXPORT_ROOT", root.path());
        let output = test.env("LEXICON_UPDATE", update).output().unwrap();
        if output.status.success() {
            Ok(())
        } else {
            Err(String::from_utf8(output.stdout).unwrap())
        }
    };
    assert!(run("").unwrap_err().contains("lexicons/com.example.uploadCover.json does not exist"));
    run("1").unwrap();
    run("").unwrap();

    // The file is known by its id, so it can be moved.
    let (flat, file) = (
        root.path().join("lexicons/com.example.uploadCover.json"),
        root.path().join("lexicons/cover.json"),
    );
    fs::rename(&flat, &file).unwrap();
    let current = fs::read_to_string(&file).unwrap();
    fs::write(&file, current.replace("a book", "a shelf")).unwrap();
    let stale = run("").unwrap_err();
    assert!(
        stale.contains("-       \"description\": \"Stores a picture of a shelf.\",\n+ "),
        "{stale}"
    );
    run("1").unwrap();
    assert_eq!(fs::read_to_string(&file).unwrap(), current);

    let published = current.replace("\"cover\"", "\"image\"");
    fs::write(&file, &published).unwrap();
    assert!(run("1").unwrap_err().contains("output.image: this required field was removed"));
    assert_eq!(fs::read_to_string(&file).unwrap(), published);
    run("force").unwrap();
    assert_eq!((fs::read_to_string(&file).unwrap(), flat.exists()), (current, false));
}

#[test]
fn the_test_names_a_struct_that_is_exported_in_place() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.shelf")]
    struct Shelf {
        covers: Vec<Uploaded>,
    }
    if let Ok(root) = std::env::var("EXPORT_ROOT") {
        return lexicon_types::__private::export::<Shelf>(&root, "lexicons");
    }
    let (root, mut test) =
        (tempfile::tempdir().unwrap(), Command::new(std::env::current_exe().unwrap()));
    test.arg("exported_in_place").env("EXPORT_ROOT", root.path()).env("LEXICON_UPDATE", "1");
    let output = test.output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.success() && said.contains("in place at /defs/main/properties/covers/items"),
        "{said}"
    );
    assert!(said.contains("give its struct an id"), "{said}");
}
