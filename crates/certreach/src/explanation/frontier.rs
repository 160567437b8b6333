//! What lies behind a "no": how far walks from the source get, and the edges that stop them.
//!
//! A walk is *open* if its labels start some derivation, such as a call that has yet to return.
//! The solver finds where open walks lead from a grammar of prefixes. None of this is a proof; the
//! separator is.

use std::collections::HashSet;

use certreach_model::{
    Body, Edge, Grammar, Instance, Label, Limit, PlainGrammar, Selection, Symbol, SymbolKind,
    TerminalEdge, Vertex, Word, WrittenRule,
};
use certreach_solve::{Options, Solver};

use super::cast::Ends;
use super::picture::{Arrow, Kind, Picture};
use super::words::{edge_label, labelled_terminal_edges};

const FAR: u32 = u32::MAX;

pub struct Frontier {
    /// The vertices that the source does reach, the nearest first.
    pub reached: Vec<Vertex>,
    /// The others to which an open walk leads, the nearest first.
    pub passed: Vec<Vertex>,
    /// The steps from all of those to any other vertex, the nearest to the target first.
    pub stuck: Vec<Stuck>,
    /// Whether any path leads from the source to the target, whatever its labels.
    pub has_path: bool,
    /// The steps between vertices to which open walks lead, the nearest to the source first.
    inner: Vec<Step>,
    /// The rest of a shortest path from the first stuck step to the target, whatever its labels.
    beyond: Vec<Step>,
}

pub struct Stuck {
    pub step: Step,
    pub leads_to_target: bool,
}

/// An edge as a terminal walks it, or an edge that no terminal matches.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step {
    pub source: Vertex,
    pub target: Vertex,
    label: Label,
    reading: Option<TerminalEdge>,
}

impl Step {
    pub fn is_in_grammar(&self) -> bool {
        self.reading.is_some()
    }

    pub fn label(&self, instance: &Instance) -> String {
        match self.reading {
            Some(edge) => edge_label(instance, edge, self.label),
            None => match instance.graph().label(self.label) {
                (text, Some(column)) => format!("{text} {column}"),
                (text, None) => text.to_owned(),
            },
        }
    }
}

impl Frontier {
    pub fn new(instance: &Instance, ends: &Ends, options: &Options) -> Result<Self, Limit> {
        let graph = instance.graph();
        let is_reached = targets(instance, &ends.sources, "whole", options)?;
        let mut is_open = targets(instance, &ends.sources, "start", options)?;
        ends.sources.iter().for_each(|source| is_open[source.position()] = true);
        let is_source = |vertex: &Vertex| ends.sources.binary_search(vertex).is_ok();

        let steps = steps(instance);
        let count = graph.vertices().len();
        let backwards = steps.iter().map(|step| (step.target, step.source)).collect();
        let to_target = distances(count, &ends.targets, backwards);
        let mut way_on = vec![None; count];
        for step in steps.iter().filter(|step| !is_open[step.source.position()]) {
            if to_target[step.target.position()] < to_target[step.source.position()] {
                way_on[step.source.position()].get_or_insert(*step);
            }
        }
        let (mut inner, mut outer): (Vec<Step>, Vec<Step>) = (steps.into_iter())
            .filter(|step| is_open[step.source.position()])
            .partition(|step| is_open[step.target.position()]);
        inner.retain(Step::is_in_grammar);
        let forwards = inner.iter().map(|step| (step.source, step.target)).collect();
        let from_source = distances(count, &ends.sources, forwards);

        inner.sort_by_key(|step| from_source[step.source.position()]);
        outer.sort_by_key(|step| {
            (to_target[step.target.position()], from_source[step.source.position()])
        });
        let after = |step: &Step| way_on[step.target.position()];
        let beyond = std::iter::successors(outer.first().and_then(after), after).collect();
        let leads_to_target = |vertex: Vertex| to_target[vertex.position()] != FAR;
        let stuck = |step: Step| Stuck { step, leads_to_target: leads_to_target(step.target) };
        let mut open: Vec<Vertex> =
            (0..count).filter(|&vertex| is_open[vertex]).map(Vertex::at).collect();
        open.sort_by_key(|vertex| from_source[vertex.position()]);
        let (reached, mut passed): (_, Vec<_>) =
            open.into_iter().partition(|vertex| is_reached[vertex.position()]);
        passed.retain(|vertex| !is_source(vertex));
        let (stuck, has_path) = (
            outer.into_iter().map(stuck).collect(),
            ends.sources.iter().any(|&it| leads_to_target(it)),
        );
        Ok(Self { reached, passed, stuck, has_path, inner, beyond })
    }

