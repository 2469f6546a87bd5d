//! What the derive refuses once it knows the types. Each function gives an error, or nothing.

use lexicon_schema::Format;

use super::message::Message;
use crate::constant::{each, is_among, same};
use crate::limit::Literal;
use crate::wire::outline::Outline;
use crate::wire::ty::{Definition, Kind, Origin, Presence, Type};

const FINE: Message = Message::new();

/// What a field of a `serde = manual` type has told serde.
pub struct Serde {
    /// It has `skip_serializing_if`.
    pub skips: bool,
    /// It has `default`.
    pub defaults: bool,
}

/// A field's type.
pub const fn field(name: &str, ty: &Type, nullable: bool, serde: Option<Serde>) -> Message {
    let fault: &[&str] = match (ty.presence, serde) {
        (Presence::Nested, _) => &[
            "has one optional type inside another\n",
            "use `Nullable<T>` for a field that can be absent or null",
        ],
        (Presence::Plain, _) if nullable => &[
            "is `nullable`, but its type cannot hold null\n",
            "use `Option<T>` if it is required, or `Nullable<T>` if it can be absent too",
        ],
        (Presence::Optional, Some(Serde { skips: false, .. })) if !nullable => &[
            "is optional, but serde writes its `None` as null\n",
            "add `#[serde(skip_serializing_if = \"Option::is_none\")]`, or `#[lexicon(nullable)]`",
        ],
        (Presence::Optional, Some(Serde { skips: true, .. })) if nullable => &[
            "is required and `nullable`, but serde leaves its `None` out\n",
            "remove `skip_serializing_if`, or use `Nullable<T>`",
        ],
        (Presence::ThreeState, Some(Serde { skips, defaults })) if !(skips && defaults) => &[
            "can be absent, but serde has not been told\n",
            "add `#[serde(default, skip_serializing_if = \"Nullable::is_absent\")]`",
        ],
        (Presence::Plain, Some(Serde { skips: true, defaults: false })) => {
            &["can be left out, but serde cannot read it back without\n", "add `#[serde(default)]`"]
        }
        _ => return contents(name, ty),
    };
    Message::of(&["`", name, "` ", fault[0], fault[1]])
}

/// A newtype's contents. A `named` one is a def.
pub const fn newtype(name: &str, ty: &Type, named: bool) -> Message {
    let fault = match ty.kind {
        _ if !ty.is_plain() => "only a field can be optional\nput the `Option` around the newtype",
        _ if named && ty.id.is_some() => {
            "a def cannot be only a ref\nremove `id`, or use a type alias"
        }
        Kind::Union | Kind::Unknown if named => "a union or `unknown` cannot be a def\nremove `id`",
        Kind::Object if named => "a newtype cannot name an object\nput `id` on the struct itself",
        _ => return contents(name, ty),
    };
    Message::of(&["`", name, "`: ", fault])
}

const fn has_flexicon_format(ty: &Type) -> bool {
    if let Some(Literal::Str(name)) = ty.fact("format") {
        each!(format in Format::ALL => if same(format.name(), name) { return !format.is_standard() });
    }
    false
}

const fn contents(name: &str, ty: &Type) -> Message {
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
        _ => return FINE,
    };
    Message::of(&["`", name, "` ", fault])
}

