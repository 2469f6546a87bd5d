//! The values that a schema's keys have, as constants.

use crate::constant::{each, precedes, same};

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
    /// An array of floats.
    Floats(&'static [f64]),
    /// A doc comment that only the compiler could expand, with its lines as they were written.
    Doc(&'static str),
    /// An array of anything.
    List(&'static [Literal]),
    /// An object.
    Map(&'static [Fact]),
}

impl Literal {
    /// The literal for an integer that an attribute gives as a Rust expression.
    pub const fn whole(value: i128) -> Literal {
        assert!(value as i64 as i128 == value, "a limit is an integer of 64 bits with a sign");
        Literal::Int(value as i64)
    }

    /// The index of `value` in this array, by binary search. An array of strings or integers must be sorted.
    pub(crate) const fn sorted_position(self, value: Literal) -> Option<usize> {
        let Some(mut high) = self.len() else { return None };
        let mut low = 0;
        while low < high {
            let middle = (low + high) / 2;
            let is_before = match (self.item(middle), value) {
                (Literal::Str(a), Literal::Str(b)) if !same(a, b) => precedes(a, b),
                (Literal::Int(a), Literal::Int(b)) if a != b => a < b,
                (Literal::Str(_), Literal::Str(_)) | (Literal::Int(_), Literal::Int(_)) => {
                    return Some(middle);
                }
                _ => return self.position(value),
            };
            if is_before {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        None
    }

    /// The number of items, if this is an array.
    pub(crate) const fn len(self) -> Option<usize> {
        match self {
            Literal::Strs(items) => Some(items.len()),
            Literal::Ints(items) => Some(items.len()),
            Literal::Floats(items) => Some(items.len()),
            Literal::List(items) => Some(items.len()),
            _ => None,
        }
    }

    pub(crate) const fn item(self, index: usize) -> Literal {
        match self {
            Literal::Strs(items) => Literal::Str(items[index]),
            Literal::Ints(items) => Literal::Int(items[index]),
            Literal::Floats(items) => Literal::Float(items[index]),
            Literal::List(items) => items[index],
            other => other,
        }
    }

    /// The first index of `value` in this array.
    pub(crate) const fn position(self, value: Literal) -> Option<usize> {
        let Some(len) = self.len() else { return None };
        let mut index = 0;
        while index < len {
            if self.item(index).equals(value) {
                return Some(index);
            }
            index += 1;
        }
        None
    }

    pub(crate) const fn contains(self, value: Literal) -> bool {
        self.position(value).is_some()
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
            _ => self.len().is_some() && self.is_subset_of(other) && other.is_subset_of(self),
        }
    }

    /// Whether this is an array whose items are all in `other`.
    const fn is_subset_of(self, other: Literal) -> bool {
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

/// A constant of the user's that an attribute names. There is an inherent `literal` method for each `T`,
/// since a `const fn` cannot call a trait's method.
pub struct Constant<T: 'static>(pub &'static T);

macro_rules! constants {
    ($(impl<$(const $n:ident)?> $ty:ty => |$value:ident| $literal:expr;)*) => {$(
        impl<$(const $n: usize)?> Constant<$ty> {
            /// Its value in a schema.
            pub const fn literal(self) -> Literal {
                let $value = self.0;
                $literal
            }
        }
    )*};
    ($($integer:ident)*) => {
        constants! { $(impl<> $integer => |value| Literal::whole(*value as i128);)* }
    };
}

constants!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

constants! {
    impl<> bool => |value| Literal::Bool(*value);
    impl<> &'static str => |value| Literal::Str(value);
    impl<> &'static [&'static str] => |value| Literal::Strs(value);
    impl<> &'static [i64] => |value| Literal::Ints(value);
    impl<const N> [&'static str; N] => |value| Literal::Strs(value);
    impl<const N> [i64; N] => |value| Literal::Ints(value);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sorted_list_is_searched_as_an_unsorted_one_would_be() {
        const SORTED: &[&str] = &["", "a", "ab", "b", "ba", "é"];
        for len in 0..=SORTED.len() {
            let list = Literal::Strs(&SORTED[..len]);
            for text in SORTED.iter().chain(&["aa", "c"]).map(|text| Literal::Str(text)) {
                assert_eq!(list.sorted_position(text), list.position(text));
            }
        }
        assert_eq!(Literal::Ints(&[-3, 0, 7]).sorted_position(Literal::Int(-3)), Some(0));
        assert_eq!(Literal::Ints(&[1]).sorted_position(Literal::Str("1")), None);
    }

    #[test]
    fn lists_are_equal_in_any_order_and_maps_by_their_keys() {
        const A: Literal =
            Literal::Map(&[("a", Literal::Strs(&["x", "y"])), ("b", Literal::Int(1))]);
        const B: Literal =
            Literal::Map(&[("b", Literal::Int(1)), ("a", Literal::Strs(&["y", "x"]))]);
        assert!(A.equals(B) && !A.equals(Literal::Map(&[("b", Literal::Int(1))])));
    }
}
