//! The checks on the limits that attributes give.

use lexicon_schema::__private::Constraint::{self, *};

use super::NO_ERROR;
use crate::constant::{each, is_among};
use crate::describe::error_text::ErrorText;
use crate::limit::Literal;
use crate::wire::ty::{Fill, Kind, Type};

/// One limit, on a value of type `ty`. `formats` are those that a string literal is in; for a
/// constant they are not known.
pub const fn attribute(
    ty: &Type,
    key: Constraint,
    value: Literal,
    formats: Option<&[&str]>,
) -> ErrorText {
    const SIZED: (&[Kind], &str) =
        (&[Kind::String, Kind::Bytes, Kind::Array], "a string, bytes or an array");
    const INTEGER: (&[Kind], &str) = (&[Kind::Integer], "an integer");
    const STRING: (&[Kind], &str) = (&[Kind::String], "a string");
    let (kinds, wanted) = match (key, value) {
        (MinLength | MaxLength, _) => SIZED,
        (Minimum | Maximum, _) | (Const | Default | Enum, Literal::Int(_) | Literal::Ints(_)) => {
            INTEGER
        }
        (Const | Default | Enum, Literal::Bool(_)) => (&[Kind::Boolean] as &[_], "a boolean"),
        (Accept | MaxSize, _) => (&[Kind::Blob] as &[_], "a blob"),
        (Format | MinGraphemes | MaxGraphemes | KnownValues | Const | Default | Enum, _) => STRING,
    };
    match misplaced(ty, key.name(), matches!(key, Const | Default | Enum), kinds, wanted) {
        message if message.is_some() => message,
        _ => within_type(ty, key, value, formats),
    }
}

/// `items(…)`, on a value of type `ty`.
pub const fn items(ty: &Type) -> ErrorText {
    misplaced(ty, "items", false, &[Kind::Array], "an array")
}

