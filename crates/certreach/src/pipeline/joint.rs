//! From a question about one walk under several grammars to its verified answer.

use std::collections::HashSet;
use std::sync::{LazyLock, Mutex, PoisonError};

use certreach_check::Verified;
use certreach_formats::{Diagnostic, certificate};
use certreach_model::{Answer, Certificate, Claim, Instance, Query, Selection, Vertex};
use certreach_solve::{Decided, Joint, JointRow, Pairs, Refine};

use super::setting::own_fault;
use super::{Pipeline, Plan, Proof, Wanted, each_pair};
use crate::{Error, Explanation};

/// One graph under several grammars, for any number of questions.
pub struct JointJob<'a> {
    pipeline: &'a Pipeline,
    instance: &'a Instance,
    others: &'a [&'a Instance],
    solver: Joint<'a>,
}

/// Whether there is a walk; and if the plan verifies, the proof of that.
type Answered = (bool, Option<Proof<Certificate, Verified>>);

static PERCENTS: LazyLock<Vec<String>> =
    LazyLock::new(|| (0..=100).map(|done| format!("refining: {done}% of the sources")).collect());

impl Pipeline {
    /// Prepares to ask about the walks that spell a word of `instance`, and of each of the `others`.
    pub fn joint_job<'a>(
        &'a self,
        instance: &'a Instance,
        others: &'a [&'a Instance],
        witness: Option<&'a Instance>,
    ) -> Result<JointJob<'a>, Error> {
        if !others.iter().chain(&witness).all(|it| it.graph().is_same(instance.graph())) {
            return Err(Diagnostic::error("the grammars are not all on the same graph").into());
        }
        let solver = Joint::new(&[&[instance], others].concat(), witness, &self.options);
        Ok(JointJob { pipeline: self, instance, others, solver })
    }
}

impl JointJob<'_> {
    /// Whether some source of `selection` reaches some target, unless that is unknown.
    pub fn decide(&self, selection: &Selection, mut plan: Plan) -> Result<Option<Answered>, Error> {
        self.pipeline.announce("solving");
        let Some(Decided { reachable, certificate }) = self.solver.decide(selection)? else {
            return Ok(None);
        };
        let wanted = Wanted { others: self.others, ..Wanted::any(selection, reachable) };
        let verify = || self.pipeline.check_own(|it| wanted.check(self.instance, &certificate, it));
        let verified = plan.verify.then(verify).transpose()?;
        self.pipeline
            .write(&mut plan, |format, it| certificate::write(&certificate, format, it))?;
        Ok(Some((reachable, Proof::of(certificate, verified))))
    }

    /// Why the answer is unknown, by the names of one of the instances.
    pub fn explain_unknown<'i>(
        &self,
        instance: &'i Instance,
        selection: &Selection,
    ) -> Result<Explanation<'i>, Error> {
        let (edges, walks) = self.solver.remainder(selection)?;
        Ok(Explanation::of_unknown(instance, selection, &edges, &walks))
    }

    /// The pairs that are not ruled out. If `verify`, the checker has verified each that is reachable,
    /// and that each which is left out is not.
    pub fn rows(
        &self,
        selection: &Selection,
        refine: Refine,
        verify: bool,
    ) -> Result<Vec<JointRow>, Error> {
        self.pipeline.announce("slicing");
        let progress =
            |done: usize, all: usize| self.pipeline.announce(&PERCENTS[100 * done / all]);
        let (ledger, options) = (Mutex::new(Ledger::default()), self.pipeline.check_options());
        let ledger_now = || ledger.lock().unwrap_or_else(PoisonError::into_inner);
        let prove = |certificate: Certificate, bound: Option<(&Selection, &Pairs)>| {
            let Some((about, pairs)) = bound else {
                let wanted = Wanted { others: self.others, ..Wanted::default() };
                let verified =
                    wanted.check(self.instance, &certificate, &options).map_err(own_fault)?;
                if let Claim::Answers(answers) = verified.claim() {
                    let found =
                        answers.iter().filter(|it| it.reachable).map(|Answer { query, .. }| query);
                    ledger_now().reachable.extend(found);
                }
                return Ok(());
            };
            let wanted = Wanted { others: self.others, ..Wanted::pairs(about, false) };
            let mut list =
                wanted.start_list(self.instance, &certificate, &options).map_err(own_fault)?;
            let mut listed = Vec::new();
            each_pair(pairs)(&mut |pair| {
                list.insert(pair);
                listed.push(pair);
            })?;
            let verified = list.finish().map_err(own_fault)?;
            if verified.selection() == Some(about) {
                ledger_now().bound(selection, about, listed);
            }
            Ok::<_, Error>(())
        };
        let rows = self.solver.rows(selection, refine, verify.then_some(&prove), &progress)?;
        if verify && !ledger_now().accounts_for(&rows) {
            return Err(Error::Internal("it does not account for every pair".to_owned()));
        }
        Ok(rows)
    }
}

/// What the checker has verified so far.
#[derive(Default)]
struct Ledger {
    reachable: HashSet<Query>,
    /// Once there is a bound on the whole selection: its sorted pairs, and whether each is still possible.
    possible: Option<Vec<(Query, bool)>>,
}

impl Ledger {
    /// Notes that no pair of `about` is reachable but those `listed`.
    fn bound(&mut self, whole: &Selection, about: &Selection, mut listed: Vec<Query>) {
        listed.sort_unstable();
        let Some(possible) = &mut self.possible else {
            self.possible =
                (about == whole).then(|| listed.into_iter().map(|it| (it, true)).collect());
            return;
        };
        let has = |side: &Option<Vec<Vertex>>, it| {
            side.as_ref().is_none_or(|all| all.binary_search(&it).is_ok())
        };
        let (least, most) =
            about.sources.as_ref().map_or((None, None), |all| (all.first(), all.last()));
        let start = possible.partition_point(|it| least.is_some_and(|&least| it.0.source < least));
        for (pair, is_possible) in possible[start..]
            .iter_mut()
            .take_while(|it| most.is_none_or(|&most| it.0.source <= most))
        {
            *is_possible &= !has(&about.sources, pair.source)
                || !has(&about.targets, pair.target)
                || listed.binary_search(pair).is_ok();
        }
    }

    fn accounts_for(&self, rows: &[JointRow]) -> bool {
        let is_listed = |&(Query { source, target }, _): &(Query, bool)| {
            let row = rows.binary_search_by_key(&source, |row| row.source).map(|at| &rows[at]);
            row.is_ok_and(|row| {
                [&row.reachable, &row.unknown].iter().any(|it| it.binary_search(&target).is_ok())
            })
        };
        let is_proved = |row: &JointRow| {
            row.reachable
                .iter()
                .all(|&target| self.reachable.contains(&Query { source: row.source, target }))
        };
        rows.iter().all(is_proved)
            && self.possible.as_ref().is_some_and(|all| all.iter().filter(|it| it.1).all(is_listed))
    }
}
