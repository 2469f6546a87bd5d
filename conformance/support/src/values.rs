//! Seeded values for any schema: valid ones, and ones with a part changed.

use fastrand::Rng;
use lexicon_types::schema::model::{Bounds, DefKind, Schema, SchemaKind, StringSchema};
use lexicon_types::schema::{DefId, Format, SchemaSet};
use lexicon_types::{Bytes, Codec, Data, Error, Mode, Validator};
use serde_json::{Map, Value, json};

const CID: &str = "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku";

/// From this depth on, nothing optional is added.
const DEEP: usize = 5;

pub struct Values<'a> {
    set: &'a SchemaSet,
    rng: Rng,
}

impl<'a> Values<'a> {
    pub fn new(set: &'a SchemaSet, seed: u64) -> Self {
        Values { set, rng: Rng::with_seed(seed) }
    }

    pub fn valid(&mut self, id: &DefId) -> Value {
        self.def(id, false, 0)
    }

    /// A valid value with only what is required.
    pub fn least(&mut self, id: &DefId) -> Value {
        self.def(id, false, DEEP)
    }

    /// A valid value with one part replaced or removed. It may happen to stay valid.
    pub fn mutated(&mut self, id: &DefId) -> Value {
        let mut value = self.valid(id);
        let mut part = &mut value;
        loop {
            let len = part.as_object().map(Map::len).or(part.as_array().map(Vec::len)).unwrap_or(0);
            if len == 0 || self.rng.u8(..8) == 0 {
                break;
            }
            let index = self.rng.usize(..len);
            part = match part {
                Value::Object(map) => map.values_mut().nth(index).unwrap(),
                array => &mut array[index],
            };
        }
        match (&mut *part, self.rng.u8(..3)) {
            (Value::Object(map), 0) if !map.is_empty() => {
                drop(map.remove(&map.keys().nth(self.rng.usize(..map.len())).unwrap().clone()))
            }
            (Value::Object(map), 1) => {
                drop(map.insert("surplus".into(), json!([1, { "a": null }])))
            }
            (Value::Array(items), 0 | 1) if !items.is_empty() => {
                *items = vec![items[0].clone(); 30]
            }
            (Value::String(text), 0 | 1) => *text = "é".repeat([0, 70, 6000][self.rng.usize(..3)]),
            (Value::Number(_), 0 | 1) => *part = json!([-1, 0, 1_i64 << 40][self.rng.usize(..3)]),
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
                *part = self.rng.choice(others).unwrap();
            }
        }
        value
    }

    fn def(&mut self, id: &DefId, tagged: bool, depth: usize) -> Value {
        let def = self.set.resolve(id).unwrap();
        let Some(schema) = def.data() else { return json!(def.id.to_string()) };
        let mut value = self.value(schema, depth);
        if tagged || matches!(def.kind, DefKind::Record(_)) {
            value["$type"] = json!(if tagged { id } else { &def.id }.to_string());
        }
        value
    }

    fn size(&mut self, bounds: Bounds<u64>, spread: u64) -> usize {
        let min = bounds.min.unwrap_or(0);
        self.rng.u64(min..=bounds.max.unwrap_or(u64::MAX).min(min + spread)) as usize
    }

    fn value(&mut self, schema: &Schema, depth: usize) -> Value {
        let deep = depth >= DEEP;
        match &schema.kind {
            SchemaKind::Boolean(boolean) => json!(boolean.constant.unwrap_or(self.rng.bool())),
            SchemaKind::Integer(integer) => {
                let min = integer.range.min.unwrap_or(integer.range.max.unwrap_or(0).min(0) - 300);
                let any = self.rng.i64(min..=integer.range.max.unwrap_or(min + 100_000));
                let listed =
                    integer.enumeration.as_ref().and_then(|all| self.rng.choice(all).copied());
                json!(integer.constant.or(listed).unwrap_or(any))
            }
            SchemaKind::String(string) => json!(self.string(string)),
            SchemaKind::Bytes(bytes) => {
                json!(Bytes(vec![self.rng.u8(..); self.size(bytes.length, 40)]))
            }
            SchemaKind::CidLink => json!({ "$link": CID }),
            SchemaKind::Blob(blob) => {
                let pattern = blob.accept.as_ref().and_then(|all| self.rng.choice(all));
                let mime_type =
                    pattern.map_or("text/plain".into(), |pattern| pattern.replace('*', "x"));
                json!({ "$type": "blob", "ref": { "$link": CID }, "mimeType": mime_type, "size": blob.max_size.unwrap_or(9) })
            }
            SchemaKind::Array(array) => (0..self.size(array.length, if deep { 0 } else { 2 }))
                .map(|_| self.value(&array.items, depth + 1))
                .collect(),
            SchemaKind::Object(object) => {
                let mut map = Map::new();
                for property in object.properties.iter().filter(|property| property.name != "$type")
                {
                    if property.required || !deep && self.rng.bool() {
                        let is_null = property.nullable && self.rng.bool();
                        map.insert(
                            property.name.clone(),
                            if is_null {
                                Value::Null
                            } else {
                                self.value(&property.schema, depth + 1)
                            },
                        );
                    }
                }
                map.into()
            }
            SchemaKind::Ref(reference) => self.def(&reference.target, false, depth),
            SchemaKind::Union(union) => match self.rng.choice(self.set.variants(union)) {
                Some(id) if union.closed || !deep && self.rng.u8(..6) > 0 => {
                    self.def(id, true, depth + 1)
                }
                _ => json!({ "$type": "com.example.unheardOf", "n": 1 }),
            },
            SchemaKind::Null => Value::Null,
            _ => json!({ "any": [true, { "$bytes": "AQI" }] }),
        }
    }

    fn string(&mut self, string: &StringSchema) -> String {
        let known =
            Some(&string.known_values).filter(|_| string.format.is_none() && self.rng.bool());
        let listed = string.enumeration.as_ref().or(known).and_then(|all| self.rng.choice(all));
        let formatted = string.format.map(|format| match format {
            Format::AtUri => "at://did:web:example.com/com.example.note/self",
            Format::Cid => CID,
            Format::Datetime => "2025-01-02T03:04:05.670-10:00",
            Format::Did | Format::AtIdentifier | Format::Uri => "did:web:example.com",
            Format::Language => "pt-BR",
            Format::Tid => "3jzfcijpj2z2a",
            _ => "com.example.note",
        });
        let mut bounds = string.length;
        bounds.min = bounds.min.max(string.graphemes.min);
        bounds.max = [bounds.max, string.graphemes.max].into_iter().flatten().min();
        let any = "a".repeat(self.size(bounds, 12));
        string
            .constant
            .as_ref()
            .or(listed)
            .map(String::as_str)
            .or(formatted)
            .unwrap_or(&any)
            .to_owned()
    }
}

/// What a reader makes of a value: its canonical bytes, or its first error.
pub fn verdict<T: Codec>(json: &str, mode: Mode) -> Result<Option<Vec<u8>>, Error> {
    T::from_json_with(json, mode).map(|value| value.to_cbor().ok())
}

/// Holds a generated type against the catalog on valid and mutated values, and valid ones to a
/// round trip. Gives how many values were refused.
pub fn agree<T: Codec>(set: &SchemaSet, validator: &Validator<'_>, id: &str, rounds: u64) -> usize {
    let (id, mut refused) = (id.parse().unwrap(), 0);
    for seed in 0..rounds {
        let mut values = Values::new(set, seed);
        let valid = values.valid(&id).to_string();
        let bytes = Data::from_json(&valid).unwrap().to_cbor().unwrap();
        assert_eq!(verdict::<T>(&valid, Mode::Strict), Ok(Some(bytes.clone())), "{id} {valid}");
        let again = T::from_cbor(&bytes).unwrap().to_json().unwrap();
        assert_eq!(serde_json::from_str::<Value>(&again).unwrap().to_string(), valid, "{id}");

        for json in [valid, values.mutated(&id).to_string(), values.mutated(&id).to_string()] {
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
