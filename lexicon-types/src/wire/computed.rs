//! Values whose form on the wire differs from their form in memory, such as a field with `via`.
//!
//! A [`View`] only borrows, so the wire form is computed each time that a walk reaches such a value.

use super::Wire;
use super::validate::{Flow, Tagging, Walk};
use super::view::{Parent, Plain, View};
use crate::error::Result;
use crate::limit::ObjectLimits;

/// A computed wire form, of any type.
pub trait Viewable {
    /// Shows one level of the value.
    fn as_view(&self) -> View<'_>;
}

impl<T: Wire> Viewable for T {
    fn as_view(&self) -> View<'_> {
        self.view()
    }
}

/// The part `index` of `parent`, whose wire form has yet to be computed.
#[derive(Clone, Copy)]
pub(crate) struct Computed<'a> {
    /// The `$type` that a union gives the part.
    pub tag: Option<&'static str>,
    pub parent: &'a dyn Parent,
    pub index: usize,
}

impl Computed<'_> {
    /// Computes the wire form, and calls `visit` with its view.
    pub fn with<R>(self, visit: impl FnOnce(View<'_>) -> R) -> Result<R> {
        let computed = self.parent.computed(self.index)?;
        Ok(match self.tag {
            Some(tag) => visit(View::Variant(tag, &Views(vec![computed.as_view()]))),
            None => visit(computed.as_view()),
        })
    }
}

impl View<'_> {
    /// Calls `visit` with the value as it is written, which is never [`Plain::Computed`].
    pub(crate) fn with_plain<R>(self, visit: &mut dyn FnMut(Plain<'_>) -> R) -> Result<R> {
        match self.plain() {
            Plain::Computed(computed) => computed.with(|view| view.with_plain(visit))?,
            plain => Ok(visit(plain)),
        }
    }
}

/// An array whose items are borrowed from elsewhere, such as from a set.
pub(super) struct Views<'a>(pub Vec<View<'a>>);

impl Viewable for Views<'_> {
    fn as_view(&self) -> View<'_> {
        View::List(self, self.0.len())
    }
}

impl Parent for Views<'_> {
    fn part(&self, index: usize) -> View<'_> {
        self.0[index]
    }

    fn computed(&self, _: usize) -> Result<Box<dyn Viewable + '_>> {
        unreachable!("a computed item has its own parent, and never `Views`")
    }

    fn check_fields(&self, _: &mut Walk, _: Option<&'static ObjectLimits>, _: Tagging) -> Flow {
        Flow::Continue(())
    }
}