const fn misplaced(
    ty: &Type,
    key: &str,
    is_value: bool,
    kinds: &[Kind],
    wanted: &str,
) -> ErrorText {
    let mut message = ErrorText::new();
    if let Some(id) = ty.id {
        message.push(&["`"]).push_attribute(key).push(&[
            "` cannot be laid over a ref to `",
            id,
            "`\n",
        ]);
        message.push(&["a ref has no limits of its own: put it on that def"]);
        return message;
    }
    each!(kind in kinds => if *kind as u8 == ty.kind as u8 { return NO_ERROR });
    message.push(&[if is_value { "this `" } else { "`" }]).push_attribute(key);
    message.push(&["` is for ", wanted, ", but the type here is `", ty.kind.name(), "`\n"]);
    message.push(&[match ty.kind {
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
const fn within_type(
    ty: &Type,
    key: Constraint,
    value: Literal,
    formats: Option<&[&str]>,
) -> ErrorText {
    let mut message = ErrorText::new();
    message
        .push(&["`"])
        .push_attribute(key.name())
        .push(&[" = "])
        .push_literal(value)
        .push(&["` "]);
    let (is_value, is_list) =
        (matches!(key, Const | Default), matches!(key, Accept | Enum | KnownValues));
    let is_size = matches!(key, MinLength | MaxLength | MinGraphemes | MaxGraphemes | MaxSize);
    match (value, ty.constraint(key), ty.constraint(Enum), ty.constraint(Format)) {
        _ if is_list != value.len().is_some() => message.push(&[if is_list {
            "is not a list\nwrite one"
        } else {
            "is a list\ngive one value"
        }]),
        (Literal::Int(..0), ..) if is_size => message.push(&["is negative\nuse 0 or more"]),
        _ if matches!((key, value.len()), (Enum, Some(0))) => {
            message.push(&["allows no value\nadd one"])
        }
        (_, Some(own), ..) if !own.equals(value) => message
            .push(&["contradicts the type's own `"])
            .push_literal(own)
            .push(&["`\nremove one of them"]),
        (Literal::Int(n), ..)
            if matches!(ty.kind, Kind::Integer) && (n < ty.range.0 || n > ty.range.1) =>
        {
            message.push(&["is outside this integer type, which holds "]).push_int(ty.range.0);
            message.push(&[" to "]).push_int(ty.range.1).push(&["\nuse a wider type"])
        }
        (_, _, Some(values), _) if is_value && !values.contains(value) => {
            message.push(&["is not a value of this enum\nits values are "]).push_literal(values)
        }
        (.., Some(Literal::Str(format))) if is_value => match formats {
            Some(formats) if is_among(format, formats) => return NO_ERROR,
            Some(_) => {
                message.push(&["is not a valid ", format, "\ncorrect it, or use a `String`"])
            }
            None => message.push(&[
                "is a constant, which cannot be checked as a ",
                format,
                "\nwrite the text itself",
            ]),
        },
        _ => return NO_ERROR,
    };
    message
}

/// All the limits of the field or type `name` together. The macro has held literals against one
/// another, but cannot if it `has_constants`. If it `has_file`, what it leaves unsaid is the file's concern.
pub const fn limits(
    name: &str,
    ty: &Type,
    fill: Fill,
    has_constants: bool,
    has_file: bool,
) -> ErrorText {
    let mut message = ErrorText::of(&["`", name, "` has "]);
    each!(&(min, max) in &[(MinLength, MaxLength), (MinGraphemes, MaxGraphemes), (Minimum, Maximum)] => {
        if let (Some(Literal::Int(low)), Some(Literal::Int(high))) = (ty.constraint(min), ty.constraint(max)) {
            if has_constants && low > high {
                quote(&mut message, min, Literal::Int(low)).push(&[", above "]);
                quote(&mut message, max, Literal::Int(high)).push(&["\nno value can meet both; swap or correct them"]);
                return message;
            }
        }
    });
    each!(&key in Constraint::ALL => if let Some(limit) = ty.constraint(key) {
        each!(&own in &[Const, Default] => match ty.constraint(own) {
            Some(value) if has_constants && !matches!(key, Default) && !allows(key, limit, value) => {
                quote(&mut message, own, value).push(&[", which breaks "]);
                quote(&mut message, key, limit).push(&["\ncorrect the value or the limit"]);
                return message;
            }
            _ => {}
        });
        if let Some(advice) = zero_breaks(ty, fill, key, limit, ty.default().is_some()) {
            quote(&mut message, key, limit).push(&[advice]);
            return message;
        }
    });
    if ty.lacks_zero && !has_file && allows_zero(ty) {
        message.push(&["a type with no zero, which its schema would allow\n"]);
        message.push(&["add `minimum = 1` or `maximum = -1`, or use an unsigned `NonZero`"]);
        return message;
    }
    if let Some(items) = ty.items {
        limits(name, items, Fill::Nothing, has_constants, has_file)
    } else {
        NO_ERROR
    }
}

const fn quote(message: &mut ErrorText, key: Constraint, value: Literal) -> &mut ErrorText {
    message.push(&["`"]).push_attribute(key.name()).push(&[" = "]).push_literal(value).push(&["`"])
}

const fn allows_zero(ty: &Type) -> bool {
    each!(&key in &[Minimum, Maximum, Enum, Const] => {
        if matches!(ty.constraint(key), Some(limit) if !allows(key, limit, Literal::Int(0))) {
            return false;
        }
    });
    true
}

/// Whether `value` can meet a constraint, as far as a constant can tell.
const fn allows(key: Constraint, limit: Literal, value: Literal) -> bool {
    let (bound, number) = match (limit, value) {
        (Literal::Int(bound), Literal::Int(number)) => (bound, number),
        (Literal::Int(bound), Literal::Str(text)) => (bound, text.len() as i64),
        _ => (0, 0),
    };
    match key {
        Minimum | MinLength | MinGraphemes => number >= bound,
        Maximum | MaxLength => number <= bound,
        Enum => limit.contains(value),
        Const | Default => limit.equals(value),
        Format => !matches!(value, Literal::Str(text) if text.is_empty()),
        MaxGraphemes | Accept | MaxSize | KnownValues => true,
    }
}

/// Whether the zero, `false` or empty value of `ty` meets a constraint.
pub(crate) const fn allows_zero_value(ty: &Type, key: Constraint, limit: Literal) -> bool {
    let zero = match ty.kind {
        Kind::Boolean => Literal::Bool(false),
        Kind::Integer => Literal::Int(0),
        _ => Literal::Str(""),
    };
    allows(key, limit, zero)
}

/// What is wrong, if serde fills an absent field with a zero that this constraint does not mean.
pub(crate) const fn zero_breaks(
    ty: &Type,
    fill: Fill,
    key: Constraint,
    limit: Literal,
    has_default: bool,
) -> Option<&'static str> {
    let Fill::Zero { is_skipped } = fill else { return None };
    match key {
        _ if allows_zero_value(ty, key, limit) => None,
        Default => Some(
            ", but `#[serde(default)]` reads an absent field as zero, false or empty\n\
             use an `Option`, or `#[serde(default = \"…\")]` with a function that gives the default",
        ),
        // If there is a `default`, the arm above reports the zero as differing from it.
        _ if is_skipped || has_default => None,
        _ => Some(
            ", which the zero, false or empty that `#[serde(default)]` gives an absent field breaks\n\
             use an `Option`, or add `skip_serializing_if`",
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_held_to_each_limit_that_a_constant_can_check() {
        for (key, limit, value, is_allowed) in [
            (Minimum, Literal::Int(1), Literal::Int(0), false),
            (Maximum, Literal::Int(1), Literal::Int(1), true),
            (MaxLength, Literal::Int(1), Literal::Str("é"), false),
            (MaxGraphemes, Literal::Int(1), Literal::Str("é"), true),
            (MinGraphemes, Literal::Int(1), Literal::Str(""), false),
            (Enum, Literal::Ints(&[1, 2]), Literal::Int(3), false),
        ] {
            assert_eq!(allows(key, limit, value), is_allowed, "{key:?}");
        }
    }
}
