//! Saturating a product that is divided among processes by its vertices.
//!
//! Each process runs the usual rounds on the nodes at its own vertices. It tells the owner of each
//! ghost to explore that node. If a ghost lies below a callee, its row matters here, so the process
//! *watches* it: the owner sends the [`Outline`] below the node, and each edge that this gets later.
//! Those become mirrors and their summaries, which the rounds treat like any others.
//!
//! Every edge of a mirror is true. When no process has a round to run or a letter to send, each
//! callee reaches every column that it would in the whole product, so no call lacks a return.
//!
//! Processes do not recognise each other's shared calls, so where rows are built from nested
//! summaries, the copies multiply with the depth. A process that has far more summaries than nodes
//! makes them all give up.

use certreach_model::{Limit, Symbol, Vertex, narrow};

use super::classes::Classes;
use super::outline::{Outline, Traits, has_column, returns};
use super::state::Saturation;
use crate::dag::EMPTY;
use crate::divided::{Post, Territory, push_list, take, take_list};
use crate::ids::{Binding, Class, NodeId};
use crate::marks::Marks;
use crate::product::{Node, OutEdge, Product, STUCK, Summary};

/// The kinds of letter, each with the words that follow it.
///
/// They stand after a list of new classes: each its number, its traits, and a list of its nodes.
mod letter {
    /// Whether the sender, which is at work, has any other letter for any process.
    pub const BUSY: u32 = 0;
    /// A node to explore.
    pub const EXPLORE: u32 = 1;
    /// A ghost of the sender's, and its node.
    pub const WATCH: u32 = 2;
    /// A ghost of the addressee's, and the class of its node.
    pub const FOUND: u32 = 3;
    /// A class, and the one node of it, which is a ghost to the sender.
    pub const GHOST: u32 = 4;
    /// A class, and a list of children.
    pub const EDGES: u32 = 5;
    /// A vertex, and a list of the terminal, index and target of each edge on which a call returns there.
    pub const RETURNS: u32 = 6;
    /// A word that means nothing. The sender gives up, and tells every process in the same swap.
    pub const GIVE_UP: u32 = 7;
}

/// A smaller product may have as many summaries as one of this size.
const FEW_NODES: usize = 1 << 14;

/// For each other process, the ghosts of its nodes, and the nodes of which it has ghosts. Both ends
/// list them in one order.
#[derive(Clone, Default)]
pub(crate) struct Links<T> {
    pub ghosts: Vec<T>,
    pub shown: Vec<T>,
}

/// What is known of one other process.
#[derive(Clone, Default)]
struct Peer {
    links: Links<NodeId>,
    /// The classes of the outline that it has been sent, and the vertices whose returns it has.
    knows_classes: Marks,
    knows_returns: Marks,
    /// The list of classes for its next parcel.
    new_classes: Vec<u32>,
    /// The node here for each class of its outline.
    mirrors: Vec<NodeId>,
}

pub(super) struct Border<'a> {
    post: Post<'a>,
    peers: Vec<Peer>,
    outline: Outline,
    /// Ghosts to watch, though no callee reaches them.
    pub wanted: Vec<NodeId>,
    /// The open mirrors, and the ghosts that are watched.
    open: Vec<NodeId>,
    /// Each watch that is yet to be answered: the process, its ghost, and the node.
    watches: Vec<(usize, u32, NodeId)>,
    /// The summaries that the outline lacks, of calls that it has.
    summaries: Vec<(NodeId, NodeId)>,
    all_summaries: usize,
}

