//! Where random choices come from.
//!
//! Every choice is read from an [`Unstructured`]. Zero, which is also what it gives once it is empty,
//! always means the simplest alternative, so shorter and lower input gives a smaller value.

use arbitrary::Unstructured;

/// Choices that cannot fail.
pub trait Choices {
    /// A number from `low` to `high`, both included.
    fn between(&mut self, low: u64, high: u64) -> u64;

    /// True about once in `times` calls.
    fn one_in(&mut self, times: u64) -> bool {
        self.between(1, times) == times
    }

    /// One of `all`, which must not be empty.
    fn pick<'t, T>(&mut self, all: &'t [T]) -> &'t T {
        &all[self.between(0, all.len() as u64 - 1) as usize]
    }

    /// A string of `length` characters, each picked from `alphabet`.
    fn spell(&mut self, alphabet: &[u8], length: u64) -> String {
        (0..length).map(|_| char::from(*self.pick(alphabet))).collect()
    }
}

impl Choices for Unstructured<'_> {
    fn between(&mut self, low: u64, high: u64) -> u64 {
        self.int_in_range(low..=high).unwrap_or(low)
    }
}

/// Calls `draw` with the choices that `seed` stands for. They are the same on every platform.
pub fn seeded<T>(seed: u64, draw: impl FnOnce(&mut Unstructured<'_>) -> T) -> T {
    // SplitMix64, whose output is well mixed even for seeds that follow each other.
    let mut bytes = Vec::with_capacity(8192);
    let mut state = seed;
    while bytes.len() < 8192 {
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut mixed = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bytes.extend_from_slice(&(mixed ^ (mixed >> 31)).to_le_bytes());
    }
    draw(&mut Unstructured::new(&bytes))
}
