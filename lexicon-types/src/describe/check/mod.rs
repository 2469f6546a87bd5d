//! The derive's checks that depend on what a field's type is, and not only on how it is spelt.
//!
//! The derive emits a constant that calls one of these functions. If the text that it returns is not
//! empty, the constant panics with it, which the compiler reports at the field's span.

mod attribute;
mod document;

use lexicon_schema::Format;

pub(super) use self::attribute::{allows_zero_value, zero_breaks};
pub use self::attribute::{attribute, items, limits};
pub(super) use self::document::{claimed_twice, contains_itself, is_def_of};
pub use self::document::{document, listed_def};
use super::error_text::ErrorText;
use crate::constant::{each, is_among, same};
use crate::limit::Literal;
use crate::wire::outline::Outline;
use crate::wire::ty::{Kind, Origin, Presence, Type};

const NO_ERROR: ErrorText = ErrorText::new();

/// The serde attributes on a field of a `serde = manual` type.
pub struct SerdeHints {
    /// Whether the field has `skip_serializing_if`.
    pub skips: bool,
    /// Whether the field has `default`.
    pub defaults: bool,
}

/// Checks the type of the field `name`. `nullable` is whether the field has that attribute.
pub const fn field(name: &str, ty: &Type, nullable: bool, serde: Option<SerdeHints>) -> ErrorText {
    let fault: &[&str] = match (ty.presence, serde) {
        (Presence::Nested, _) => &[
            "has one optional type inside another\n",
            "use `Nullable<T>` for a field that can be absent or null",
        ],
        (Presence::Plain, _) if nullable => &[
            "is `nullable`, but its type cannot hold null\n",
            "use `Option<T>` if it is required, or `Nullable<T>` if it can be absent too",
        ],
        (Presence::Optional, Some(SerdeHints { skips: false, .. })) if !nullable => &[
            "is optional, but serde writes its `None` as null\n",
            "add `#[serde(skip_serializing_if = \"Option::is_none\")]`, or `#[lexicon(nullable)]`",
        ],
        (Presence::Optional, Some(SerdeHints { skips: true, .. })) if nullable => &[
            "is required and `nullable`, but serde leaves its `None` out\n",
            "remove `skip_serializing_if`, or use `Nullable<T>`",
        ],
        (Presence::ThreeState, Some(SerdeHints { skips, defaults })) if !(skips && defaults) => &[
            "can be absent, but serde has not been told\n",
            "add `#[serde(default, skip_serializing_if = \"Nullable::is_absent\")]`",
        ],
        (Presence::Plain, Some(SerdeHints { skips: true, defaults: false })) => {
            &["can be left out, but serde cannot read it back without\n", "add `#[serde(default)]`"]
        }
        _ => return contents(name, ty),
    };
    ErrorText::of(&["`", name, "` ", fault[0], fault[1]])
}

/// Checks the type `ty` that the newtype `name` wraps. `named` is whether the newtype has an `id`.
pub const fn newtype(name: &str, ty: &Type, named: bool) -> ErrorText {
    let fault = match ty.kind {
        _ if !ty.is_plain() => "only a field can be optional\nput the `Option` around the newtype",
        _ if named && ty.id.is_some() => {
            "a def cannot be only a ref\nremove `id`, or use a type alias"
        }
        Kind::Union | Kind::Unknown if named => "a union or `unknown` cannot be a def\nremove `id`",
        Kind::Object if named => "a newtype cannot name an object\nput `id` on the struct itself",
        _ => return contents(name, ty),
    };
    ErrorText::of(&["`", name, "`: ", fault])
}

const fn has_flexicon_format(ty: &Type) -> bool {
    if let Some(Literal::Str(name)) = ty.fact("format") {
        each!(format in Format::ALL => if same(format.name(), name) { return !format.is_standard() });
    }
    false
}

/// Checks that Lexicon can express `ty`, and its items if it is an array.
const fn contents(name: &str, ty: &Type) -> ErrorText {
    let fault = match (ty.kind, ty.items) {
        (Kind::Any, _) => {
            "can hold any `Data`, which Lexicon cannot say\nuse `Object`, for `unknown`"
        }
        (Kind::Float, _) => "is a float, which only Flexicon has\nuse a scaled integer, or `Bytes`",
        _ if has_flexicon_format(ty) => "has a format that only Flexicon has\nuse a `String`",
        (Kind::Null, _) => "holds `()`, which has no Lexicon type\nremove it, or use a `bool`",
        (_, Some(items)) if !items.is_plain() => {
            "has optional items, but an array cannot hold null\n\
             leave such items out, or use an object with an optional field"
        }
        (_, Some(items)) => return contents(name, items),
        _ => return NO_ERROR,
    };
    ErrorText::of(&["`", name, "` ", fault])
}

