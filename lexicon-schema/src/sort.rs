//! One stable sort for every type, where speed does not matter.
//!
//! The standard library's is compiled anew for each type and comparison. Those copies were a fifth of
//! the machine code that each user builds before a macro can run.

use std::cmp::Ordering;

/// As `slice::sort_by`.
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    for (a, b) in swaps(items.len(), &|a, b| compare(&items[a], &items[b])).into_iter().enumerate()
    {
        items.swap(a, b);
    }
}

/// For each place in turn, the place to swap it with.
fn swaps(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut wanted: Vec<_> = (0..len).collect();
    wanted.sort_by(|&a, &b| compare(a, b));
    // Where each item is by now, and which is at each place.
    let (mut place, mut item): (Vec<_>, Vec<_>) = ((0..len).collect(), (0..len).collect());
    for to in 0..len {
        let from = place[wanted[to]];
        (item[from], wanted[to]) = (item[to], from);
        place[item[from]] = from;
    }
    wanted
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
