//! A pushdown certificate's ids in the terms of the question.

use certreach_model::pushdown::{Certificate, Instance, Node};
use certreach_model::{Symbol, Vertex};

use super::moves::node_vertex;
use crate::naming::Naming;
use crate::verdict::Failure;
use crate::verdict::pushdown::Rejection;

pub(super) type Checked<T = ()> = Result<T, Failure<Rejection>>;

pub(super) struct Dictionary<'a> {
    pub vertices: Naming<'a, Vertex>,
    pub symbols: Naming<'a, Symbol>,
}

impl<'a> Dictionary<'a> {
    pub fn new(instance: &Instance, certificate: &'a Certificate) -> Self {
        let (system, nodes) = (instance.system(), &instance.target().nodes);
        let state = |name: &str| system.states().find(name).map(Vertex);
        let node = |name: &str| nodes.find(name).map(|node| node_vertex(instance, Node(node)));
        let symbol = |name: &str| system.symbols().find(name).map(Symbol);
        let states = Naming::new("vertex", "control state", &certificate.states, state);
        Self {
            vertices: states.then("target node", &certificate.nodes, node),
            symbols: Naming::new("symbol", "stack symbol", &certificate.symbols, symbol),
        }
    }
}
