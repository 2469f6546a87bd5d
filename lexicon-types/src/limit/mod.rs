//! What a schema says about a value, beyond what its Rust type enforces.

mod field;
mod literal;
mod object;

use std::borrow::Cow;

use lexicon_schema::__private::Constraint;
use lexicon_schema::Format;

pub use self::field::{FieldLimits, truncate};
pub(crate) use self::literal::find;
pub use self::literal::{Constant, Fact, Literal};
pub use self::object::ObjectLimits;
pub(crate) use self::object::{object_limits, variant_limits, without_arrays};
use crate::constant::{each, same};

/// One thing that a schema says about a value, beyond what its Rust type enforces.
#[derive(Clone, Copy)]
pub enum Limit {
    /// `minLength`.
    MinLength(u64),
    /// `maxLength`.
    MaxLength(u64),
    /// `minGraphemes`.
    MinGraphemes(u64),
    /// `maxGraphemes`.
    MaxGraphemes(u64),
    /// `minimum`.
    Minimum(i64),
    /// `maximum`.
    Maximum(i64),
    /// A float's `minimum`.
    FloatMinimum(f64),
    /// A float's `maximum`.
    FloatMaximum(f64),
    /// A float's `enum`.
    Floats(&'static [f64]),
    /// `maxSize`.
    MaxSize(u64),
    /// `accept`.
    Accept(&'static [&'static str]),
    /// `const`.
    Const(Literal),
    /// `format`, on a type that is not a format's own.
    Format(Format),
    /// `enum`, on a plain string.
    Strings(&'static [&'static str]),
    /// `enum`, on a plain integer.
    Integers(&'static [i64]),
    /// The limits of an array's items.
    Items(&'static [Limit]),
    /// The limits that a `schema = "…"` file gives an object's properties.
    Properties(&'static ObjectLimits),
    /// The limits that such a file gives each variant of a union, by `$type`.
    Variants(&'static [(&'static str, &'static [Limit])]),
    /// The limits of a def that such a file reaches. A function, because defs have cycles.
    Def(fn() -> &'static [Limit]),
}

impl Limit {
    /// The limit for a constraint with this value. A constraint that checks nothing, such as `default`,
    /// gives a limit that every value passes.
    pub const fn of(constraint: Constraint, value: Literal) -> Limit {
        const NOTHING: Limit = Limit::Items(&[]);
        let size = if let Literal::Int(size) = value { size as u64 } else { 0 };
        match constraint {
            Constraint::Format => {
                each!(format in Format::ALL => if matches!(value, Literal::Str(name) if same(format.name(), name)) {
                    return Limit::Format(*format);
                });
                NOTHING
            }
            Constraint::MinLength => Limit::MinLength(size),
            Constraint::MaxLength => Limit::MaxLength(size),
            Constraint::MinGraphemes => Limit::MinGraphemes(size),
            Constraint::MaxGraphemes => Limit::MaxGraphemes(size),
            Constraint::MaxSize => Limit::MaxSize(size),
            Constraint::Minimum => match value {
                Literal::Float(min) => Limit::FloatMinimum(min),
                _ => Limit::Minimum(size as i64),
            },
            Constraint::Maximum => match value {
                Literal::Float(max) => Limit::FloatMaximum(max),
                _ => Limit::Maximum(size as i64),
            },
            Constraint::Accept => match value {
                Literal::Strs(patterns) => Limit::Accept(patterns),
                _ => NOTHING,
            },
            Constraint::Enum => match value {
                Literal::Strs(values) => Limit::Strings(values),
                Literal::Ints(values) => Limit::Integers(values),
                Literal::Floats(values) => Limit::Floats(values),
                _ => NOTHING,
            },
            Constraint::Const => Limit::Const(value),
            Constraint::KnownValues | Constraint::Default => NOTHING,
        }
    }
}

/// The limits of the def that `limits` refer to, or else `limits` themselves.
#[inline]
pub(crate) fn resolved(mut limits: &[Limit]) -> &[Limit] {
    while let [Limit::Def(def)] = limits {
        limits = def();
    }
    limits
}

/// The limits of an array's items, given the array's. A field and its type may each give some.
///
/// `limits` may also be those of an object or a union inside the array, as [`without_arrays`] returns
/// them. Those are passed on to the items unchanged.
#[inline]
pub(crate) fn item_limits(limits: &[Limit]) -> Cow<'static, [Limit]> {
    // Nearly every array has one of these forms, which need no merging.
    match limits {
        [] | [Limit::MaxLength(_)] => Cow::Borrowed(&[]),
        [Limit::Items(items)] | [Limit::MaxLength(_), Limit::Items(items)] => {
            Cow::Borrowed(resolved(items))
        }
        _ => merged_item_limits(limits),
    }
}

fn merged_item_limits(limits: &[Limit]) -> Cow<'static, [Limit]> {
    limits.iter().fold(Cow::Borrowed(&[]), |all, limit| match limit {
        Limit::Items(items) if all.is_empty() => Cow::Borrowed(resolved(items)),
        Limit::Items(items) => [&all, resolved(items)].concat().into(),
        Limit::Properties(_) | Limit::Variants(_) => vec![*limit].into(),
        _ => all,
    })
}
