//! The graph's edges by source, terminal and index.

use certreach_model::{Index, Limit, Symbol, TerminalEdge, Vertex, narrow};
use rayon::prelude::*;

use crate::divided::{Territory, push_list, take_list};
use crate::ids::Binding;
use crate::options::Options;
use crate::rewrite::Step;

/// An edge as seen from its source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct OutEdge {
    pub terminal: Symbol,
    /// `FREE` if the terminal has no index.
    pub index: Binding,
    pub target: Vertex,
}

impl OutEdge {
    /// It orders edges as their fields do, with no branch.
    #[inline(always)]
    fn key(&self) -> u128 {
        let index = self.index.index().map_or(u32::MAX, |index| index.0);
        u128::from(self.terminal.0) << 64 | u128::from(index) << 32 | u128::from(self.target.0)
    }
}

pub(crate) struct Edges {
    /// Those from vertex `v` are `all[bounds[v]..bounds[v + 1]]`, sorted.
    all: Vec<OutEdge>,
    bounds: Vec<u32>,
    /// The [`signature`] of the terminals that leave each vertex.
    signatures: Vec<u32>,
    /// The same for the terminals that have each index.
    by_index: Vec<u32>,
    /// The vertices from this one on belong to other processes, which have their edges.
    own: usize,
}

/// A set of terminals in one word. Disjoint signatures mean disjoint sets.
pub(crate) fn signature(terminals: impl Iterator<Item = Symbol>) -> u32 {
    terminals.fold(0, |bits, terminal| bits | 1 << (terminal.0 % 32))
}

impl Edges {
    /// Each thread reads all the edges, so more than this many gain nothing.
    const MOST_PARTS: usize = 4;

    pub fn new(
        vertices: usize,
        edges: impl Iterator<Item = TerminalEdge> + Clone + Sync,
        options: &Options,
    ) -> Self {
        let mut phase = options.stats.start("sort edges");
        let (mut bounds, mut by_index) = (vec![0_u32; vertices + 1], Vec::new());
        edges.clone().for_each(|edge| {
            bounds[edge.source.position() + 1] += 1;
            note_index(&mut by_index, edge.terminal, edge.index);
        });
        // Until the edges are placed, each list ends where it starts.
        let mut total = 0;
        for bound in &mut bounds {
            total += std::mem::replace(bound, narrow(total)) as usize;
        }
        let least = 128 * options.tuning.parallel_from;
        let threads = rayon::current_num_threads().min(Self::MOST_PARTS).min(total / least).max(1);
        let blank = rayon::iter::repeat_n(OutEdge::default(), narrow(total) as usize);
        let mut all: Vec<OutEdge> = blank.with_min_len(least).collect();
        let mut signatures = vec![0; vertices];

        let mut rest = Part {
            first: 0,
            start: 0,
            ends: &mut bounds[1..],
            signatures: &mut signatures,
            all: &mut all,
        };
        let mut parts: Vec<Part> =
            (2..=threads).rev().map(|left| rest.take(rest.all.len() / left)).collect();
        parts.push(rest);
        parts.into_par_iter().for_each(|part| part.fill(edges.clone()));
        phase.count("vertices", vertices);
        phase.count("edges", total);
        if threads > 1 {
            phase.count("parts for threads", threads);
        }
        Self { all, bounds, signatures, by_index, own: vertices }
    }

    /// The edges whose two ends are `kept`.
    pub fn among(&self, kept: &[bool]) -> Self {
        let (mut all, mut bounds, mut signatures) = (Vec::new(), vec![0], Vec::new());
        for (at, &source) in kept.iter().enumerate() {
            let (start, own) = (all.len(), self.from(Vertex::at(at)).iter());
            all.extend(own.filter(|edge| source && kept[edge.target.position()]));
            signatures.push(sign(&all[start..]));
            bounds.push(narrow(all.len()));
        }
        let mut by_index = Vec::new();
        all.iter().for_each(|edge| note_index(&mut by_index, edge.terminal, edge.index.index()));
        Self { all, bounds, signatures, by_index, own: kept.len() }
    }

    /// Makes these the edges of a territory, and learns the signatures of all the others.
    pub fn confine(&mut self, territory: &Territory) -> Result<(), Limit> {
        self.own = territory.own();
        let mut words = Vec::new();
        push_list(&mut words, self.by_index.iter().copied());
        words.extend(&self.signatures[..self.own]);
        for (process, words) in territory.broadcast(words)?.iter().enumerate() {
            let mut words = &words[..];
            let by_index = take_list(&mut words)?;
            self.by_index.resize(self.by_index.len().max(by_index.len()), 0);
            self.by_index.iter_mut().zip(by_index).for_each(|(all, theirs)| *all |= theirs);
            let theirs = self.signatures[territory.vertices_of(process)].iter_mut();
            theirs.zip(words).for_each(|(signature, &word)| *signature = word);
        }
        Ok(())
    }

    /// The number of vertices that are this process's own. They come first.
    #[inline(always)]
    pub fn own(&self) -> usize {
        self.own
    }

