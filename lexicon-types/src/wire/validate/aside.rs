//! Validating a struct whose `extra` has faults that tolerant reading set aside.
//!
//! Every error is reported at the path that the input had. An item that was set aside leaves a *gap* in
//! its list, so the later items have lower indices in memory than they had in the input.
//!
//! Take `{"tags": ["a", 7, "too long"]}`, where a tag is a string of at most three bytes. It is read as
//! `tags: ["a", "too long"]`, with a fault in `extra` whose original path is `/tags/1`. Validation then
//! goes through the input's indices:
//!
//! | Index in the input | Is | Error |
//! |---|---|---|
//! | 0 | `tags[0]` | None |
//! | 1 | The gap | `/tags/1: expected a string` |
//! | 2 | `tags[1]` | `/tags/2: expected at most 3 bytes` |

use std::ops::ControlFlow::Continue;

use lexicon_schema::__private::sort_by;

use super::{Flow, Walk};
use crate::data::{Malformed, Object};
use crate::error::Segment;
use crate::limit::{Limit, item_limits, resolved};
use crate::wire::view::{Parent, View};

/// A fault that was set aside from the value that is being checked.
#[derive(Clone, Copy)]
pub(super) struct Gap<'a> {
    /// The path from that value to where the input had the fault. It is empty for the value itself.
    path: &'a [Segment],
    fault: &'a Malformed,
}

/// The faults of `extra` that were set aside from the field `name`, in the order of the input.
pub(super) fn gaps<'a>(extra: &'a Object, name: &str) -> Vec<Gap<'a>> {
    let in_field = extra.faults().filter_map(|(_, fault)| match fault.original_path()? {
        [Segment::Field(field), path @ ..] if field == name => Some(Gap { path, fault }),
        _ => None,
    });
    let mut gaps: Vec<_> = in_field.collect();
    sort_by(&mut gaps, |a, b| a.path.iter().map(index).cmp(b.path.iter().map(index)));
    gaps
}

fn index(segment: &Segment) -> Option<usize> {
    if let Segment::Index(index) = segment { Some(*index) } else { None }
}

impl Walk {
    /// Checks a value, and reports the faults that were set aside from it.
    pub(super) fn value_with_gaps(
        &mut self,
        view: View<'_>,
        limits: &[Limit],
        gaps: &[Gap<'_>],
    ) -> Flow {
        match view {
            View::Limited(own, parent) => {
                let limits = [resolved(limits), resolved(own)].concat();
                self.value_with_gaps(parent.part(0), &limits, gaps)
            }
            View::Computed(parent, index) => {
                self.computed(parent, index, |walk, view| walk.value_with_gaps(view, limits, gaps))
            }
            View::List(list, len) if gaps.iter().any(|gap| !gap.path.is_empty()) => {
                self.limits(view, resolved(limits))?;
                self.items_with_gaps(list, len, &item_limits(resolved(limits)), gaps)
            }
            _ => {
                self.value(view, limits)?;
                self.report_gaps(gaps)
            }
        }
    }

    /// Checks the `len` items of `list` under the indices that they had in the input.
    fn items_with_gaps(
        &mut self,
        list: &dyn Parent,
        len: usize,
        limits: &[Limit],
        mut gaps: &[Gap<'_>],
    ) -> Flow {
        let mut in_memory = 0;
        for in_input in 0.. {
            let is_in_item = |gap: &&Gap<'_>| gap.path.first().and_then(index) == Some(in_input);
            let in_item = gaps.iter().take_while(is_in_item);
            let in_item: Vec<_> = in_item.map(|gap| Gap { path: &gap.path[1..], ..*gap }).collect();
            let item = if in_item.iter().any(|gap| gap.path.is_empty()) {
                View::Absent
            } else if in_memory < len {
                in_memory += 1;
                list.part(in_memory - 1)
            } else {
                break;
            };
            gaps = &gaps[in_item.len()..];
            self.under(Segment::Index(in_input), |walk| {
                walk.value_with_gaps(item, limits, &in_item)
            })?;
        }
        // Gaps are left over if the program has shortened the list since it was read.
        self.report_gaps(gaps)
    }

    fn report_gaps(&mut self, gaps: &[Gap<'_>]) -> Flow {
        for Gap { path, fault } in gaps {
            self.report_in_any_mode(fault.error().clone().within(path.iter().cloned()))?;
        }
        Continue(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::Goal;
    use super::*;
    use crate::data::{Data, Placement, SourceBytes};
    use crate::error::{Error, ErrorKind};
    use crate::options::Mode;
    use crate::wire::Wire;

    const SHORT_ITEMS: &[Limit] = &[Limit::Items(&[Limit::MaxLength(3)])];

    /// The paths of the errors in the field `tags`, from which the items at `gaps` were set aside.
    fn paths(tags: &impl Wire, limits: &[Limit], gaps: &[&[usize]]) -> Vec<String> {
        let entries = gaps.iter().map(|indices| {
            let mut path = vec![Segment::Field("tags".into())];
            path.extend(indices.iter().copied().map(Segment::Index));
            let source = SourceBytes::Json(Box::default());
            let error = Error::new(ErrorKind::Type, "set aside");
            let fault = Malformed::new(source, error, Placement::SetAside(path.into()));
            (format!("{indices:?}"), Data::Malformed(fault))
        });
        let extra = Object::from_iter(entries);
        let mut walk = Walk::new(Goal::All, Mode::Checked);
        let _ = walk.value_with_gaps(tags.view(), limits, &super::gaps(&extra, "tags"));
        let errors = walk.found.unwrap().into_errors();
        errors.iter().map(|error| error.path().to_string()).collect()
    }

    #[test]
    fn an_item_after_a_gap_is_reported_at_its_index_in_the_input() {
        let tags = vec!["a".to_owned(), "too long".to_owned()];
        assert_eq!(paths(&tags, SHORT_ITEMS, &[&[1]]), ["/1", "/2"]);
        assert_eq!(paths(&tags, SHORT_ITEMS, &[&[3], &[0], &[1]]), ["/0", "/1", "/3", "/4"]);
    }

    #[test]
    fn a_gap_in_an_inner_list_moves_only_that_lists_items() {
        let rows = vec![vec!["too long".to_owned()]; 2];
        assert_eq!(
            paths(&rows, &[Limit::Items(SHORT_ITEMS)], &[&[0, 0]]),
            ["/0/0", "/0/1", "/1/0"]
        );
    }

    #[test]
    fn gaps_are_reported_in_order_even_if_the_list_has_been_emptied() {
        assert_eq!(paths(&Vec::<String>::new(), &[], &[&[10], &[2]]), ["/2", "/10"]);
    }
}
