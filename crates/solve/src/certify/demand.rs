//! Choosing the rows that a separator bounds.
//!
//! The engine solved a rewritten grammar, but a separator speaks of the user's. To bound a row, it
//! must bound each row that a body of that nonterminal passes through, read from left to right.
//! Those rows become further roots of the same product, where most of their work is done already.

use certreach_model::{Index, Limit, PlainGrammar, Symbol, Vertex, narrow};
use foldhash::HashSet;

use crate::divided::Post;
use crate::ids::{Binding, Class, NodeId, StateId};
use crate::marks::Marks;
use crate::product::{Node, STUCK, matching};
use crate::rewrite::{Rewritten, Role};
use crate::saturate::Saturation;

const PHASE: &str = "choose the separator's rows";

/// A row of the separator, and the node that has it.
pub(crate) struct DemandedRow {
    pub symbol: Symbol,
    /// `None` also stands for the part of an indexed row that is common to all indexes.
    pub index: Option<Index>,
    pub source: Vertex,
    pub node: NodeId,
}

/// A row of the separator, and its set.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bound {
    pub symbol: Symbol,
    pub index: Option<Index>,
    pub source: Vertex,
    pub set: Class,
}

/// The rows, given the set of each node.
pub(crate) fn bounds(
    rows: &[DemandedRow],
    set_of: &[Class],
) -> impl ExactSizeIterator<Item = Bound> + Clone {
    rows.iter().map(|&DemandedRow { symbol, index, source, node }| Bound {
        symbol,
        index,
        source,
        set: set_of[node.position()],
    })
}

/// The `wanted` rows, under every index, and all that they depend on, each of them saturated.
pub(crate) fn demand(
    grammar: &PlainGrammar,
    rewritten: &Rewritten,
    saturation: &mut Saturation,
    wanted: impl Iterator<Item = (Symbol, Vertex)>,
) -> Result<Vec<DemandedRow>, Limit> {
    let (nonterminals, dots) = layout(grammar, rewritten);
    let (post, mut rows) = (saturation.territory().map(Post::new), Vec::new());
    post.iter().for_each(|post| post.territory.make_room(&mut rows));
    let mut demand = Demand {
        saturation,
        nonterminals,
        dots,
        rows,
        indexed_rows: HashSet::default(),
        indexed_arrivals: HashSet::default(),
        arrivals: Vec::new(),
        parked: Vec::new(),
        descents: Vec::new(),
        expansions: Vec::new(),
        post,
    };
    let choosing = demand.saturation.options.stats.start(PHASE);
    for (symbol, source) in wanted {
        demand.require(symbol, source, Binding::FREE, None);
    }
    demand.advance()?;
    drop(choosing);
    demand.finish()?;
    demand.saturation.options.stats.start(PHASE).count("rows", demand.rows.len());
    Ok(demand.rows)
}

#[derive(Clone, Default)]
struct Nonterminal {
    /// Where its row starts; under an index, if it has one.
    entry: StateId,
    /// If it is indexed: the entry of [`Role::IndexesOf`].
    indexes: Option<StateId>,
    /// The first dot of each of its bodies that starts with a nonterminal.
    bodies: Vec<usize>,
    /// The same for those that start with a terminal and go on to a nonterminal, sorted by terminal.
    guarded_bodies: Vec<(Symbol, usize)>,
    /// The vertices at which it is demanded, under every index if it has one.
    demanded: Marks,
}

/// The position before a symbol of a body, as in `A -> α • X β`, where `X β` has a nonterminal.
/// The next symbol has the next dot.
struct Dot {
    symbol: Symbol,
    terminal: bool,
    indexed: bool,
    last: bool,
    /// Whether every nonterminal from here on is demanded everywhere, so that no arrival matters.
    settled: bool,
    /// The vertices at which a body has got here with any index.
    arrived: Marks,
    /// The nodes whose rows have been sent here.
    descended: Marks,
}

