//! Build times, in scratch crates: clean debug builds beside atrium, and what the macro adds.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;
use std::time::Instant;

use lexicon_types::schema::Loader;
use tempfile::TempDir;

use crate::inputs::{here, official};
use crate::timing::{header, row};

struct Scratch(TempDir);

impl Scratch {
    fn new(dependencies: &str) -> Scratch {
        let scratch = Scratch(tempfile::tempdir().unwrap());
        fs::create_dir(scratch.0.path().join("src")).unwrap();
        let package =
            "[package]\nname = \"scratch\"\nedition = \"2024\"\n[workspace]\n[dependencies]";
        scratch.write("Cargo.toml", &format!("{package}\n{dependencies}"));
        scratch
    }

    fn write(&self, file: &str, text: &str) {
        fs::write(self.0.path().join(file), text).unwrap();
    }

    /// Runs Cargo, and gives its seconds and its output. Cargo never compiles a dependency
    /// incrementally, so a build is not; a check is, as it is for someone at work on a crate.
    fn cargo(&self, args: &str) -> (f64, String) {
        let mut cargo = Command::new("cargo");
        cargo
            .args(args.split(' '))
            .current_dir(self.0.path())
            .env_remove("CARGO_TARGET_DIR")
            .env("CARGO_INCREMENTAL", if args.starts_with("check") { "1" } else { "0" });
        let (start, output) = (Instant::now(), cargo.output().unwrap());
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        (start.elapsed().as_secs_f64(), String::from_utf8(output.stdout).unwrap())
    }

    /// The seconds that a clean build of this program takes, and the crates that it depends on.
    fn clean_build(&self, program: &str) -> (f64, usize) {
        self.write("src/main.rs", program);
        self.cargo("fetch");
        let tree = self.cargo("tree --prefix none --edges normal,build").1;
        let crates: BTreeSet<_> = tree.lines().map(|line| line.trim_end_matches(" (*)")).collect();
        (self.cargo("build").0, crates.len() - 1)
    }

    /// The best of `tries` times that Cargo takes after the library becomes `source`.
    fn rebuild(&self, args: &str, source: &str, tries: usize) -> f64 {
        let times = (0..tries).map(|_| {
            self.write("src/lib.rs", source);
            self.cargo(args).0
        });
        times.fold(f64::INFINITY, f64::min)
    }

    /// The seconds that `lexicon!` takes to expand `copies` of the `app.bsky.feed` schemas, with
    /// no type checking.
    fn expansion(&self, copies: usize) -> f64 {
        let set = Loader::new().path(official()).include("app.bsky.feed.*".parse().unwrap()).load();
        let folder = format!("copies{copies}");
        fs::create_dir(self.0.path().join(&folder)).unwrap();
        for (copy, document) in
            (0..copies).flat_map(|copy| set.inputs().map(move |document| (copy, document)))
        {
            let text = serde_json::to_string(document)
                .unwrap()
                .replace("\"app.bsky.feed.", &format!("\"app.copy{copy}.feed."));
            self.write(&format!("{folder}/{copy}.{}.json", document.id()), &text);
        }
        let call = format!("lexicon_types::lexicon!({folder:?}, search = [{:?}]);", official());
        let times = (0..2).map(|_| {
            self.write("src/lib.rs", &call);
            let mut cargo = Command::new("cargo");
            cargo
                .args(["rustc", "--lib", "--", "-Ztime-passes", "-Zno-analysis"])
                .env("RUSTC_BOOTSTRAP", "scratch");
            let output = cargo
                .current_dir(self.0.path())
                .env_remove("CARGO_TARGET_DIR")
                .env("CARGO_INCREMENTAL", "0")
                .output()
                .unwrap();
            let report = String::from_utf8(output.stderr).unwrap();
            let line =
                report.lines().find(|line| line.ends_with("macro_expand_crate")).expect(&report);
            line.split([':', ';']).nth(1).unwrap().trim().parse().unwrap()
        });
        times.fold(f64::INFINITY, f64::min)
    }
}

pub fn report() {
    let post =
        format!("lexicon_types::lexicon!({:?});", official().join("app/bsky/feed/post.json"));
    let ours = Scratch::new(&format!(
        "lexicon-types = {{ path = {:?} }}",
        here().join("../lexicon-types")
    ));
    let main = "fn main() { let post = Post::from_json(\"{}\"); println!(\"{:?}\", post.map(|post| post.to_json())); }";
    let (our_program, our_crates) =
        ours.clean_build(&format!("use lexicon_types::Codec; {post} {main}"));

    // What someone who wants one post would enable.
    let atrium = |features| {
        Scratch::new(&format!(
            "atrium-api = {{ version = \"0.26\"{features} }}\nserde_json = \"1\""
        ))
    };
    let least = atrium(r#", default-features = false, features = ["namespace-appbsky"]"#);
    let (their_program, their_crates) = least.clean_build(
        "fn main() { let post = serde_json::from_str::<atrium_api::app::bsky::feed::post::Record>(\"{}\");
                     println!(\"{:?}\", post.map(|post| serde_json::to_string(&post))); }",
    );
    println!(
        "\nCrates in a program that uses one post (target 30): {our_crates}; atrium {their_crates}."
    );
    header("Clean debug build, seconds", "This library", "atrium");
    row("A program that uses one post", our_program, their_program, Some(0.4));

    let whole = atrium("");
    whole.clean_build("fn main() {}");
    whole.cargo("clean --package atrium-api");
    let their_api = whole.cargo("build --package atrium-api").0;
    let our_api =
        ours.rebuild("build --lib", &format!("lexicon_types::lexicon!({:?});", official()), 1);

    row("All 402 schemas, against atrium's API crate alone", our_api, their_api, Some(0.6));

    let added = ours.rebuild("check --lib", &post, 5)
        - ours.rebuild("check --lib", "use lexicon_types as _;", 5);
    println!("\nThe one-file call adds {added:.2} s to `cargo check` (target 0.2).");
    header("Expansion, seconds", "10x", "1x");
    row("Copies of `app.bsky.feed`", ours.expansion(10), ours.expansion(1), Some(12.0));
}
