//! Recognising a Dyck language in the automaton, and the inverse of each step in the graph.

use certreach_model::{Instance, Label, Lists, Vertex};

use crate::ids::{Binding, StateId};
use crate::rewrite::{Rewritten, Step};

/// A calling state, with the index if its two sides must agree on one.
pub(super) type Bracket = (StateId, Binding);

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    #[default]
    Neutral,
    Open,
    Close,
}

/// A step, seen from outside its bracket: it opens from `outer`, or closes to it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub outer: Vertex,
    pub inner: Vertex,
    pub bracket: Bracket,
    pub part: Part,
}

impl Link {
    fn inverse(self) -> Self {
        match self.part {
            Part::Neutral => Self { outer: self.inner, inner: self.outer, ..self },
            Part::Open => Self { part: Part::Close, ..self },
            Part::Close => Self { part: Part::Open, ..self },
        }
    }
}

/// An instance whose language is `S = (neutral | open S close)*`.
pub(super) struct Brackets<'a> {
    instance: &'a Instance,
    /// For each label, the links of an edge from vertex 0 to vertex 1.
    by_label: Lists<Link>,
}

impl<'a> Brackets<'a> {
    pub fn of(instance: &'a Instance, rewritten: &Rewritten) -> Option<Self> {
        let parts = parts(rewritten)?;
        let parts = Lists::grouped(instance.grammar().symbols().len(), parts.into_iter());
        let links = |label: Label| {
            let parts = &parts;
            instance.readings(label).iter().flat_map(move |reading| {
                parts.get(reading.terminal.position()).iter().map(move |&(part, call, keeps)| {
                    let turned = u32::from(reading.reversed != (part == Part::Close));
                    let bracket = (call, Binding::of(reading.index).kept(keeps));
                    Link { outer: Vertex(turned), inner: Vertex(1 - turned), bracket, part }
                })
            })
        };
        let by_label = instance.graph().labels().map(|(label, ..)| links(label)).collect();
        Some(Self { instance, by_label })
    }

    #[inline]
    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.instance.graph().edges().iter().flat_map(|edge| {
            let end = |it: Vertex| if it.0 == 0 { edge.source } else { edge.target };
            let links = self.by_label.get(edge.label.position()).iter();
            links.map(move |&link| Link { outer: end(link.outer), inner: end(link.inner), ..link })
        })
    }

    /// Whether every link has its inverse.
    pub fn are_symmetric(&self) -> bool {
        let is_own_inverse = |links: &[Link]| links.iter().all(|it| links.contains(&it.inverse()));
        if self.by_label.iter().all(is_own_inverse) {
            return true;
        }
        // One link is enough to turn away nearly every other graph, with no sorting.
        let first = self.links().find(|link| link.part != Part::Neutral).map(Link::inverse);
        if first.is_some_and(|inverse| !self.links().any(|link| link == inverse)) {
            return false;
        }
        let (mut there, mut back) = (Vec::new(), Vec::new());
        for link in self.links().filter(|&link| link != link.inverse()) {
            if link < link.inverse() { there.push(link) } else { back.push(link.inverse()) }
        }
        for links in [&mut there, &mut back] {
            links.sort_unstable();
            links.dedup();
        }
        there == back
    }
}

/// A terminal's position, and its part in a call, with whether that keeps the index.
type TerminalPart = (usize, (Part, StateId, bool));

/// What each terminal does, if the start state accepts and all its steps lead back to it, directly
/// or through a call of itself and one more step.
fn parts(rewritten: &Rewritten) -> Option<Vec<TerminalPart>> {
    let states = &rewritten.automaton.states;
    let home = rewritten.automaton.entries[rewritten.start];
    let comes_home = |step: &Step| step.to == home && !step.keeps;
    if !states[home].accepting || !states[home].jumps.is_empty() {
        return None;
    }
    let mut parts = Vec::new();
    let mut closed = vec![false; states.len()];
    for step in &states[home].steps {
        if comes_home(step) {
            parts.push((step.terminal.position(), (Part::Neutral, StateId::NONE, false)));
            continue;
        }
        let call = states[step.to].call.filter(|call| call.entry == home && !call.indexed)?;
        let fits = |step: &Step| step.indexed || !call.keeps;
        if step.keeps != call.keeps || !fits(step) || !states[call.then].is_filter() {
            return None;
        }
        parts.push((step.terminal.position(), (Part::Open, step.to, call.keeps)));
        if !std::mem::replace(&mut closed[step.to], true) {
            for close in &states[call.then].steps {
                (comes_home(close) && fits(close)).then_some(())?;
                parts.push((close.terminal.position(), (Part::Close, step.to, call.keeps)));
            }
        }
    }
    Some(parts)
}
