//! The atproto data model: any value, and the types that JSON and Rust lack.

mod blob;
mod bytes;
mod convert;
mod link;
mod malformed;
mod nullable;
mod object;

pub use self::blob::Blob;
pub(crate) use self::blob::Form as BlobForm;
pub use self::bytes::Bytes;
pub(crate) use self::bytes::{decode_base64, encode_base64};
pub use self::link::CidLink;
pub(crate) use self::link::{DAG_CBOR, RAW, base32};
pub use self::malformed::Malformed;
pub(crate) use self::malformed::{Placement, SourceBytes};
pub use self::nullable::Nullable;
pub(crate) use self::object::key_order;
pub use self::object::{Extra, Object};

/// Any value of the atproto data model, with no schema.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// let data = Data::from_json(r#"{"n": 1, "raw": {"$bytes": "AQI"}}"#)?;
/// assert_eq!(data.get("raw").and_then(Data::as_bytes), Some(&[1, 2][..]));
/// assert_eq!(Data::from_cbor(data.to_cbor()?)?, data);
/// # Ok::<(), lexicon_types::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Data {
    /// `null`.
    #[default]
    Null,
    /// A boolean.
    Boolean(bool),
    /// An integer.
    Integer(i64),
    /// A string.
    String(String),
    /// Raw bytes.
    Bytes(Bytes),
    /// A link to other content.
    CidLink(CidLink),
    /// A reference to a file.
    Blob(Box<Blob>),
    /// An array.
    Array(Vec<Data>),
    /// An object.
    Object(Object),
    /// Input that is none of these, and that [`Mode::Tolerant`](crate::Mode::Tolerant) has kept.
    Malformed(Malformed),
}

macro_rules! variants {
    ($($variant:ident($owned:ty), $getter:ident -> $borrowed:ty, |$value:ident| $get:expr;)*) => {
        impl Data {$(
            #[doc = concat!("The value, if this is [`Data::", stringify!($variant), "`].")]
            pub fn $getter(&self) -> Option<$borrowed> {
                match self {
                    Data::$variant($value) => Some($get),
                    _ => None,
                }
            }
        )*}

        $(impl From<$owned> for Data {
            fn from(value: $owned) -> Self {
                Data::$variant(value.into())
            }
        })*
    };
}

variants! {
    Boolean(bool), as_bool -> bool, |value| *value;
    Integer(i64), as_i64 -> i64, |value| *value;
    String(String), as_str -> &str, |value| value;
    Bytes(Bytes), as_bytes -> &[u8], |value| value;
    CidLink(CidLink), as_cid_link -> &CidLink, |value| value;
    Blob(Blob), as_blob -> &Blob, |value| value;
    Array(Vec<Data>), as_array -> &[Data], |value| value;
    Object(Object), as_object -> &Object, |value| value;
}

impl Data {
    /// The value under `key`, if this is an object that has it.
    pub fn get(&self, key: &str) -> Option<&Data> {
        self.as_object()?.get(key)
    }

    /// The fault, if this is [`Data::Malformed`].
    pub fn as_malformed(&self) -> Option<&Malformed> {
        if let Data::Malformed(malformed) = self { Some(malformed) } else { None }
    }
}

impl From<&str> for Data {
    fn from(text: &str) -> Self {
        Data::String(text.to_owned())
    }
}
