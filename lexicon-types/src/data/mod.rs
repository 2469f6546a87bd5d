//! The atproto data model: any value, and the types that JSON and Rust lack.

mod blob;
mod bytes;
mod extension;
mod link;
mod nullable;
mod object;
mod strong_ref;

pub use self::blob::Blob;
pub use self::bytes::Bytes;
pub(crate) use self::bytes::{decode_base64, encode_base64};
pub use self::extension::RequiredExtension;
pub use self::link::CidLink;
pub use self::nullable::Nullable;
pub(crate) use self::object::key_order;
pub use self::object::{Extra, Object};
pub use self::strong_ref::StrongRef;
use crate::codec::node::{Node, Sort};
use crate::describe::outline::{Depth, Opaque};
use crate::describe::ty::{Kind, Type};
use crate::wire::Wire;
use crate::wire::view::View;
use crate::{Codec, Result};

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
}

impl From<&str> for Data {
    fn from(text: &str) -> Self {
        Data::String(text.to_owned())
    }
}

impl Wire for Data {
    const TYPE: Type = Type::new(Kind::Any);
    type Outline<D: Depth> = Opaque;

    fn read(node: Node<'_>) -> Result<Self> {
        Ok(match node.sort() {
            Sort::Null => Data::Null,
            Sort::Boolean => node.boolean()?.into(),
            Sort::Number => node.integer()?.into(),
            Sort::String => node.string()?.into(),
            Sort::Bytes => Bytes::read(node)?.into(),
            Sort::Link => CidLink::read(node)?.into(),
            Sort::Blob => Blob::read(node)?.into(),
            Sort::Array => Vec::read(node)?.into(),
            Sort::Object => Object::read(node)?.into(),
        })
    }

    fn view(&self) -> View<'_> {
        match self {
            Data::Null => View::Null,
            Data::Boolean(value) => value.view(),
            Data::Integer(value) => value.view(),
            Data::String(value) => value.view(),
            Data::Bytes(value) => value.view(),
            Data::CidLink(value) => value.view(),
            Data::Blob(value) => value.view(),
            Data::Array(value) => value.view(),
            Data::Object(value) => value.view(),
        }
    }
}

impl Codec for Data {}
crate::__serde!(Data);
