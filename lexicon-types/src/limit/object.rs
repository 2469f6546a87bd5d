//! The limits that a `schema = "…"` file gives the objects inside a value.

use super::{Limit, resolved};
use crate::data::Data;
use crate::error::Result;
use crate::options::Mode;

/// What a schema file says about the properties of one object.
pub struct ObjectLimits {
    /// Every property's name and limits.
    pub properties: &'static [(&'static str, &'static [Limit])],
    /// The id of the def that has the object, and then the properties that lead to it.
    pub path: &'static [&'static str],
    /// Checks a value against a property's whole schema, given `path` and the property's name.
    pub check_property: fn(&[&str], &str, &Data, Mode) -> Result<()>,
}

impl ObjectLimits {
    /// The limits of the property `name`, if the object has one.
    #[inline]
    pub(crate) fn of_property(&self, name: &str) -> Option<&'static [Limit]> {
        by_name(self.properties, name)
    }

    /// Checks a property that the Rust struct has no field for, and keeps in `extra`.
    pub(crate) fn check(&self, name: &str, value: &Data, mode: Mode) -> Result<()> {
        (self.check_property)(self.path, name, value, mode).map_err(|error| error.in_field(name))
    }
}

#[inline]
fn by_name(table: &[(&str, &'static [Limit])], name: &str) -> Option<&'static [Limit]> {
    table.iter().find(|(other, _)| *other == name).map(|(_, limits)| *limits)
}

/// The limits of an object's properties, if `limits` have them.
#[inline]
pub(crate) fn object_limits(limits: &[Limit]) -> Option<&'static ObjectLimits> {
    resolved(limits).iter().find_map(|limit| match limit {
        Limit::Properties(object) => Some(*object),
        _ => None,
    })
}

/// The limits of a union's variant, given those of the union.
#[inline]
pub(crate) fn variant_limits(limits: &[Limit], tag: &str) -> &'static [Limit] {
    let variant = limits.iter().find_map(|limit| match limit {
        Limit::Variants(variants) => by_name(variants, tag),
        _ => None,
    });
    variant.unwrap_or_default()
}

/// The limits of the object or union that lies inside any number of arrays, if there is one.
#[inline]
pub(crate) fn without_arrays(mut limits: &'static [Limit]) -> &'static [Limit] {
    /// Ends the search for a def that is an array of itself. No other schema nests so many arrays.
    const MOST_ARRAYS: usize = 256;
    for _ in 0..MOST_ARRAYS {
        limits = resolved(limits);
        match limits.last() {
            Some(Limit::Items(items)) => limits = items,
            Some(Limit::Properties(_) | Limit::Variants(_)) => return limits,
            _ => break,
        }
    }
    &[]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_object_is_found_inside_arrays_and_an_array_of_itself_has_none() {
        const UNION: &[Limit] = &[Limit::Variants(&[("a.b.c", &[Limit::MaxLength(1)])])];
        const GRID: &[Limit] = &[Limit::MaxLength(2), Limit::Items(&[Limit::Items(UNION)])];
        assert_eq!(variant_limits(without_arrays(GRID), "a.b.c").len(), 1);
        assert_eq!(variant_limits(without_arrays(GRID), "a.b.d").len(), 0);

        fn forest() -> &'static [Limit] {
            &[Limit::Items(&[Limit::Def(forest)])]
        }
        assert!(without_arrays(forest()).is_empty());
    }
}
