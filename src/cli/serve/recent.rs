//! What the server keeps between requests: a value for each of the names that were used most recently.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

pub(super) struct Recent<T> {
    /// The one used last is first.
    entries: Mutex<VecDeque<Entry<T>>>,
    most: usize,
    longest_idle: Duration,
}

struct Entry<T> {
    name: String,
    used: Instant,
    value: Arc<Mutex<T>>,
}

impl<T> Recent<T> {
    pub(super) fn new(most: usize, longest_idle: Duration) -> Self {
        Self {
            entries: Mutex::default(),
            most,
            longest_idle,
        }
    }

    /// Works on the value of that name, which is made if there is none. Work on others goes on meanwhile.
    pub(super) fn with<R>(
        &self,
        name: &str,
        new: impl FnOnce() -> T,
        work: impl FnOnce(&mut T) -> R,
    ) -> R {
        let value = self.find(name, new);
        work(&mut value.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn find(&self, name: &str, new: impl FnOnce() -> T) -> Arc<Mutex<T>> {
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        entries
            .retain(|entry| entry.used.elapsed() < self.longest_idle && !entry.value.is_poisoned());
        let position = entries.iter().position(|entry| entry.name == name);
        let value = match position.and_then(|position| entries.remove(position)) {
            Some(entry) => entry.value,
            None => Arc::new(Mutex::new(new())),
        };
        entries.push_front(Entry {
            name: name.to_owned(),
            used: Instant::now(),
            value: value.clone(),
        });
        entries.truncate(self.most);
        value
    }
}
