//! Comparing a catalog's cursor with its tape.

use super::*;

/// Asserts that `validator` gives the same result with and without a cursor. Returns how many of the
/// two inputs, `json` and `cbor`, a cursor alone found valid.
fn passes(validator: Validator<'_>, json: &[u8], cbor: &[u8], options: ReadOptions) -> usize {
    let validator = validator.with(options);
    // This budget is too small for a cursor to be tried.
    let by_tape = validator.clone().with(options.max_memory(CURSOR_MEMORY));
    assert_eq!(validator.validate_json(json), by_tape.validate_json(json));
    assert_eq!(validator.validate_cbor(cbor), by_tape.validate_cbor(cbor));
    let input = Input::new(json, &options);
    let json_passes = input.is_ok_and(|input| validator.passes(json_cursor(&input, &options)));
    usize::from(json_passes) + usize::from(validator.passes(cbor_cursor(cbor, &options)))
}

fn cbor_of(value: &Value) -> Vec<u8> {
    let data = Data::from_json_lenient(value.to_string()).unwrap();
    crate::wire::write::cbor::write_unguarded(data.view())
}

#[test]
fn a_cursor_passes_only_what_the_tape_finds_valid() {
    let documents = [All::document(), derived::Shelf::document()];
    let catalog =
        Catalog::from_texts(documents.map(|document| document.json().to_string())).unwrap();
    let mut passed = [0; 2];
    for seed in 0..4000 {
        let rng = &mut Rng::with_seed(seed);
        let options = any_options(rng);
        let cases = [
            (catalog.any_record(UnknownCollection::Refuse), record(rng, 0)),
            (catalog.def("com.example.shelf").unwrap(), derived::shelf(rng)),
        ];
        for ((validator, value), passed) in cases.into_iter().zip(&mut passed) {
            let json = spell(rng, &value, Spelling::Faulty);
            *passed += passes(validator, json.as_bytes(), &damage(rng, cbor_of(&value)), options);
        }
    }
    assert!(passed.iter().all(|count| (800..5000).contains(count)), "{passed:?}");
}
