//! Any bytes, as schemas with form feeds between them.

#![no_main]

use lexicon_types::schema::__private::{to_flex, to_lexicon};
use lexicon_types::schema::{Loader, evolution};
use lexicon_types::{Catalog, Document};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let files = input.split(|&byte| byte == 0x0C).enumerate();
    let set =
        files.fold(Loader::new(), |all, (i, text)| all.text(format!("{i}.json"), text)).load();
    for fault in set.diagnostics() {
        assert!(!fault.to_string().is_empty());
    }
    let Ok(catalog) = Catalog::try_from(set) else { return };
    assert_eq!(evolution::compare(catalog.schemas(), catalog.schemas()), []);
    for document in catalog.schemas().inputs() {
        for convert in [to_flex, to_lexicon] {
            for (_, json) in convert(catalog.schemas(), document).documents {
                json.to_string().parse::<Document>().unwrap();
            }
        }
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
