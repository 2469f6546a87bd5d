//! A place in a value.

use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use lexicon_schema::__private::escape_pointer;

/// A place in a value. It displays, and compares with a string, as a JSON Pointer in wire names:
/// `/embed/images/0/alt`. The value as a whole is the empty string.
#[derive(Clone)]
pub struct Path {
    /// The innermost segments, in reverse order, since an error gains segments as it returns.
    own: Vec<Segment>,
    /// The segments outside `own`: a tree that all the errors of one value share, and the index of a node
    /// in it. If each error had a copy, many errors under one long key would take quadratic memory.
    shared: Option<(Arc<[PathNode]>, usize)>,
}

/// One step of a [`Path`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Segment {
    /// An object's field.
    Field(String),
    /// An array's item.
    Index(usize),
}

/// One segment in a tree of paths.
pub(crate) struct PathNode {
    pub segment: Segment,
    /// The index of this node's parent.
    pub outer: Option<usize>,
}

impl Path {
    pub(super) const ROOT: Path = Path { own: Vec::new(), shared: None };

    /// The path with these segments, which go from the outside in.
    pub(crate) fn from_segments(segments: &[Segment]) -> Path {
        Path { own: segments.iter().rev().cloned().collect(), shared: None }
    }

    /// The steps, from the outside in.
    pub fn segments(&self) -> impl DoubleEndedIterator<Item = &Segment> + ExactSizeIterator {
        let mut all: Vec<_> = self.own.iter().collect();
        if let Some((tree, first)) = &self.shared {
            let nodes = std::iter::successors(Some(*first), |&node| tree[node].outer);
            all.extend(nodes.map(|node| &tree[node].segment));
        }
        all.into_iter().rev()
    }

    pub(super) fn is_root(&self) -> bool {
        self.own.is_empty() && self.shared.is_none()
    }

    pub(super) fn push(&mut self, outer: Segment) {
        self.unshare();
        self.own.push(outer);
    }

    /// Puts this path under the node of `tree` that has the index `node`.
    pub(crate) fn graft(&mut self, tree: &Arc<[PathNode]>, node: usize) {
        self.unshare();
        self.shared = Some((tree.clone(), node));
    }

    fn unshare(&mut self) {
        if self.shared.is_some() {
            *self = Path { own: self.segments().rev().cloned().collect(), shared: None };
        }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pointer = String::new();
        for segment in self.segments() {
            match segment {
                Segment::Field(name) => write!(pointer, "/{}", escape_pointer(name))?,
                Segment::Index(index) => write!(pointer, "/{index}")?,
            }
        }
        f.pad(&pointer)
    }
}

impl fmt::Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.to_string())
    }
}

impl PartialEq for Path {
    fn eq(&self, other: &Self) -> bool {
        self.segments().eq(other.segments())
    }
}

impl Eq for Path {}

impl Hash for Path {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.segments().collect::<Vec<_>>().hash(state);
    }
}

impl PartialEq<str> for Path {
    fn eq(&self, pointer: &str) -> bool {
        let text = self.to_string();
        text == pointer
    }
}

impl PartialEq<&str> for Path {
    fn eq(&self, pointer: &&str) -> bool {
        self == *pointer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grafted_path_is_the_same_as_one_that_was_pushed() {
        let steps = [(Segment::Index(2), Some(1)), (Segment::Field("a/b".into()), None)];
        let tree: Arc<[PathNode]> =
            steps.clone().map(|(segment, outer)| PathNode { segment, outer }).into();
        let mut grafted = Path { own: vec![Segment::Index(7)], shared: None };
        let mut pushed = grafted.clone();
        grafted.graft(&tree, 0);
        steps.into_iter().for_each(|(segment, _)| pushed.push(segment));
        assert_eq!(grafted, pushed);
        grafted.push(Segment::Index(0));
        assert_eq!(grafted, "/0/a~1b/2/7");
    }
}
