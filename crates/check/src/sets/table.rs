//! A map from ids that is an array when it is full enough.

use foldhash::HashMap;

/// Keys below `dense.len()` are in `dense`, and the others in `sparse`. The memory is linear in
/// the number of entries, so a grammar with many symbols can afford a table for each.
pub(crate) struct Table<T> {
    dense: Vec<T>,
    sparse: HashMap<u32, T>,
    entries: usize,
    absent: T,
}

impl<T: Copy> Table<T> {
    /// A table that gives `absent` for every key.
    pub fn new(absent: T) -> Self {
        Self { dense: Vec::new(), sparse: HashMap::default(), entries: 0, absent }
    }

    #[inline]
    pub fn get(&self, key: u32) -> T {
        *self.dense.get(key as usize).or_else(|| self.sparse.get(&key)).unwrap_or(&self.absent)
    }

    #[inline]
    pub fn insert(&mut self, key: u32, value: T) {
        self.entries += 1;
        if (self.dense.len()..32 * (self.entries + 2)).contains(&(key as usize)) {
            self.dense.resize((key as usize + 1).next_power_of_two(), self.absent);
            let mut place =
                |key: u32, value: T| self.dense.get_mut(key as usize).map(|it| *it = value);
            self.sparse.retain(|&key, &mut value| place(key, value).is_none());
        }
        match self.dense.get_mut(key as usize) {
            Some(entry) => *entry = value,
            None => drop(self.sparse.insert(key, value)),
        }
    }
}
