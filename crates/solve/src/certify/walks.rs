//! Walk schemes, rebuilt after the solve from the order in which summaries appeared.

use certreach_model::{Limit, Production, ProductionId, Vertex};
use foldhash::HashMap;

use super::derive::{Deriver, Productions, Read};
use super::search::{End, Goal, Hop, Search};
use super::word::{Piece, Speller};
use crate::ids::{Binding, NodeId};
use crate::options::Options;
use crate::product::{Node, Product, Time};

pub(crate) struct Walks<'a, 'd> {
    deriver: &'a mut Deriver<'d>,
    product: &'a Product<'a>,
    options: &'a Options,
    search: Search<'a>,
    speller: Speller<'a>,
    /// The number of each goal's word.
    solved: HashMap<Goal, usize>,
}

/// A goal whose word is known, and the number of its pieces that are solved.
struct Frame {
    goal: Goal,
    word: Vec<Piece>,
    solved: usize,
}

impl<'a, 'd> Walks<'a, 'd> {
    pub fn new(deriver: &'a mut Deriver<'d>, product: &'a Product, options: &'a Options) -> Self {
        Self {
            deriver,
            product,
            options,
            search: Search::new(product, options.tuning.both_ends_after * (product.len() + 1000)),
            speller: Speller::new(product),
            solved: HashMap::default(),
        }
    }

    /// The production of the start symbol for each of `goals`: a source's node, and a vertex that it
    /// reaches.
    pub fn prove(mut self, goals: &[(NodeId, Vertex)]) -> Result<Vec<ProductionId>, Limit> {
        let Deriver { grammar, rewritten, .. } = *self.deriver;
        let mut phase = self.options.stats.start("find walks");
        let machine = rewritten.start;
        let goals =
            goals.iter().map(|&(start, target)| Goal { machine, start, target, index: None });
        let start = grammar.start();
        let home = rewritten.automaton.entries[machine];
        let joins = grammar.rules().iter().any(|it| it.head == start && it.body == [start; 2])
            && rewritten.automaton.states[home].accepting;
        let solve = |goal| match joins && self.search.is_busy() {
            true => self.solve_in_parts(goal),
            false => self.solve(goal, None),
        };
        let roots = goals.map(solve).collect::<Result<_, _>>()?;
        phase.count("searches", self.solved.len());
        phase.count("steps", self.search.work);
        Ok(roots)
    }

    /// Under a rule `S -> S S`, a path is cut wherever it comes back to its first state, and each of
    /// its beginnings and endings gets a production. Later walks from the same source, or to the
    /// same target, then cost only what they add.
    fn solve_in_parts(&mut self, goal: Goal) -> Result<ProductionId, Limit> {
        let (product, symbol) = (self.product, self.deriver.grammar.start());
        let Node { state: home, vertex: source, .. } = product.node(goal.start);
        let is_home =
            |node| product.node(node).state == home && product.node(node).index == Binding::FREE;
        let known = |productions: &Productions, node: NodeId, end: End| {
            let (source, target) = match end {
                End::Source => (source, product.node(node).vertex),
                End::Target => (product.node(node).vertex, goal.target),
            };
            is_home(node)
                .then(|| productions.find(Production { symbol, index: None, source, target }))?
        };
        if let Some(whole) = known(&self.deriver.productions, goal.start, End::Target) {
            return Ok(whole);
        }
        let path = self.search.path(goal, Time::MAX, |node, end| {
            known(&self.deriver.productions, node, end).is_some()
        });
        let Some(&(first, _)) = path.first() else { return self.solve(goal, Some(&[])) };

        let before =
            (first != goal.start).then(|| known(&self.deriver.productions, first, End::Source));
        let (mut parts, mut last) = (Vec::from_iter(before.flatten()), first);
        for hops in path.chunk_by(|_, &(next, _)| !is_home(next)) {
            let (from, edge) = hops[hops.len() - 1];
            last = product.successors(from)[edge as usize];
            let part = Goal { start: hops[0].0, target: product.node(last).vertex, ..goal };
            parts.push(self.solve(part, Some(hops))?);
        }
        if product.exit(last) != Some(goal.target) {
            parts.extend(known(&self.deriver.productions, last, End::Target));
        }
        parts.iter().copied().rev().reduce(|rest, part| self.deriver.productions.join(part, rest));
        let whole =
            parts.into_iter().reduce(|done, part| self.deriver.productions.join(done, part));
        Ok(whole.expect("the path is not empty"))
    }

    /// The production of `root`, along `path` if that is given. Each frame may use only summaries
    /// that are older than the one that it explains, so the stack cannot grow for ever.
    fn solve(&mut self, root: Goal, path: Option<&[Hop]>) -> Result<ProductionId, Limit> {
        let mut frames = Vec::from_iter(self.open(root, Time::MAX, path));
        while let Some(frame) = frames.last_mut() {
            self.options.budget.check()?;
            frame.solved += 1;
            match frame.word.get(frame.solved - 1) {
                Some(&Piece::Call(_, goal, limit)) => frames.extend(self.open(goal, limit, None)),
                Some(Piece::Edge(..)) => {}
                None => frames.pop().into_iter().for_each(|frame| self.close(frame)),
            }
        }
        Ok(self.deriver.root(self.solved[&root]))
    }

    fn open(&mut self, goal: Goal, limit: Time, path: Option<&[Hop]>) -> Option<Frame> {
        (!self.solved.contains_key(&goal)).then(|| {
            let word = match path {
                Some(path) => self.speller.word(path),
                None => self.speller.word(&self.search.path(goal, limit, |_, _| false)),
            };
            Frame { goal, word, solved: 0 }
        })
    }

    fn close(&mut self, Frame { goal, word, .. }: Frame) {
        let word = word.iter().map(|piece| match *piece {
            Piece::Edge(letter, edge) => (letter, Read::Edge(edge)),
            Piece::Call(letter, inner, _) => (letter, Read::Call(self.solved[&inner])),
        });
        let derived = self.deriver.derive(goal.machine, self.product.node(goal.start).vertex, word);
        self.solved.insert(goal, derived);
    }
}
