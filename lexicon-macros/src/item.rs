//! What both front ends produce: a Rust type, described as far as the back end needs.
//!
//! In every token stream here, `__rt` is `lexicon_types::__private`.

use lexicon_schema::__private::Json;
use lexicon_schema::model::{Direction, KeyType};
use proc_macro2::{Ident, TokenStream};

pub struct Item {
    pub name: Ident,
    pub body: Body,
    /// The expression of its `Wire::TYPE`.
    pub ty: TokenStream,
    /// Its `Wire::Outline<__D>`.
    pub outline: TokenStream,
    /// The contents of its `impl Lexicon`, if it has a document.
    pub lexicon: Option<TokenStream>,
    /// Whether to write `Serialize` and `Deserialize`.
    pub serde: bool,
    pub lax_refs: LaxRefs,
}

/// The fields of a strong ref whose formats the `lax` option names.
#[derive(Clone, Copy, Default)]
pub struct LaxRefs {
    pub uri: bool,
    pub cid: bool,
}

pub enum Body {
    Struct(Struct),
    Union(Union),
    Strings(Strings),
    Integers(Integers),
    Newtype(Newtype),
    Method(Box<Method>),
    /// Its NSID.
    PermissionSet(String),
    /// A type that only has a document.
    Marker,
}

/// A Rust type, and how to call `Wire` on it.
#[derive(Clone)]
pub struct Typed {
    pub ty: TokenStream,
    /// `<T as __rt::Wire>` for a type that the user wrote, so that a missing impl is reported
    /// once, at the type. Otherwise `__rt::Wire`, which is less to compile.
    pub wire: TokenStream,
}

/// The entries of a `&[Limit]`.
#[derive(Clone, Default)]
pub struct Limits {
    pub entries: Vec<TokenStream>,
    /// Whether one is a format or an enum, which reading checks in every mode.
    pub shapes: bool,
}

#[derive(Default)]
pub struct Struct {
    /// A record's NSID and key.
    pub record: Option<(String, KeyType)>,
    pub fields: Vec<Field>,
    /// The field that keeps unknown entries.
    pub extra: Option<Ident>,
    /// Fields that are not in the schema, each with the expression that fills it.
    pub skipped: Vec<(Ident, TokenStream)>,
    /// Properties of the schema that are left to `extra`.
    pub omitted: Vec<String>,
    /// Whether `lexicon!` wrote every field's type, so that none can lack an impl.
    pub is_generated: bool,
}

pub struct Field {
    pub ident: Ident,
    pub name: String,
    pub typed: Typed,
    /// Constant `bool` expressions.
    pub required: TokenStream,
    pub nullable: TokenStream,
    pub limits: Limits,
    /// Whether its type is known to be valid by construction.
    pub is_inert: bool,
    /// The default to give an accessor for.
    pub default: Option<Fallback>,
    /// serde's `default`: the expression that fills an absent field.
    pub if_absent: Option<TokenStream>,
    /// serde's `skip_serializing_if`.
    pub skip_if: Option<TokenStream>,
}

pub struct Fallback {
    pub value: Json,
    pub visibility: TokenStream,
    /// What the accessor returns, if the front end knows the field's type.
    pub returns: Option<Returns>,
}

pub enum Returns {
    Str,
    Value(TokenStream),
}

pub struct Union {
    pub variants: Vec<Variant>,
    /// The variant for an unknown `$type`, if the union is open.
    pub other: Option<Ident>,
}

pub struct Variant {
    pub ident: Ident,
    /// A constant expression for its `$type`.
    pub tag: TokenStream,
    pub typed: Typed,
}

/// An `enum` or `knownValues`.
pub struct Strings {
    pub variants: Vec<(Ident, String)>,
    pub other: Option<Ident>,
    pub limits: Limits,
    /// Each variant's name and description as a method's error, if it can be one.
    pub as_errors: Option<Vec<(String, String)>>,
}

pub struct Integers {
    pub variants: Vec<(Ident, i64)>,
    pub limits: Limits,
}

pub struct Newtype {
    pub typed: Typed,
    pub limits: Limits,
}

pub struct Method {
    pub nsid: String,
    pub verb: &'static str,
    pub path: String,
    /// Whether no method with another verb can have the same path.
    pub owns_path: bool,
    /// Who sends the messages, if it is a stream.
    pub direction: Option<Direction>,
    pub params: TokenStream,
    pub errors: TokenStream,
    pub input: Option<Payload>,
    pub output: Option<Payload>,
    pub message: Option<TokenStream>,
}

pub struct Payload {
    pub encoding: String,
    pub ty: TokenStream,
}

impl Payload {
    /// A body that has no schema: any data if it is JSON, and otherwise bytes.
    pub fn untyped(encoding: &str) -> Payload {
        let ty = match encoding {
            "application/json" => quote::quote!(__rt::Data),
            _ => quote::quote!(__rt::RawBody),
        };
        Payload { encoding: encoding.to_owned(), ty }
    }
}
