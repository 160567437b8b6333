//! Another solver's list of pairs, compared with the right one.

use certreach_model::{Certificate, Limit, Query, Selection, Vertex};
use certreach_solve::Pairs;

use crate::Error;
use crate::pipeline::{Job, Listed, Plan, Wanted, each_pair};

/// How a list differs from the reachable pairs. The counts are the solver's, unless the audit is
/// exact.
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
    /// For an exact audit, the verified proof of which pairs are reachable.
    pub certificate: Option<Certificate>,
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
        let pairs = self.pairs(selection, false, Plan::default())?.pairs;
        let audit = self.compare(&pairs, &rows, first)?;
        prove(&audit.missing.first, true)?;
        prove(&audit.spurious.first, false)?;
        Ok(audit)
    }

    /// As [`Job::audit`], with one certificate for the whole answer, which the `plan` may keep.
    ///
    /// The checker is given the list if that agrees, and else the one that it differs from.
    #[doc(hidden)]
    pub fn audit_exact(
        &self,
        list: Listed,
        selection: &Selection,
        first: usize,
        mut plan: Plan,
    ) -> Result<Audit, Error> {
        let rows = self.read_list(list, selection)?;
        self.pipeline.announce("solving");
        let (pairs, certificate) = self.solver.certify_exact(selection)?;
        let (audit, wanted) = (self.compare(&pairs, &rows, first)?, Wanted::pairs(selection, true));
        let theirs = |take: &mut dyn FnMut(Query)| {
            for (source, row) in (0..).map(Vertex).zip(&rows) {
                row.iter().for_each(|&target| take(Query { source, target }));
            }
            Ok(())
        };
        match audit.agrees() {
            true => self.check_list(theirs, &certificate, &wanted)?,
            false => self.check_list(each_pair(&pairs), &certificate, &wanted)?,
        };
        self.carry_out(&mut plan, &certificate, &wanted)?;
        Ok(Audit { certificate: Some(certificate), ..audit })
    }

    fn compare(&self, pairs: &Pairs, rows: &[Vec<Vertex>], first: usize) -> Result<Audit, Error> {
        self.pipeline.announce("comparing");
        let listed: u64 = rows.iter().map(|targets| targets.len() as u64).sum();
        let [missing, spurious] = differences(pairs, rows, first)?;
        let reachable = listed + missing.count - spurious.count;
        Ok(Audit { listed, reachable, missing, spurious, certificate: None })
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
fn differences(
    pairs: &Pairs,
    listed: &[Vec<Vertex>],
    room: usize,
) -> Result<[Difference; 2], Limit> {
    let mut missing = Tally { room, ..Tally::default() };
    let mut spurious = Tally { room, ..Tally::default() };
    // Between rows it is all false.
    let mut unmatched = vec![false; listed.len()];
    let mut rows = pairs.rows();
    let mut next = rows.next_row()?;
    for (source, row) in (0..).map(Vertex).zip(listed) {
        row.iter().for_each(|target| unmatched[target.position()] = true);
        if let Some((_, targets)) = next.filter(|next| next.0 == source) {
            let lacked = targets.iter().filter(|it| !std::mem::take(&mut unmatched[it.position()]));
            lacked.for_each(|&target| missing.add(Query { source, target }));
            next = rows.next_row()?;
        }
        let extra = row.iter().filter(|it| std::mem::take(&mut unmatched[it.position()]));
        extra.for_each(|&target| spurious.add(Query { source, target }));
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
