//! The image of a set under a matrix: the union of the rows of its members.

use std::hash::Hash;

use certreach_model::Limit;
use foldhash::HashMap;

use super::table::Table;
use super::trie::Bits;
use super::unions::{Set, Sets};

/// A set under a number, such as a row under its place.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub key: u32,
    pub set: Set,
}

impl Entry {
    /// The position of `key` among `entries`, whose keys ascend.
    #[inline]
    pub fn find(entries: &[Self], key: u32) -> Option<usize> {
        entries.binary_search_by_key(&key, |entry| entry.key).ok()
    }

    #[inline]
    pub fn get(entries: &[Self], key: u32) -> Option<Set> {
        Self::find(entries, key).map(|at| entries[at].set)
    }
}

/// Images are sets like any other, and each is computed once.
///
/// `M` names a matrix. Whoever passes a name must always pass the same rows with it.
pub(crate) struct Images<M> {
    pub sets: Sets,
    of_union: HashMap<M, Table<Set>>,
    of_node: HashMap<(M, Bits), Set>,
    pending: Vec<u32>,
    parts: Vec<Set>,
}

impl<M: Copy + Eq + Hash> Images<M> {
    pub fn new(sets: Sets) -> Self {
        let (of_union, of_node, pending, parts) = Default::default();
        Self { sets, of_union, of_node, pending, parts }
    }

    /// The image under the matrix whose rows `row` gives.
    ///
    /// The image of a union is the union of the images of its parts, so one pass over the sets
    /// serves a whole product of matrices.
    #[inline]
    pub fn under(&mut self, set: Set, matrix: M, row: impl Fn(u32) -> Set) -> Result<Set, Limit> {
        match set.as_union() {
            Ok(union) => self.of_union(union, matrix, row),
            Err(place) => Ok(row(place)),
        }
    }

    fn of_union(&mut self, whole: u32, matrix: M, row: impl Fn(u32) -> Set) -> Result<Set, Limit> {
        self.sets.poll()?;
        let known = self.of_union.entry(matrix).or_insert_with(|| Table::new(Set::UNKNOWN));
        self.pending.push(whole);
        while let Some(&union) = self.pending.last() {
            if known.get(union) == Set::UNKNOWN {
                for &part in self.sets.parts(union) {
                    match part.as_union().map_or_else(&row, |inner| known.get(inner)) {
                        Set::UNKNOWN => self.pending.extend(part.as_union()),
                        image => self.parts.push(image),
                    }
                }
                if self.pending.last() != Some(&union) {
                    self.parts.clear();
                    continue;
                }
                // A set is its own image if each part gives itself or the set, as in a closure.
                let (set, mut images) = (Set::numbered(union), self.parts.iter());
                let stays = |part| images.next().is_some_and(|it| it == part || *it == set);
                if set != Set::ALL && self.sets.parts(union).iter().all(stays) {
                    self.parts.clear();
                    self.parts.push(set);
                }
                known.insert(union, self.sets.union(&mut self.parts)?);
            }
            self.pending.pop();
        }
        Ok(known.get(whole))
    }

    /// The image under a matrix that has `rows`, in order of place, and is empty elsewhere.
    #[inline]
    pub fn under_rows(&mut self, set: Set, matrix: M, rows: &[Entry]) -> Result<Set, Limit> {
        if rows.is_empty() {
            return Ok(Set::EMPTY);
        }
        if set.as_union().is_err() || !self.are_few(rows) {
            return self.under(set, matrix, |at| Entry::get(rows, at).unwrap_or(Set::EMPTY));
        }
        let members = self.sets.value(set);
        self.select(members, matrix, rows)
    }

    /// Whether to look for each row among the members, and not pass over the sets. Few matrices
    /// can have more rows, so a question with many symbols does not pay a pass for each.
    #[inline]
    pub fn are_few(&self, rows: &[Entry]) -> bool {
        rows.len() <= self.sets.places() / 16
    }

    /// The union of those `rows` whose place is in `members`.
    fn select(&mut self, members: Bits, matrix: M, rows: &[Entry]) -> Result<Set, Limit> {
        let words = members.words();
        let rows = &rows[rows.partition_point(|row| row.key / 32 < words.start)..];
        let rows = &rows[..rows.partition_point(|row| row.key / 32 < words.end)];
        let node = (rows.len() > 8).then_some((matrix, members));
        if let Some(&known) = node.and_then(|node| self.of_node.get(&node)) {
            return Ok(known);
        }
        if let (Some(_), Some(&children)) = (node, self.sets.tries.branch(members)) {
            let mut selected = [Set::EMPTY; 8];
            for (set, child) in selected.iter_mut().zip(children).filter(|it| it.1 != Bits::EMPTY) {
                *set = self.select(child, matrix, rows)?;
            }
            self.parts.extend(selected);
        } else {
            let within = rows.iter().filter(|row| self.sets.tries.contains(members, row.key));
            self.parts.extend(within.map(|row| row.set));
        }
        let union = self.sets.union(&mut self.parts)?;
        self.of_node.extend(node.map(|node| (node, union)));
        Ok(union)
    }
}
