//! A cache that is bounded in age and in size, since strangers choose what goes into it.

use std::collections::{HashMap, VecDeque};
use std::fmt;
use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

pub(super) struct Cache<K, V> {
    lifetime: Duration,
    capacity: usize,
    entries: Mutex<Entries<K, V>>,
}

struct Entries<K, V> {
    values: HashMap<K, V>,
    /// Oldest first, each with its time and size.
    order: VecDeque<(K, Instant, usize)>,
    size: usize,
}

impl<K: Clone + Eq + Hash, V: Clone> Cache<K, V> {
    pub fn new(lifetime: Duration, capacity: usize) -> Self {
        let entries = Entries { values: HashMap::new(), order: VecDeque::new(), size: 0 };
        Cache { lifetime, capacity, entries: Mutex::new(entries) }
    }

    pub fn get(&self, key: &K) -> Option<V> {
        self.pruned().values.get(key).cloned()
    }

    pub fn put(&self, key: K, value: V, size: usize) {
        let mut entries = self.pruned();
        if entries.values.insert(key.clone(), value).is_none() {
            entries.order.push_back((key, Instant::now(), size));
            entries.size += size;
        }
    }

    fn pruned(&self) -> MutexGuard<'_, Entries<K, V>> {
        let mut guard = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        let Entries { values, order, size } = &mut *guard;
        while let Some((key, stored, freed)) = order.front() {
            if *size <= self.capacity && stored.elapsed() < self.lifetime {
                break;
            }
            values.remove(key);
            *size -= freed;
            order.pop_front();
        }
        guard
    }
}

impl<K, V> fmt::Debug for Cache<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_oldest_entry_makes_room() {
        let cache = Cache::new(Duration::MAX, 10);
        for key in 1..=3 {
            cache.put(key, key, 4);
        }
        assert_eq!([1, 2, 3].map(|key| cache.get(&key)), [None, Some(2), Some(3)]);
    }
}