fn layout(grammar: &PlainGrammar, rewritten: &Rewritten) -> (Vec<Nonterminal>, Vec<Dot>) {
    let mut nonterminals = vec![Nonterminal::default(); grammar.symbols().len()];
    for role in Role::all(grammar) {
        match role {
            Role::IndexesOf(it) => {
                nonterminals[it.position()].indexes = Some(rewritten.entry(&role))
            }
            Role::Nonterminal(it) | Role::UnderIndex(it) => {
                nonterminals[it.position()].entry = rewritten.entry(&role);
            }
            Role::Sequence(_) => {}
        }
    }
    let mut dots = Vec::new();
    for rule in grammar.rules() {
        let Some(end) = rule.body.iter().rposition(|&it| !grammar.symbol(it).is_terminal()) else {
            continue;
        };
        let head = &mut nonterminals[rule.head.position()];
        match grammar.symbol(rule.body[0]).is_terminal() {
            true => head.guarded_bodies.push((rule.body[0], dots.len())),
            false => head.bodies.push(dots.len()),
        }
        dots.extend(rule.body[..=end].iter().enumerate().map(|(at, &symbol)| Dot {
            symbol,
            terminal: grammar.symbol(symbol).is_terminal(),
            indexed: grammar.symbol(symbol).indexed,
            last: at == end,
            settled: false,
            arrived: Marks::default(),
            descended: Marks::default(),
        }));
    }
    nonterminals.iter_mut().for_each(|it| it.guarded_bodies.sort_unstable());
    (nonterminals, dots)
}

/// A body has got to a dot at a vertex, under one index or, if that is `FREE`, under any.
type Arrival = (usize, Vertex, Binding);

/// The index is forgotten across a nonterminal. That may demand more rows than needed, which is
/// harmless, and saves a search for each index.
struct Demand<'s, 'a> {
    saturation: &'s mut Saturation<'a>,
    nonterminals: Vec<Nonterminal>,
    dots: Vec<Dot>,
    rows: Vec<DemandedRow>,
    indexed_rows: HashSet<(Symbol, Vertex, Binding)>,
    indexed_arrivals: HashSet<Arrival>,
    /// Arrivals to follow up.
    arrivals: Vec<Arrival>,
    /// Arrivals at vertices that no walk has got to, so that only a forgotten index led there.
    parked: Vec<Arrival>,
    /// Once saturated, the row of each node arrives at the dot.
    descents: Vec<(u32, NodeId)>,
    /// Once saturated, each node tells the indexes under which a nonterminal needs a row of its
    /// own at a vertex. Those rows arrive at the dot.
    expansions: Vec<(NodeId, Symbol, Vertex, Option<usize>)>,
    /// If processes divide the product: the arrivals and descents that others must follow up.
    post: Option<Post<'a>>,
}

/// The kinds of letter.
const ARRIVAL: u32 = 0;
const DESCENT: u32 = 1;

impl Demand<'_, '_> {
    fn finish(&mut self) -> Result<(), Limit> {
        loop {
            self.saturation.finish()?;
            let _choosing = self.saturation.options.stats.start(PHASE);
            let is_done = self.descents.is_empty() && self.expansions.is_empty();
            if self.everywhere(is_done && self.arrivals.is_empty())? {
                self.share_visits()?;
                for arrival in std::mem::take(&mut self.parked) {
                    self.arrive_if_visited(arrival);
                }
                if self.everywhere(self.arrivals.is_empty())? {
                    return Ok(());
                }
            }
            self.descend()?;
            self.expand();
            self.advance()?;
        }
    }

    /// Whether something `holds` in every process.
    fn everywhere(&self, holds: bool) -> Result<bool, Limit> {
        let Some(post) = &self.post else { return Ok(holds) };
        Ok(post.territory.sum([(!holds).into()])? == [0])
    }

    /// Learns where the walks of other processes have got to, if some arrival waits for that.
    fn share_visits(&mut self) -> Result<(), Limit> {
        let waits = !self.everywhere(self.parked.is_empty())?;
        let Some(Post { territory, .. }) = self.post.as_ref().filter(|_| waits) else {
            return Ok(());
        };
        let product = &mut self.saturation.product;
        let vertices =
            (0..product.edges.vertex_count()).map(|at| (at, territory.local(Vertex::at(at))));
        let mut words = vec![0; vertices.len().div_ceil(32)];
        vertices
            .clone()
            .for_each(|(at, it)| words[at / 32] |= u32::from(product.visits(it)) << (at % 32));
        for theirs in territory.broadcast(words.clone())? {
            words.iter_mut().zip(theirs).for_each(|(word, theirs)| *word |= theirs);
        }
        let visited = vertices.filter(|(at, _)| words[at / 32] >> (at % 32) & 1 == 1);
        visited.for_each(|(_, vertex)| product.note_visit(vertex));
        Ok(())
    }

