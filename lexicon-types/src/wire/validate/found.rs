//! The errors that a walk has found, and their paths.
//!
//! Paths are built as the walk returns, so a valid value pays nothing for them. Each step is made
//! once, and shared by all the errors under it.

use std::sync::Arc;

use crate::error::{Error, PathNode, Segment};

#[derive(Default)]
pub(super) struct Found {
    /// Each with the step that it is under.
    errors: Vec<(Error, Option<usize>)>,
    steps: Vec<PathNode>,
    /// The errors and steps that are not yet under any step.
    loose: Vec<Loose>,
}

enum Loose {
    Error(usize),
    PathNode(usize),
}

impl Found {
    /// A mark, which grows when anything is found.
    pub fn mark(&self) -> usize {
        self.loose.len()
    }

    pub fn add(&mut self, error: Error) {
        self.loose.push(Loose::Error(self.errors.len()));
        self.errors.push((error, None));
    }

    /// Whether this very error has been added since `mark`.
    pub fn has(&self, mark: usize, error: &Error) -> bool {
        self.loose[mark..]
            .iter()
            .any(|loose| matches!(loose, Loose::Error(i) if self.errors[*i].0 == *error))
    }

    /// Puts all that was found since `mark` under `segment`.
    pub fn enclose(&mut self, mark: usize, segment: Segment) {
        let step = self.steps.len();
        for loose in self.loose.drain(mark..) {
            match loose {
                Loose::Error(index) => self.errors[index].1 = Some(step),
                Loose::PathNode(index) => self.steps[index].outer = Some(step),
            }
        }
        self.steps.push(PathNode { segment, outer: None });
        self.loose.push(Loose::PathNode(step));
    }

    pub fn into_errors(self) -> Vec<Error> {
        let tree: Arc<[PathNode]> = self.steps.into();
        let placed = self.errors.into_iter().map(|(mut error, step)| {
            step.into_iter().for_each(|step| error.path_mut().graft(&tree, step));
            error
        });
        placed.collect()
    }
}
