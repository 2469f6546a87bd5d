//! Samples as JSON trees, and samples with a part changed at random.

use fastrand::Rng;
use lexicon_testing::Sampler;
use lexicon_testing::arbitrary::Unstructured;
use lexicon_types::{Catalog, Codec, Data, Error, Mode};
use serde_json::{Map, Value, json};

const CID: &str = "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku";

/// A valid value.
pub fn valid(sampler: &Sampler, seed: u64) -> Value {
    sampler.sample(seed).to_json().parse().unwrap()
}

/// A valid value with only what is required.
pub fn least(sampler: &Sampler) -> Value {
    sampler.sample_from(&mut Unstructured::new(&[])).to_json().parse().unwrap()
}

/// A valid value with one part replaced or removed. Unlike a near miss it may break several rules, or
/// none, so it shows which error comes first.
pub fn mutated(sampler: &Sampler, seed: u64) -> Value {
    let mut rng = Rng::with_seed(seed);
    let mut value = valid(sampler, seed);
    let mut part = &mut value;
    loop {
        let len = part.as_object().map(Map::len).or(part.as_array().map(Vec::len)).unwrap_or(0);
        if len == 0 || rng.u8(..8) == 0 {
            break;
        }
        let index = rng.usize(..len);
        part = match part {
            Value::Object(map) => map.values_mut().nth(index).unwrap(),
            array => &mut array[index],
        };
    }
    match (&mut *part, rng.u8(..3)) {
        (Value::Object(map), 0) if !map.is_empty() => {
            drop(map.remove(&map.keys().nth(rng.usize(..map.len())).unwrap().clone()))
        }
        (Value::Object(map), 1) => drop(map.insert("surplus".into(), json!([1, { "a": null }]))),
        (Value::Array(items), 0 | 1) if !items.is_empty() => *items = vec![items[0].clone(); 30],
        (Value::String(text), 0 | 1) => *text = "é".repeat([0, 70, 6000][rng.usize(..3)]),
        (Value::Number(_), 0 | 1) => *part = json!([-1, 0, 1_i64 << 40][rng.usize(..3)]),
        _ => {
            let others = [
                json!(null),
                json!(true),
                json!(7),
                json!(1.5),
                json!("x"),
                json!([]),
                json!({}),
                json!({ "$link": CID }),
            ];
            *part = rng.choice(others).unwrap();
        }
    }
    value
}

/// What a reader makes of a value: its canonical bytes, or its first error.
pub fn verdict<T: Codec>(json: &str, mode: Mode) -> Result<Option<Vec<u8>>, Error> {
    T::from_json_with(json, mode).map(|value| value.to_cbor().ok())
}

/// Holds a generated type against the catalog on valid and mutated values, and valid ones to a
/// round trip. Gives how many values were refused.
pub fn agree<T: Codec>(catalog: &Catalog, id: &str, rounds: u64) -> usize {
    let validator = catalog.def(id).unwrap();
    let sampler = Sampler::def(catalog, id).unwrap();
    let mut refused = 0;
    for seed in 0..rounds {
        let valid = valid(&sampler, seed).to_string();
        let bytes = Data::from_json(&valid).unwrap().to_cbor().unwrap();
        assert_eq!(verdict::<T>(&valid, Mode::Strict), Ok(Some(bytes.clone())), "{id} {valid}");
        let again = T::from_cbor(&bytes).unwrap().to_json().unwrap();
        assert_eq!(serde_json::from_str::<Value>(&again).unwrap().to_string(), valid, "{id}");

        let [first, second] = [seed, seed + rounds].map(|seed| mutated(&sampler, seed).to_string());
        for json in [valid, first, second] {
            for mode in [Mode::Lenient, Mode::Checked, Mode::Strict] {
                let (typed, validator) =
                    (verdict::<T>(&json, mode).map(drop), validator.clone().with(mode));
                assert_eq!(typed, validator.validate_json(&json), "{id} {mode:?} {json}");
                if let Ok(data) = Data::from_json_lenient(&json) {
                    let place = |result: Result<(), Error>| {
                        result.map_err(|error| error.path().to_string())
                    };
                    assert_eq!(
                        place(typed.clone()),
                        place(validator.validate(&data)),
                        "{id} {mode:?} {json}"
                    );
                }
                refused += usize::from(typed.is_err());
            }
        }
    }
    refused
}
