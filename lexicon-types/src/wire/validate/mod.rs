//! Walking a value, and checking each part against its limits and the data model.

mod aside;
mod extra;
mod found;
pub(crate) mod limit;
mod model;

use std::ops::ControlFlow::{self, Break, Continue};

use self::found::Found;
pub(crate) use self::model::refuse_unknown;
use super::Wire;
use super::shape::{Field, LimitSource, Shape, UNROLLED, plain_fields, unrolled};
use super::view::{Parent, View};
use crate::error::model::overflow;
use crate::error::{Error, ErrorKind, Result, Segment};
use crate::limit::{Limit, ObjectLimits, item_limits, resolved, variant_limits};
use crate::options::{DEFAULT_DEPTH, Mode};
use crate::stack::Stack;

/// The first error in a value, by the rules of `mode`. A kept fault is an error in every mode.
#[inline]
pub(crate) fn first_violation(view: View<'_>, mode: Mode) -> Result<()> {
    let goal = if mode.__checks_limits() { Goal::First } else { Goal::KeptFaults };
    Walk::new(goal, mode).first(view, &[])
}

/// The first broken limit in a value that has just been read. `limits` come from the enclosing field.
///
/// A part that was converted has been checked as it came, and is not checked as it would be written.
#[inline]
pub(crate) fn first_violation_in_input(view: View<'_>, limits: &[Limit], mode: Mode) -> Result<()> {
    Walk { skips_respelt: true, ..Walk::new(Goal::First, mode) }.first(view, limits)
}

/// The first reason why the value could not be read back if it were written.
#[inline]
pub(crate) fn check_writable(view: View<'_>) -> Result<()> {
    // A bare array is never a record or a body, so its depth is left to whoever reads it.
    let levels = if matches!(view, View::List(..)) { usize::MAX } else { DEFAULT_DEPTH };
    Walk { levels, ..Walk::new(Goal::First, Mode::Checked) }.first(view, &[])
}

pub(crate) fn all_violations(view: View<'_>) -> Vec<Error> {
    Walk::new(Goal::All, Mode::Checked).all(view)
}

/// The faults that tolerant reading has kept in a value.
pub(crate) fn kept_faults(view: View<'_>) -> Vec<Error> {
    Walk::new(Goal::KeptFaults, Mode::Checked).all(view)
}

/// Which errors a walk collects.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    First,
    All,
    /// All the faults that tolerant reading has kept, and no broken limits.
    KeptFaults,
}

/// Where the `$type` of an object comes from when the object is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Tagging {
    /// The object is a record or a union's variant, so its Rust type gives the `$type`.
    ByType,
    /// The object has a `$type` only if a field or an entry of `extra` has that name.
    ByEntry,
}

impl Tagging {
    /// Whether an entry under `key` is left out, because the Rust type gives that key.
    fn replaces(self, key: &str) -> bool {
        self == Tagging::ByType && key == "$type"
    }
}

/// One validation of a value.
pub struct Walk {
    goal: Goal,
    strict: bool,
    /// Whether to skip the parts that may differ from the input.
    skips_respelt: bool,
    /// How many more arrays and objects may open.
    levels: usize,
    stack: Stack,
    found: Option<Box<Found>>,
    /// A copy of [`Found::mark`], which is compared before and after each part.
    mark: usize,
}

/// Whether the walk goes on. It stops at an error if its goal is the first.
pub(crate) type Flow = ControlFlow<()>;

impl Walk {
    #[inline]
    fn new(goal: Goal, mode: Mode) -> Self {
        Walk {
            goal,
            strict: mode == Mode::Strict,
            skips_respelt: false,
            levels: usize::MAX,
            stack: Stack::new(),
            found: None,
            mark: 0,
        }
    }

    #[inline]
    fn first(mut self, view: View<'_>, limits: &[Limit]) -> Result<()> {
        let _ = self.any(view, limits);
        self.found.map_or(Ok(()), |found| Err(found.into_errors().swap_remove(0)))
    }

    fn all(mut self, view: View<'_>) -> Vec<Error> {
        let _ = self.any(view, &[]);
        self.found.map(|found| found.into_errors()).unwrap_or_default()
    }

    #[inline]
    fn check(&mut self, result: Result<()>) -> Flow {
        result.map_or_else(|error| self.report(error), Continue)
    }

    #[cold]
    fn report(&mut self, error: Error) -> Flow {
        if self.goal == Goal::KeptFaults { Continue(()) } else { self.report_in_any_mode(error) }
    }

