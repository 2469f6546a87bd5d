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
    /// Each value, with the serial number of the insertion that stored it.
    values: HashMap<K, (V, u64)>,
    /// Every insertion, oldest first. One whose value has been replaced stays here, and counts
    /// towards `size`, until it is pruned in its turn.
    insertions: VecDeque<Insertion<K>>,
    size: usize,
    next_serial: u64,
}

struct Insertion<K> {
    key: K,
    serial: u64,
    time: Instant,
    size: usize,
}

impl<K: Clone + Eq + Hash, V: Clone> Entries<K, V> {
    fn get(&self, key: &K) -> Option<V> {
        self.values.get(key).map(|(value, _)| value.clone())
    }

    fn put(&mut self, key: K, value: V, size: usize) {
        let serial = self.next_serial;
        self.next_serial += 1;
        self.values.insert(key.clone(), (value, serial));
        self.insertions.push_back(Insertion { key, serial, time: Instant::now(), size });
        self.size += size;
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Cache<K, V> {
    pub fn new(lifetime: Duration, capacity: usize) -> Self {
        let entries = Entries {
            values: HashMap::new(),
            insertions: VecDeque::new(),
            size: 0,
            next_serial: 0,
        };
        Cache { lifetime, capacity, entries: Mutex::new(entries) }
    }

    pub fn get(&self, key: &K) -> Option<V> {
        self.pruned().get(key)
    }

    pub fn put(&self, key: K, value: V, size: usize) {
        self.pruned().put(key, value, size);
    }

    /// The value at a key. If there is none, a default one is stored first.
    pub fn get_or_default(&self, key: &K, size: usize) -> V
    where
        V: Default,
    {
        let mut entries = self.pruned();
        entries.get(key).unwrap_or_else(|| {
            let value = V::default();
            entries.put(key.clone(), value.clone(), size);
            value
        })
    }

    /// Locks the entries, and first removes those that are too old or do not fit.
    fn pruned(&self) -> MutexGuard<'_, Entries<K, V>> {
        let mut guard = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        let Entries { values, insertions, size, .. } = &mut *guard;
        while let Some(oldest) = insertions.front() {
            if *size <= self.capacity && oldest.time.elapsed() < self.lifetime {
                break;
            }
            if values.get(&oldest.key).is_some_and(|(_, serial)| *serial == oldest.serial) {
                values.remove(&oldest.key);
            }
            *size -= oldest.size;
            insertions.pop_front();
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

    #[test]
    fn a_replaced_value_has_its_own_size_and_age() {
        let cache = Cache::new(Duration::MAX, 10);
        cache.put("a", 1, 1);
        cache.put("b", 2, 1);
        cache.put("a", 3, 10);
        assert_eq!(cache.get(&"a"), Some(3));
        assert_eq!(cache.get(&"b"), None);
    }
}
