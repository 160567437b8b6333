//! Writing steps, as the checker will take them, while links are added.
//!
//! A class is *stale* if its set may lack something that its links lead to. Each link is in one list:
//! it is *pending* at the stale class that it is from, or else it *watches* the class that it is to,
//! which is not stale. So a new link makes stale only what lies above it and has been brought up to date
//! since it was last stale. A new cycle has only pending links, where Tarjan's algorithm finds it. No set is
//! ever computed here.

use certreach_model::exact::{Link, Node, RowScheme};
use certreach_model::{Budget, Index, Limit, Lists, Symbol, Vertex, narrow};

use super::points::{Edge, Point, Points, Summary};
use crate::ids::NodeId;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Stale, and its links by lemmas are yet to be listed.
    New,
    Stale,
    /// In the search. Its list is then its position in `open`.
    Open,
    Fresh,
}

#[derive(Clone, Copy)]
struct Class {
    /// A point of the same class. The other fields hold for the one that is its own leader.
    leader: Point,
    /// The first of its pending links if it is stale, and else of those that watch it.
    list: u32,
    /// One more than the number of steps when its set last grew, or 0 if nothing in it matters.
    grown: u32,
    state: State,
}

#[derive(Clone, Copy)]
struct Listed {
    edge: Edge,
    next: u32,
    /// The `grown` of its target when a step last had it.
    taken: u32,
}

/// A class in the search whose component is not complete.
struct Open {
    class: Point,
    was_new: bool,
    /// The link by which the search came here.
    way_in: u32,
    /// The lowest position in `open` that it is known to reach, and its first link on the way.
    lowest: u32,
    way_out: u32,
    /// Its links that are yet to be followed.
    rest: u32,
    /// Where its part of `leaving` starts.
    leaving: u32,
    joined: bool,
}

pub(super) struct Replay<'a, F> {
    points: Points<'a, F>,
    budget: &'a Budget,
    classes: Vec<Class>,
    links: Vec<Listed>,
    steps: Lists<Link>,
    open: Vec<Open>,
    /// The links from open classes to fresh ones.
    leaving: Vec<u32>,
    step: Vec<Link>,
    /// The positions in `open` of the search's path.
    path: Vec<u32>,
    stack: Vec<u32>,
}

impl<'a, F: FnMut(Option<Index>) -> Option<Index>> Replay<'a, F> {
    pub fn new(points: Points<'a, F>, summaries: &[Summary], budget: &'a Budget) -> Self {
        let new = |leader| Class { leader, list: NONE, grown: 0, state: State::New };
        let mut classes: Vec<Class> = (0..narrow(points.len())).map(new).collect();
        for asked in summaries.iter().filter_map(|summary| points.base(summary.to)) {
            classes[asked as usize].grown = 1;
        }
        let (links, steps, open, leaving, step, path, stack) = Default::default();
        Self { points, budget, classes, links, steps, open, leaving, step, path, stack }
    }

    /// Writes the steps that a summary rests on.
    #[inline]
    pub fn prove_member(&mut self, summary: &Summary) -> Result<(), Limit> {
        self.points.base(summary.from).map_or(Ok(()), |base| self.refresh(base))
    }

    /// Writes the steps for the row of a source, given the `lemma` that its node is in the start symbol.
    pub fn prove_row(
        &mut self,
        (source, node): (Vertex, NodeId),
        symbol: Symbol,
        lemma: u32,
    ) -> Result<(), Limit> {
        if self.points.may_have_row(node) {
            self.refresh(node.0)?;
            let (to, base) = (self.points.id(node.0), self.points.vertex(source));
            let from = self.points.write(Node { base, symbol, index: None });
            self.steps.push([Link::new(from, to, Some(lemma), None)]);
        }
        Ok(())
    }

    pub fn finish(self) -> RowScheme {
        let mut scheme = RowScheme::default();
        (scheme.nodes, scheme.steps) = (self.points.nodes, self.steps);
        scheme
    }

    /// Adds a link by a member.
    #[inline]
    pub fn add(&mut self, from: Point, to: Point) {
        let edge = Edge { from, to, lemma: Edge::BY_MEMBER, index: self.points.index(from) };
        self.links.push(Listed { edge, next: NONE, taken: 0 });
        self.stack.push(narrow(self.links.len() - 1));
        while let Some(link) = self.stack.pop() {
            let (class, next) =
                (self.find(self.links[link as usize].edge.from), self.links[link as usize].next);
            let class = &mut self.classes[class as usize];
            self.stack.extend((next != NONE).then_some(next));
            if class.state == State::Fresh {
                self.stack.extend((class.list != NONE).then_some(class.list));
                (class.list, class.state) = (NONE, State::Stale);
            }
            self.links[link as usize].next = std::mem::replace(&mut class.list, link);
        }
    }

