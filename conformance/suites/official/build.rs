//! Lists a Rust type for every official def, by the naming rule as `docs/types.md` states it.

#[path = "../../support/corpus.rs"]
mod corpus;
#[path = "../../support/names.rs"]
mod names;

use std::fmt::Write;

use lexicon_types::schema::Loader;
use lexicon_types::schema::model::DefKind;

fn main() {
    let official = corpus::export().join("official");
    let (mut documents, mut objects) = (String::new(), String::new());
    let set = Loader::new().path(official).load();
    for document in set.inputs() {
        let path = |def| names::path("official", document, def);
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
    std::fs::write(out.join("checks.rs"), names::checks("official", &set)).unwrap();
    std::fs::write(out.join("objects.rs"), format!("&[{objects}]")).unwrap();
}
