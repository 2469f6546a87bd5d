//! The checks on the limits that attributes give.

use lexicon_schema::__private::Constraint::{self, *};

use super::NO_ERROR;
use crate::constant::{each, is_among};
use crate::describe::error_text::ErrorText;
use crate::limit::Literal;
use crate::wire::ty::{Fill, Kind, Type};

/// Checks the attribute `key = value` on a field or a newtype of type `ty`.
///
/// If `value` is a literal, `formats` names the string formats that it is valid in. If it is a constant,
/// whose text the macro cannot see, `formats` is `None`.
pub const fn attribute(
    ty: &Type,
    key: Constraint,
    value: Literal,
    formats: Option<&[&str]>,
) -> ErrorText {
    let applies_to = match (key, value) {
        (MinLength | MaxLength, _) => SIZED,
        (Minimum | Maximum, _) => INTEGER,
        (Const | Default | Enum, Literal::Int(_) | Literal::Ints(_)) => INTEGER,
        (Const | Default | Enum, Literal::Bool(_)) => BOOLEAN,
        (Accept | MaxSize, _) => BLOB,
        (Format | MinGraphemes | MaxGraphemes | KnownValues | Const | Default | Enum, _) => STRING,
    };
    let role = if matches!(key, Const | Default | Enum) { Role::Value } else { Role::Limit };
    let error = check_kind(ty, key.name(), role, applies_to);
    if error.is_some() {
        return error;
    }
    check_value(ty, key, value, formats)
}

/// Checks the attribute `items(…)` on a field or a newtype of type `ty`.
pub const fn items(ty: &Type) -> ErrorText {
    check_kind(ty, "items", Role::Limit, ARRAY)
}

/// The kinds of type that an attribute can be put on, and what an error calls them.
struct AppliesTo {
    kinds: &'static [Kind],
    text: &'static str,
}

const ARRAY: AppliesTo = AppliesTo { kinds: &[Kind::Array], text: "an array" };
const BLOB: AppliesTo = AppliesTo { kinds: &[Kind::Blob], text: "a blob" };
const BOOLEAN: AppliesTo = AppliesTo { kinds: &[Kind::Boolean], text: "a boolean" };
const INTEGER: AppliesTo = AppliesTo { kinds: &[Kind::Integer], text: "an integer" };
const STRING: AppliesTo = AppliesTo { kinds: &[Kind::String], text: "a string" };
const SIZED: AppliesTo = AppliesTo {
    kinds: &[Kind::String, Kind::Bytes, Kind::Array],
    text: "a string, bytes or an array",
};

/// What an attribute gives.
#[derive(Clone, Copy)]
enum Role {
    /// Values of the type itself: `const`, `default` or `enum`.
    Value,
    /// Any other constraint.
    Limit,
}

/// Checks that the attribute `key` can be put on a type of this kind.
const fn check_kind(ty: &Type, key: &str, role: Role, applies_to: AppliesTo) -> ErrorText {
    let mut message = ErrorText::new();
    if let Some(id) = ty.id {
        message.push(&["`"]).push_attribute(key);
        message.push(&["` cannot be laid over a ref to `", id, "`\n"]);
        message.push(&["a ref has no limits of its own: put it on that def"]);
        return message;
    }
    each!(kind in applies_to.kinds => {
        if *kind as u8 == ty.kind as u8 {
            return NO_ERROR;
        }
    });
    let advice = match (ty.kind, role) {
        (Kind::Array, Role::Value) => "remove it: an array has no default or constant",
        (Kind::Array, Role::Limit) => {
            "to limit each item, put it in `items(…)`; to count them, use `max_length`"
        }
        (Kind::Integer, Role::Limit) => "an integer's limits are `minimum` and `maximum`",
        (Kind::String, Role::Limit) => {
            "a string's limits are `max_length`, `max_graphemes` and their minimums"
        }
        (Kind::Blob, _) => "a blob's limits are `accept` and `max_size`",
        (Kind::Bytes, _) => "the limits of bytes are `min_length` and `max_length`",
        _ => "change the attribute or the type",
    };
    if matches!(role, Role::Value) {
        message.push(&["this "]);
    }
    message.push(&["`"]).push_attribute(key).push(&["` is for ", applies_to.text]);
    message.push(&[", but the type here is `", ty.kind.name(), "`\n", advice]);
    message
}

