//! One stable sort for every type, where speed does not matter.
//!
//! The standard library's sort is compiled again for each type and comparison. Those copies were a
//! fifth of the machine code that each user builds before a macro can run. Here only indices are
//! sorted, through a `dyn` comparison, so there is one copy.

use std::cmp::Ordering;

/// Sorts as `slice::sort_by` does.
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let swaps = swaps(items.len(), &|a, b| compare(&items[a], &items[b]));
    for (to, from) in swaps.into_iter().enumerate() {
        items.swap(to, from);
    }
}

/// The swaps that sort a slice: for each index in turn, the index to swap it with.
///
/// For `[c, a, b]` they are `[1, 2, 2]`. Swapping 0 with 1 gives `[a, c, b]`, and 1 with 2 `[a, b, c]`.
fn swaps(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    // An item is identified by its index before any swap.
    let mut sorted: Vec<_> = (0..len).collect();
    sorted.sort_by(|&a, &b| compare(a, b));

    let mut index_of_item: Vec<_> = (0..len).collect();
    let mut item_at_index: Vec<_> = (0..len).collect();
    let mut swaps = Vec::with_capacity(len);
    for (to, item) in sorted.into_iter().enumerate() {
        let from = index_of_item[item];
        let displaced = item_at_index[to];
        item_at_index[from] = displaced;
        index_of_item[displaced] = from;
        swaps.push(from);
    }
    swaps
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_sorts_as_the_standard_library_does() {
        for seed in 0..200 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut ours: Vec<_> = (0..seed).map(|i| (random.u8(..20), i)).collect();
            let mut theirs = ours.clone();
            super::sort_by(&mut ours, |a, b| a.0.cmp(&b.0));
            theirs.sort_by_key(|item| item.0);
            assert_eq!(ours, theirs);
        }
    }
}
