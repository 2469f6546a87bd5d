//! The two serializers that are recognised by the name of their type.
//!
//! serde gives a `Serialize` impl one call on its serializer, and no way to ask about it first. In the two
//! cases here the right output depends on which serializer it is, so the type's name is the only evidence.
//! Neither Rust nor serde promises these names. The tests below fail if one changes, and the output for a
//! serializer that is not recognised is still complete.

use std::any::type_name;

/// Whether `S` is the serializer that serde gives to a newtype variant of a `#[serde(tag = "…")]` enum.
///
/// That serializer writes the tag and then the variant's entries, so a variant of a `tag = "$type"` enum
/// must not write a `$type` from its `extra`. The tag's key is private to the serializer, so the same
/// happens under any other tag. If the name is not recognised, `$type` is written twice.
pub(super) fn is_tagged_enum<S>() -> bool {
    let path = type_name::<S>().split('<').next().unwrap_or_default();
    path.starts_with("serde") && path.ends_with("::TaggedSerializer")
}

/// Whether `S` is serde_json's text serializer, which can write an `i128`.
///
/// Many others, such as that of `serde_json::to_value`, return an error. If the name is not recognised,
/// the nearest float is written.
pub(super) fn is_json_text<S>() -> bool {
    type_name::<S>().starts_with("&mut serde_json::ser::Serializer<")
}

#[cfg(test)]
mod tests {
    use serde::{Serialize, Serializer};

    use super::*;

    /// Writes what each function says of its serializer.
    struct Probe;

    impl Serialize for Probe {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer
                .collect_map([("tagged", is_tagged_enum::<S>()), ("text", is_json_text::<S>())])
        }
    }

    #[derive(Serialize)]
    #[serde(tag = "kind")]
    enum Tagged {
        Newtype(Probe),
        Flattened {
            #[serde(flatten)]
            inner: Probe,
        },
    }

    #[test]
    fn each_name_is_still_recognised_and_no_other_is() {
        let value = serde_json::to_value(Probe).unwrap();
        assert_eq!(value.to_string(), r#"{"tagged":false,"text":false}"#);
        assert_eq!(serde_json::to_string(&Probe).unwrap(), r#"{"tagged":false,"text":true}"#);
        let newtype = serde_json::to_value(Tagged::Newtype(Probe)).unwrap();
        assert_eq!(newtype["tagged"], true);
        let flattened = serde_json::to_value(Tagged::Flattened { inner: Probe }).unwrap();
        assert_eq!(flattened["tagged"], false);
    }
}