    #[inline]
    fn find(&mut self, mut point: Point) -> Point {
        while self.classes[point as usize].leader != point {
            let above = self.classes[self.classes[point as usize].leader as usize].leader;
            self.classes[point as usize].leader = above;
            point = above;
        }
        point
    }

    /// Makes the class of `point` fresh, and all below it.
    #[inline]
    fn refresh(&mut self, point: Point) -> Result<(), Limit> {
        let class = self.find(point);
        if self.classes[class as usize].state == State::Fresh {
            return Ok(());
        }
        self.enter(class, NONE);
        while let Some(&at) = self.path.last() {
            let link = self.open[at as usize].rest;
            if link == NONE {
                self.leave(at)?;
                continue;
            }
            let Listed { edge, next, .. } = self.links[link as usize];
            self.open[at as usize].rest = next;
            let target = self.find(edge.to);
            match self.classes[target as usize] {
                Class { state: State::Fresh, .. } => self.leaving.push(link),
                Class { state: State::Open, list, .. } => self.reach(at, list, link),
                _ => self.enter(target, link),
            }
        }
        Ok(())
    }

    #[inline]
    fn enter(&mut self, class: Point, way_in: u32) {
        let (own, lowest) = (&mut self.classes[class as usize], narrow(self.open.len()));
        let (mut rest, was_new) = (own.list, own.state == State::New);
        (own.list, own.state) = (lowest, State::Open);
        if was_new {
            self.points.for_each_edge(class, |edge| {
                let next = std::mem::replace(&mut rest, narrow(self.links.len()));
                self.links.push(Listed { edge, next, taken: 0 });
            });
        }
        let (way_out, leaving, joined) = (NONE, narrow(self.leaving.len()), false);
        self.open.push(Open { class, was_new, way_in, lowest, way_out, rest, leaving, joined });
        self.path.push(lowest);
    }

    #[inline]
    fn reach(&mut self, at: u32, position: u32, link: u32) {
        let open = &mut self.open[at as usize];
        if position < open.lowest {
            (open.lowest, open.way_out) = (position, link);
        }
    }

    #[inline]
    fn leave(&mut self, at: u32) -> Result<(), Limit> {
        let Open { lowest, way_in, .. } = self.open[at as usize];
        self.path.pop();
        match self.path.last() {
            Some(&parent) if lowest < at => self.reach(parent, lowest, way_in),
            _ => {
                self.close(at as usize)?;
                self.leaving.extend((way_in != NONE).then_some(way_in));
            }
        }
        Ok(())
    }

    /// Writes the step of the component from `first` on: a tree of links that meets its classes, the
    /// links that leave it, and a tree that leads back to its root.
    #[inline]
    fn close(&mut self, first: usize) -> Result<(), Limit> {
        self.budget.check()?;
        let Open { class: root, leaving, .. } = self.open[first];
        for (at, open) in self.open[first..].iter().enumerate() {
            if at > 0 {
                self.step.push(self.points.link(self.links[open.way_in as usize].edge));
            }
            if open.was_new {
                self.step.extend(self.points.exit(open.class));
            }
        }
        for at in leaving as usize..self.leaving.len() {
            let link = self.leaving[at];
            let target = self.find(self.links[link as usize].edge.to);
            let (listed, target) =
                (&mut self.links[link as usize], &mut self.classes[target as usize]);
            listed.next = std::mem::replace(&mut target.list, link);
            if std::mem::replace(&mut listed.taken, target.grown) < target.grown {
                self.step.push(self.points.link(listed.edge));
            }
        }
        self.leaving.truncate(leaving as usize);
        if self.open.len() > first + 1 {
            self.join(first);
        }
        self.open.truncate(first);
        let class = &mut self.classes[root as usize];
        (class.list, class.state) = (NONE, State::Fresh);
        if !self.step.is_empty() {
            self.steps.push(self.step.drain(..));
            class.grown = narrow(self.steps.len() + 1);
        }
        if self.steps.items().len().max(self.links.len()) < 1 << 31 {
            Ok(())
        } else {
            Err(Limit::Size)
        }
    }

    /// Has each class of a component join its root. The ways out lead there, and make no cycle.
    fn join(&mut self, first: usize) {
        self.open[first].joined = true;
        for mut at in first..self.open.len() {
            while !std::mem::replace(&mut self.open[at].joined, true) {
                let link = self.open[at].way_out;
                self.stack.push(link);
                let next = self.find(self.links[link as usize].edge.to);
                at = self.classes[next as usize].list as usize;
            }
            while let Some(link) = self.stack.pop() {
                self.step.push(self.points.link(self.links[link as usize].edge));
            }
        }
        for open in &self.open[first..] {
            self.classes[open.class as usize].leader = self.open[first].class;
        }
    }
}
