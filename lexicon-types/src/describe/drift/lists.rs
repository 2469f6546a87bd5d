//! Comparing a list in a schema, such as an `enum`, with the same list in a type, as sets.
//!
//! The derive has sorted the schema's list and removed its repeats. The type's list may be a constant
//! of the user's, in any order and with repeats.

use crate::limit::Literal;

/// An item that only one of the two lists has.
#[derive(Clone, Copy)]
pub(super) enum Unshared {
    OnlyInSchema(Literal),
    OnlyInType(Literal),
}

/// Whether two lists have the same items, or two other values are equal.
pub(super) const fn are_equal_as_sets(in_schema: Literal, in_type: Literal) -> bool {
    if in_schema.len().is_some() && in_type.len().is_some() {
        unshared_item(in_schema, in_type).is_none()
    } else {
        in_schema.equals(in_type)
    }
}

/// An item that only one list has. `None` if there is no such item, or if either value is not a list.
pub(super) const fn unshared_item(in_schema: Literal, in_type: Literal) -> Option<Unshared> {
    let Some(schema_len) = in_schema.len() else { return None };
    let Some(type_len) = in_type.len() else { return None };
    let mut index = 0;
    while index < type_len {
        if in_schema.sorted_position(in_type.item(index)).is_none() {
            return Some(Unshared::OnlyInType(in_type.item(index)));
        }
        index += 1;
    }

    // Equal lengths would prove nothing, since the type's list may repeat an item. Searching it for each
    // of the schema's items would take quadratic time, in the compiler's slow interpreter. So each pass
    // marks which of the schema's next 128 items the type has, and only an unmarked one is searched for.
    let mut start = 0;
    while start < schema_len {
        let mut marked = 0_u128;
        let mut index = 0;
        while index < type_len {
            if let Some(position) = in_schema.sorted_position(in_type.item(index)) {
                if start <= position && position < start + 128 {
                    marked |= 1 << (position - start);
                }
            }
            index += 1;
        }
        if marked == u128::MAX {
            start += 128;
            continue;
        }
        let unmarked = start + marked.trailing_ones() as usize;
        if unmarked < schema_len && !in_type.contains(in_schema.item(unmarked)) {
            return Some(Unshared::OnlyInSchema(in_schema.item(unmarked)));
        }
        start = unmarked + 1;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::Unshared::{OnlyInSchema, OnlyInType};
    use super::*;

    #[test]
    fn an_unshared_item_is_found_on_either_side() {
        let find = |schema, ty| unshared_item(Literal::Strs(schema), Literal::Strs(ty));
        assert!(find(&["a", "b"], &["b", "a"]).is_none());
        assert!(matches!(
            find(&["a", "b", "c"], &["c", "a"]),
            Some(OnlyInSchema(Literal::Str("b")))
        ));
        assert!(matches!(find(&["a", "b"], &["z", "a"]), Some(OnlyInType(Literal::Str("z")))));
        assert!(matches!(find(&[], &["a"]), Some(OnlyInType(Literal::Str("a")))));
        assert!(matches!(find(&["a", "b"], &["a", "a"]), Some(OnlyInSchema(Literal::Str("b")))));
    }

    #[test]
    fn a_missing_item_is_found_anywhere_in_a_long_list() {
        let all: &[i64] = (0..300).collect::<Vec<_>>().leak();
        assert!(unshared_item(Literal::Ints(all), Literal::Ints(all)).is_none());
        for gap in 0..300 {
            let in_type: Vec<_> =
                all.iter().map(|&n| if n == gap { (n + 1) % 300 } else { n }).collect();
            let found = unshared_item(Literal::Ints(all), Literal::Ints(in_type.leak()));
            assert!(matches!(found, Some(OnlyInSchema(Literal::Int(n))) if n == gap));
        }
    }
}
