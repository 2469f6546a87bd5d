//! The values that a schema's keys have, as constants.

use crate::constant::{each, same};

/// A JSON value in a constant.
#[derive(Clone, Copy)]
pub enum Literal {
    /// A boolean.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// One of Flexicon's floats.
    Float(f64),
    /// A string.
    Str(&'static str),
    /// An array of strings.
    Strs(&'static [&'static str]),
    /// An array of integers.
    Ints(&'static [i64]),
    /// An array of anything.
    List(&'static [Literal]),
    /// An object.
    Map(&'static [Fact]),
}

impl Literal {
    /// The number of items, if this is an array.
    pub(crate) const fn len(self) -> Option<usize> {
        match self {
            Literal::Strs(items) => Some(items.len()),
            Literal::Ints(items) => Some(items.len()),
            Literal::List(items) => Some(items.len()),
            _ => None,
        }
    }

    pub(crate) const fn item(self, index: usize) -> Literal {
        match self {
            Literal::Strs(items) => Literal::Str(items[index]),
            Literal::Ints(items) => Literal::Int(items[index]),
            Literal::List(items) => items[index],
            other => other,
        }
    }

    pub(crate) const fn contains(self, value: Literal) -> bool {
        let Some(mut index) = self.len() else { return false };
        while index > 0 {
            index -= 1;
            if self.item(index).equals(value) {
                return true;
            }
        }
        false
    }

    /// Equality in which arrays are sets, as every array among a schema's constraints is.
    pub(crate) const fn equals(self, other: Literal) -> bool {
        match (self, other) {
            (Literal::Bool(a), Literal::Bool(b)) => a == b,
            (Literal::Int(a), Literal::Int(b)) => a == b,
            (Literal::Str(a), Literal::Str(b)) => same(a, b),
            (Literal::Map(a), Literal::Map(b)) => {
                each!((key, value) in a => match find(b, key) {
                    Some(other) if value.equals(other) => {}
                    _ => return false,
                });
                a.len() == b.len()
            }
            _ => self.len().is_some() && self.is_within(other) && other.is_within(self),
        }
    }

    const fn is_within(self, other: Literal) -> bool {
        let Some(mut index) = self.len() else { return false };
        while index > 0 {
            index -= 1;
            if !other.contains(self.item(index)) {
                return false;
            }
        }
        true
    }
}

/// A key of a schema, such as `maxLength`, and its value.
pub type Fact = (&'static str, Literal);

pub(crate) const fn find(facts: &[Fact], key: &str) -> Option<Literal> {
    each!((other, value) in facts => if same(other, key) { return Some(*value) });
    None
}
