//! A type under test, with the type erased, so that the test itself is compiled once.

use lexicon_types::{Codec, Mode};
use serde_json::Value;

/// One encoding of an input.
#[derive(Clone, Copy)]
pub enum Encoded<'a> {
    Json(&'a str),
    Cbor(&'a [u8]),
    Query(&'a str),
}

type Boxed = Box<dyn Decoded>;

/// The functions that read one type.
pub struct TypeReader {
    pub type_name: &'static str,
    pub read: fn(Encoded<'_>, Mode) -> lexicon_types::Result<Boxed>,
    /// Reads by the type's own `Deserialize`, if it has one.
    pub deserialize: fn(&Value) -> Option<serde_json::Result<Boxed>>,
}

impl TypeReader {
    pub fn of<T: Codec>() -> Self {
        TypeReader {
            type_name: std::any::type_name::<T>(),
            read: |input, mode| {
                let value = match input {
                    Encoded::Json(json) => T::from_json_with(json, mode),
                    Encoded::Cbor(cbor) => T::from_cbor_with(cbor, mode),
                    Encoded::Query(query) => T::from_query_with(query, mode),
                };
                Ok(Box::new(value?))
            },
            deserialize: |value| {
                Some(T::__deserialize(value)?.map(|value| Box::new(value) as Boxed))
            },
        }
    }
}

/// A value that has been read, and the ways to write it.
pub trait Decoded {
    /// What the library would write, with no limit checked.
    fn unchecked(&self) -> serde_json::Result<Value>;

    fn json(&self) -> lexicon_types::Result<String>;

    fn cbor(&self) -> lexicon_types::Result<Vec<u8>>;

    /// Writes by the type's own `Serialize`, if it has one. The text can show a key that is written
    /// twice, which the tree hides.
    fn serialized(&self) -> Option<serde_json::Result<(Value, Vec<u8>)>>;
}

impl<T: Codec> Decoded for T {
    fn unchecked(&self) -> serde_json::Result<Value> {
        lexicon_types::__private::serialize(self, serde_json::value::Serializer)
    }

    fn json(&self) -> lexicon_types::Result<String> {
        self.to_json()
    }

    fn cbor(&self) -> lexicon_types::Result<Vec<u8>> {
        self.to_cbor()
    }

    fn serialized(&self) -> Option<serde_json::Result<(Value, Vec<u8>)>> {
        let mut text = Vec::new();
        let written = self.__serialize(&mut serde_json::Serializer::new(&mut text))?;
        let tree = self.__serialize(serde_json::value::Serializer)?;
        Some(written.and(tree).map(|tree| (tree, text)))
    }
}
