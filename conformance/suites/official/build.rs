//! Lists a Rust type for every official def, by the naming rule as `docs/types.md` states it.

use std::fmt::Write;

use lexicon_types::schema::Loader;
use lexicon_types::schema::model::{Def, DefKind};

const OFFICIAL: &str = "../../../../shared/corpus/official";

/// Splits camelCase, where a run of capitals is one word.
fn words(name: &str) -> Vec<String> {
    let (bytes, mut words) = (name.as_bytes(), vec![String::new()]);
    for (i, &byte) in bytes.iter().enumerate() {
        let ends_run = bytes.get(i + 1).is_some_and(u8::is_ascii_lowercase);
        if i > 0 && byte.is_ascii_uppercase() && (!bytes[i - 1].is_ascii_uppercase() || ends_run) {
            words.push(String::new());
        }
        words.last_mut().unwrap().push(byte.to_ascii_lowercase().into());
    }
    words
}

fn path(def: &Def, has_main: bool) -> String {
    let nsid = def.id.nsid();
    let modules: Vec<_> =
        nsid.segments().map(|segment| format!("r#{}", words(segment).join("_"))).collect();
    let name = if def.id.is_main() { nsid.name() } else { def.id.name() };
    let pascal: String =
        words(name).iter().map(|word| word[..1].to_uppercase() + &word[1..]).collect();
    let suffix = if has_main && def.id.name() == nsid.name() { "Def" } else { "" };
    format!("official::{}::{pascal}{suffix}", modules.join("::"))
}

fn main() {
    println!("cargo::rerun-if-changed={OFFICIAL}");
    let (mut documents, mut objects) = (String::new(), String::new());
    for document in Loader::new().path(OFFICIAL).load().inputs() {
        let path = |def| path(def, document.def("main").is_some());
        if let Some(def) = document.defs().iter().find(|def| !matches!(def.kind, DefKind::Token)) {
            write!(documents, "{}::document(),", path(def)).unwrap();
        }
        for def in document
            .defs()
            .iter()
            .filter(|def| def.data().is_some_and(|data| data.as_object().is_some()))
        {
            write!(objects, "({:?}, agree::<{}>),", def.id.to_string(), path(def)).unwrap();
        }
    }
    let out = std::path::PathBuf::from(std::env::var_os("OUT_DIR").unwrap());
    std::fs::write(out.join("documents.rs"), format!("vec![{documents}]")).unwrap();
    std::fs::write(out.join("objects.rs"), format!("&[{objects}]")).unwrap();
}