/// One attribute, on a value of type `ty`. `formats` are those that a string literal is in.
pub const fn attribute(ty: &Type, key: &str, value: Literal, formats: &[&str]) -> Message {
    let mut message = Message::new();
    if let Some(id) = ty.id {
        message.say(&["`"]).attribute(key).say(&["` cannot be laid over a ref to `", id, "`\n"]);
        message.say(&["a ref has no limits of its own: put it on that def"]);
        return message;
    }
    let is_value = is_among(key, &["const", "default", "enum"]);
    let (fits, wanted) = match (value, ty.kind) {
        (Literal::Bool(_), kind) if is_value => (matches!(kind, Kind::Boolean), "a boolean"),
        (Literal::Int(_) | Literal::Ints(_), kind)
            if is_value || is_among(key, &["minimum", "maximum"]) =>
        {
            (matches!(kind, Kind::Integer), "an integer")
        }
        (_, kind) if is_among(key, &["minLength", "maxLength"]) => (
            matches!(kind, Kind::String | Kind::Bytes | Kind::Array),
            "a string, bytes or an array",
        ),
        (_, kind) if is_among(key, &["accept", "maxSize"]) => {
            (matches!(kind, Kind::Blob), "a blob")
        }
        (_, kind) if same(key, "items") => (matches!(kind, Kind::Array), "an array"),
        (_, kind) => (matches!(kind, Kind::String), "a string"),
    };
    if fits {
        return within_type(ty, key, value, formats);
    }
    message.say(&[if is_value { "this `" } else { "`" }]).attribute(key);
    message.say(&["` is for ", wanted, ", but the type here is `", ty.kind.name(), "`\n"]);
    message.say(&[match ty.kind {
        Kind::Array if is_value => "remove it: an array has no default or constant",
        Kind::Array => "to limit each item, put it in `items(…)`; to count them, use `max_length`",
        Kind::Integer if !is_value => "an integer's limits are `minimum` and `maximum`",
        Kind::String if !is_value => {
            "a string's limits are `max_length`, `max_graphemes` and their minimums"
        }
        Kind::Blob => "a blob's limits are `accept` and `max_size`",
        Kind::Bytes => "the limits of bytes are `min_length` and `max_length`",
        _ => "change the attribute or the type",
    }]);
    message
}

/// Holds an attribute of the right kind against what the type itself allows.
const fn within_type(ty: &Type, key: &str, value: Literal, formats: &[&str]) -> Message {
    let mut message = Message::new();
    message.say(&["`"]).attribute(key).say(&[" = "]).literal(value).say(&["` "]);
    let is_value = is_among(key, &["const", "default"]);
    match (value, ty.fact(key), ty.fact("enum"), ty.fact("format")) {
        (_, Some(own), ..) if !own.equals(value) => message
            .say(&["contradicts the type's own `"])
            .literal(own)
            .say(&["`\nremove one of them"]),
        (Literal::Int(n), ..)
            if matches!(ty.kind, Kind::Integer) && (n < ty.range.0 || n > ty.range.1) =>
        {
            message.say(&["is outside this integer type, which holds "]).int(ty.range.0);
            message.say(&[" to "]).int(ty.range.1).say(&["\nuse a wider type"])
        }
        (_, _, Some(values), _) if is_value && !values.contains(value) => {
            message.say(&["is not a value of this enum\nits values are "]).literal(values)
        }
        (.., Some(Literal::Str(format))) if is_value && !is_among(format, formats) => {
            message.say(&["is not a valid ", format, "\ncorrect it, or use a `String`"])
        }
        _ => return FINE,
    };
    message
}

/// A union's variant. `earlier` are the `$type`s before it, and `serde_tag` is the one that serde
/// writes for a `serde = manual` type.
pub const fn variant(name: &str, ty: &Type, earlier: &[&str], serde_tag: Option<&str>) -> Message {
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
        _ => return FINE,
    };
    let mut message = Message::of(&["`", name, "` "]);
    message.say(fault);
    message
}