    /// The first stuck steps, then the ways to them and to the target, then a little of what is
    /// nearest. A small frontier is drawn whole.
    pub fn picture(&self, instance: &Instance, asked: &Ends, most: usize) -> Picture {
        // The steps are in order of distance, so the first into a vertex ends a shortest path.
        let mut way_in = vec![None; instance.graph().vertices().len()];
        for (position, step) in self.inner.iter().enumerate() {
            if asked.sources.binary_search(&step.target).is_err() {
                way_in[step.target.position()].get_or_insert(position);
            }
        }
        let is_small = self.inner.len() + self.stuck.len() <= most / 3;
        let on_a_path = self.stuck.iter().take_while(|stuck| stuck.leads_to_target).count();
        let wanted = if is_small { most } else { on_a_path.clamp(2, most / 16) };
        let stuck = &self.stuck[..self.stuck.len().min(wanted)];
        let beyond = &self.beyond[..self.beyond.len().min(most / 4)];
        let room = (most - stuck.len() - beyond.len()).min(self.inner.len());
        let mut ends: Vec<Vertex> = stuck.iter().map(|stuck| stuck.step.source).collect();
        ends.extend(&asked.targets);
        let mut chosen = Vec::new();
        while chosen.len() < room && !ends.is_empty() {
            let ways: Vec<usize> =
                ends.iter().filter_map(|end| way_in[end.position()].take()).collect();
            ends = ways.iter().map(|&way| self.inner[way].source).collect();
            chosen.extend(ways);
        }
        let on_the_way: HashSet<usize> = chosen.iter().copied().collect();
        let nearest = if is_small { room } else { room.min(most / 20) };
        chosen.extend((0..nearest).filter(|position| !on_the_way.contains(position)));
        chosen.truncate(room);
        chosen.sort_unstable();

        let arrow = |step: &Step, kind| Arrow {
            source: step.source,
            target: step.target,
            label: step.label(instance),
            kind,
        };
        let mut arrows: Vec<_> =
            chosen.iter().map(|&way| arrow(&self.inner[way], Kind::Open)).collect();
        arrows.extend(stuck.iter().map(|stuck| arrow(&stuck.step, Kind::Stuck)));
        arrows.extend(beyond.iter().map(|step| arrow(step, Kind::Beyond)));
        let omitted = self.inner.len() + self.stuck.len() + self.beyond.len() - arrows.len();
        let reached: HashSet<Vertex> = self.reached.iter().copied().collect();
        Picture::new(asked, arrows, omitted, |vertex| reached.contains(&vertex))
    }
}

/// For each vertex, whether some of the `sources` reaches it by the start symbol in a `role` of
/// [`prefix_grammar`]. A new vertex leads to them all, so that there is one row.
fn targets(
    instance: &Instance,
    sources: &[Vertex],
    role: &str,
    options: &Options,
) -> Result<Vec<bool>, Limit> {
    let (mut graph, mut grammar) = (instance.graph().clone(), prefix_grammar(instance.grammar()));
    let unused =
        (0..).map(|number| format!("\0{number}")).find(|name| graph.vertex(name).is_none());
    let source = graph.add_vertex(&unused.expect("the graph is finite"));
    let label = graph.add_label("\0enter", None);
    sources.iter().for_each(|&target| graph.push_edge(Edge { source, target, label }));
    let start = format!("\0{role}{}", instance.grammar().start().position());
    let body = Body::Sequence(vec![Body::symbol("\0enter"), Body::symbol(&start)]);
    let head = grammar.start.insert("\0all".to_owned()).clone();
    grammar.rules.push(WrittenRule { head, body, line: 0 });
    let entered = Instance::new(graph, &grammar).expect("the grammar of prefixes is well formed");
    let selection = Selection { sources: Some(vec![source]), targets: None };
    let pairs = Solver::new(&entered, options).pairs(&selection)?;
    let mut is_target = vec![false; instance.graph().vertices().len()];
    if let Some((_, row)) = pairs.rows().next_row()? {
        row.iter()
            .filter(|&&it| it != source)
            .for_each(|target| is_target[target.position()] = true);
    }
    Ok(is_target)
}

fn steps(instance: &Instance) -> Vec<Step> {
    let matched = labelled_terminal_edges(instance).map(|(edge, label)| Step {
        source: edge.source,
        target: edge.target,
        label,
        reading: Some(edge),
    });
    let unmatched = (instance.graph().edges().iter())
        .filter(|edge| instance.readings(edge.label).is_empty())
        .map(|edge| Step {
            source: edge.source,
            target: edge.target,
            label: edge.label,
            reading: None,
        });
    let mut steps: Vec<Step> = matched.chain(unmatched).collect();
    steps.sort_unstable();
    steps.dedup();
    steps
}

