//! Within each crate, the top-level modules import one way, in the order that docs/architecture.md shows.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Graph = BTreeMap<String, BTreeSet<String>>;

/// The words and signs of Rust code, without its comments and its unit tests.
fn tokens(code: &str) -> Vec<&str> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let runs = lines.flat_map(|line| line.split_inclusive(move |c| !is_word(c)));
    let split = runs.flat_map(|run| {
        <[&str; 2]>::from(run.split_at(run.trim_end_matches(|c| !is_word(c)).len()))
    });
    split.filter(|token| !token.trim().is_empty()).collect()
}

/// The first segment of each path that starts at the crate's root, in a module `depth` below it.
fn from_root<'a>(tokens: &[&'a str], depth: usize) -> Vec<&'a str> {
    let supers = ["super", ":", ":"].repeat(depth);
    let mut names = Vec::new();
    for start in 0..tokens.len() {
        let prefixes = [&["crate", ":", ":"][..], &supers];
        let Some(rest) = prefixes.iter().find_map(|p| tokens[start..].strip_prefix(*p)) else {
            continue;
        };
        let mut open = 0;
        for (i, &token) in rest.iter().enumerate() {
            names
                .extend((i == 0 || open == 1 && matches!(rest[i - 1], "{" | ",")).then_some(token));
            open += i32::from(token == "{") - i32::from(token == "}");
            if open == 0 {
                break;
            }
        }
    }
    names
}

fn each_file(path: &Path, depth: usize, visit: &mut impl FnMut(&str, usize)) {
    if path.ends_with("tests") || path.ends_with("tests.rs") {
        return;
    }
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap() {
            each_file(&entry.unwrap().path(), depth + 1, visit);
        }
    } else {
        visit(&fs::read_to_string(path).unwrap(), depth - usize::from(path.ends_with("mod.rs")));
    }
}

/// What each top-level module imports. A name that the root re-exports counts as its module.
fn imports(src: &Path) -> Graph {
    let mut modules = BTreeMap::new();
    for path in fs::read_dir(src).unwrap().map(|entry| entry.unwrap().path()) {
        modules.insert(path.file_stem().unwrap().to_str().unwrap().to_owned(), path);
    }
    let root = modules.remove("lib").or_else(|| modules.remove("main")).unwrap();
    let root = fs::read_to_string(root).unwrap();
    let root = tokens(&root);
    let uses = root.split(|&token| token == ";").filter_map(|item| {
        let path = &item[item.iter().position(|&token| token == "use")?..];
        Some((*path.iter().find(|&&token| modules.contains_key(token))?, path))
    });
    let owners: BTreeMap<_, _> =
        uses.flat_map(|(owner, path)| path.iter().map(move |&name| (name, owner))).collect();

    let mut graph = Graph::new();
    for (module, path) in &modules {
        let used = graph.entry(module.clone()).or_default();
        each_file(path, 1, &mut |code, depth| {
            let tokens = tokens(code);
            let names = from_root(&tokens, depth)
                .into_iter()
                .filter(|name| name.starts_with(char::is_alphabetic) || name.starts_with('_'));
            let owner = |name| {
                if modules.contains_key(name) { Some(name) } else { owners.get(name).copied() }
            };
            used.extend(names.filter_map(owner).filter(|owner| owner != module).map(String::from));
        });
    }
    graph
}

/// The modules that are on a circle, or between two.
fn circles(mut graph: Graph) -> Graph {
    loop {
        let before = graph.clone();
        graph.values_mut().for_each(|used| used.retain(|other| before.contains_key(other)));
        graph.retain(|module, used| {
            !used.is_empty() && before.values().any(|all| all.contains(module))
        });
        if graph == before {
            return graph;
        }
    }
}

#[test]
fn no_two_modules_import_each_other() {
    for name in [
        "lexicon-schema",
        "lexicon-macros",
        "lexicon-types",
        "lexicon-events",
        "lexicon-xrpc",
        "cargo-lexicon",
    ] {
        let graph = imports(&Path::new(env!("CARGO_MANIFEST_DIR")).join(name).join("src"));
        assert!(graph.values().any(|used| !used.is_empty()), "{name}");
        assert_eq!(circles(graph), Graph::new(), "{name}");
    }
}

/// The modules in the first column of the table that `page` has for the crate `name`, in order.
fn documented_order<'a>(page: &'a str, name: &str) -> Vec<&'a str> {
    let header = format!("| `{name}` | |");
    let table = page.lines().skip_while(|line| *line != header).skip(2);
    let cells = table.map_while(|row| row.strip_prefix('|')?.split('|').next());
    let names = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    names.map(|name| name.trim_end_matches('/')).collect()
}

/// Each way in which the imports in `graph` depart from `order`.
fn departures(graph: &Graph, order: &[&str]) -> Vec<String> {
    let position = |module: &str| order.iter().position(|other| *other == module);
    let mut found = Vec::new();
    for module in order.iter().filter(|module| !graph.contains_key(**module)) {
        found.push(format!("`{module}` is in the table, and does not exist"));
    }
    for (module, used) in graph {
        let Some(own) = position(module) else {
            found.push(format!("`{module}` is not in the table"));
            continue;
        };
        for later in used.iter().filter(|other| position(other) > Some(own)) {
            found.push(format!("`{module}` imports `{later}`, which comes after it"));
        }
    }
    found
}

#[test]
fn each_module_imports_only_those_before_it_on_the_architecture_page() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    for name in ["lexicon-schema", "lexicon-types"] {
        let graph = imports(&root.join(name).join("src"));
        let found = departures(&graph, &documented_order(&page, name));
        assert!(found.is_empty(), "{name}, in docs/architecture.md:\n{}", found.join("\n"));
    }
}

#[test]
fn an_import_against_the_order_and_a_stale_table_are_found() {
    let page = "| `x` | |\n|---|---|\n| `a/`, `b` | Not `c` |\n| `gone` | |\n\n| `c` | |";
    let imports = [("a", "b"), ("b", "a"), ("c", "a")];
    let graph =
        imports.map(|(module, used)| (module.to_owned(), BTreeSet::from([used.to_owned()])));
    let expected = [
        "`gone` is in the table, and does not exist",
        "`a` imports `b`, which comes after it",
        "`c` is not in the table",
    ];
    assert_eq!(departures(&Graph::from(graph), &documented_order(page, "x")), expected);
}

#[test]
fn a_circle_is_found_however_it_is_spelt() {
    let src = tempfile::tempdir().unwrap();
    fs::create_dir(src.path().join("c")).unwrap();
    for (file, code) in [
        ("lib.rs", "pub use a::{One, Two};"),
        ("a.rs", "use crate::{d::{c}, b::Three};"),
        ("b.rs", "fn f() { super::c::g() }"),
        ("c/e.rs", "use crate::Two;"),
        ("d.rs", "// crate::a"),
    ] {
        fs::write(src.path().join(file), code).unwrap();
    }
    assert!(circles(imports(src.path())).keys().eq(["a", "b", "c"]));
}