    /// Whether other processes have some of the vertices.
    #[inline(always)]
    pub fn is_part(&self) -> bool {
        self.own < self.vertex_count()
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// Every index of an edge is below this.
    pub fn index_count(&self) -> usize {
        self.by_index.len()
    }

    pub fn vertex_count(&self) -> usize {
        self.signatures.len()
    }

    #[inline]
    pub fn from(&self, vertex: Vertex) -> &[OutEdge] {
        let at = vertex.position();
        &self.all[self.bounds[at] as usize..self.bounds[at + 1] as usize]
    }

    /// Brings the edges from `vertex` into the cache.
    #[inline(always)]
    pub fn fetch(&self, vertex: Vertex) {
        let first = self.all.get(self.bounds[vertex.position()] as usize);
        std::hint::black_box(first.map_or(0, |edge| edge.target.0) ^ self.signature(vertex));
    }

    /// Each edge, by source, terminal, index and target.
    pub fn iter(&self) -> impl Iterator<Item = TerminalEdge> + Clone + Sync {
        (0..self.vertex_count()).map(Vertex::at).flat_map(|source| {
            self.from(source).iter().map(move |&OutEdge { terminal, index, target }| TerminalEdge {
                terminal,
                index: index.index(),
                source,
                target,
            })
        })
    }

    /// Where one of the very edges that [`Self::from`] gives stands in [`Self::iter`].
    #[inline]
    pub fn position(&self, edge: &OutEdge) -> usize {
        (std::ptr::from_ref(edge).addr() - self.all.as_ptr().addr()) / size_of::<OutEdge>()
    }

    #[inline]
    pub fn at(&self, position: usize) -> OutEdge {
        self.all[position]
    }

    #[inline]
    pub fn signature(&self, vertex: Vertex) -> u32 {
        self.signatures[vertex.position()]
    }

    #[inline]
    pub fn index_signature(&self, index: Index) -> u32 {
        self.by_index[index.position()]
    }
}

/// What one thread fills: the edges of the vertices from `first` on, which are those from `start` on.
struct Part<'a> {
    first: usize,
    start: usize,
    ends: &'a mut [u32],
    signatures: &'a mut [u32],
    all: &'a mut [OutEdge],
}

impl Part<'_> {
    /// Splits off the first vertices, which have about `edges` edges.
    fn take(&mut self, edges: usize) -> Self {
        let Self { first, start, .. } = *self;
        let vertices = self.ends.partition_point(|&end| (end as usize) < start + edges);
        let edges = self.ends.get(vertices).map_or(self.all.len(), |&end| end as usize - start);
        (self.first, self.start) = (first + vertices, start + edges);
        let ends = self.ends.split_off_mut(..vertices).unwrap_or_default();
        let signatures = self.signatures.split_off_mut(..vertices).unwrap_or_default();
        Self {
            first,
            start,
            ends,
            signatures,
            all: self.all.split_off_mut(..edges).unwrap_or_default(),
        }
    }

    fn fill(self, edges: impl Iterator<Item = TerminalEdge>) {
        let Self { first, start, ends, signatures, all } = self;
        edges.for_each(|TerminalEdge { terminal, index, source, target }| {
            if let Some(end) = ends.get_mut(source.position().wrapping_sub(first)) {
                all[*end as usize - start] =
                    OutEdge { terminal, index: Binding::of(index), target };
                *end += 1;
            }
        });
        let mut from = 0;
        for (&end, signature) in ends.iter().zip(signatures) {
            let own = &mut all[from..end as usize - start];
            own.sort_unstable_by_key(OutEdge::key);
            (*signature, from) = (sign(own), from + own.len());
        }
    }
}

#[inline]
fn sign(edges: &[OutEdge]) -> u32 {
    signature(edges.iter().map(|edge| edge.terminal))
}

#[inline]
fn note_index(by_index: &mut Vec<u32>, terminal: Symbol, index: Option<Index>) {
    if let Some(index) = index {
        if index.position() >= by_index.len() {
            by_index.resize(index.position() + 1, 0);
        }
        by_index[index.position()] |= signature([terminal].into_iter());
    }
}

/// Those of some sorted edges that have one terminal and agree with `index`.
#[inline]
pub(crate) fn matching(edges: &[OutEdge], terminal: Symbol, index: Binding) -> &[OutEdge] {
    if index == Binding::FREE {
        run(edges, terminal, |edge| edge.terminal)
    } else {
        run(edges, (terminal, index), |edge| (edge.terminal, edge.index))
    }
}

/// Visits each of some sorted edges with each of the sorted `steps` that can take it under `index`,
/// and with the index that holds afterwards.
#[inline]
pub(crate) fn for_each_step(
    edges: &[OutEdge],
    index: Binding,
    steps: &[Step],
    mut visit: impl FnMut(&Step, &OutEdge, Binding),
) {
    let mut take = |step: &Step, edge: &OutEdge| {
        visit(step, edge, if step.indexed { edge.index } else { index }.kept(step.keeps));
    };
    let agrees = |edge: &OutEdge| {
        (index == Binding::FREE) | (edge.index == Binding::FREE) | (edge.index == index)
    };
    if edges.len() > 4 + 2 * steps.len() {
        for step in steps {
            let matching = matching(edges, step.terminal, index.kept(step.indexed));
            matching.iter().for_each(|edge| take(step, edge));
        }
    } else {
        // Both are sorted by terminal.
        let mut steps = steps;
        for edge in edges.iter().filter(|edge| agrees(edge)) {
            let lower = |step: &Step| step.terminal < edge.terminal;
            steps = &steps[match steps.len() {
                ..8 => steps.iter().filter(|step| lower(step)).count(),
                _ => steps.partition_point(lower),
            }..];
            let matching = steps.iter().take_while(|step| step.terminal == edge.terminal);
            matching.for_each(|step| take(step, edge));
        }
    }
}

/// The items of a sorted slice that have `key`.
#[inline]
fn run<T, K: Ord>(items: &[T], key: K, key_of: impl Fn(&T) -> K) -> &[T] {
    let rest = &items[items.partition_point(|item| key_of(item) < key)..];
    &rest[..rest.iter().take_while(|item| key_of(item) == key).count()]
}
