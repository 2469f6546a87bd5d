//! What a Rust type says about its schema, as constants.

use crate::constant::same;
use crate::limit::{Fact, Literal, find};

/// A schema's `type`, or a Rust type that has none.
#[derive(Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "named as the specification names them")]
pub enum Kind {
    Null,
    Boolean,
    Integer,
    Float,
    String,
    Bytes,
    CidLink,
    Blob,
    Unknown,
    Array,
    Object,
    Union,
    Record,
    Token,
    Query,
    Procedure,
    Subscription,
    PermissionSet,
    /// A named newtype. It cannot ask its contents, which may be an array of itself.
    Named,
    /// `Data`, or a body with no schema.
    Any,
    /// The holder of a document that has no main def.
    Defs,
}

impl Kind {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Kind::Null => "null",
            Kind::Boolean => "boolean",
            Kind::Integer => "integer",
            Kind::Float => "float",
            Kind::String => "string",
            Kind::Bytes => "bytes",
            Kind::CidLink => "cid-link",
            Kind::Blob => "blob",
            Kind::Unknown => "unknown",
            Kind::Array => "array",
            Kind::Object => "object",
            Kind::Union => "union",
            Kind::Record => "record",
            Kind::Token => "token",
            Kind::Query => "query",
            Kind::Procedure => "procedure",
            Kind::Subscription => "subscription",
            Kind::PermissionSet => "permission-set",
            Kind::Named => "ref",
            Kind::Any => "any",
            Kind::Defs => "defs",
        }
    }
}

/// Whether a type can stand for an absent field.
#[derive(Clone, Copy)]
pub enum Presence {
    /// It cannot.
    Plain,
    /// An `Option`.
    Optional,
    /// A `Nullable`.
    ThreeState,
    /// One of those inside another, which a schema cannot say.
    Nested,
}

/// Where the rest of a type's schema is.
#[derive(Clone, Copy)]
pub enum Origin {
    /// There is no more.
    Builtin,
    /// At a JSON Pointer in a document that `lexicon!` read: the text, then the pointer.
    Imported(&'static str, &'static str),
    /// In a derive's output. A function, because types have cycles and constants cannot.
    Derived(fn() -> &'static Definition),
}

/// How a type appears where it is used.
#[derive(Clone, Copy)]
pub struct Type {
    pub(crate) kind: Kind,
    pub(crate) presence: Presence,
    /// The def that it is, which makes each use a ref.
    pub(crate) id: Option<&'static str>,
    pub(crate) facts: &'static [Fact],
    /// The type that `facts` were laid over, by a field's or a newtype's attributes.
    pub(crate) base: Option<&'static Type>,
    pub(crate) items: Option<&'static Type>,
    /// The integers that the Rust type can hold.
    pub(crate) range: (i64, i64),
    pub(crate) origin: Origin,
}

impl Type {
    /// A type with no constraints.
    pub const fn new(kind: Kind) -> Type {
        Type {
            kind,
            presence: Presence::Plain,
            id: None,
            facts: &[],
            base: None,
            items: None,
            range: (i64::MIN, i64::MAX),
            origin: Origin::Builtin,
        }
    }

    /// A generated type.
    pub const fn of(kind: Kind, id: Option<&'static str>, origin: Origin) -> Type {
        Type { id, origin, ..Type::new(kind) }
    }

    pub(crate) const fn integer(min: i64, max: i64) -> Type {
        Type { range: (min, max), ..Type::new(Kind::Integer) }
    }

    /// Sets what the type itself says.
    pub const fn facts(self, facts: &'static [Fact]) -> Type {
        Type { facts, ..self }
    }

    /// Sets an array's items.
    pub const fn items(self, items: &'static Type) -> Type {
        Type { items: Some(items), ..self }
    }

    /// Lays attributes over a type.
    pub const fn with(&'static self, facts: &'static [Fact]) -> Type {
        Type { facts, base: Some(self), ..*self }
    }

    /// Makes it the def `id`.
    pub const fn named(self, id: &'static str) -> Type {
        Type { id: Some(id), ..self }
    }

    pub(crate) const fn wrapped(self, presence: Presence) -> Type {
        Type { presence: if self.is_plain() { presence } else { Presence::Nested }, ..self }
    }

    /// An array's items. For any other type, a check has already failed.
    pub const fn item(&self) -> &'static Type {
        match self.items {
            Some(items) => items,
            None => const { &Type::new(Kind::Any) },
        }
    }

    /// The `$type` of a union's variant.
    pub const fn tag(&self) -> &'static str {
        match self.id {
            Some(id) => id,
            None => "",
        }
    }

    pub(crate) const fn is_plain(&self) -> bool {
        matches!(self.presence, Presence::Plain)
    }

    /// Whether a field of this type is required, given whether it says `nullable`.
    pub const fn is_required(&self, nullable: bool) -> bool {
        self.is_plain() || nullable && !self.is_nullable()
    }

    /// Whether a field of this type is nullable without saying so.
    pub const fn is_nullable(&self) -> bool {
        matches!(self.presence, Presence::ThreeState)
    }

    pub(crate) const fn fact(&self, key: &str) -> Option<Literal> {
        match (find(self.facts, key), self.base) {
            (None, Some(base)) => base.fact(key),
            (found, _) => found,
        }
    }
}

/// All that a derive knows of its type.
pub struct Definition {
    /// The type's module, name and line, which together tell it from any other.
    pub site: (&'static str, &'static str, u32),
    /// The def that it is.
    pub id: Option<&'static str>,
    /// Its doc comment.
    pub description: Option<&'static str>,
    /// Its contents.
    pub ty: Type,
    /// Its fields, variants, or a method's parts.
    pub members: &'static [Member],
    /// Whether it keeps unknown fields.
    pub has_extra: bool,
    /// The further defs that `defs(…)` names.
    pub defs: &'static [Origin],
    /// The text of its `schema = "…"` file.
    pub file: Option<&'static str>,
}

impl Definition {
    pub(crate) const fn is(&self, other: &Definition) -> bool {
        let (a, b) = (self.site, other.site);
        a.2 == b.2 && same(a.1, b.1) && same(a.0, b.0)
    }
}

/// A field, a variant, or a part of a method.
pub struct Member {
    /// Its name in the schema.
    pub name: &'static str,
    /// Its name in Rust.
    pub rust_name: &'static str,
    /// Its type, with its attributes.
    pub ty: Type,
    /// Whether it must be present.
    pub required: bool,
    /// Whether it may be `null`.
    pub nullable: bool,
}
