//! The errors that a walk has found, and their paths.
//!
//! Paths are built as the walk returns, so a valid value pays nothing for them. Each segment is stored
//! once, as a node of a tree that all the errors under that segment share.

use std::sync::Arc;

use crate::error::{Error, PathNode, Segment};

#[derive(Default)]
pub(super) struct Found {
    /// Each error, with the index of the node that it is under.
    errors: Vec<(Error, Option<usize>)>,
    nodes: Vec<PathNode>,
    /// The errors and nodes that are not yet under any node.
    roots: Vec<Root>,
}

/// An index into `errors` or into `nodes`.
enum Root {
    Error(usize),
    Node(usize),
}

impl Found {
    /// A number that stands for this point in the walk. It is greater after an error has been added.
    pub fn mark(&self) -> usize {
        self.roots.len()
    }

    pub fn add(&mut self, error: Error) {
        self.roots.push(Root::Error(self.errors.len()));
        self.errors.push((error, None));
    }

    /// Whether an equal error has been added since `mark`, and has not yet been put under a segment.
    pub fn has(&self, mark: usize, error: &Error) -> bool {
        let is_equal = |root: &Root| matches!(root, Root::Error(i) if self.errors[*i].0 == *error);
        self.roots[mark..].iter().any(is_equal)
    }

    /// Puts all that was found since `mark` under `segment`.
    pub fn enclose(&mut self, mark: usize, segment: Segment) {
        let node = self.nodes.len();
        for root in self.roots.drain(mark..) {
            match root {
                Root::Error(index) => self.errors[index].1 = Some(node),
                Root::Node(index) => self.nodes[index].outer = Some(node),
            }
        }
        self.nodes.push(PathNode { segment, outer: None });
        self.roots.push(Root::Node(node));
    }

    pub fn into_errors(self) -> Vec<Error> {
        let tree: Arc<[PathNode]> = self.nodes.into();
        let with_paths = self.errors.into_iter().map(|(mut error, node)| {
            if let Some(node) = node {
                error.path_mut().graft(&tree, node);
            }
            error
        });
        with_paths.collect()
    }
}
