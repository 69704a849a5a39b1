//! Locks that outlast a panic.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// The collections behind these locks only grow by whole entries, so they stay usable if another thread panics.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
