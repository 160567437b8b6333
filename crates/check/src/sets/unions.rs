//! Sets, each known both by its members and as a union of earlier sets.

use certreach_model::{Budget, Limit, Lists, narrow};
use foldhash::HashMap;

use super::trie::{Bits, Tries};

/// One place, or a union. A union is greater than each of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Set(u32);

const FIRST_UNION: u32 = 1 << 31;

impl Set {
    pub const EMPTY: Self = Self(FIRST_UNION);
    /// ⊤: every place. No union of other sets is given this id.
    pub const ALL: Self = Self(FIRST_UNION + 1);
    /// No set: the mark of one that has not been computed.
    pub const UNKNOWN: Self = Self(u32::MAX);

    #[inline]
    pub fn single(place: u32) -> Self {
        Self(place)
    }

    /// The union that has this number.
    #[inline]
    pub fn numbered(union: u32) -> Self {
        Self(FIRST_UNION + union)
    }

    /// The number of a union, or else the one place.
    #[inline]
    pub fn as_union(self) -> Result<u32, u32> {
        self.0.checked_sub(FIRST_UNION).ok_or(self.0)
    }
}

/// Unions with the same members share an id, so whatever is worked out for one serves them all.
pub(crate) struct Sets {
    /// The parts of each union.
    parts: Lists<Set>,
    /// The members of each union, and the last call of [`Sets::union`] that it was a part in.
    values: Vec<(Bits, u64)>,
    calls: u64,
    /// The first union with each hint, and the others by value. An array stays in the cache.
    by_hint: Vec<Set>,
    by_value: HashMap<Bits, Set>,
    pub tries: Tries,
    budget: Budget,
}

impl Sets {
    pub fn new(places: usize, budget: Budget) -> Result<Self, Limit> {
        let all = 0..narrow(places);
        if all.end >= FIRST_UNION {
            return Err(Limit::Size);
        }
        let parts = [0..0, all].into_iter().map(|places| places.map(Set::single)).collect();
        let values = vec![(Bits::EMPTY, 0), (Bits::UNKNOWN, 0)];
        let (by_hint, by_value, tries) = Default::default();
        Ok(Self { parts, values, calls: 0, by_hint, by_value, tries, budget })
    }

    /// Fails if the work must stop, or if ids could run out before the next call.
    #[inline]
    pub fn poll(&self) -> Result<(), Limit> {
        if self.parts.items().len().max(self.tries.len()) >= FIRST_UNION as usize {
            return Err(Limit::Size);
        }
        self.budget.check()
    }

    /// The number of places.
    #[inline]
    pub fn places(&self) -> usize {
        self.parts(1).len()
    }

    #[inline]
    pub fn parts(&self, union: u32) -> &[Set] {
        self.parts.get(union as usize)
    }

    /// The union of `parts`, which is left empty.
    #[inline]
    pub fn union(&mut self, parts: &mut Vec<Set>) -> Result<Set, Limit> {
        if parts.len() <= 1 {
            return Ok(parts.pop().unwrap_or(Set::EMPTY));
        }
        self.calls += 1;
        // The empty set is dropped as if it were a repeat.
        self.values[0].1 = self.calls;
        parts.retain(|part| {
            let Ok(union) = part.as_union() else { return true };
            std::mem::replace(&mut self.values[union as usize].1, self.calls) != self.calls
        });
        let union = match parts[..] {
            [] => Set::EMPTY,
            [only] => only,
            _ if parts.contains(&Set::ALL) => Set::ALL,
            _ => self.unite(parts)?,
        };
        parts.clear();
        Ok(union)
    }

    #[inline]
    pub fn union_of(&mut self, parts: [Set; 2]) -> Result<Set, Limit> {
        match parts {
            [Set::EMPTY, only] | [only, Set::EMPTY] => Ok(only),
            _ => self.union(&mut parts.into()),
        }
    }

    /// The union of several sets, none of which is empty or ⊤.
    fn unite(&mut self, parts: &[Set]) -> Result<Set, Limit> {
        self.poll()?;
        let last = parts.iter().copied().max().unwrap_or(Set::EMPTY);
        if parts.iter().all(|&part| self.plainly_includes(last, part)) {
            return Ok(last);
        }
        let value = self.tries.union(parts.iter().map(|&part| known(&self.values, part)));
        if value == known(&self.values, last) {
            return Ok(last);
        }
        let hint = self.tries.hint(value);
        self.by_hint.resize(self.by_hint.len().max(hint + 1), Set::UNKNOWN);
        let same = match &mut self.by_hint[hint] {
            first if *first == Set::UNKNOWN || known(&self.values, *first) == value => first,
            _ => self.by_value.entry(value).or_insert(Set::UNKNOWN),
        };
        if *same == Set::UNKNOWN {
            *same = Set::numbered(narrow(self.values.len()));
            self.parts.push(parts.iter().copied());
            self.values.push((value, 0));
        }
        Ok(*same)
    }

    /// Whether `part` is `whole` or one of its first few parts.
    #[inline]
    fn plainly_includes(&self, whole: Set, part: Set) -> bool {
        let listed = |union| self.parts(union).iter().take(8).any(|&it| it == part);
        part == whole || whole.as_union().is_ok_and(listed)
    }

    /// The members of `set`. Those of ⊤ are worked out when they are first asked for.
    #[inline]
    pub fn value(&mut self, set: Set) -> Bits {
        if set == Set::ALL && self.values[1].0 == Bits::UNKNOWN {
            let all = self.parts.get(1).iter().map(|&place| known(&self.values, place));
            self.values[1].0 = self.tries.union(all);
        }
        known(&self.values, set)
    }

    /// The first member of `inner` that `outer` lacks.
    #[inline]
    pub fn first_outside(&mut self, inner: Set, outer: Set) -> Option<u32> {
        if inner == Set::EMPTY || outer == Set::ALL || self.plainly_includes(outer, inner) {
            return None;
        }
        let (inner, outer) = (self.value(inner), self.value(outer));
        self.tries.first_outside(inner, outer)
    }

    /// The members of `set`, in order.
    pub fn members(&mut self, set: Set) -> Vec<u32> {
        if set == Set::EMPTY {
            return Vec::new();
        }
        let (value, mut members) = (self.value(set), Vec::new());
        self.tries.for_each(value, &mut |member| members.push(member));
        members
    }
}

#[inline]
fn known(values: &[(Bits, u64)], set: Set) -> Bits {
    set.as_union().map_or_else(Bits::single, |union| values[union as usize].0)
}
