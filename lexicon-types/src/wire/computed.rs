//! Values that have another form on the wire than in memory. A view only borrows, so that form is
//! made for the moment that it is looked at.

use super::Wire;
use super::validate::{Flow, Walk};
use super::view::{Parent, Plain, View};
use crate::error::Result;

/// Something that can be viewed.
pub trait Viewable {
    /// Shows it.
    fn as_view(&self) -> View<'_>;
}

impl<T: Wire> Viewable for T {
    fn as_view(&self) -> View<'_> {
        self.view()
    }
}

/// A part that has yet to be made, with the `$type` that a union gives it.
#[derive(Clone, Copy)]
pub(crate) struct Computed<'a> {
    pub tag: Option<&'static str>,
    pub parent: &'a dyn Parent,
    pub index: usize,
}

impl Computed<'_> {
    /// Makes the value, and lends its view.
    pub fn with<R>(self, look: impl FnOnce(View<'_>) -> R) -> Result<R> {
        let computed = self.parent.computed(self.index)?;
        let only = Views(vec![computed.as_view()]);
        Ok(look(self.tag.map_or(computed.as_view(), |tag| View::Variant(tag, &only))))
    }
}

impl View<'_> {
    /// Lends the value as it is written, which is never [`Plain::Computed`].
    pub(crate) fn with_plain<R>(self, look: &mut dyn FnMut(Plain<'_>) -> R) -> Result<R> {
        match self.plain() {
            Plain::Computed(computed) => computed.with(|view| view.with_plain(look))?,
            plain => Ok(look(plain)),
        }
    }
}

/// An array of values that are held elsewhere.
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
        unreachable!("no view names these as the parent of a part that is made")
    }

    fn check_fields(&self, _: &mut Walk, _: bool) -> Flow {
        Flow::Continue(())
    }
}
