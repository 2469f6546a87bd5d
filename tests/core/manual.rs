//! The manual's examples can be pasted as they show, each is compiled once, and its links work.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The pages that quote a program in `examples/`. That program's tests compare the two.
const WALKTHROUGHS: [&str; 3] = ["bot", "feed", "guide"];

/// A Markdown file, split at its code fences.
struct Page {
    path: PathBuf,
    prose: Vec<String>,
    blocks: Vec<Block>,
}

struct Block {
    /// What follows the opening fence, such as `rust,should_panic`.
    language: String,
    lines: Vec<String>,
}

impl Page {
    fn read(path: PathBuf) -> Page {
        let text = fs::read_to_string(&path).unwrap();
        let mut page = Page { path, prose: Vec::new(), blocks: Vec::new() };
        let mut lines = text.lines().map(String::from);
        while let Some(line) = lines.next() {
            match line.strip_prefix("```") {
                Some(language) => page.blocks.push(Block {
                    language: language.to_owned(),
                    lines: lines.by_ref().take_while(|line| line != "```").collect(),
                }),
                None => page.prose.push(line),
            }
        }
        page
    }

    fn name(&self) -> &str {
        self.path.file_stem().unwrap().to_str().unwrap()
    }

    /// The blocks that rustdoc takes for Rust, which include those that name no language.
    fn examples(&self) -> impl Iterator<Item = &Block> {
        self.blocks
            .iter()
            .filter(|block| block.language.is_empty() || block.language.starts_with("rust"))
    }

    fn link_targets(&self) -> impl Iterator<Item = &str> {
        let starts = self.prose.iter().flat_map(|line| line.split("](").skip(1));
        starts.map(|start| start.split_once(')').unwrap().0)
    }

    /// Whether a heading has this anchor, as GitHub makes them.
    fn has_anchor(&self, anchor: &str) -> bool {
        self.prose.iter().filter(|line| line.starts_with('#')).any(|heading| {
            let mut slug = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
            slug.retain(|c| c.is_alphanumeric() || c == '-' || c == '_');
            slug == anchor
        })
    }
}

fn manual() -> Vec<Page> {
    let entries = fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let pages: Vec<Page> =
        paths.filter(|path| path.extension() == Some("md".as_ref())).map(Page::read).collect();
    assert!(!pages.is_empty());
    pages
}

fn readme() -> Page {
    Page::read(Path::new(ROOT).join("README.md"))
}

/// Why a line of an example would not work in a reader's own `main.rs`.
fn obstacle(line: &str) -> Option<&'static str> {
    if line.trim() == "#" || line.trim_start().starts_with("# ") {
        Some("only rustdoc hides this line")
    } else if line.contains("\"../") {
        Some("this path leaves the reader's crate")
    } else if line.starts_with("let ") || line.starts_with("assert") {
        Some("this statement is outside a function")
    } else {
        None
    }
}

#[test]
fn examples_can_be_pasted() {
    for page in manual().into_iter().chain([readme()]) {
        for line in page.examples().flat_map(|example| &example.lines) {
            assert_eq!(obstacle(line), None, "{}: {line}", page.name());
        }
    }
}

#[test]
fn each_example_is_compiled_once() {
    let lists =
        [include_str!("../../docs/doctests.rs"), include_str!("../../examples/xrpc/doctests.rs")];
    for page in manual() {
        let name = page.name();
        let entry = format!("\"{name}.md\"");
        let listings = lists.concat().matches(&entry).count();
        let has_doctests = page.examples().next().is_some() && !WALKTHROUGHS.contains(&name);
        assert_eq!(listings, usize::from(has_doctests), "{name}.md, in the two doctests.rs");
        for example in page.examples() {
            assert!(!example.language.contains("ignore"), "{name}.md ignores an example");
        }
    }
}

#[test]
fn links_lead_to_files_and_headings() {
    for page in manual().into_iter().chain([readme()]) {
        for target in page.link_targets().filter(|target| !target.starts_with("https://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let path = match file {
                "" => page.path.clone(),
                _ => page.path.with_file_name(file),
            };
            assert!(path.exists(), "{}: {target} names no file", page.name());
            if !anchor.is_empty() {
                let linked = Page::read(path);
                assert!(linked.has_anchor(anchor), "{}: {target} names no heading", page.name());
            }
        }
    }
}

#[test]
fn the_readme_links_every_page() {
    let readme = readme();
    for page in manual() {
        let path = format!("docs/{}.md", page.name());
        assert!(readme.link_targets().any(|target| target == path), "{path}");
    }
}
