//! A growing set of small numbers.

use foldhash::HashSet;

/// A bitmap, once that is not much larger than a table of the numbers. A grammar may need thousands
/// of these sets, each with a few large numbers.
#[derive(Clone, Default)]
pub(crate) struct Marks {
    words: Vec<u64>,
    /// The numbers that lie beyond `words`.
    beyond: HashSet<usize>,
    count: usize,
}

impl Marks {
    /// An empty set with a bitmap for the numbers below `bound`.
    pub fn below(bound: usize) -> Self {
        Self { words: vec![0; bound.div_ceil(64)], ..Self::default() }
    }

    /// Adds `number`, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, number: usize) -> bool {
        let new = match self.words.get_mut(number / 64) {
            Some(word) => std::mem::replace(word, *word | 1 << (number % 64)) != *word,
            None => self.insert_beyond(number),
        };
        self.count += usize::from(new);
        new
    }

    #[cold]
    fn insert_beyond(&mut self, number: usize) -> bool {
        let new = self.beyond.insert(number);
        let words = (number / 64 + 1).max(2 * self.words.len());
        if words <= 8 * (self.count + 1) {
            self.words.resize(words, 0);
            self.beyond.retain(|&number| {
                self.words.get_mut(number / 64).map(|word| *word |= 1 << (number % 64)).is_none()
            });
        }
        new
    }

    #[inline]
    pub fn contains(&self, number: usize) -> bool {
        match self.words.get(number / 64) {
            Some(word) => word >> (number % 64) & 1 == 1,
            None => self.beyond.contains(&number),
        }
    }

    pub fn len(&self) -> usize {
        self.count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_plain_set_when_sparse_and_when_dense() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut marks, mut plain) = (Marks::default(), HashSet::default());
        for _ in 0..5000 {
            let [added, asked] = [0; 2].map(|_| rng.usize(..2000) << rng.usize(..14));
            assert_eq!(marks.insert(added), plain.insert(added));
            assert_eq!(marks.contains(asked), plain.contains(&asked));
        }
        assert_eq!(marks.len(), plain.len());
        assert!(!marks.words.is_empty() && !marks.beyond.is_empty());
    }
}
