//! Reading a derived type, whose limits may come from a file and whose fields may be converted.
//!
//! A type from `lexicon!` keeps its input exactly and knows all of its limits, so it is read first and
//! validated afterwards. A derived type needs two things more.
//!
//! **Limits are handed down.** Take `struct Review { author: Author }`, where only `Review` names the
//! schema file. While `Review` reads `author`, it leaves that property's limits on the tape. `Author`
//! finds them there, and uses them in place of its own attributes.
//!
//! **Limits are checked before a conversion.** With `via = String`, the text `"0001"` becomes the number
//! 1, which is written as `"1"`. Its `maxLength` is therefore checked on the tape, in `input.rs`, and the
//! validation that follows reading skips the field.
//!
//! This file reads from a tape, and `scan.rs` does the same with a cursor.

mod input;
pub(crate) mod scan;

use super::fields::Fields;
use super::shape::Shape;
use super::validate::{first_violation, first_violation_in_input};
use super::{Wire, ty::Type};
use crate::data::Object;
use crate::error::Result;
use crate::limit::{Limit, ObjectLimits, variant_limits, without_arrays};
use crate::options::Mode;
use crate::tape::{Flags, Node};

use self::input::Check;

/// An object in decoded input, as a derived struct reads it.
pub struct DerivedFields<'t, 's> {
    fields: Fields<'t, 's>,
    inherited: Option<&'static ObjectLimits>,
}

impl<'t> Node<'t> {
    /// Reads an object for a derived struct. `slots` has a zero for each field of `shape`.
    #[inline]
    pub fn derived_fields<'s>(
        self,
        shape: &'static Shape,
        slots: &'s mut [usize],
    ) -> Result<DerivedFields<'t, 's>> {
        let inherited = shape.inherited(self.limits_for_object());
        Ok(DerivedFields { fields: self.fields(shape, slots)?, inherited })
    }

    /// The limits that the enclosing field gives the nearest object or union in this value.
    #[inline]
    fn inherited_limits(&self) -> &'static [Limit] {
        if self.flags.has(Flags::INHERITS) { self.tape.inherited.get() } else { &[] }
    }

    /// The limits that the enclosing field gives this object, which may be a union's variant.
    #[inline]
    fn limits_for_object(&self) -> &'static [Limit] {
        match self.inherited_limits() {
            union @ [Limit::Variants(_)] => {
                let tag = self.get("$type").and_then(|tag| tag.token().text());
                variant_limits(union, tag.unwrap_or_default())
            }
            object => object,
        }
    }

    /// Reads a value that a derived field or newtype gives these `limits`.
    #[inline]
    pub(super) fn read_within<T: Wire>(self, limits: &'static [Limit]) -> Result<T> {
        if limits.is_empty() {
            return T::read(self);
        }
        self.check_input(limits, const { &T::TYPE }, Check::needed_by(&T::TYPE, self.mode()))?;
        self.handing_down(limits, T::read)
    }

    /// As [`read_within`](Self::read_within), for a field that is validated now and not afterwards.
    fn read_respelt_field<T: Wire>(self, limits: &'static [Limit]) -> Result<T> {
        let ty: &'static Type = const { &T::TYPE };
        self.check_input(limits, ty, Check::all_in(self.mode()))?;
        self.handing_down(limits, Node::read_and_validate)
    }

    /// Calls `read` while the objects in this value can find their part of `limits`.
    #[inline]
    fn handing_down<T>(self, limits: &'static [Limit], read: fn(Self) -> Result<T>) -> Result<T> {
        let for_objects = without_arrays(limits);
        if for_objects.is_empty() {
            return read(self);
        }
        let outer = self.tape.inherited.replace(for_objects);
        let value = read(self.with(Flags::INHERITS));
        self.tape.inherited.set(outer);
        value
    }

    /// Reads a value that is about to be converted, and validates it while it is still as it came.
    pub(super) fn read_and_validate<T: Wire>(self) -> Result<T> {
        let value = T::read(self)?;
        if self.mode().__checks_limits() {
            // A union has taken its variant's `$type`, so the value does not show it.
            let is_variant = self.flags.has(Flags::TAGGED);
            let limits =
                if is_variant { self.limits_for_object() } else { self.inherited_limits() };
            first_violation_in_input(value.view(), limits, self.mode())
                .map_err(|error| self.with_true_length(error))?;
        }
        Ok(value)
    }
}

impl DerivedFields<'_, '_> {
    /// Reads a field.
    #[inline]
    pub(super) fn get<T: Wire>(&self, index: usize) -> Result<T> {
        let Some(node) = self.fields.node(index)? else { return self.fields.empty(index) };
        let field = &self.fields.shape.fields[index];
        let limits = field.limits(self.inherited);
        let value = if field.is_respelt {
            node.read_respelt_field(limits)
        } else {
            node.read_within(limits)
        };
        value.or_else(|error| self.fields.recover(index, error))
    }

    /// Whether the field's key is there.
    #[inline]
    pub fn has(&self, index: usize) -> bool {
        self.fields.has(index)
    }

    /// The entries that the struct has no field for, and the faults that were set aside.
    #[inline]
    pub fn extra(&self) -> Result<Object> {
        let extra = self.fields.extra()?;
        // In the modes that check limits, the validation that follows reading checks these entries.
        if !extra.is_empty() && self.fields.node.mode() == Mode::Lenient {
            check_shapes_of_declared(&extra, self.fields.shape.in_file(self.inherited))?;
        }
        Ok(extra)
    }

    /// Checks the entries that the struct has no field for, if it has no `extra` to keep them in.
    pub fn discard_extra(&self) -> Result<()> {
        let node = self.fields.node.without(Flags::TOLERANT);
        let extra = Fields { node, ..self.fields }.extra()?;
        check_discarded(&extra, node.mode())
    }
}

/// Checks the entries of `extra` that are properties in the struct's schema file, but not their limits.
fn check_shapes_of_declared(extra: &Object, in_file: Option<&ObjectLimits>) -> Result<()> {
    let Some(object) = in_file else { return Ok(()) };
    for (name, value) in extra.iter() {
        if object.of_property(name).is_some() {
            object.check(name, value, Mode::Lenient)?;
        }
    }
    Ok(())
}

/// Validates unknown entries that are about to be dropped.
fn check_discarded(extra: &Object, mode: Mode) -> Result<()> {
    if extra.is_empty() || !mode.__checks_limits() {
        return Ok(());
    }
    first_violation(extra.view(), mode)?;
    if mode == Mode::Strict { super::validate::refuse_unknown(extra) } else { Ok(()) }
}