    /// Takes over what other processes have followed up to this one's vertices.
    fn trade(&mut self) -> Result<(), Limit> {
        let Some(post) = &mut self.post else { return Ok(()) };
        let territory = post.territory;
        for parcel in post.swap()? {
            for &[kind, dot, state, vertex, index] in parcel.as_chunks().0 {
                let (dot, node) = (dot as usize, territory.node([state, vertex, index]));
                match kind {
                    ARRIVAL => self.arrive((dot, node.vertex, node.index)),
                    _ => self.descents.push((narrow(dot), self.saturation.product.add(node))),
                }
            }
        }
        Ok(())
    }

    fn send(&mut self, kind: u32, dot: usize, node: Node) {
        self.post.iter_mut().for_each(|post| post.send_to_owner(&[kind, narrow(dot)], node));
    }

    fn settle(&mut self) -> Result<(), Limit> {
        let vertices = self.saturation.product.edges.vertex_count() as u64;
        let demanded = self.nonterminals.iter().map(|it| it.demanded.len() as u64);
        let demanded = match &self.post {
            Some(post) => post.territory.sum(demanded)?,
            None => demanded.collect(),
        };
        let mut rest_settled = true;
        for dot in self.dots.iter_mut().rev() {
            let everywhere = demanded[dot.symbol.position()] == vertices;
            dot.settled =
                (dot.last || rest_settled) && (dot.terminal || everywhere && !dot.indexed);
            rest_settled = dot.settled;
        }
        Ok(())
    }

    #[inline]
    fn arrive(&mut self, arrival @ (dot, vertex, index): Arrival) {
        let Dot { arrived, settled, .. } = &mut self.dots[dot];
        let new = match index {
            _ if *settled => false,
            Binding::FREE => arrived.insert(vertex.position()),
            _ => !arrived.contains(vertex.position()) && self.indexed_arrivals.insert(arrival),
        };
        if new {
            self.arrivals.push(arrival);
        }
    }

    #[inline]
    fn arrive_if_visited(&mut self, arrival: Arrival) {
        if self.saturation.product.visits(arrival.1) {
            self.arrive(arrival);
        } else {
            self.parked.push(arrival);
        }
    }

    /// Follows up the arrivals as far as that needs no saturated row.
    fn advance(&mut self) -> Result<(), Limit> {
        self.settle()?;
        let edges = self.saturation.product.edges;
        while let Some((dot, vertex, index)) = self.arrivals.pop() {
            let Dot { symbol, terminal, indexed, last, settled, .. } = self.dots[dot];
            if settled {
                continue;
            }
            if vertex.position() >= edges.own() {
                self.send(ARRIVAL, dot, Node { state: StateId::NONE, vertex, index });
                continue;
            }
            if !terminal {
                let then = (!last && !self.dots[dot + 1].settled).then_some(dot + 1);
                self.require(symbol, vertex, index.kept(indexed), then);
                continue;
            }
            let wants_index = self.dots[dot + 1].terminal || self.dots[dot + 1].indexed;
            for edge in matching(edges.from(vertex), symbol, index.kept(indexed)) {
                let index = if indexed { edge.index } else { index };
                self.arrive_if_visited((dot + 1, edge.target, index.kept(wants_index)));
            }
        }
        self.trade()
    }

    /// Demands the row of a nonterminal, and sends it on to the dot `then`.
    #[inline]
    fn require(&mut self, symbol: Symbol, vertex: Vertex, index: Binding, then: Option<usize>) {
        let nonterminal = &mut self.nonterminals[symbol.position()];
        let indexes = nonterminal.indexes;
        let new = match index {
            Binding::FREE => nonterminal.demanded.insert(vertex.position()),
            _ => self.indexed_rows.insert((symbol, vertex, index)),
        };
        if !new && then.is_none() {
            return;
        }
        if let Some(state) = indexes.filter(|_| index == Binding::FREE) {
            let node = self.saturation.product.add(Node { state, vertex, index });
            if node != STUCK {
                self.expansions.push((node, symbol, vertex, then));
            }
            self.add_row((symbol, vertex, Binding::FRESH), new, then);
        } else {
            self.add_row((symbol, vertex, index), new, then);
        }
        if new {
            self.enter_bodies(symbol, vertex, index);
        }
    }

