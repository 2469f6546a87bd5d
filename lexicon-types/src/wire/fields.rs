//! Reading an object's fields by its shape.

use super::shape::Shape;
use super::{Empty, Wire};
use crate::data::{Data, Object};
use crate::error::model::missing;
use crate::error::{Error, Result};
use crate::tape::{Node, Token};

impl<'t> Node<'t> {
    /// Reads an object. `slots` has a zero for each field of `shape`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fields<'s>(
        mut self,
        shape: &'static Shape,
        slots: &'s mut [usize],
    ) -> Result<Fields<'t, 's>> {
        self.flags = self.flags.entering(shape.flags);
        let unknown = match self.match_keys(shape, slots) {
            Ok(unknown) => unknown,
            Err(error) => self.match_faulty_keys(shape, slots, error)?,
        };
        Ok(Fields { node: self, shape, slots, unknown })
    }
}

/// An object in decoded input, whose fields can be read in any order.
pub struct Fields<'t, 's> {
    pub(super) node: Node<'t>,
    pub(super) shape: &'static Shape,
    pub(super) slots: &'s [usize],
    /// An upper bound on the entries that match no field.
    pub(super) unknown: usize,
}

impl<'t> Fields<'t, '_> {
    /// A field's value, or `None` if the field is optional and absent, or nullable and `null`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn node(&self, index: usize) -> Result<Option<Node<'t>>> {
        let field = &self.shape.fields[index];
        self.node.field_value(self.slots[index], field.name, field.required, field.nullable)
    }

    /// As [`node`](Self::node), with each array cut to its `maxLength`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&self, index: usize) -> Result<Option<Node<'t>>> {
        let field = &self.shape.fields[index];
        let value = self.node(index)?;
        if let (Some(node), [_, ..]) = (value, field.limits) {
            node.cut_to_lengths(field.limits).map_err(|error| error.in_field(field.name))?;
        }
        Ok(value)
    }

    /// Reads a field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<T: Wire>(&self, index: usize) -> Result<T> {
        match self.value(index)? {
            Some(node) => match T::read(node) {
                Err(error) => self.recover(index, error),
                value => value,
            },
            None => self.empty(index),
        }
    }

    /// The value of a field that is absent or `null`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn empty<T: Wire>(&self, index: usize) -> Result<T> {
        let field = &self.shape.fields[index];
        let kind = if self.has(index) && field.nullable { Empty::Null } else { Empty::Absent };
        T::empty(kind).ok_or_else(|| missing(field.name))
    }

    /// Sets aside a field that has failed with `error`, and returns an empty value in its place. Fails
    /// with `error` if the mode or the field does not allow that.
    #[cold]
    pub fn recover<T: Wire>(&self, index: usize, error: Error) -> Result<T> {
        let node = self.node.at(self.slots[index]);
        let field = &self.shape.fields[index];
        let replacement = match node.token() {
            _ if !field.required => T::empty(Empty::Absent),
            Token::Null => T::empty(Empty::NoItems),
            _ => None,
        };
        let Some(replacement) = replacement else { return Err(error.in_field(field.name)) };
        node.set_aside(error).map_err(|error| error.in_field(field.name))?;
        Ok(replacement)
    }

    /// Whether the field's key is there.
    pub fn has(&self, index: usize) -> bool {
        self.slots[index] != 0
    }

    /// Reads a required field of a type that is not [`Wire`].
    #[inline]
    pub(crate) fn with<T>(
        &self,
        index: usize,
        read: impl FnOnce(Node<'t>) -> Result<T>,
    ) -> Result<T> {
        let name = self.shape.fields[index].name;
        read(self.value(index)?.ok_or_else(|| missing(name))?).map_err(|error| error.in_field(name))
    }

    /// Reads a field whose Rust type does not enforce its formats and enums. Every mode checks those.
    pub fn get_shaped<T: Wire>(&self, index: usize) -> Result<T> {
        let limits = self.shape.fields[index].limits;
        match self.value(index)?.map(|node| node.check_shape(limits)) {
            Some(Err(error)) => self.recover(index, error),
            _ => self.get(index),
        }
    }

    /// The entries that the schema does not declare, and the faults that were set aside.
    #[inline]
    pub fn extra(&self) -> Result<Object> {
        match self.unknown {
            0 if !self.node.tape.has_kept_faults() => Ok(Object::new()),
            count => self.node.other_entries(self.shape, self.slots, count, Data::read_in_place),
        }
    }
}
