//! What a Rust type says about its schema, as constants.

use lexicon_schema::__private::Constraint;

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
    Space,
    /// A named newtype. Its constant cannot take the kind of its contents, which may be an array of itself.
    Named,
    /// `Data`, or a body with no schema.
    Any,
    /// The marker type of a document that has no main def.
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
            Kind::Space => "space",
            Kind::Named => "ref",
            Kind::Any => "any",
            Kind::Defs => "defs",
        }
    }
}

/// Whether a type can stand for an absent field.
#[derive(Clone, Copy)]
pub enum Presence {
    /// The type always has a value.
    Plain,
    /// An `Option`.
    Optional,
    /// A `Nullable`.
    ThreeState,
    /// An `Option` or a `Nullable` inside another, which no schema can express.
    Nested,
}

/// How a type's value in memory relates to the input that it was read from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Storage {
    /// It is written back as it came.
    Exact,
    /// It is written back in a spelling of its own, as a set or a chrono time is.
    Respelt,
    /// It is converted by `via`, which may also respell it, or fail.
    Converted,
}

/// The documents that one use of a macro has linked.
pub struct Linked {
    /// Their NSIDs.
    pub documents: &'static [&'static str],
    /// The fingerprint of each def that was reached, in rising order. Two copies of a def say the same
    /// if their fingerprints are equal.
    pub fingerprints: &'static [u64],
    /// The wrapping sum of the fingerprints, which tells one set of documents from another.
    pub checksum: u64,
    /// The module that the macro wrote this in, which tells apart two calls that read the same documents.
    pub module: &'static str,
}

/// A document that a macro has read.
pub struct Embedded {
    /// Its NSID.
    pub id: &'static str,
    /// Its JSON.
    pub text: &'static str,
    /// All the documents that it was read with.
    pub linked: &'static Linked,
    /// The types of other documents that its data refers to. A function, since refs have cycles.
    pub reaches: fn() -> Vec<&'static Type>,
}

/// A derived type's module, name and line, which together tell it from any other.
pub struct Site(pub &'static str, pub &'static str, pub u32);

impl Site {
    pub(crate) const fn is(&self, other: &Site) -> bool {
        self.2 == other.2 && same(self.1, other.1) && same(self.0, other.0)
    }
}

/// Where the rest of a type's schema is.
#[derive(Clone, Copy)]
pub enum Origin {
    /// The `Type` itself is the whole schema.
    Builtin,
    /// At a JSON Pointer in a document that `lexicon!` read.
    Imported(&'static Embedded, &'static str),
    /// In a derive's output. A function, because types have cycles and constants cannot.
    Derived(&'static Site, fn() -> &'static Definition),
}

/// How a type appears where it is used.
#[derive(Clone, Copy)]
pub struct Type {
    pub(crate) kind: Kind,
    pub(crate) presence: Presence,
    /// The id of the type's def. Each use of a type that has one is a ref.
    pub(crate) id: Option<&'static str>,
    pub(crate) facts: &'static [Fact],
    /// The type that `facts` were laid over, by a field's or a newtype's attributes.
    pub(crate) base: Option<&'static Type>,
    pub(crate) items: Option<&'static Type>,
    /// The least and the greatest integer of the Rust type.
    pub(crate) range: (i64, i64),
    /// Whether the type excludes zero although `range` includes it, as `NonZeroI32` does.
    pub(crate) lacks_zero: bool,
    pub(crate) origin: Origin,
    pub(crate) storage: Storage,
    /// For an object from `lexicon!` that is no def, the fingerprint of its schema.
    pub(crate) fingerprint: u64,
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
            lacks_zero: false,
            origin: Origin::Builtin,
            storage: Storage::Exact,
            fingerprint: 0,
        }
    }

    /// A generated type.
    pub const fn of(kind: Kind, id: Option<&'static str>, origin: Origin) -> Type {
        Type { id, origin, ..Type::new(kind) }
    }

    pub(crate) const fn integer(min: i64, max: i64) -> Type {
        Type { range: (min, max), ..Type::new(Kind::Integer) }
    }

    pub(crate) const fn without_zero(self) -> Type {
        match self.range {
            (0, max) => Type { range: (1, max), ..self },
            _ => Type { lacks_zero: true, ..self },
        }
    }

    pub(crate) const fn stored(self, storage: Storage) -> Type {
        Type { storage, ..self }
    }

    /// Whether reading it calls a conversion of the user's, which can fail.
    pub const fn has_via(&self) -> bool {
        matches!(self.storage, Storage::Converted)
    }

    /// Sets the fingerprint of an object that is no def.
    pub const fn fingerprint(self, fingerprint: u64) -> Type {
        Type { fingerprint, ..self }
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

    /// Its `default`.
    pub const fn default(&self) -> Option<Literal> {
        self.constraint(Constraint::Default)
    }

    pub(crate) const fn constraint(&self, key: Constraint) -> Option<Literal> {
        self.fact(key.name())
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
    /// Which type it is.
    pub site: &'static Site,
    /// The def that it is.
    pub id: Option<&'static str>,
    /// Its doc comment.
    pub description: Option<Literal>,
    /// Its contents.
    pub ty: Type,
    /// Its fields, variants, or a method's parts.
    pub members: &'static [Member],
    /// Whether it keeps unknown fields.
    pub has_extra: bool,
    /// Whether it allows the `serde-form` warning.
    pub allows_serde_form: bool,
    /// The further defs that `defs(…)` names.
    pub defs: &'static [Origin],
    /// The name and the contents of its `schema = "…"` file.
    pub file: Option<(&'static str, &'static Embedded)>,
}

impl Definition {
    pub(crate) const fn is(&self, other: &Definition) -> bool {
        self.site.is(other.site)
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
    /// What serde's `default` puts in it when it is absent.
    pub fill: Fill,
    /// Which of its values serde's `skip_serializing_if` leaves out.
    pub skip: Skip,
}

/// The values of a field that are left out in writing.
#[derive(Clone, Copy)]
pub enum Skip {
    /// Only `None` or `Nullable::Absent`.
    Absent,
    /// Zero, `false` or empty.
    Zero,
    /// Those that a function chooses, which a macro cannot see into.
    Unknown,
}

/// What serde's `default` gives a field that is absent.
#[derive(Clone, Copy)]
pub enum Fill {
    /// It stays absent.
    Nothing,
    /// Zero, `false` or empty.
    Zero {
        /// Whether `skip_serializing_if` can leave it out again.
        is_skipped: bool,
    },
    /// A value that the macro cannot know, such as a function's result.
    Unknown,
}

impl Fill {
    /// What `Default::default()` is for a field of this type.
    pub const fn by_default(ty: &Type, is_skipped: bool) -> Fill {
        let is_std =
            ty.base.is_none() && ty.facts.is_empty() && matches!(ty.origin, Origin::Builtin);
        match ty.kind {
            _ if !ty.is_plain() => Fill::Nothing,
            Kind::Boolean | Kind::Integer | Kind::String | Kind::Bytes | Kind::Array if is_std => {
                Fill::Zero { is_skipped }
            }
            _ => Fill::Unknown,
        }
    }

    /// Whether it may differ from a `default` that the schema has.
    pub const fn is_unknown(self) -> bool {
        matches!(self, Fill::Unknown)
    }
}
