//! The weights of rules, on the graph that encodes a system.

use certreach_model::{Certificate, Edge, Index, Instance, ProductionId, TerminalEdge};
use foldhash::HashMap;

use crate::unnamed::vertices_of;

/// A step weighs what the lightest of its rules does, or else nothing.
pub(super) struct StepWeights(HashMap<TerminalEdge, u64>);

impl StepWeights {
    pub fn new(graph: &Instance, rules: &[(Edge, u64)]) -> Self {
        let mut least = HashMap::<_, u64>::default();
        for &(edge, weight) in rules {
            for step in graph.steps_of(edge) {
                least.entry(step).and_modify(|it| *it = weight.min(*it)).or_insert(weight);
            }
        }
        Self(least)
    }

    pub fn of(&self, step: TerminalEdge) -> u64 {
        self.0.get(&step).copied().unwrap_or(0)
    }

    /// The weight of the last production of the engine's scheme, if it has one and that fits.
    pub fn of_walk(&self, graph: &Instance, proof: &Certificate) -> Option<u128> {
        let (vertices, mut weights) = (vertices_of(proof, graph.graph()), Vec::<u128>::new());
        for (production, parts) in proof.scheme.iter() {
            let own = self.of(TerminalEdge {
                terminal: graph.grammar().find(proof.symbols.name(production.symbol.0))?,
                index: production
                    .index
                    .and_then(|it| graph.indexes().find(proof.indexes.name(it.0)))
                    .map(Index),
                source: vertices[production.source.position()],
                target: vertices[production.target.position()],
            });
            let add = |sum: u128, part: &ProductionId| sum.checked_add(weights[part.position()]);
            weights.push(parts.iter().try_fold(own.into(), add)?);
        }
        weights.pop()
    }
}
