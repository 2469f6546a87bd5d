//! Any bytes, as a schema.

#![no_main]

use lexicon_types::schema::{Loader, evolution};
use lexicon_types::{Catalog, Document};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let set = Loader::new().text("fuzz.json", input).load();
    for fault in set.diagnostics() {
        assert!(!fault.to_string().is_empty());
    }
    let Ok(catalog) = Catalog::try_from(set) else { return };
    assert_eq!(evolution::compare(catalog.schemas(), catalog.schemas()), []);
    for document in catalog.schemas().inputs() {
        assert_eq!(
            serde_json::to_string(document).unwrap().parse::<Document>().unwrap().id(),
            document.id()
        );
        for validator in
            document.defs().iter().filter_map(|def| catalog.def(&def.id.to_string()).ok())
        {
            let _ = validator.validate_json(input);
        }
    }
});