/// For each of `count` vertices, the fewest `arcs` from any of `starts` to it, or [`FAR`].
fn distances(count: usize, starts: &[Vertex], mut arcs: Vec<(Vertex, Vertex)>) -> Vec<u32> {
    arcs.sort_unstable();
    let mut distance = vec![FAR; count];
    starts.iter().for_each(|start| distance[start.position()] = 0);
    let mut queue = std::collections::VecDeque::from(starts.to_vec());
    while let Some(vertex) = queue.pop_front() {
        let first = arcs.partition_point(|arc| arc.0 < vertex);
        for &(_, next) in arcs[first..].iter().take_while(|arc| arc.0 == vertex) {
            if distance[next.position()] == FAR {
                distance[next.position()] = distance[vertex.position()] + 1;
                queue.push_back(next);
            }
        }
    }
    distance
}

/// A grammar of the nonempty words that start a derivation of `grammar`.
///
/// It has the old rules, and for `A -> X Y` also `A' -> X' | X R` and `R -> Y'`, where `a'` is `a`
/// for a terminal. The names start with a character that no label has, so no edge is a fact of one.
fn prefix_grammar(grammar: &PlainGrammar) -> Grammar {
    let name = |role: &str, number: usize, indexed: bool| {
        format!("\0{role}{number}{}", if indexed { "_i" } else { "" })
    };
    let named =
        |role, symbol: Symbol| name(role, symbol.position(), grammar.symbol(symbol).indexed);
    let word = |symbol: Symbol| match (&grammar.symbol(symbol).kind, grammar.symbol(symbol).indexed)
    {
        (SymbolKind::Terminal { text, reversed }, indexed) => {
            Some(Word { text: text.clone(), quoted: !indexed, reversed: *reversed })
        }
        _ => None,
    };
    let body = |role, symbol: Symbol| match &grammar.symbol(symbol).kind {
        SymbolKind::Except { terminals, reversed } => {
            let own = Word { text: "\0enter".to_owned(), quoted: true, reversed: *reversed };
            Body::Except(terminals.iter().filter_map(|&it| word(it)).chain([own]).collect())
        }
        _ => word(symbol).map_or_else(|| Body::symbol(&named(role, symbol)), Body::Word),
    };
    let mut rules = Vec::new();
    let mut add = |head, body| rules.push(WrittenRule { head, body, line: 0 });
    let mut rests = 0..;
    for rule in grammar.rules() {
        let whole = rule.body.iter().map(|&symbol| body("whole", symbol));
        add(named("whole", rule.head), Body::Sequence(whole.collect()));
        let last_indexed = rule.body.iter().rposition(|&symbol| grammar.symbol(symbol).indexed);
        let mut head = named("start", rule.head);
        // A head must have a rule to be a nonterminal, though its body may offer no choice.
        add(head.clone(), Body::Choice(Vec::new()));
        for ((place, &symbol), number) in rule.body.iter().enumerate().zip(&mut rests) {
            add(head.clone(), body("start", symbol));
            if place + 1 < rule.body.len() {
                let rest = name("rest", number, last_indexed > Some(place));
                add(head, Body::Sequence(vec![body("whole", symbol), Body::symbol(&rest)]));
                head = rest;
            }
        }
    }
    Grammar { rules, start: Some(named("start", grammar.start())) }
}

#[cfg(test)]
mod tests {
    use certreach_model::Query;
    use certreach_reference::{Facts, instance, random};

    use super::*;

    fn open_ends(instance: &Instance) -> Vec<Query> {
        let prefixes = Instance::new(instance.graph().clone(), &prefix_grammar(instance.grammar()));
        Facts::of(&prefixes.unwrap()).pairs()
    }

    #[test]
    fn an_open_walk_keeps_its_index() {
        let edges = "s p call_1; p q a; q t ret_1; q u ret_2; t v ret_1; t w call_2; w x b";
        let instance = instance(edges, "S -> S S | call_i S ret_i | a | eps");
        let ends = open_ends(&instance).into_iter().filter(|pair| pair.source == Vertex(0));
        let mut names: Vec<&str> = ends.map(|pair| instance.graph().name(pair.target)).collect();
        names.sort_unstable();
        assert_eq!(names, ["p", "q", "t", "w"]);
    }

    #[test]
    fn every_whole_walk_is_open() {
        for seed in 0..100 {
            let instance = random::instance(seed, 8);
            let open = open_ends(&instance);
            for pair in Facts::of(&instance).pairs() {
                assert!(pair.source == pair.target || open.contains(&pair), "seed {seed}");
            }
        }
    }
}
