//! What both front ends produce: a Rust type, described as far as the back end needs.
//!
//! It is plain data until `emit` writes it. Tokens stand only for what the user wrote, for paths, and
//! for the derive's description of a type, which the compiler has to work out. In them, `__rt` is
//! `lexicon_types::__private`.

use lexicon_schema::__private::{Constraint, Json, Value};
use lexicon_schema::model::{Direction, KeyType, Schema, Subprotocol};
use proc_macro2::{Ident, Span, TokenStream};

use crate::facts::Facts;

/// One Rust type, which `emit` writes the impls for.
pub struct Item {
    pub name: Ident,
    pub body: Body,
    pub origin: Origin,
    /// Whether to write `Serialize` and `Deserialize`.
    pub serde: bool,
    pub lax_refs: LaxRefs,
    /// The type whose `__rt::Outlined` impl has this item's outline, `__D` levels deep.
    pub outline: TokenStream,
}

/// Where a type's schema comes from.
pub enum Origin {
    /// It is this def, of this `type`, in the module's document.
    Def { kind: String, id: String },
    /// It is written in place at a JSON Pointer in the module's document.
    /// Only an object has a fingerprint.
    Inline { kind: String, pointer: String, facts: Facts, fingerprint: Option<u64> },
    /// It is a method or a permission set of the module's document, and has no data.
    Marker,
    /// It is the `records` enum, which is in no document.
    Records,
    /// The derive has described it, and `ty` is its `Type`.
    Derived { ty: TokenStream, has_id: bool },
}

/// The fields of a strong ref whose formats the `lax` option names.
#[derive(Clone, Copy, Default)]
pub struct LaxRefs {
    pub uri: bool,
    pub cid: bool,
}

/// What an item is made of.
pub enum Body {
    Struct(Struct),
    Union(Union),
    Strings(Strings),
    Integers(Integers),
    Newtype(Newtype),
    Method(Box<Method>),
    /// A permission set, with its NSID.
    PermissionSet(String),
    /// A type that only has a document.
    Marker,
}

/// A Rust type that implements `Wire`.
#[derive(Clone)]
pub struct Typed {
    pub ty: TokenStream,
    /// Where the user wrote it, so that a missing impl is reported once, and there.
    pub written_at: Option<Span>,
    /// Whether the field has `via`. `ty` is then an adapter that reads and writes the field's real type.
    pub is_converted: bool,
}

/// The value of a schema's key, from a file or from an attribute.
#[derive(Clone)]
pub enum SchemaValue {
    Literal(Json),
    /// An expression of the user's for an integer.
    Integer(TokenStream),
    /// An expression of the user's for any other value.
    Constant(TokenStream),
    /// A doc comment that has macros in it: each line's expression.
    Doc(Vec<TokenStream>),
}

impl SchemaValue {
    /// The value, if the macro knows it. Only the compiler can evaluate an expression.
    pub fn json(&self) -> Option<&Json> {
        if let SchemaValue::Literal(json) = self { Some(json) } else { None }
    }
}

/// One entry in a table of limits. It mirrors `__rt::Limit`.
#[derive(Clone)]
pub enum Limit {
    Of(Constraint, SchemaValue),
    Items(Limits),
    /// The limits of an object's properties, by name. `path` is the id of the object's def, and then the
    /// properties that lead to it.
    Properties {
        properties: Vec<(String, Limits)>,
        path: Vec<String>,
    },
    /// The limits of a union's variants, by `$type`.
    Variants(Vec<(String, Limits)>),
    /// The limits of a def that the `schema = "…"` file reaches, by its position.
    Def(usize),
}

/// The limits that are checked on one value at run time.
#[derive(Clone, Default)]
pub struct Limits {
    pub entries: Vec<Limit>,
    /// Whether any entry is a format or an enum, which reading checks in every mode.
    pub shapes: bool,
}

impl Limits {
    /// The limits among these constraints. `knownValues` and `default` refuse nothing, and are left out.
    pub fn of(constraints: impl IntoIterator<Item = (Constraint, SchemaValue)>) -> Limits {
        use Constraint::*;
        let mut limits = Limits::default();
        for (key, value) in constraints {
            let first = value.json().and_then(|json| json.items().first());
            match key {
                KnownValues | Default => continue,
                Enum if first.is_some_and(|item| matches!(item.value, Value::Float(_))) => {}
                Format | Enum => limits.shapes = true,
                MinLength | MaxLength | MinGraphemes | MaxGraphemes | Minimum | Maximum
                | Accept | MaxSize | Const => {}
            }
            limits.entries.push(Limit::Of(key, value));
        }
        limits
    }

