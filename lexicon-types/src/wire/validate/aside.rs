//! Validating a struct whose `extra` holds faults that were set aside.
//!
//! Each is reported where the input had it. An item that was left out also moves the later ones, so
//! those are given the indices that they had.

use std::ops::ControlFlow::Continue;

use lexicon_schema::__private::sort_by;

use super::{Flow, Walk};
use crate::data::{Malformed, Object};
use crate::error::Segment;
use crate::limit::{Limit, item_limits, resolved};
use crate::wire::view::View;

/// A fault, with the rest of the way to its place.
pub(super) type Gap<'a> = (&'a [Segment], &'a Malformed);

/// The faults of `extra` that belong in the field `name`, in the order of the input.
pub(super) fn gaps<'a>(extra: &'a Object, name: &str) -> Vec<Gap<'a>> {
    let all = extra.faults().filter_map(|(_, fault)| match fault.original_path()? {
        [Segment::Field(field), rest @ ..] if field == name => Some((rest, fault)),
        _ => None,
    });
    let mut gaps: Vec<_> = all.collect();
    sort_by(&mut gaps, |a, b| a.0.iter().map(index).cmp(b.0.iter().map(index)));
    gaps
}

fn index(segment: &Segment) -> Option<usize> {
    if let Segment::Index(index) = segment { Some(*index) } else { None }
}

impl Walk {
    /// Checks a value that has `gaps` in it.
    pub(super) fn around(
        &mut self,
        view: View<'_>,
        limits: &[Limit],
        mut gaps: &[Gap<'_>],
    ) -> Flow {
        match view {
            View::Limited(own, parent) => {
                return self.around(
                    parent.part(0),
                    &[resolved(limits), resolved(own)].concat(),
                    gaps,
                );
            }
            View::Computed(parent, index) => {
                return self.computed(parent, index, |walk, view| walk.around(view, limits, gaps));
            }
            View::List(list, len) if gaps.iter().any(|(way, _)| !way.is_empty()) => {
                self.limits(view, resolved(limits))?;
                let (items, mut next) = (item_limits(resolved(limits)), 0);
                for written in 0.. {
                    let count = gaps
                        .iter()
                        .take_while(|(way, _)| way.first().and_then(index) == Some(written));
                    let here: Vec<_> = count.map(|&(way, fault)| (&way[1..], fault)).collect();
                    let is_left_out = here.iter().any(|(way, _)| way.is_empty());
                    if next == len && !is_left_out {
                        break;
                    }
                    let item = if is_left_out { View::Absent } else { list.part(next) };
                    (gaps, next) = (&gaps[here.len()..], next + usize::from(!is_left_out));
                    self.under(Segment::Index(written), |walk| walk.around(item, &items, &here))?;
                }
            }
            _ => self.value(view, limits)?,
        }
        for (way, fault) in gaps {
            self.report_in_any_mode(fault.error().clone().within(way.iter().cloned()))?;
        }
        Continue(())
    }
}
