//! Whether serde's `default` and `skip_serializing_if` make a field write other data than it read.

use lexicon_schema::__private::Constraint;

use super::Expected;
use crate::constant::each;
use crate::describe::check::allows_zero_value;
use crate::wire::ty::{Fill, Member, Skip};

/// What reading valid data and writing it back can do to a field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SerdeChange {
    /// Nothing, or nothing but to add or drop the schema's own `default`.
    Nothing,
    /// An absent field is written with a value.
    Invents,
    /// A value is not written.
    Drops,
}

impl SerdeChange {
    /// What can happen to `member`, whose property has the schema `expected`.
    pub(super) const fn of(member: &Member, expected: &Expected) -> SerdeChange {
        if member.required {
            return SerdeChange::Nothing;
        }
        match (member.fill, member.skip) {
            (Fill::Unknown, _) => SerdeChange::Invents,
            (_, Skip::Unknown) => SerdeChange::Drops,
            (Fill::Nothing, _) => SerdeChange::Nothing,
            // The schema's `default` is this zero, or else `absence` in `surface.rs` reports a mismatch.
            (Fill::Zero { .. }, _) if expected.get("default").is_some() => SerdeChange::Nothing,
            (Fill::Zero { .. }, Skip::Absent) => SerdeChange::Invents,
            (Fill::Zero { .. }, Skip::Zero) if allows_zero(member, expected) => SerdeChange::Drops,
            (Fill::Zero { .. }, Skip::Zero) => SerdeChange::Nothing,
        }
    }

    pub(super) const fn is_some(self) -> bool {
        !matches!(self, SerdeChange::Nothing)
    }

    /// Whether an absent field is written with a value.
    pub const fn invents(self) -> bool {
        matches!(self, SerdeChange::Invents)
    }

    /// Whether a value is not written.
    pub const fn drops(self) -> bool {
        matches!(self, SerdeChange::Drops)
    }
}

/// Whether valid data can have the zero, `false` or empty value that stands for an absent `member`.
const fn allows_zero(member: &Member, expected: &Expected) -> bool {
    each!(&key in Constraint::ALL => {
        if matches!(expected.get(key.name()), Some((limit, _)) if !allows_zero_value(&member.ty, key, limit)) {
            return false;
        }
    });
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limit::Literal;
    use crate::wire::Wire;

    #[test]
    fn a_list_keeps_its_data_only_if_absent_and_empty_cannot_both_be_valid() {
        const NOT_EMPTY: &[(&str, Literal, &str)] = &[("minLength", Literal::Int(1), "")];
        let zero = Fill::Zero { is_skipped: false };
        for (fill, skip, facts, change) in [
            (Fill::Nothing, Skip::Absent, &[][..], SerdeChange::Nothing),
            (Fill::Nothing, Skip::Unknown, &[], SerdeChange::Drops),
            (Fill::Unknown, Skip::Absent, &[], SerdeChange::Invents),
            (zero, Skip::Absent, &[], SerdeChange::Invents),
            (zero, Skip::Zero, &[], SerdeChange::Drops),
            (zero, Skip::Zero, NOT_EMPTY, SerdeChange::Nothing),
            (zero, Skip::Unknown, NOT_EMPTY, SerdeChange::Drops),
        ] {
            let ty = Vec::<String>::TYPE;
            let member = Member {
                name: "x",
                rust_name: "x",
                ty,
                required: false,
                nullable: false,
                fill,
                skip,
            };
            let expected = Expected { facts, ..Expected::EMPTY };
            assert_eq!(SerdeChange::of(&member, &expected), change);
        }
    }
}
