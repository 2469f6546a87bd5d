//! Reading a derived type with a cursor.
//!
//! A cursor must build what the tape would, or give up. For each thing that a derived type does on the
//! tape, it does one of the following:
//!
//! | On the tape | With a cursor |
//! |---|---|
//! | Limits are handed down to the objects inside a field | The same, in the cursor's state |
//! | Formats and enums that the Rust type does not enforce are checked on the input | They are checked on the value, which shows the same text |
//! | A field with serde's `default` or `skip_serializing_if` is validated at once | The same |
//! | A set's, a time's or a conversion's limits are checked on the input | That one value is put on a tape |

use super::input::is_respelt;
use super::{check_discarded, check_shapes_of_declared};
use crate::data::Extra;
use crate::limit::{Limit, ObjectLimits, item_limits, resolved, variant_limits, without_arrays};
use crate::options::Mode;
use crate::tape::{Cursor, Flags};
use crate::wire::scan::{scan_entries, take_variant};
use crate::wire::shape::{Field, Shape};
use crate::wire::ty::{Kind, Origin, Storage, Type};
use crate::wire::validate::first_violation_in_input;
use crate::wire::view::View;
use crate::wire::{Empty, Wire};

/// The limits that a derived struct has inherited, if any.
pub type Inherited = Option<&'static ObjectLimits>;

/// Reads the entries of a derived struct, and returns those that it has no field for.
///
/// `scan_field` is called with each key. If a field has that name, `scan_field` reads the value and
/// returns `Some(true)`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn scan_derived<'a, C: Cursor<'a>>(
    cursor: &mut C,
    shape: &'static Shape,
    mut scan_field: impl FnMut(&[u8], Inherited, &mut C) -> Option<bool>,
) -> Option<Extra> {
    let state = cursor.state();
    let inherited = match (state.inherited, state.variant) {
        ([], _) => None,
        (of_union @ [Limit::Variants(_)], Some(tag)) => {
            shape.inherited(variant_limits(of_union, tag))
        }
        (of_object, _) => shape.inherited(of_object),
    };
    let tagging = take_variant(cursor);
    let extra =
        scan_entries(cursor, shape.tag, tagging, |key, cursor| scan_field(key, inherited, cursor))?;
    if !extra.is_empty() {
        check_extra(&extra, shape, inherited, cursor.state().mode)?;
    }
    Some(extra)
}

/// Checks what the validation that follows reading would miss in a struct's unknown entries.
#[inline(never)]
fn check_extra(extra: &Extra, shape: &Shape, inherited: Inherited, mode: Mode) -> Option<()> {
    if !shape.flags.has(Flags::HAS_EXTRA) {
        check_discarded(extra, mode).ok()
    } else if mode == Mode::Lenient {
        check_shapes_of_declared(extra, shape.in_file(inherited)).ok()
    } else {
        Some(())
    }
}

/// Reads the value of `field` into its `slot`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(in crate::wire) fn scan_field<'a, T: Wire>(
    slot: &mut Option<T>,
    field: &Field,
    inherited: Inherited,
    cursor: &mut impl Cursor<'a>,
) -> Option<bool> {
    if slot.is_some() {
        return None;
    }
    let value = if field.nullable && cursor.null() {
        T::empty(Empty::Null)
    } else if const { !takes_limits_in_reading(&T::TYPE) }
        && !field.is_respelt
        && cursor.state().mode.__checks_limits()
    {
        // Validation will check all of this field's limits, so they need not be looked up now.
        T::__scan(cursor)
    } else if field.is_respelt {
        scan_respelt_field(cursor, field.limits(inherited))
    } else {
        scan_within(cursor, field.limits(inherited))
    };
    // The slot is empty, so there is nothing to drop.
    std::mem::forget(std::mem::replace(slot, value));
    slot.is_some().then_some(true)
}

/// Reads a value that a derived field or newtype gives these `limits`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(in crate::wire) fn scan_within<'a, T: Wire>(
    cursor: &mut impl Cursor<'a>,
    limits: &'static [Limit],
) -> Option<T> {
    if const { may_be_respelt(&T::TYPE) } && !limits.is_empty() && is_respelt(const { &T::TYPE }) {
        return cursor.by_tape(&|node| node.read_within(limits));
    }
    let outer = cursor.state().inherited;
    if let for_objects @ [_, ..] = without_arrays(limits) {
        cursor.state().inherited = for_objects;
    }
    let value = T::__scan(cursor);
    let state = cursor.state();
    state.inherited = outer;
    // In the modes that check limits, the validation that follows reading checks formats and enums too.
    if limits.is_empty() || state.mode.__checks_limits() {
        return value;
    }
    if value.as_ref().is_some_and(|value| has_shape(value.view(), limits)) { value } else { None }
}

/// As [`is_respelt`], at compile time. A constant cannot see into a named newtype, which therefore counts.
const fn may_be_respelt(ty: &Type) -> bool {
    match ty.items {
        _ if !matches!(ty.storage, Storage::Exact) || matches!(ty.kind, Kind::Named) => true,
        Some(items) => may_be_respelt(items),
        None => false,
    }
}

/// Whether a value of this type may need its field's limits while it is read, in a mode that validates it
/// afterwards. A respelt value needs them, and so does a derived struct, which may contain one.
const fn takes_limits_in_reading(ty: &Type) -> bool {
    match (ty.kind, ty.items) {
        _ if may_be_respelt(ty) => true,
        (_, Some(items)) => takes_limits_in_reading(items),
        (Kind::Object | Kind::Record, None) => matches!(ty.origin, Origin::Derived(..)),
        (Kind::Union | Kind::Array, None) => true,
        _ => false,
    }
}

/// Reads a field that is validated now, because the validation that follows reading skips it.
fn scan_respelt_field<'a, T: Wire>(
    cursor: &mut impl Cursor<'a>,
    limits: &'static [Limit],
) -> Option<T> {
    if is_respelt(const { &T::TYPE }) {
        return cursor.by_tape(&|node| node.read_respelt_field(limits));
    }
    let value: T = scan_within(cursor, limits)?;
    validated(value, limits, cursor.state().mode)
}

/// Reads a value that is about to be converted, and validates it while it is still as it came.
pub(in crate::wire) fn scan_and_validate<'a, T: Wire>(cursor: &mut impl Cursor<'a>) -> Option<T> {
    if !cursor.state().inherited.is_empty() {
        return cursor.by_tape(&|node| node.read_and_validate());
    }
    let value = T::__scan(cursor)?;
    validated(value, &[], cursor.state().mode)
}

fn validated<T: Wire>(value: T, limits: &[Limit], mode: Mode) -> Option<T> {
    if mode.__checks_limits() {
        first_violation_in_input(value.view(), limits, mode).ok()?;
    }
    Some(value)
}

/// Whether a value keeps the formats and enums among `limits`. Objects check their own fields.
pub fn has_shape(view: View<'_>, limits: &[Limit]) -> bool {
    let limits = resolved(limits);
    match view {
        View::Str(_) | View::Int(_) => limits.iter().all(|limit| {
            let is_shape =
                matches!(limit, Limit::Format(_) | Limit::Strings(_) | Limit::Integers(_));
            !is_shape || limit.check(view).is_ok()
        }),
        View::Limited(_, parent) => has_shape(parent.part(0), limits),
        View::List(list, len) => {
            let limits = item_limits(limits);
            limits.is_empty() || (0..len).all(|index| has_shape(list.part(index), &limits))
        }
        _ => true,
    }
}
