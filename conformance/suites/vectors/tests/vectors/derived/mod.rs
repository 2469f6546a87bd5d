//! Derived types: what they export, and that it describes what they write.

use lexicon_testing::{Sampler, sample};
use lexicon_types::prelude::*;
use lexicon_types::schema::Loader;
use lexicon_types::{Catalog, Document, Mode};
use serde_json::{Value, json};
use support::values::{mutated, valid, verdict};

lexicon!(concat!(env!("LEXICON_CORPUS"), "/official/com/atproto/label/defs.json") as labels);

pub use self::exported::Post;

mod exported {
    macro_rules! checked {
        ($file:literal, $item:item) => {
            #[derive(Lexicon)]
            $item
        };
    }
    include!("types.rs");
}

mod compared {
    macro_rules! checked {
        ($file:literal, $item:item) => {
            #[derive(Lexicon)]
            #[lexicon(schema = concat!(env!("LEXICON_CORPUS"), $file))]
            $item
        };
    }
    include!("types.rs");
}

/// A schema without its descriptions, and with one spelling for local refs and for no `required`.
fn normalized(text: &str, id: &Nsid) -> Value {
    fn drop_empty_required(value: &mut Value) {
        if let Some(map) = value.as_object_mut() {
            map.retain(|key, value| !(key == "required" && *value == json!([])));
            map.values_mut().for_each(drop_empty_required);
        }
    }
    let mut value = serde_json::from_str(&text.replace(&format!("\"{id}#"), "\"#")).unwrap();
    support::strip_descriptions(&mut value);
    drop_empty_required(&mut value);
    value
}

#[test]
fn derived_types_export_the_published_schemas() {
    for (document, file) in exported::documents().into_iter().chain(compared::documents()) {
        let text = serde_json::to_string(&document).unwrap();
        assert_eq!(
            normalized(&text, document.id()),
            normalized(&support::corpus_text(file), document.id())
        );
        let set =
            Loader::new().text("exported.json", text).search(support::corpus("official")).load();
        assert_eq!(set.diagnostics(), []);
    }
}

#[test]
fn a_derived_record_and_a_generated_one_agree_on_seeded_values() {
    type Generated = crate::catalog::example::lexicon::record::Record;
    let set = Loader::new()
        .text("demo.json", serde_json::to_string(&exported::Demo::document()).unwrap())
        .load();
    let sampler = Sampler::def(&Catalog::try_from(set).unwrap(), "example.lexicon.record").unwrap();
    let mut refused = 0;
    for seed in 0..1500 {
        let value = if seed % 3 == 0 { valid(&sampler, seed) } else { mutated(&sampler, seed) };
        let json = value.to_string();
        for mode in [Mode::Lenient, Mode::Checked, Mode::Strict] {
            let expected = verdict::<Generated>(&json, mode);
            assert_eq!(verdict::<exported::Demo>(&json, mode), expected, "{json}");
            assert_eq!(verdict::<compared::Demo>(&json, mode), expected, "{json}");
            refused += usize::from(expected.is_err());
        }
    }
    assert!(refused > 1000, "{refused}");
}

#[test]
fn the_npm_package_loads_the_exports_and_accepts_the_records() {
    let documents: Vec<Document> =
        exported::documents().into_iter().map(|(document, _)| document).collect();
    let add = |loader: Loader, document: &Document| {
        loader.text(document.id().as_str(), serde_json::to_string(document).unwrap())
    };
    let set = documents.iter().fold(Loader::new(), add).search(support::corpus("official")).load();
    // The specification lets an object be nested in place and the package does not. Two of the
    // protocol's own files have one, so our exports of them do too.
    let mut documents: Vec<_> = set.documents().map(|document| json!(document)).collect();
    let parents = ["/defs/main/record/properties", "/defs/main/output/schema/properties"];
    let nested = documents.iter_mut().filter_map(|document| {
        parents
            .iter()
            .find_map(|parent| document.pointer_mut(parent)?.as_object_mut()?.remove("object"))
    });
    assert_eq!(nested.count(), 2);

    fn written<T: Record>(seed: u64) -> Value {
        json!(sample::<T>(seed).to_data().unwrap())
    }
    let records: Vec<_> = (0..100)
        .flat_map(|seed| [written::<Post>(seed), written::<exported::Demo>(seed)])
        .collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, json!({ "documents": documents, "records": records }).to_string())
        .unwrap();
    let report = support::succeed(support::node("accept-records.js").arg(file.path()));
    assert_eq!(report, "200 records accepted\n");
}
