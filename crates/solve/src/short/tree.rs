//! The walks that a search has found, as productions or edge by edge.

use certreach_model::{Production, ProductionId, TerminalEdge, Vertex};
use foldhash::HashMap;

use crate::certify::{Deriver, Read};
use crate::ids::{MachineId, NodeId};
use crate::product::{Edges, Node};
use crate::rewrite::{Input, Letter};

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub context: u32,
    pub node: Node,
    pub way: Way,
}

/// The last move of the shortest walk to an item. The items that it names were settled earlier.
#[derive(Clone, Copy)]
pub(super) enum Way {
    Start,
    Jump { before: NodeId },
    Step { before: NodeId, edge: u32, keeps: bool },
    Call { before: NodeId, exit: NodeId },
}

pub(crate) struct Tree {
    pub(super) items: Vec<Item>,
    /// The item at which the walk to each target ends.
    pub ends: HashMap<Vertex, NodeId>,
}

impl Tree {
    /// The items of one context, from `end` back to its start.
    fn trail(&self, end: NodeId) -> impl Iterator<Item = Item> {
        std::iter::successors(Some(self.items[end]), |item| match item.way {
            Way::Start => None,
            Way::Jump { before } | Way::Step { before, .. } | Way::Call { before, .. } => {
                Some(self.items[before])
            }
        })
    }

    pub fn source(&self, end: NodeId) -> Vertex {
        self.trail(end).last().expect("a trail has its end").node.vertex
    }

    fn edge(&self, edges: &Edges, before: NodeId, edge: u32) -> TerminalEdge {
        let (source, edge) = (self.items[before].node.vertex, edges.at(edge as usize));
        TerminalEdge {
            terminal: edge.terminal,
            index: edge.index.index(),
            source,
            target: edge.target,
        }
    }

    /// The production of the start symbol for each of `ends`.
    pub fn prove(
        &self,
        edges: &Edges,
        ends: &[NodeId],
        deriver: &mut Deriver,
    ) -> Vec<ProductionId> {
        let (rewritten, mut words) = (deriver.rewritten, HashMap::default());
        let mut pending: Vec<(MachineId, NodeId)> =
            ends.iter().map(|&end| (rewritten.start, end)).collect();
        while let Some(goal @ (machine, end)) = pending.pop() {
            if words.contains_key(&goal) {
                continue;
            }
            let (mut word, mut lacking) = (Vec::new(), Vec::new());
            for item in self.trail(end) {
                match item.way {
                    Way::Start | Way::Jump { .. } => {}
                    Way::Step { before, edge, keeps } => {
                        let TerminalEdge { terminal: symbol, index, source, target } =
                            self.edge(edges, before, edge);
                        let edge = Production { symbol, index, source, target };
                        word.push((
                            Letter { input: Input::Terminal(symbol), keeps },
                            Read::Edge(edge),
                        ));
                    }
                    Way::Call { before, exit } => {
                        let state = &rewritten.automaton.states[self.items[before].node.state];
                        let call = state.call.expect("a caller calls");
                        match words.get(&(call.callee, exit)) {
                            Some(&inner) => word.push((call.letter(), Read::Call(inner))),
                            None => lacking.push((call.callee, exit)),
                        }
                    }
                }
            }
            if lacking.is_empty() {
                words.insert(
                    goal,
                    deriver.derive(machine, self.source(end), word.iter().rev().copied()),
                );
            } else {
                pending.push(goal);
                pending.append(&mut lacking);
            }
        }
        ends.iter().map(|&end| deriver.root(words[&(rewritten.start, end)])).collect()
    }

    /// The walk to `end`, unless it takes more than `most` moves.
    pub fn steps(&self, edges: &Edges, end: NodeId, most: usize) -> Option<Vec<TerminalEdge>> {
        let (mut steps, mut pending) = (Vec::new(), vec![end]);
        for _ in 0..most {
            let Some(id) = pending.pop() else {
                steps.reverse();
                return Some(steps);
            };
            match self.items[id].way {
                Way::Start => {}
                Way::Jump { before } => pending.push(before),
                Way::Step { before, edge, .. } => {
                    steps.push(self.edge(edges, before, edge));
                    pending.push(before);
                }
                Way::Call { before, exit } => pending.extend([before, exit]),
            }
        }
        None
    }
}
