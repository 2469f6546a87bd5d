//! Each file in the folders beside this one must fail to compile, with the message in its
//! `.stderr`. `TRYBUILD=overwrite cargo test -p ui-tests` rewrites those; read them before you
//! commit.
//!
//! Each compiler words and draws its messages a little differently, so the test runs only on the
//! one that `ui-tests/compiler` names. Add `-- --ignored` to run it on another.

use std::path::Path;
use std::{fs, io};

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        let (from, to) = (from.join(&name), to.join(&name));
        if from.is_dir() { copy(&from, &to)? } else { fs::copy(from, to).map(drop)? }
    }
    Ok(())
}

#[test]
#[cfg_attr(
    not(pinned_compiler),
    ignore = "the expected messages are those of the Rust that ui-tests/compiler names"
)]
fn faults_are_refused_with_their_messages() {
    // Schema paths are relative to a manifest, and trybuild writes its own.
    let fixtures =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild/ui-tests/fixtures");
    if fixtures.exists() {
        fs::remove_dir_all(&fixtures).unwrap();
    }
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures"), &fixtures).unwrap();
    trybuild::TestCases::new().compile_fail("tests/*/*.rs");
}
