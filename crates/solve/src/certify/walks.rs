//! Walk schemes, rebuilt after the solve from the order in which summaries appeared.

use certreach_model::{Limit, Lists, PlainGrammar, ProductionId, Vertex, WalkScheme};
use foldhash::HashMap;

use super::derive::{Derivation, Productions, Runner};
use super::search::{Goal, Search};
use super::word::{Piece, Speller};
use crate::ids::NodeId;
use crate::options::Options;
use crate::product::{Product, Time};
use crate::rewrite::{Effect, Rewritten};

pub(crate) struct Walks<'a> {
    grammar: &'a PlainGrammar,
    rewritten: &'a Rewritten,
    product: &'a Product<'a>,
    options: &'a Options,
    search: Search<'a>,
    speller: Speller<'a>,
    /// One for each machine that has been run.
    runners: Vec<Option<Runner<'a>>>,
    productions: Productions,
    /// Where in `results` the productions of each goal are. A sequence has several.
    solved: HashMap<Goal, usize>,
    results: Lists<ProductionId>,
}

/// A goal whose word is known, and the number of its pieces that are solved.
struct Frame {
    goal: Goal,
    word: Vec<Piece>,
    solved: usize,
}

impl<'a> Walks<'a> {
    pub fn new(
        grammar: &'a PlainGrammar,
        rewritten: &'a Rewritten,
        product: &'a Product,
        options: &'a Options,
    ) -> Self {
        Self {
            grammar,
            rewritten,
            product,
            options,
            search: Search::new(product, options.tuning.both_ends_after * (product.len() + 1000)),
            speller: Speller::new(product),
            runners: rewritten.machines.iter().map(|_| None).collect(),
            productions: Productions::default(),
            solved: HashMap::default(),
            results: Lists::default(),
        }
    }

    /// A scheme, and its production of the start symbol for each of `goals`: a source's node, and
    /// a vertex that it reaches.
    pub fn prove(
        mut self,
        goals: &[(NodeId, Vertex)],
    ) -> Result<(WalkScheme, Vec<ProductionId>), Limit> {
        let mut phase = self.options.stats.start("find walks");
        let machine = self.rewritten.start;
        let goals =
            goals.iter().map(|&(start, target)| Goal { machine, start, target, index: None });
        let roots = goals.map(|goal| self.solve(goal)).collect::<Result<_, _>>()?;
        phase.count("searches", self.solved.len());
        phase.count("steps", self.search.work);
        Ok((self.productions.scheme, roots))
    }

    /// Each frame may use only summaries that are older than the one that it explains, so the
    /// stack cannot grow for ever.
    fn solve(&mut self, root: Goal) -> Result<ProductionId, Limit> {
        let mut frames = Vec::from_iter(self.open(root, Time::MAX));
        while let Some(frame) = frames.last_mut() {
            self.options.budget.check()?;
            frame.solved += 1;
            match frame.word.get(frame.solved - 1) {
                Some(&Piece::Call(_, goal, limit)) => frames.extend(self.open(goal, limit)),
                Some(Piece::Edge(..)) => {}
                None => frames.pop().into_iter().for_each(|frame| self.close(frame)),
            }
        }
        Ok(self.results.get(self.solved[&root])[0])
    }

    fn open(&mut self, goal: Goal, limit: Time) -> Option<Frame> {
        let new = !self.solved.contains_key(&goal);
        new.then(|| Frame {
            goal,
            word: self.speller.word(&self.search.path(goal, limit)),
            solved: 0,
        })
    }

    fn close(&mut self, Frame { goal, word, .. }: Frame) {
        let machine = &self.rewritten.machines[goal.machine];
        let runner = self.runners[goal.machine].get_or_insert_with(|| Runner::new(machine));
        let mut derivation = Derivation::new(self.grammar, self.product.node(goal.start).vertex);
        let mut pieces = word.iter();
        for effect in runner.run(word.iter().map(Piece::letter)) {
            match effect {
                Effect::None => {}
                Effect::Act(action) => derivation.act(action, &mut self.productions),
                Effect::Read(_) => match pieces.next().expect("each letter is read once") {
                    Piece::Edge(_, edge) => derivation.stack.push(self.productions.add(*edge, &[])),
                    Piece::Call(_, inner, _) => {
                        derivation.stack.extend(self.results.get(self.solved[inner]));
                    }
                },
            }
        }
        self.solved.insert(goal, self.results.len());
        self.results.push(derivation.stack);
    }
}
