//! Results kept for reuse across threads, within a budget.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Computes each value once and forgets the oldest when their sizes exceed the budget.
pub struct Memo<K, V> {
    budget: usize,
    entries: Mutex<Entries<K, V>>,
}

struct Entries<K, V> {
    values: HashMap<K, Arc<OnceLock<V>>>,
    /// The keys with the sizes of their values.
    oldest_first: VecDeque<(K, usize)>,
    size: usize,
}

impl<K: Clone + Eq + Hash, V: Clone> Memo<K, V> {
    /// An empty memo whose sizes may add up to `budget`.
    pub fn new(budget: usize) -> Self {
        Self { budget, entries: Mutex::new(Entries { values: HashMap::new(), oldest_first: VecDeque::new(), size: 0 }) }
    }

    /// The value for `key`. Other threads that ask for it wait, so `compute` must not itself use the thread pool.
    pub fn get(&self, key: K, size: usize, compute: impl FnOnce() -> V) -> V {
        // The lock is released before the value is computed, so that other keys need not wait.
        let slot = self.entries.lock().unwrap_or_else(PoisonError::into_inner).slot_for(key, size, self.budget);
        slot.get_or_init(compute).clone()
    }
}

impl<K: Clone + Eq + Hash, V> Entries<K, V> {
    /// Where the value for `key` is kept. A new key gets an empty slot, for which the oldest entries make room.
    fn slot_for(&mut self, key: K, size: usize, budget: usize) -> Arc<OnceLock<V>> {
        if let Some(slot) = self.values.get(&key) {
            return slot.clone();
        }
        self.size += size;
        while self.size > budget
            && let Some((oldest, oldest_size)) = self.oldest_first.pop_front()
        {
            self.values.remove(&oldest);
            self.size -= oldest_size;
        }
        self.oldest_first.push_back((key.clone(), size));
        self.values.entry(key).or_default().clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_kept_until_the_budget_is_spent() {
        let memo = Memo::new(2);
        assert_eq!([memo.get('a', 1, || 1), memo.get('b', 1, || 2), memo.get('a', 1, || 3)], [1, 2, 1]);
        assert_eq!([memo.get('c', 1, || 4), memo.get('b', 1, || 5), memo.get('a', 1, || 6)], [4, 2, 6]);
    }
}
