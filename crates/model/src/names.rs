//! A table that numbers distinct names in order of first sight.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::narrow;

/// Distinct names, numbered from 0.
///
/// Most graphs name their vertices with small numbers, so a numeral below `by_value.len()` is
/// found by its value. Every other name is in `by_hash`.
#[derive(Clone, Debug, Default)]
pub struct Names {
    text: String,
    ends: Vec<usize>,
    /// One more than the id of each numeral, or 0.
    by_value: Vec<u32>,
    /// A hash and an id, so that the table grows without a look at the text.
    by_hash: HashTable<(u32, u32)>,
    hasher: RandomState,
}

impl Names {
    /// The number of names.
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no name.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The name numbered `id`.
    #[inline]
    pub fn name(&self, id: u32) -> &str {
        slice(&self.text, &self.ends, id)
    }

    /// The names, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..narrow(self.len())).map(|id| self.name(id))
    }

    /// The number of `name`, if it has one.
    #[inline]
    pub fn find(&self, name: &str) -> Option<u32> {
        self.look_up(name, numeral(name))
    }

    #[inline]
    fn look_up(&self, name: &str, value: Option<usize>) -> Option<u32> {
        match value.and_then(|value| self.by_value.get(value)) {
            Some(entry) => entry.checked_sub(1),
            None => {
                let hash = self.hash(name);
                let same = |&(other, id): &(u32, u32)| other == hash && self.name(id) == name;
                self.by_hash.find(spread(hash), same).map(|&(_, id)| id)
            }
        }
    }

    #[inline]
    fn hash(&self, name: &str) -> u32 {
        (self.hasher.hash_one(name) >> 32) as u32
    }

    /// A shortcut to the number of the numeral `value`. It may miss one that [`Names::find`] finds.
    #[inline]
    pub(crate) fn find_numeral(&self, value: usize) -> Option<u32> {
        self.by_value.get(value)?.checked_sub(1)
    }

    /// The number of `name`, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, name: &str) -> u32 {
        let value = numeral(name);
        self.look_up(name, value).unwrap_or_else(|| self.add(name, value))
    }

    fn add(&mut self, name: &str, value: Option<usize>) -> u32 {
        let id = narrow(self.len());
        if let Some(value) = value
            && value >= self.by_value.len()
            && value < 16 * (self.len() + 4096)
        {
            self.index_numerals_below((value + 1).next_power_of_two());
        }
        self.text.push_str(name);
        self.ends.push(self.text.len());
        match value.and_then(|value| self.by_value.get_mut(value)) {
            Some(entry) => *entry = narrow(self.ends.len()),
            None => {
                let hash = self.hash(name);
                self.by_hash.insert_unique(spread(hash), (hash, id), |&(hash, _)| spread(hash));
            }
        }
        id
    }

    fn index_numerals_below(&mut self, bound: usize) {
        self.by_value.resize(bound, 0);
        self.by_hash.retain(|&mut (_, id)| match numeral(slice(&self.text, &self.ends, id)) {
            Some(value) if value < bound => {
                self.by_value[value] = id + 1;
                false
            }
            _ => true,
        });
    }
}

#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[inline]
fn slice<'a>(text: &'a str, ends: &[usize], id: u32) -> &'a str {
    let start = id.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &text[start..ends[id as usize]]
}

/// The value of a short decimal numeral. `007` has none, since it is a different name from `7`.
#[inline]
fn numeral(name: &str) -> Option<usize> {
    let digits = name.as_bytes();
    if digits.is_empty() || digits.len() > 9 || (digits[0] == b'0' && digits.len() > 1) {
        return None;
    }
    digits.iter().try_fold(0, |value, digit| {
        digit.is_ascii_digit().then(|| value * 10 + usize::from(digit - b'0'))
    })
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.ends == other.ends && self.text == other.text
    }
}

impl Eq for Names {}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut table = Self::default();
        for name in names {
            table.intern(name.as_ref());
        }
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numerals_are_text() {
        let names: Names = ["7", "007", "7.0", "", "4000000000", "7"].into_iter().collect();
        assert_eq!(names.iter().collect::<Vec<_>>(), ["7", "007", "7.0", "", "4000000000"]);
        assert_eq!(names.find("007"), Some(1));
        assert_eq!(names.find("8"), None);
        assert!(names.by_value.len() <= 8);
    }

    #[test]
    fn a_numeral_keeps_its_id_when_the_direct_table_grows_past_it() {
        let mut names = Names::default();
        assert_eq!(names.intern("100000"), 0);
        for value in 0..100_000 {
            assert_eq!(names.intern(&value.to_string()), value + 1);
        }
        assert_eq!(names.intern("100000"), 0);
        assert!(names.by_hash.is_empty());
    }
}