/// Checks an attribute's value by itself, and then against what the type `ty` allows.
const fn check_value(
    ty: &Type,
    key: Constraint,
    value: Literal,
    formats: Option<&[&str]>,
) -> ErrorText {
    let mut message = ErrorText::new();
    message.push_setting(key.name(), value).push(&[" "]);
    if let Some(problem) = malformed_value(key, value) {
        message.push(&[problem]);
        return message;
    }
    if let Some(own) = ty.constraint(key) {
        if !own.equals(value) {
            message.push(&["contradicts the type's own `"]).push_literal(own);
            message.push(&["`\nremove one of them"]);
            return message;
        }
    }
    if let (Kind::Integer, Literal::Int(number)) = (ty.kind, value) {
        let (min, max) = ty.range;
        if number < min || number > max {
            message.push(&["is outside this integer type, which holds "]).push_int(min);
            message.push(&[" to "]).push_int(max).push(&["\nuse a wider type"]);
            return message;
        }
    }
    if !matches!(key, Const | Default) {
        return NO_ERROR;
    }
    if let Some(values) = ty.constraint(Enum) {
        if !values.contains(value) {
            message.push(&["is not a value of this enum\nits values are "]).push_literal(values);
            return message;
        }
    }
    let Some(Literal::Str(format)) = ty.constraint(Format) else { return NO_ERROR };
    match formats {
        Some(formats) if is_among(format, formats) => return NO_ERROR,
        Some(_) => message.push(&["is not a valid ", format, "\ncorrect it, or use a `String`"]),
        None => message.push(&[
            "is a constant, which cannot be checked as a ",
            format,
            "\nwrite the text itself",
        ]),
    };
    message
}

/// What is wrong with `value`, if no type could have it for `key`.
const fn malformed_value(key: Constraint, value: Literal) -> Option<&'static str> {
    let takes_list = matches!(key, Accept | Enum | KnownValues);
    let is_size = matches!(key, MinLength | MaxLength | MinGraphemes | MaxGraphemes | MaxSize);
    match value.len() {
        None if takes_list => Some("is not a list\nwrite one"),
        Some(_) if !takes_list => Some("is a list\ngive one value"),
        None if is_size && matches!(value, Literal::Int(..0)) => Some("is negative\nuse 0 or more"),
        Some(0) if matches!(key, Enum) => Some("allows no value\nadd one"),
        _ => None,
    }
}

/// Checks the limits of the field or type `name` against one another, and against `fill`.
///
/// The macro compares literals itself, so they are compared here only if some attribute is a constant
/// (`has_constants`). If the type names a schema file (`has_file`), a limit that it omits may be in the
/// file, and `drift/` checks that.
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
                message.push_setting(min.name(), Literal::Int(low)).push(&[", above "]);
                message.push_setting(max.name(), Literal::Int(high)).push(&["\nno value can meet both; swap or correct them"]);
                return message;
            }
        }
    });
    each!(&key in Constraint::ALL => {
        let Some(limit) = ty.constraint(key) else { continue };
        if has_constants && !matches!(key, Default) {
            each!(&value_key in &[Const, Default] => {
                let Some(value) = ty.constraint(value_key) else { continue };
                if !allows(key, limit, value) {
                    message.push_setting(value_key.name(), value).push(&[", which breaks "]);
                    message.push_setting(key.name(), limit);
                    message.push(&["\ncorrect the value or the limit"]);
                    return message;
                }
            });
        }
        if let Some(advice) = zero_breaks(ty, fill, key, limit, ty.default()) {
            message.push_setting(key.name(), limit).push(&[advice]);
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

/// Whether the attributes of an integer type allow 0.
const fn allows_zero(ty: &Type) -> bool {
    each!(&key in &[Minimum, Maximum, Enum, Const] => {
        if matches!(ty.constraint(key), Some(limit) if !allows(key, limit, Literal::Int(0))) {
            return false;
        }
    });
    true
}

/// Whether `value` may meet a constraint. A `const fn` cannot count graphemes or parse a format, so
/// those pass unless the length in bytes already rules them out.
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

/// The end of an error, if `#[serde(default)]` fills an absent field with a zero, `false` or empty value
/// that breaks the constraint `key`. `default` is the schema's default for the field.
pub(crate) const fn zero_breaks(
    ty: &Type,
    fill: Fill,
    key: Constraint,
    limit: Literal,
    default: Option<Literal>,
) -> Option<&'static str> {
    let Fill::Zero { is_skipped } = fill else { return None };
    if allows_zero_value(ty, key, limit) {
        return None;
    }
    if matches!(key, Default) {
        return Some(
            ", but `#[serde(default)]` reads an absent field as zero, false or empty\n\
             use an `Option`, or `#[serde(default = \"…\")]` with a function that gives the default",
        );
    }
    // A skipped zero is never written. With a `default`, the call for that key gives the error above.
    if is_skipped || default.is_some() {
        return None;
    }
    Some(
        ", which the zero, false or empty that `#[serde(default)]` gives an absent field breaks\n\
         use an `Option`, or add `skip_serializing_if`",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_compared_with_each_limit_that_a_constant_can_check() {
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
