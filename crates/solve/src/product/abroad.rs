//! The nodes that stand for those of other processes.
//!
//! A *ghost* is a node that the grammar defines, and that the owner of its vertex explores. A *mirror*
//! copies a class of another process's nodes, and only a ghost or a mirror leads to it. Both keep
//! their edges as a call does, with a mark for a base. One that may get more has itself for a callee.

use std::hash::BuildHasher;
use std::sync::Arc;

use certreach_model::Vertex;
use foldhash::HashMap;
use hashbrown::hash_table::Entry;

use super::{Node, OutEdge, Product, STUCK};
use crate::dag::Constraints;
use crate::divided::Territory;
use crate::ids::{Binding, NodeId};

const GHOST: NodeId = NodeId(u32::MAX);
const MIRROR: NodeId = NodeId(u32::MAX - 1);

/// For some vertices of other processes, the sorted edges on which a call can return there.
pub(super) type ReturnsAbroad = HashMap<Vertex, Box<[OutEdge]>>;

impl Product<'_> {
    pub fn make_room(&mut self, territory: &Territory) {
        territory.make_room(&mut self.nodes);
        territory.make_room(&mut self.spans);
        territory.make_room(&mut self.targets);
        territory.make_room(&mut self.calls);
    }

    /// Whether an explored node is a ghost or a mirror.
    #[inline(always)]
    pub fn is_abroad(&self, id: NodeId) -> bool {
        self.spans[id].call().is_some_and(|call| self.calls[call].base >= MIRROR)
    }

    #[inline]
    pub fn is_ghost(&self, id: NodeId) -> bool {
        self.spans[id].call().is_some_and(|call| self.calls[call].base == GHOST)
    }

    /// The id of a node of a part, which is `new` if it has none. A state gets a table by vertex
    /// only once it would fill a fifth of one.
    #[inline(never)]
    pub(super) fn number_compactly(&mut self, node: Node, new: NodeId) -> NodeId {
        let Self { nodes, by_hash, by_vertex, compact, hashed, edges, .. } = self;
        let hash = |node: Node| by_hash.hasher().hash_one(node);
        let entry = compact.entry(hash(node), |&id| nodes[id] == node, |&id| hash(nodes[id]));
        let Entry::Vacant(vacant) = entry else { return *entry.or_insert(new).get() };
        let fits = node.index == Binding::FREE && node.vertex.position() < edges.own();
        hashed[node.state] += usize::from(fits);
        if !fits || 5 * hashed[node.state] < edges.own() {
            return *vacant.insert(new).get();
        }
        let take = |other: Node| match compact.find_entry(hash(other), |&id| nodes[id] == other) {
            Ok(found) => found.remove().0.0,
            Err(_) if other == node => new.0,
            Err(_) => STUCK.0,
        };
        let all = (0..edges.own()).map(|at| Node { vertex: Vertex::at(at), ..node });
        by_vertex[node.state] = all.map(take).collect();
        new
    }

    pub(super) fn make_ghost(&mut self, id: NodeId) {
        self.new_ghosts.push(id);
        self.spans[id] = self.new_call(id);
        self.set_base(id, GHOST);
    }

    /// Adds a mirror whose row includes that of `node`. It may get more edges later if it is `open`.
    /// Every node must be explored.
    pub fn add_mirror(&mut self, node: Node, open: bool) -> NodeId {
        let id = NodeId::at(self.nodes.len());
        assert_eq!(self.explored, id.position(), "no node waits to be explored");
        self.nodes.push(node);
        let span = self.new_call(if open { id } else { STUCK });
        self.spans.push(span);
        self.explored += 1;
        self.set_base(id, MIRROR);
        id
    }

    pub fn set_returns(&mut self, vertex: Vertex, edges: Box<[OutEdge]>) {
        Arc::make_mut(&mut self.returns_abroad).insert(vertex, edges);
    }

    /// Edges from `vertex`, among them all on which a call can return; unless its owner has yet to
    /// send those.
    #[inline]
    pub fn ways_on(&self, vertex: Vertex) -> Option<&[OutEdge]> {
        match vertex.position() < self.edges.own() {
            true => Some(self.edges.from(vertex)),
            false => self.returns_abroad.get(&vertex).map(|edges| &**edges),
        }
    }
}

/// The product as far as the ghosts, without the mirrors behind them.
pub(crate) struct AtHome<'p, 'a>(pub &'p Product<'a>);

impl Constraints for AtHome<'_, '_> {
    fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn children(&self, node: u32) -> impl Iterator<Item = u32> {
        let node = if self.0.is_abroad(NodeId(node)) { STUCK } else { NodeId(node) };
        self.0.successors(node).iter().map(|child| child.0)
    }

    #[inline]
    fn has_own(&self, node: u32) -> bool {
        self.0.is_abroad(NodeId(node)) || self.0.has_own(node)
    }
}