impl Border<'_> {
    pub fn note_summaries(&mut self, summaries: &[(NodeId, NodeId)]) {
        self.all_summaries += summaries.len();
        self.summaries.extend(summaries.iter().filter(|it| self.outline.of(it.0).is_some()));
    }

    /// Is told each node that gets a class.
    #[inline]
    pub fn watch(&mut self, product: &Product, node: NodeId) {
        if product.is_ghost(node) {
            self.open.push(node);
            self.post.send_to_owner(&[letter::WATCH, node.0], product.node(node));
        }
    }

    /// The nodes abroad that may get more edges. A ghost gets one.
    pub fn open_nodes(&self, product: &Product) -> impl Iterator<Item = NodeId> {
        let is_open =
            |&node: &NodeId| !product.is_ghost(node) || product.successors(node).is_empty();
        self.open.iter().copied().filter(is_open)
    }

    /// Writes all that is due. Every node must be explored.
    fn write(&mut self, product: &mut Product, classes: &Classes) -> Result<(), Limit> {
        let territory = self.post.territory;
        for ghost in std::mem::take(&mut product.new_ghosts) {
            let node = product.node(ghost);
            self.peers[territory.owner(node.vertex)].links.ghosts.push(ghost);
            self.post.send_to_owner(&[letter::EXPLORE], node);
        }
        let (product, budget) = (&*product, territory.budget());
        for (call, target) in std::mem::take(&mut self.summaries) {
            if product.is_abroad(call) {
                continue;
            }
            let parent = self.outline.extend((product, classes), call, budget)?;
            let child = self.outline.extend((product, classes), target, budget)?;
            if child == parent || child == EMPTY {
                continue;
            }
            self.outline.add_edge(parent, child);
            for to in 0..self.peers.len() {
                if self.peers[to].knows_classes.contains(parent.position()) {
                    self.show(product, to, child);
                    self.post.to(to).extend([letter::EDGES, parent.0, 1, child.0]);
                }
            }
        }
        for (to, ghost, node) in std::mem::take(&mut self.watches) {
            let class = self.outline.extend((product, classes), node, budget)?;
            self.show(product, to, class);
            self.post.to(to).extend([letter::FOUND, ghost, class.0]);
        }
        Ok(())
    }

    /// Sends a process what it lacks of a class and of all below it.
    fn show(&mut self, product: &Product, to: usize, root: Class) {
        let Self { post, peers, outline, .. } = self;
        let (territory, words, peer) = (post.territory, post.to(to), &mut peers[to]);
        let mut introduce = |class: Class, words: &mut Vec<u32>| {
            if class == EMPTY || !peer.knows_classes.insert(class.position()) {
                return false;
            }
            let nodes = outline.nodes.get(class.position());
            let spelt = nodes.iter().flat_map(|&node| territory.spell(product.node(node)));
            if product.is_abroad(nodes[0]) {
                words.extend([letter::GHOST, class.0].into_iter().chain(spelt));
                return false;
            }
            for &node in nodes.iter().filter(|&&node| has_column(product, node)) {
                let Node { vertex, index, .. } = product.node(node);
                if index == Binding::FREE && peer.knows_returns.insert(vertex.position()) {
                    words.extend([letter::RETURNS, territory.global(vertex).0]);
                    let spell =
                        |it: &OutEdge| [it.terminal.0, it.index.0, territory.global(it.target).0];
                    push_list(words, returns(product, node).flat_map(spell));
                }
            }
            let Traits { open, generation } = outline.traits[class];
            peer.new_classes.extend([class.0, u32::from(generation) << 1 | u32::from(open)]);
            push_list(&mut peer.new_classes, spelt);
            true
        };
        let mut stack = Vec::from_iter(introduce(root, words).then_some(root));
        while let Some(class) = stack.pop() {
            stack.extend(outline.children(class).filter(|&child| introduce(child, words)));
            words.extend([letter::EDGES, class.0]);
            push_list(words, outline.children(class).map(|child| child.0));
        }
    }
}

impl Peer {
    fn mirror(&self, class: u32) -> Result<NodeId, Limit> {
        self.mirrors.get(class as usize).copied().ok_or(Limit::Team)
    }

    fn set_mirror(&mut self, class: u32, node: NodeId) {
        self.mirrors.resize(self.mirrors.len().max(class as usize + 1), STUCK);
        self.mirrors[class as usize] = node;
    }
}

impl<'a> Saturation<'a> {
    /// Makes this the saturation of one territory, whose edges the product has.
    pub fn confine(&mut self, territory: &'a Territory) {
        self.product.make_room(territory);
        self.classes.make_room(territory);
        self.rows.tries.make_room(territory);
        let peer = Peer { mirrors: vec![STUCK], ..Peer::default() };
        self.border = Some(Box::new(Border {
            post: Post::new(territory),
            peers: vec![peer; territory.processes()],
            outline: Outline::new(territory),
            wanted: Vec::new(),
            open: Vec::new(),
            watches: Vec::new(),
            summaries: Vec::new(),
            all_summaries: 0,
        }));
    }

