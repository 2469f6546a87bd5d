//! Validating the entries of a struct's `extra` that its schema does declare.
//!
//! A program may put a property in `extra` before its schema has it. Once the schema gains the property,
//! the entry is written in place of the absent field, so it must be valid as that field. A derived struct
//! may also leave an optional property of its schema file to `extra` for good.

use std::ops::ControlFlow::Continue;

use super::{Flow, Walk, first_violation};
use crate::data::{Data, Object};
use crate::error::Segment;
use crate::limit::{Limit, ObjectLimits};
use crate::options::{Mode, ReadOptions};
use crate::tape::{self, Keys};
use crate::wire::shape::{Field, Shape};
use crate::wire::view::{Parent, View};
use crate::wire::{Wire, write};

/// The entry of `extra` that is written in place of `field`, whose own value is `value`.
pub(super) fn substitute<'a>(
    field: &Field,
    value: View<'_>,
    extra: &'a Object,
) -> Option<&'a Data> {
    if field.required || !matches!(value, View::Absent) {
        return None;
    }
    extra.get(field.name).filter(|data| data.as_malformed().is_none())
}

impl Walk {
    /// Checks the entries of `extra` that are properties of `object`, and that `shape` has no field for.
    #[cold]
    pub(super) fn fieldless_properties(
        &mut self,
        extra: &Object,
        shape: &Shape,
        object: &ObjectLimits,
    ) -> Flow {
        let mode = if self.strict { Mode::Strict } else { Mode::Checked };
        for (name, value) in extra.iter() {
            let is_fieldless = shape.position(name).is_none() && object.of_property(name).is_some();
            // A fault of the data model has been reported with the other entries.
            if is_fieldless && first_violation(value.view(), mode).is_ok() {
                self.check(object.check(name, value, mode))?;
            }
        }
        Continue(())
    }

    /// Checks `entry`, which is written in place of the field at `index`.
    ///
    /// Only the struct's own reader knows the field's type, so the struct is written and read back.
    #[cold]
    pub(super) fn substitute(
        &mut self,
        shape: &'static Shape,
        parent: &dyn Parent,
        index: usize,
        entry: &Data,
        limits: &[Limit],
    ) -> Flow {
        let name = shape.fields[index].name;
        let segment = || Segment::Field(name.to_owned());
        // The writer does not validate, so the entry is first checked against the data model.
        let mark = self.mark;
        self.part(entry.view(), &[], segment)?;
        if self.mark > mark {
            return Continue(());
        }

        let cbor = match write::cbor::write(View::Struct(shape, parent)) {
            Ok(cbor) => cbor,
            Err(error) => return self.report_in_any_mode(error),
        };
        let options = ReadOptions::from(Mode::Lenient).without_budgets();
        let copy = tape::cbor::read_carefully(&cbor, &options)
            .and_then(|(tape, _)| parent.read_another(tape.root()).transpose());
        match copy {
            Ok(Some(copy)) => self.part(copy.part(index), limits, segment),
            Err(error) if error.path().segments().next() == Some(&segment()) => self.report(error),
            // A fault in another field is reported when the walk comes to that field.
            Ok(None) | Err(_) => Continue(()),
        }
    }
}
