//! Visiting the defs that some defs lead to, in a `const fn`, which has no `Vec` and no `HashSet`.

use crate::constant::each;

/// A breadth-first search among `N` defs, which yields each position once.
pub(super) struct DefSearch<const N: usize> {
    is_added: [bool; N],
    /// The first `len` entries have been added. Those from `next` on have not been yielded yet.
    queue: [usize; N],
    len: usize,
    next: usize,
}

impl<const N: usize> DefSearch<N> {
    /// A search that starts at these positions.
    pub const fn of(positions: &[usize]) -> Self {
        let mut search = DefSearch { is_added: [false; N], queue: [0; N], len: 0, next: 0 };
        search.add(positions);
        search
    }

    /// Adds those of `positions` that have not been added before.
    pub const fn add(&mut self, positions: &[usize]) {
        each!(&position in positions => {
            if !self.is_added[position] {
                self.is_added[position] = true;
                self.queue[self.len] = position;
                self.len += 1;
            }
        });
    }

    pub const fn next(&mut self) -> Option<usize> {
        if self.next == self.len {
            return None;
        }
        self.next += 1;
        Some(self.queue[self.next - 1])
    }
}