    /// A nonterminal may have thousands of bodies, of which few can start at any one vertex.
    #[inline]
    fn enter_bodies(&mut self, symbol: Symbol, vertex: Vertex, index: Binding) {
        let head = symbol.position();
        for at in 0..self.nonterminals[head].bodies.len() {
            self.arrive((self.nonterminals[head].bodies[at], vertex, index));
        }
        let mut edges = self.saturation.product.edges.from(vertex);
        while let Some(terminal) = edges.first().map(|edge| edge.terminal) {
            edges = &edges[edges.partition_point(|edge| edge.terminal == terminal)..];
            let mut at =
                self.nonterminals[head].guarded_bodies.partition_point(|it| it.0 < terminal);
            while let Some(&(_, dot)) =
                self.nonterminals[head].guarded_bodies.get(at).filter(|it| it.0 == terminal)
            {
                self.arrive((dot, vertex, index));
                at += 1;
            }
        }
    }

    #[inline]
    fn add_row(&mut self, row: (Symbol, Vertex, Binding), new: bool, then: Option<usize>) {
        let (symbol, vertex, index) = row;
        let state = self.nonterminals[symbol.position()].entry;
        let node = self.saturation.product.add(Node { state, vertex, index });
        if new {
            self.rows.push(DemandedRow { symbol, index: index.index(), source: vertex, node });
        }
        if let Some(dot) = then.filter(|_| node != STUCK) {
            self.descents.push((narrow(dot), node));
        }
    }

    fn descend(&mut self) -> Result<(), Limit> {
        self.settle()?;
        let mut descents = std::mem::take(&mut self.descents);
        descents.retain(|&(dot, _)| !self.dots[dot as usize].settled);
        // After a nullable symbol these alone may fill the dot, which then needs no search.
        for &(dot, node) in &descents {
            self.arrive_from(dot as usize, node);
        }
        let vertices = self.saturation.product.edges.vertex_count();
        let mut stack = Vec::new();
        for (dot, root) in descents.into_iter().map(|(dot, root)| (dot as usize, root)) {
            stack.extend((self.dots[dot].arrived.len() < vertices).then_some(root));
            while let Some(node) = stack.pop() {
                if !self.dots[dot].descended.insert(node.position()) {
                    continue;
                }
                if self.post.is_some() && self.saturation.product.is_ghost(node) {
                    self.send(DESCENT, dot, self.saturation.product.node(node));
                } else {
                    self.arrive_from(dot, node);
                    stack.extend_from_slice(self.saturation.product.successors(node));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn arrive_from(&mut self, dot: usize, node: NodeId) {
        if let Some(vertex) = self.saturation.product.exit(node) {
            self.arrive((dot, vertex, Binding::FREE));
        }
    }

    fn expand(&mut self) {
        let (mut seen, mut stack, mut indexes) = (HashSet::default(), Vec::new(), Vec::new());
        for expansion @ (root, symbol, vertex, then) in std::mem::take(&mut self.expansions) {
            let mut is_whole = true;
            stack.push(root);
            while let Some(node) = stack.pop() {
                is_whole &= self.saturation.is_mirrored(node);
                let product = &self.saturation.product;
                indexes.extend(product.exit(node).map(|_| product.node(node).index));
                stack.extend(product.successors(node).iter().filter(|&&next| seen.insert(next)));
            }
            // Clearing costs the capacity, which one large search must not leave to all the rest.
            if seen.capacity() > 256 {
                seen = HashSet::default();
            }
            seen.clear();
            if !is_whole {
                indexes.clear();
                self.expansions.push(expansion);
            }
            indexes.sort_unstable();
            indexes.dedup();
            for index in indexes.drain(..).filter(|index| index.index().is_some()) {
                let row = (symbol, vertex, index);
                let new = self.indexed_rows.insert(row);
                self.add_row(row, new, then);
            }
        }
    }
}
