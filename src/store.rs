//! Results that outlive one analysis: bytes, each under a hash of all that it was made from.
//!
//! A store does no I/O. `cli` fills one from a cache folder and writes it back, and the language
//! server keeps one between edits. An entry that some runs in a row have not used is dropped.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::limits;

pub(crate) type Key = [u8; 32];

#[derive(Default)]
pub(crate) struct Store(Mutex<FxHashMap<Key, Entry>>);

#[derive(Clone)]
pub(crate) struct Entry {
    pub bytes: Arc<[u8]>,
    /// How many runs have started since it was last used.
    pub idle_runs: u8,
    /// It is kept however long it is idle.
    is_pinned: bool,
}

impl Store {
    pub fn get(&self, key: &Key) -> Option<Arc<[u8]>> {
        let mut entries = self.lock();
        let entry = entries.get_mut(key)?;
        entry.idle_runs = 0;
        Some(entry.bytes.clone())
    }

    pub fn put(&self, key: Key, bytes: &[u8]) {
        self.restore(key, bytes, 0);
    }

    /// Adds an entry with its age, unless a younger one is there.
    pub fn restore(&self, key: Key, bytes: &[u8], idle_runs: u8) {
        let mut entries = self.lock();
        if entries.get(&key).is_none_or(|known| known.idle_runs >= idle_runs) {
            entries.insert(key, Entry { bytes: bytes.into(), idle_runs, is_pinned: false });
        }
    }

    /// Starts a run: every entry grows older, and the oldest go.
    pub fn age(&self) {
        self.lock().retain(|_, entry| {
            entry.idle_runs = entry.idle_runs.saturating_add(1);
            entry.is_pinned || entry.idle_runs <= limits::IDLE_RUNS
        });
    }

    /// Keeps what this run has used until the next call, through any number of smaller runs.
    pub fn pin_used(&self) {
        self.lock().values_mut().for_each(|entry| entry.is_pinned = entry.idle_runs == 0);
    }

    /// In the order of their keys.
    pub fn entries(&self) -> Vec<(Key, Entry)> {
        let mut entries: Vec<_> =
            self.lock().iter().map(|(key, entry)| (*key, entry.clone())).collect();
        entries.sort_unstable_by_key(|(key, _)| *key);
        entries
    }

    fn lock(&self) -> MutexGuard<'_, FxHashMap<Key, Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::{Store, limits};

    #[test]
    fn only_what_is_used_or_pinned_stays() {
        let [pinned, used, idle] = [[1; 32], [2; 32], [3; 32]];
        let store = Store::default();
        store.put(pinned, b"pinned");
        store.pin_used();
        store.put(used, b"used");
        store.put(idle, b"idle");
        for _ in 0..=limits::IDLE_RUNS {
            store.age();
            assert_eq!(store.get(&used).as_deref(), Some(&b"used"[..]));
        }
        let keys = || store.entries().into_iter().map(|(key, _)| key).collect::<Vec<_>>();
        assert_eq!(keys(), [pinned, used]);
        store.pin_used();
        store.age();
        assert_eq!(keys(), [used]);
    }
}
