//! Another solver's list of pairs, compared with the right one.

use certreach_model::{Limit, Query, Selection, Vertex};
use certreach_solve::Pairs;

use crate::Error;
use crate::pipeline::{Job, Listed, Plan};

/// How a list differs from the reachable pairs. The counts are the solver's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Audit {
    /// The number of distinct pairs in the list.
    pub listed: u64,
    /// The number of reachable pairs.
    pub reachable: u64,
    /// The reachable pairs that the list lacks.
    pub missing: Difference,
    /// The pairs of the list that are unreachable.
    pub spurious: Difference,
}

/// The pairs that one side has and the other lacks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Difference {
    /// How many there are.
    pub count: u64,
    /// How many of them are pairs (v, v), which solvers treat in different ways.
    pub loops: u64,
    /// The first few, each verified by the checker. Pairs (v, v) say less, and come last.
    pub first: Vec<Query>,
}

impl Audit {
    /// Whether the list has exactly the reachable pairs.
    pub fn agrees(&self) -> bool {
        self.missing.count + self.spurious.count == 0
    }
}

impl Job<'_> {
    /// Compares the pairs of `selection` with those of `list`, and keeps the `first` differences.
    ///
    /// `prove` is called on each side's pairs, with whether they are reachable, and must give every
    /// one of them to [`Job::confirm`].
    #[doc(hidden)]
    pub fn audit<E: From<Error>>(
        &self,
        list: Listed,
        selection: &Selection,
        first: usize,
        mut prove: impl FnMut(&[Query], bool) -> Result<(), E>,
    ) -> Result<Audit, E> {
        let rows = self.read_list(list, selection)?;
        let listed: u64 = rows.iter().map(|targets| targets.len() as u64).sum();
        let pairs = self.pairs(selection, false, Plan::default())?.pairs;
        self.pipeline.announce("comparing");
        let [missing, spurious] = compare(&pairs, rows, first).map_err(Error::from)?;
        prove(&missing.first, true)?;
        prove(&spurious.first, false)?;
        Ok(Audit { listed, reachable: listed + missing.count - spurious.count, missing, spurious })
    }

    /// Has the checker verify that each of `pairs` is `reachable`, or that none is.
    #[doc(hidden)]
    pub fn confirm(&self, pairs: &[Query], reachable: bool, plan: Plan) -> Result<(), Error> {
        if pairs.is_empty() {
            return Ok(());
        }
        let answers = self.answer(pairs, Plan { verify: true, ..plan })?.answers;
        match answers.iter().all(|answer| answer.reachable == reachable) {
            true => Ok(()),
            false => Err(Error::Internal("it contradicts the solver's list of pairs".to_owned())),
        }
    }

    /// The distinct selected targets of each source, at four bytes a pair.
    fn read_list(&self, list: Listed, selection: &Selection) -> Result<Vec<Vec<Vertex>>, Error> {
        self.pipeline.announce("reading the list");
        let _phase = self.pipeline.options.stats.start("read list");
        let selected = |side: &Option<Vec<Vertex>>, vertex| {
            side.as_ref().is_none_or(|side| side.binary_search(&vertex).is_ok())
        };
        let mut rows = vec![Vec::new(); self.instance.graph().vertices().len()];
        list(&mut |Query { source, target }| {
            if selected(&selection.sources, source) && selected(&selection.targets, target) {
                rows[source.position()].push(target);
            }
        })?;
        let mut last_source = vec![usize::MAX; rows.len()];
        for (source, row) in rows.iter_mut().enumerate() {
            row.retain(|target| {
                std::mem::replace(&mut last_source[target.position()], source) != source
            });
        }
        Ok(rows)
    }
}

/// The missing pairs and the spurious ones.
fn compare(
    pairs: &Pairs,
    mut listed: Vec<Vec<Vertex>>,
    room: usize,
) -> Result<[Difference; 2], Limit> {
    let mut missing = Tally { room, ..Tally::default() };
    let mut spurious = Tally { room, ..Tally::default() };
    // Between rows it is all false.
    let mut unmatched = vec![false; listed.len()];
    let mut rows = pairs.rows();
    while let Some((source, targets)) = rows.next_row()? {
        let row = &mut listed[source.position()];
        row.iter().for_each(|target| unmatched[target.position()] = true);
        for &target in targets {
            if !std::mem::take(&mut unmatched[target.position()]) {
                missing.add(Query { source, target });
            }
        }
        row.retain(|target| std::mem::take(&mut unmatched[target.position()]));
    }
    for (position, row) in listed.into_iter().enumerate() {
        let source = Vertex::at(position);
        row.into_iter().for_each(|target| spurious.add(Query { source, target }));
    }
    Ok([missing, spurious].map(Tally::finish))
}

/// A difference that is being counted. There is `room` for so many pairs of each kind.
#[derive(Default)]
struct Tally {
    difference: Difference,
    loops: Vec<Query>,
    room: usize,
}

impl Tally {
    fn add(&mut self, pair: Query) {
        let is_loop = pair.source == pair.target;
        self.difference.count += 1;
        self.difference.loops += u64::from(is_loop);
        let kept = if is_loop { &mut self.loops } else { &mut self.difference.first };
        if kept.len() < self.room {
            kept.push(pair);
        }
    }

    fn finish(mut self) -> Difference {
        self.difference.first.append(&mut self.loops);
        self.difference.first.truncate(self.room);
        self.difference
    }
}
