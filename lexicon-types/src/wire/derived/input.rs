//! Checking a derived field's limits on the tape, before its value is built.
//!
//! The check goes down through arrays, and stops at objects, which check their own fields. The field's
//! Rust type guides it, since a query string does not say whether `5` is text or a number.

use crate::data::Blob;
use crate::error::Result;
use crate::limit::{Limit, item_limits, resolved};
use crate::options::Mode;
use crate::tape::{Node, Token};
use crate::wire::Wire;
use crate::wire::ty::{Kind, Origin, Storage, Type};
use crate::wire::view::View;

use lexicon_schema::__private::Constraint;

/// Which of a field's limits are checked on the tape.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Check {
    /// The formats and enums that the Rust type does not enforce. Every mode checks these.
    Shape,
    /// Those, and all the other limits, since the value will not show what the input had.
    Everything,
}

impl Check {
    /// All that `mode` checks.
    pub fn all_in(mode: Mode) -> Check {
        if mode.__checks_limits() { Check::Everything } else { Check::Shape }
    }

    /// What validation cannot check afterwards, on a value of type `ty`.
    #[inline]
    pub fn needed_by(ty: &Type, mode: Mode) -> Check {
        if mode.__checks_limits() && is_respelt(ty) { Check::Everything } else { Check::Shape }
    }
}

/// What a value of type `ty` is made of, or `None` if that type has all of its schema's limits itself.
#[inline]
fn contents(ty: &Type) -> Option<&Type> {
    match (ty.kind, ty.origin) {
        (Kind::Named, Origin::Derived(_, definition)) => {
            let newtype = definition();
            newtype.file.is_none().then_some(&newtype.ty)
        }
        (_, Origin::Imported(..)) if ty.id.is_some() => None,
        _ => Some(ty),
    }
}

/// Whether a value of this type, or an item of it, may be written otherwise than it was read.
#[inline]
pub(super) fn is_respelt(mut ty: &Type) -> bool {
    /// A newtype may be an array of itself, so the search is cut short. To check more is always safe.
    const MOST_ARRAYS: usize = 8;
    for _ in 0..MOST_ARRAYS {
        if ty.storage != Storage::Exact {
            return true;
        }
        let Some(inside) = contents(ty) else { return false };
        match inside.items {
            _ if inside.storage != Storage::Exact => return true,
            Some(items) => ty = items,
            None => return false,
        }
    }
    true
}

impl Node<'_> {
    /// Checks this value, which is to be read as `ty`. If it has another type, its reader will say so.
    #[inline]
    pub(super) fn check_input(&self, limits: &[Limit], ty: &Type, check: Check) -> Result<()> {
        let limits = resolved(limits);
        let Some(ty) = contents(ty) else { return Ok(()) };
        match ty.kind {
            Kind::Array => self.check_array(limits, ty.item(), check),
            Kind::String | Kind::Integer => {
                self.check_shape_beyond(limits, ty)?;
                self.check_scalar(limits, ty.kind, check)
            }
            Kind::Boolean | Kind::Bytes | Kind::Blob => self.check_scalar(limits, ty.kind, check),
            _ => Ok(()),
        }
    }

    fn check_array(&self, limits: &[Limit], item_type: &Type, check: Check) -> Result<()> {
        let Ok(items) = self.items() else { return Ok(()) };
        for limit in limits {
            if check == Check::Everything {
                limit.check_length(items.len(), "item")?;
            }
            if self.mode().__checks_limits() && matches!(self.token(), Token::Array { .. }) {
                self.cut_if_past(limit)?;
            }
        }
        let item_limits = item_limits(limits);
        if item_limits.is_empty()
            || matches!(item_type.kind, Kind::Object | Kind::Record | Kind::Union)
        {
            return Ok(());
        }
        for (index, item) in self.items()?.enumerate() {
            item.check_input(&item_limits, item_type, check)
                .map_err(|error| error.in_item(index))?;
        }
        Ok(())
    }

    /// Checks the format and the enum among `limits`, unless `ty` has one of its own to enforce.
    #[inline]
    fn check_shape_beyond(&self, limits: &[Limit], ty: &Type) -> Result<()> {
        for limit in limits {
            let constraint = match limit {
                Limit::Format(_) => Constraint::Format,
                Limit::Strings(_) | Limit::Integers(_) => Constraint::Enum,
                _ => continue,
            };
            if ty.constraint(constraint).is_none() {
                self.check_shape(std::slice::from_ref(limit))?;
            }
        }
        Ok(())
    }

    #[inline]
    fn check_scalar(&self, limits: &[Limit], kind: Kind, check: Check) -> Result<()> {
        if check == Check::Shape {
            return Ok(());
        }
        let check_all = |view: View<'_>| limits.iter().try_for_each(|limit| limit.check(view));
        let verdict = match kind {
            Kind::Boolean => self.boolean().map(|value| check_all(View::Bool(value))),
            Kind::Integer => self.integer().map(|value| check_all(View::Int(value))),
            Kind::String => self.string().map(|text| check_all(View::Str(text))),
            Kind::Bytes => self.bytes().map(|bytes| check_all(View::Bytes(&bytes))),
            _ => Blob::read(*self).map(|blob| check_all(View::Blob(&blob))),
        };
        verdict.unwrap_or(Ok(()))
    }
}