/// A method's `params`, `input`, `output` or `message`.
pub const fn method_part(part: &str, ty: &Type, outline: &Outline) -> Message {
    let (fits, wanted) = match ty.kind {
        kind if same(part, "params") => {
            (matches!(kind, Kind::Object) && ty.id.is_none(), "a struct with no `id`")
        }
        kind if same(part, "message") => (matches!(kind, Kind::Union), "a union"),
        // A plain string or array is no `Body`, and has had that error.
        Kind::Boolean | Kind::Integer | Kind::String | Kind::Array
            if ty.base.is_none() && matches!(ty.origin, Origin::Builtin) =>
        {
            return FINE;
        }
        kind => (
            ty.id.is_some() || matches!(kind, Kind::Object | Kind::Union | Kind::Any),
            "an object, a union or a type with an `id`",
        ),
    };
    if !fits || !ty.is_plain() {
        return Message::of(&["`", part, "` must be ", wanted]);
    }
    if let (true, Some(params)) = (same(part, "params"), outline.definition) {
        each!(member in params.members => {
            let item = if let Some(items) = member.ty.items { items } else { &member.ty };
            let scalar = matches!(item.kind, Kind::Boolean | Kind::Integer | Kind::String);
            if !scalar || item.id.is_some() || member.nullable {
                return Message::of(&[
                    "`", member.rust_name, "` in `", params.site.1, "` cannot be a query parameter\n",
                    "use a boolean, integer or string with no `id` and no `nullable`, or a `Vec` of one",
                ]);
            }
        });
    }
    FINE
}

/// An entry of `defs(…)`, in the document `nsid`.
pub const fn listed_def(nsid: &str, outline: &Outline) -> Message {
    match outline.definition {
        Some(Definition { id: Some(id), .. }) if is_in(id, nsid) => FINE,
        _ => Message::of(&["`defs` lists derived types whose `id` starts with `", nsid, "#`"]),
    }
}

/// The defs that the document `nsid` gathers from `roots`.
pub const fn document(nsid: &str, roots: &[&Outline]) -> Message {
    let mut claims = Claims { nsid, seen: [None; 256], len: 0, message: Message::new() };
    each!(root in roots => claims.visit(root, None));
    claims.message
}

/// Whether `id` is a def of the document `nsid`.
const fn is_in(id: &str, nsid: &str) -> bool {
    match id.split_at_checked(nsid.len()) {
        Some((start, rest)) => same(start, nsid) && matches!(rest.as_bytes(), [] | [b'#', ..]),
        None => false,
    }
}

/// The inline types that enclose one, innermost first.
struct Enclosing<'a>(&'a Definition, Option<&'a Enclosing<'a>>);

struct Claims<'a> {
    nsid: &'a str,
    seen: [Option<&'static Definition>; 256],
    len: usize,
    message: Message,
}

impl Claims<'_> {
    const fn visit(&mut self, outline: &Outline, mut enclosing: Option<&Enclosing<'_>>) {
        let (Some(this), false) = (outline.definition, self.message.is_some()) else { return };
        let inner = Enclosing(this, enclosing);
        let Some(id) = this.id else {
            while let Some(Enclosing(outer, next)) = enclosing {
                if outer.is(this) {
                    self.message = endless(this);
                    return;
                }
                enclosing = *next;
            }
            return each!(child in outline.children => self.visit(child, Some(&inner)));
        };
        if !is_in(id, self.nsid) || self.len == self.seen.len() {
            return;
        }
        each!(seen in self.seen.split_at(self.len).0 => match seen {
            Some(other @ Definition { id: Some(claimed), .. }) if same(claimed, id) => {
                if !other.is(this) {
                    self.message = claimed_twice(id, other, this);
                }
                return;
            }
            _ => {}
        });
        self.seen[self.len] = Some(this);
        self.len += 1;
        each!(child in outline.children => self.visit(child, None));
    }
}

pub(super) const fn claimed_twice(id: &str, first: &Definition, second: &Definition) -> Message {
    let (a, b) = (first.site, second.site);
    let mut message = Message::of(&["two types claim the id `", id, "`: `", a.0, "::", a.1]);
    message.say(&["` and `", b.0, "::", b.1, "`\ngive one of them another id"]);
    message
}

pub(super) const fn endless(inline: &Definition) -> Message {
    let advice = "`, which has no id, holds itself\ngive it `#[lexicon(id = \"…\")]`, so that it can be a ref";
    Message::of(&["`", inline.site.1, advice])
}
