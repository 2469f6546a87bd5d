//! For build scripts: the Rust type of each def, by the naming rule as `docs/types.md` states it.

use lexicon_types::schema::model::{Def, DefKind};
use lexicon_types::schema::{Document, SchemaSet};

/// Splits at each sign, and camelCase too, where a run of capitals is one word.
fn words(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    for piece in name.split(|c: char| !c.is_ascii_alphanumeric()) {
        let bytes = piece.as_bytes();
        for (i, &byte) in bytes.iter().enumerate() {
            let ends_run = bytes.get(i + 1).is_some_and(u8::is_ascii_lowercase);
            if i == 0
                || byte.is_ascii_uppercase() && (!bytes[i - 1].is_ascii_uppercase() || ends_run)
            {
                words.push(String::new());
            }
            words.last_mut().unwrap().push(byte.to_ascii_lowercase().into());
        }
    }
    words
}

/// The path of a def's type, in the NSID tree under `root`.
pub fn path(root: &str, document: &Document, def: &Def) -> String {
    let nsid = def.id.nsid();
    let modules: Vec<_> =
        nsid.segments().map(|segment| format!("r#{}", words(segment).join("_"))).collect();
    let name = if def.id.is_main() { nsid.name() } else { def.id.name() };
    let pascal: String =
        words(name).iter().map(|word| word[..1].to_uppercase() + &word[1..]).collect();
    let clashes = document.def("main").is_some() && def.id.name() == nsid.name();
    let suffix = if clashes { "Def" } else { "" };
    format!("{root}::{}::{pascal}{suffix}", modules.join("::"))
}

/// Rust code for a slice with the id and the `support::samples::check` of each data def and method.
pub fn checks(root: &str, set: &SchemaSet) -> String {
    let mut rows = Vec::new();
    for document in set.inputs() {
        for def in document.defs() {
            if def.data().is_some() || matches!(def.kind, DefKind::Method(_)) {
                rows.push(format!("(\"{}\", check::<{}>)", def.id, path(root, document, def)));
            }
        }
    }
    format!("&[{}]", rows.join(",\n"))
}