    /// Reports an error that counts whatever the goal is, such as a kept fault.
    #[cold]
    fn report_in_any_mode(&mut self, error: Error) -> Flow {
        let found = self.found.get_or_insert_default();
        found.add(error);
        self.mark = found.mark();
        if self.goal == Goal::First { Break(()) } else { Continue(()) }
    }

    /// Puts the errors that were found since `mark` under `segment`.
    #[cold]
    fn enclose(&mut self, mark: usize, segment: Segment) {
        let found = self.found.get_or_insert_default();
        found.enclose(mark, segment);
        self.mark = found.mark();
    }

    /// Puts the errors that `check` gives under `segment`.
    fn under(&mut self, segment: Segment, check: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let mark = self.mark;
        let flow = check(self);
        if self.mark > mark {
            self.enclose(mark, segment);
        }
        flow
    }

    /// Checks a part, and puts the errors that it gave under `segment`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part(&mut self, view: View<'_>, limits: &[Limit], segment: impl Fn() -> Segment) -> Flow {
        let mark = self.mark;
        let flow = match view {
            View::Absent | View::Null => return Continue(()),
            View::Bool(_) | View::Int(_) | View::Str(_) if passes(view, limits) => {
                return Continue(());
            }
            _ => self.any(view, limits),
        };
        if self.mark > mark {
            self.enclose(mark, segment());
        }
        flow
    }

    /// As [`value`](Self::value), but saves a call for a struct.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn any(&mut self, view: View<'_>, limits: &[Limit]) -> Flow {
        match view {
            View::Struct(shape, parent) => self.fields(shape, parent, limits, Tagging::ByEntry),
            _ => self.value(view, limits),
        }
    }

    /// Calls `check` for the contents of an array or an object, if the depth and the stack allow it.
    #[inline(always)]
    fn inside(&mut self, check: impl FnOnce(&mut Self) -> Flow) -> Flow {
        if self.levels == 0 {
            return self.too_deep();
        }
        if let Err(error) = self.stack.check() {
            return self.report_in_any_mode(error);
        }
        self.levels -= 1;
        let flow = check(self);
        self.levels += 1;
        flow
    }

    #[cold]
    fn too_deep(&mut self) -> Flow {
        let message = format!(
            "this is nested past the limit of {DEFAULT_DEPTH} levels, so it could not be read back; \
             serde's `Serialize` writes any depth"
        );
        self.report(Error::new(ErrorKind::TooDeep, message))
    }

    #[inline]
    fn limits(&mut self, view: View<'_>, limits: &[Limit]) -> Flow {
        let mark = self.mark;
        for limit in limits {
            // A field and its type can have the same limit, whose error is reported once.
            match limit.check(view) {
                Err(error) if !self.found.iter().any(|found| found.has(mark, &error)) => {
                    self.report(error)?;
                }
                _ => {}
            }
        }
        Continue(())
    }

    fn value(&mut self, view: View<'_>, limits: &[Limit]) -> Flow {
        let limits = resolved(limits);
        // A union has no limits but those of its variants.
        if !limits.is_empty() && !matches!(view, View::Variant(..)) {
            self.limits(view, limits)?;
        }
        match view {
            View::Absent | View::Null | View::Bool(_) | View::Int(_) => Continue(()),
            View::Float(_) | View::Str(_) | View::Bytes(_) => Continue(()),
            View::Overflow(_) => self.report(overflow()),
            View::Unchecked(format, text) => {
                self.check(Limit::Format(format).check(View::Str(text)))?;
                self.value(View::Str(text), limits)
            }
            View::Link(link) => self.link(link),
            View::Blob(blob) => self.inside(|walk| walk.blob(blob)),
            View::List(list, len) => self.inside(|walk| {
                let items = item_limits(limits);
                (0..len).try_for_each(|i| walk.part(list.part(i), &items, || Segment::Index(i)))
            }),
            View::Object(object) => {
                self.inside(|walk| walk.object(object, Shape::EMPTY, Tagging::ByEntry))
            }
            View::Struct(shape, parent) => self.fields(shape, parent, limits, Tagging::ByEntry),
            View::Variant(tag, parent) => {
                let limits = variant_limits(limits, tag);
                match parent.part(0) {
                    View::Struct(shape, parent) => {
                        self.fields(shape, parent, limits, Tagging::ByType)
                    }
                    other => self.value(other, limits),
                }
            }
            View::Unknown(object, known) => self.unknown_variant(object, known),
            View::Limited(own, parent) if limits.is_empty() => self.value(parent.part(0), own),
            View::Limited(own, parent) => {
                self.value(parent.part(0), &[limits, resolved(own)].concat())
            }
            View::Computed(parent, index) => {
                self.computed(parent, index, |walk, view| walk.value(view, limits))
            }
            View::Malformed(malformed) => self.report_in_any_mode(malformed.error().clone()),
        }
    }

    /// Checks a part whose wire form has to be computed. A failed conversion is an error in every mode.
    fn computed(
        &mut self,
        parent: &dyn Parent,
        index: usize,
        check: impl FnOnce(&mut Self, View<'_>) -> Flow,
    ) -> Flow {
        if self.skips_respelt {
            return Continue(());
        }
        match parent.computed(index) {
            Ok(computed) => check(self, computed.as_view()),
            Err(error) => self.report_in_any_mode(error),
        }
    }

    #[inline]
    fn fields(
        &mut self,
        shape: &'static Shape,
        parent: &dyn Parent,
        outer: &[Limit],
        tagging: Tagging,
    ) -> Flow {
        let inherited = if outer.is_empty() { None } else { shape.inherited(outer) };
        self.inside(|walk| parent.check_fields(walk, inherited, tagging))
    }

    /// Checks any struct, with the limits that it may have `inherited` from the value that encloses it.
    fn any_fields(
        &mut self,
        shape: &'static Shape,
        parent: &dyn Parent,
        inherited: Option<&'static ObjectLimits>,
        tagging: Tagging,
    ) -> Flow {
        let extra = parent.part(shape.fields.len()).extra();
        let tagging = if shape.tag.is_some() { Tagging::ByType } else { tagging };
        let has_faults = extra.faults().next().is_some();
        for (index, field) in shape.fields.iter().enumerate() {
            let limits = field.limits(inherited);
            if shape.has_reserved_names {
                self.reserved_field(field.name, parent.part(index), tagging)?;
            }
            if let Some(entry) = extra::substitute(field, parent.part(index), extra) {
                if !tagging.replaces(field.name) {
                    self.substitute(shape, parent, index, entry, limits)?;
                }
            }
            let gaps = if has_faults { aside::gaps(extra, field.name) } else { Vec::new() };
            if gaps.is_empty() {
                self.field(field, limits, || parent.part(index))?;
            } else {
                self.under(Segment::Field(field.name.to_owned()), |walk| {
                    walk.value_with_gaps(parent.part(index), limits, &gaps)
                })?;
            }
        }
        self.extra(extra, shape, parent, tagging, shape.in_file(inherited))
    }

    /// As [`any_fields`](Self::any_fields), compiled for one type of struct.
    #[inline]
    pub(crate) fn own_fields<T: Wire>(
        &mut self,
        value: &T,
        inherited: Option<&'static ObjectLimits>,
        tagging: Tagging,
    ) -> Flow {
        if !plain_fields(value) {
            return self.any_fields(T::SHAPE, value, inherited, tagging);
        }
        // With a separate copy of the loop for a struct's own limits, the optimiser can fold them in.
        if const { matches!(T::SHAPE.limits, LimitSource::Enclosing) } && inherited.is_some() {
            self.each_field(value, inherited)
        } else {
            self.each_field(value, None)
        }
    }

    /// Checks each field of a struct. With the first fields written out, the optimiser knows their types.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_field<T: Wire>(&mut self, value: &T, inherited: Option<&ObjectLimits>) -> Flow {
        unrolled!(T, |index| {
            let field = &T::SHAPE.fields[index];
            self.field(field, field.limits(inherited), || value.child(index))?;
        });
        for (index, field) in T::SHAPE.fields.iter().enumerate().skip(UNROLLED) {
            self.field(field, field.limits(inherited), || value.child(index))?;
        }
        Continue(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field<'v>(
        &mut self,
        field: &Field,
        limits: &[Limit],
        view: impl FnOnce() -> View<'v>,
    ) -> Flow {
        if field.is_always_valid && limits.is_empty() && self.levels > 0 {
            return Continue(());
        }
        if field.is_respelt && self.skips_respelt {
            return Continue(());
        }
        self.part(view(), limits, || Segment::Field(field.name.to_owned()))
    }
}

/// Whether a value with no parts keeps its limits. If not, the full check runs and builds the error.
#[cfg_attr(not(debug_assertions), inline(always))]
fn passes(view: View<'_>, limits: &[Limit]) -> bool {
    // `Iterator::all` is not inlined here, and the optimiser would then not fold constant limits.
    for limit in limits {
        if matches!(limit, Limit::Def(_)) || limit.check(view).is_err() {
            return false;
        }
    }
    true
}
