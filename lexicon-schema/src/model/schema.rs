//! The types that describe data.

use super::{DefId, FloatSchema};
use crate::syntax::Format;

/// The description of one value.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Schema {
    /// Its type and constraints.
    pub kind: SchemaKind,
    /// Its description.
    pub description: Option<String>,
    /// Where it is in its document.
    pub pointer: String,
}

/// A schema's type, with the constraints of that type.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum SchemaKind {
    /// `null`, from earlier editions of the specification.
    Null,
    /// `boolean`.
    Boolean(BooleanSchema),
    /// `integer`.
    Integer(IntegerSchema),
    /// Flexicon's `float`.
    Float(Box<FloatSchema>),
    /// `string`.
    String(Box<StringSchema>),
    /// `bytes`.
    Bytes(BytesSchema),
    /// `cid-link`.
    CidLink,
    /// `blob`.
    Blob(BlobSchema),
    /// `array`.
    Array(ArraySchema),
    /// `object`, or a method's `params`.
    Object(ObjectSchema),
    /// `ref`.
    Ref(Ref),
    /// `union`.
    Union(UnionSchema),
    /// `unknown`: any object.
    Unknown,
}

impl SchemaKind {
    /// The schema's `type`.
    pub fn name(&self) -> &'static str {
        match self {
            SchemaKind::Null => "null",
            SchemaKind::Boolean(_) => "boolean",
            SchemaKind::Integer(_) => "integer",
            SchemaKind::Float(_) => "float",
            SchemaKind::String(_) => "string",
            SchemaKind::Bytes(_) => "bytes",
            SchemaKind::CidLink => "cid-link",
            SchemaKind::Blob(_) => "blob",
            SchemaKind::Array(_) => "array",
            SchemaKind::Object(_) => "object",
            SchemaKind::Ref(_) => "ref",
            SchemaKind::Union(_) => "union",
            SchemaKind::Unknown => "unknown",
        }
    }
}

impl Schema {
    /// Calls `visit` with this schema and each one inside it. Refs are not followed.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Schema)) {
        visit(self);
        match &self.kind {
            SchemaKind::Array(array) => array.items.walk(visit),
            SchemaKind::Object(object) => {
                object.properties.iter().for_each(|property| property.schema.walk(visit));
            }
            _ => {}
        }
    }

    /// What a ref or a union names; nothing for other types.
    pub fn refs(&self) -> &[Ref] {
        match &self.kind {
            SchemaKind::Ref(reference) => std::slice::from_ref(reference),
            SchemaKind::Union(union) => &union.refs,
            _ => &[],
        }
    }

    /// The object that this schema is, if it is one.
    pub fn as_object(&self) -> Option<&ObjectSchema> {
        match &self.kind {
            SchemaKind::Object(object) => Some(object),
            _ => None,
        }
    }
}

/// An inclusive range, either end of which may be open.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds<T> {
    /// The least value allowed.
    pub min: Option<T>,
    /// The greatest value allowed.
    pub max: Option<T>,
}

impl<T: PartialOrd + Copy> Bounds<T> {
    /// Whether `value` is allowed.
    pub fn contains(&self, value: T) -> bool {
        self.min.is_none_or(|min| value >= min) && self.max.is_none_or(|max| value <= max)
    }
}

/// The constraints of a `boolean`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BooleanSchema {
    /// `default`.
    pub default: Option<bool>,
    /// `const`.
    pub constant: Option<bool>,
}

/// The constraints of an `integer`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct IntegerSchema {
    /// `minimum` and `maximum`.
    pub range: Bounds<i64>,
    /// `enum`, without repeats.
    pub enumeration: Option<Vec<i64>>,
    /// `default`.
    pub default: Option<i64>,
    /// `const`.
    pub constant: Option<i64>,
}

/// The constraints of a `string`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StringSchema {
    /// `format`, if it is one that this version knows.
    pub format: Option<Format>,
    /// `format` as it is written, known or not.
    pub(crate) format_name: Option<Box<str>>,
    /// `minLength` and `maxLength`, in UTF-8 bytes.
    pub length: Bounds<u64>,
    /// `minGraphemes` and `maxGraphemes`.
    pub graphemes: Bounds<u64>,
    /// `enum`, without repeats.
    pub enumeration: Option<Vec<String>>,
    /// `knownValues`, without repeats.
    pub known_values: Vec<String>,
    /// `default`.
    pub default: Option<String>,
    /// `const`.
    pub constant: Option<String>,
}

/// The constraints of `bytes`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BytesSchema {
    /// `minLength` and `maxLength`.
    pub length: Bounds<u64>,
}

/// The constraints of a `blob`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BlobSchema {
    /// `accept`: MIME types and patterns.
    pub accept: Option<Vec<String>>,
    /// `maxSize`, in bytes.
    pub max_size: Option<u64>,
}

/// The constraints of an `array`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ArraySchema {
    /// `items`.
    pub items: Box<Schema>,
    /// `minLength` and `maxLength`.
    pub length: Bounds<u64>,
}

/// The properties of an `object`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ObjectSchema {
    /// `properties`, in the order of the file.
    pub properties: Vec<Property>,
    /// Indices of the required properties, in the order of `required`.
    pub required: Vec<usize>,
}

impl ObjectSchema {
    /// The property called `name`.
    pub fn property(&self, name: &str) -> Option<&Property> {
        self.properties.iter().find(|property| property.name == name)
    }
}

/// One property of an object.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Property {
    /// Its key in the data.
    pub name: String,
    /// Its value's schema.
    pub schema: Schema,
    /// Whether it must be present.
    pub required: bool,
    /// Whether it may be `null`.
    pub nullable: bool,
}

/// A reference to a def.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Ref {
    /// The def.
    pub target: DefId,
    /// Where the reference is written.
    pub pointer: String,
}

/// The members of a `union`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct UnionSchema {
    /// `refs`, without repeats.
    pub refs: Vec<Ref>,
    /// `closed`.
    pub closed: bool,
}