    /// The limits of one level of a schema that are `wanted`.
    pub fn of_schema(schema: &Schema, wanted: impl Fn(Constraint) -> bool) -> Limits {
        let all = Constraint::all_of(schema).filter(|&(key, _)| wanted(key));
        Limits::of(all.map(|(key, json)| (key, SchemaValue::Literal(json))))
    }

    /// The limits of a ref to the token `id`, which allows only that text.
    pub fn of_token(id: &str) -> Limits {
        Limits::of([(Constraint::Const, SchemaValue::Literal(id.into()))])
    }

    /// Adds the limits of an array's items.
    pub fn with_items(mut self, items: Limits) -> Limits {
        if !items.entries.is_empty() {
            self.shapes |= items.shapes;
            self.entries.push(Limit::Items(items));
        }
        self
    }
}

#[derive(Default)]
pub struct Struct {
    /// A record's NSID and key.
    pub record: Option<(String, KeyType)>,
    pub fields: Vec<StructField>,
    /// The field that keeps unknown entries.
    pub extra: Option<Ident>,
    /// Fields that are not in the schema, each with the expression that fills it.
    pub skipped: Vec<(Ident, TokenStream)>,
    pub limits: LimitSource,
}

/// Where the limits of a struct's fields come from.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum LimitSource {
    /// `lexicon!` has written the struct, with all of them.
    #[default]
    Generated,
    /// The struct is derived, and names a schema file.
    File,
    /// The struct is derived with no file, and takes the limits that the enclosing value gives it.
    Enclosing,
}

pub struct StructField {
    pub ident: Ident,
    pub name: String,
    pub typed: Typed,
    pub presence: Presence,
    pub limits: Limits,
    /// Whether its type is known to be valid by construction.
    pub is_always_valid: bool,
    /// Whether serde's `default` or `skip_serializing_if` can make its value differ from the input's.
    pub is_respelt: bool,
    pub default: Option<Fallback>,
    /// serde's `default`: the expression that fills an absent field.
    pub if_absent: Option<TokenStream>,
    /// serde's `skip_serializing_if`.
    pub skip_if: Option<TokenStream>,
}

/// Whether a field is required, and whether it is nullable.
#[derive(Clone, Copy)]
pub enum Presence {
    Known {
        required: bool,
        nullable: bool,
    },
    /// The field's type decides, with what its attributes say.
    ByType {
        says_nullable: bool,
        is_filled: bool,
    },
}

/// A field's `default`, and the `…_or_default()` method that returns it.
pub struct Fallback {
    pub value: SchemaValue,
    pub visibility: syn::Visibility,
    pub returns: Returns,
}

/// What the accessor for a default returns.
pub enum Returns {
    Str,
    Value(TokenStream),
    /// The type inside the field's `Option`, which only the compiler knows.
    Contents,
    /// There is no accessor: the default would have to be converted, which can fail.
    Nothing,
}

pub struct Union {
    pub variants: Vec<Variant>,
    /// The variant for an unknown `$type`, if the union is open.
    pub other: Option<Ident>,
}

pub struct Variant {
    pub ident: Ident,
    /// Its `$type`, unless only its type knows that.
    pub tag: Option<String>,
    pub typed: Typed,
}

/// An `enum` or `knownValues`.
pub struct Strings {
    pub variants: Vec<(Ident, String)>,
    pub other: Option<Ident>,
    pub limits: Limits,
    /// Each variant's name and description as a method's error, if it can be one.
    pub as_errors: Option<Vec<(String, Option<SchemaValue>)>>,
}

pub struct Integers {
    pub variants: Vec<(Ident, i64)>,
    pub limits: Limits,
}

pub struct Newtype {
    /// Whether the type as a whole is converted, and has no field to wrap.
    pub is_whole: bool,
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
    pub subprotocol: Option<Subprotocol>,
    pub params: TokenStream,
    pub errors: TokenStream,
    pub input: Option<Payload>,
    pub output: Option<Payload>,
    pub message: Option<TokenStream>,
}

/// The body of a request or a response.
pub struct Payload {
    /// An expression for its MIME type or pattern.
    pub encoding: TokenStream,
    pub ty: TokenStream,
}

impl Payload {
    /// A body that has no schema: any data if it is JSON, and otherwise bytes.
    pub fn untyped(encoding: &str) -> Payload {
        let ty = match encoding {
            "application/json" => quote::quote!(__rt::Data),
            _ => quote::quote!(__rt::RawBody),
        };
        Payload { encoding: quote::quote!(#encoding), ty }
    }
}