    pub fn territory(&self) -> Option<&'a Territory> {
        self.border.as_ref().map(|border| border.post.territory)
    }

    /// Whether a search of the saturated product that goes on from `node` misses no column for
    /// want of its mirrors. If not, that holds once it is saturated again.
    #[inline]
    pub fn is_mirrored(&mut self, node: NodeId) -> bool {
        let Some(border) = &mut self.border else { return true };
        let is_unwatched = self.product.is_ghost(node) && self.classes.of(node) == Class::NONE;
        border.wanted.extend(is_unwatched.then_some(node));
        !is_unwatched
    }

    /// Frees the rows and the outline.
    pub fn into_linked_product(self) -> (Product<'a>, Vec<Links<NodeId>>) {
        let peers = self.border.into_iter().flat_map(|border| border.peers);
        (self.product, peers.map(|peer| peer.links).collect())
    }

    /// Swaps letters until none is in flight and a round is due here. Returns whether the work is
    /// over instead, which it is after a swap in which no process said anything.
    ///
    /// Rounds wait for that, since a call that sees its callee's cycles whole needs the fewest
    /// summaries. They need no swap for as long as they concern no other process.
    pub(super) fn trade(&mut self) -> Result<bool, Limit> {
        let mut is_quiet = true;
        loop {
            let mut phase = self.options.stats.start("mirror other parts");
            let is_idle = self.is_idle();
            let mut border = self.border.take().expect("the product is divided");
            border.write(&mut self.product, &self.classes)?;
            let per_node = border.all_summaries / self.product.len().max(FEW_NODES);
            if per_node >= self.options.tuning.summaries_per_node {
                (0..border.peers.len())
                    .for_each(|to| border.post.to(to).extend([letter::GIVE_UP, 0]));
            }
            let sends = !border.post.is_empty();
            if is_quiet && !sends && !is_idle {
                self.border = Some(border);
                return Ok(false);
            }
            if sends || !is_idle {
                for (to, peer) in border.peers.iter_mut().enumerate() {
                    let (words, classes) =
                        (border.post.to(to), std::mem::take(&mut peer.new_classes));
                    words.extend([letter::BUSY, sends.into()]);
                    words.splice(..0, [narrow(classes.len())].into_iter().chain(classes));
                }
            }
            let (parcels, nodes) = (border.post.swap()?, self.product.len());
            let mut unread: Vec<&[u32]> = parcels.iter().map(Vec::as_slice).collect();
            for (from, words) in unread.iter_mut().enumerate().filter(|it| !it.1.is_empty()) {
                self.read_classes(&mut border, from, take_list(words)?)?;
            }
            phase.count("mirrors", self.product.len() - nodes);
            is_quiet = true;
            for (from, words) in unread.into_iter().enumerate() {
                is_quiet &= !self.read(&mut border, from, words)?;
            }
            self.border = Some(border);
            if parcels.iter().all(Vec::is_empty) {
                return Ok(true);
            }
            drop((phase, parcels));
            self.explore()?;
            self.track()?;
        }
    }

    fn read_classes(
        &mut self,
        border: &mut Border,
        from: usize,
        mut words: &[u32],
    ) -> Result<(), Limit> {
        let territory = border.post.territory;
        while !words.is_empty() {
            let [class, traits] = take(&mut words)?;
            let (nodes, _) = take_list(&mut words)?.as_chunks();
            let (&node, exits) = nodes.split_first().ok_or(Limit::Team)?;
            let (open, generation) = (traits & 1 == 1, u8::try_from(traits >> 1));
            let mirror = self.product.add_mirror(territory.node(node), open);
            // Or shared calls would breed by going to and fro.
            self.classes.set_generation(mirror, generation.or(Err(Limit::Team))?);
            border.open.extend(open.then_some(mirror));
            border.peers[from].set_mirror(class, mirror);
            for &exit in exits {
                let exit = self.product.add_mirror(territory.node(exit), false);
                self.product.add_summary(mirror, exit, self.time, Summary::Share);
            }
        }
        Ok(())
    }

    /// Returns whether the sender had letters for any process.
    fn read(&mut self, border: &mut Border, from: usize, mut words: &[u32]) -> Result<bool, Limit> {
        let (territory, peer, words) = (border.post.territory, &mut border.peers[from], &mut words);
        let mut has_sent = false;
        while let Some(&kind) = words.split_off_first() {
            let [first] = take(words)?;
            match kind {
                letter::BUSY => has_sent = first != 0,
                letter::EXPLORE => {
                    let [vertex, index] = take(words)?;
                    peer.links.shown.push(self.product.add(territory.node([first, vertex, index])));
                }
                letter::WATCH => {
                    let node = self.product.add(territory.node(take(words)?));
                    border.watches.push((from, first, node));
                }
                letter::FOUND => {
                    let [class] = take(words)?;
                    self.add_summary(NodeId(first), peer.mirror(class)?, Summary::Share);
                }
                letter::GHOST => {
                    peer.set_mirror(first, self.product.add(territory.node(take(words)?)));
                }
                letter::EDGES => {
                    for &child in take_list(words)? {
                        self.add_summary(peer.mirror(first)?, peer.mirror(child)?, Summary::Share);
                    }
                }
                letter::RETURNS => {
                    let edge = |&[terminal, index, target]: &[u32; 3]| OutEdge {
                        terminal: Symbol(terminal),
                        index: Binding(index),
                        target: territory.local(Vertex(target)),
                    };
                    let edges = take_list(words)?.as_chunks().0.iter().map(edge).collect();
                    self.product.set_returns(territory.local(Vertex(first)), edges);
                }
                letter::GIVE_UP => return Err(Limit::Division),
                _ => return Err(Limit::Team),
            }
        }
        Ok(has_sent)
    }
}