/// Checks a union's variant. `earlier` are the `$type`s of the variants before it, and `serde_tag` is the one that serde
/// writes for a `serde = manual` type.
pub const fn variant(
    name: &str,
    ty: &Type,
    earlier: &[&str],
    serde_tag: Option<&str>,
) -> ErrorText {
    let tag = ty.tag();
    let fault: &[&str] = match (ty.kind, serde_tag) {
        (Kind::Object, _) if ty.id.is_none() => &[
            "holds an object with no id, so it has no `$type`\ngive that type `#[lexicon(id = \"…\")]`",
        ],
        (Kind::Unknown, _) => {
            &["holds any object\nto keep unknown variants in it, mark it `#[lexicon(other)]`"]
        }
        _ if !matches!(ty.kind, Kind::Object | Kind::Record) || !ty.is_plain() => &[
            "is not an object, and a union holds only objects and records\n",
            "put the value in a struct that has `#[lexicon(id = \"…\")]`",
        ],
        _ if is_among(tag, earlier) => {
            &["repeats the `$type` `", tag, "`\nremove one of the two variants"]
        }
        (Kind::Record, Some(_)) => &[
            "holds a record, so serde would write `$type` twice\n",
            "remove `serde = manual` and serde's derives from this enum",
        ],
        (_, Some(written)) if !same(written, tag) => {
            &["would be written with the wrong `$type`\nadd `#[serde(rename = \"", tag, "\")]`"]
        }
        _ => return NO_ERROR,
    };
    let mut message = ErrorText::of(&["`", name, "` "]);
    message.push(fault);
    message
}

/// Checks that no two of a method's errors have the same name.
pub const fn errors(names: &[&str]) -> ErrorText {
    let mut rest = names;
    while let [name, later @ ..] = rest {
        if is_among(name, later) {
            return ErrorText::of(&["two variants have the error name `", name, "`\nrename one"]);
        }
        rest = later;
    }
    NO_ERROR
}

/// Checks the type of a method's `params`.
pub const fn params(ty: &Type, outline: &Outline) -> ErrorText {
    if !matches!(ty.kind, Kind::Object) || ty.id.is_some() || !ty.is_plain() {
        return ErrorText::of(&["`params` must be a struct with no `id`"]);
    }
    let Some(params) = outline.definition else { return NO_ERROR };
    each!(member in params.members => {
        let item = if let Some(items) = member.ty.items { items } else { &member.ty };
        let is_scalar = matches!(item.kind, Kind::Boolean | Kind::Integer | Kind::String);
        if !is_scalar || item.id.is_some() || member.nullable {
            return ErrorText::of(&[
                "`", member.rust_name, "` in `", params.site.1, "` cannot be a query parameter\n",
                "use a boolean, integer or string with no `id` and no `nullable`, or a `Vec` of one",
            ]);
        }
    });
    NO_ERROR
}

/// Checks the type of a subscription's `message`.
pub const fn message(ty: &Type) -> ErrorText {
    if matches!(ty.kind, Kind::Union) && ty.is_plain() {
        return NO_ERROR;
    }
    ErrorText::of(&["`message` must be a union"])
}

/// Checks the type of a method's body. `attribute` is `input` or `output`.
pub const fn body(attribute: &str, ty: &Type) -> ErrorText {
    // A bare `String` or `Vec` does not implement `Body`, and the compiler reports that itself.
    let is_bare = matches!(ty.kind, Kind::Boolean | Kind::Integer | Kind::String | Kind::Array)
        && ty.base.is_none()
        && matches!(ty.origin, Origin::Builtin);
    let fits = ty.id.is_some() || matches!(ty.kind, Kind::Object | Kind::Union | Kind::Any);
    if is_bare || fits && ty.is_plain() {
        return NO_ERROR;
    }
    ErrorText::of(&["`", attribute, "` must be an object, a union or a type with an `id`"])
}
