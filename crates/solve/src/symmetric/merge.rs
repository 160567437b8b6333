//! Union-find in which each class remembers one way in for each bracket.

use certreach_model::{Vertex, narrow};
use foldhash::HashMap;

use super::brackets::Bracket;

/// A class with fewer ways in than this finds one by going through them.
const HASHED_FROM: u32 = 10;
const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Member {
    /// Itself, if it leads its class.
    parent: Vertex,
    /// For a leader: the first of its class's ways in, and their number.
    first: u32,
    ways: u32,
    /// A bit for each of their brackets, which many brackets share.
    signature: u32,
}

/// A bracket that opens into a class, and a vertex from which it does.
#[derive(Clone, Copy)]
struct Way {
    bracket: Bracket,
    outer: Vertex,
    next: u32,
}

/// Between calls, all the vertices from which one bracket opens into one class are in one class.
/// A merge moves the shorter list of ways, so n edges take O(n log n) steps.
pub(super) struct Merger {
    members: Vec<Member>,
    ways: Vec<Way>,
    hashed: HashMap<(Vertex, Bracket), Vertex>,
    pending: Vec<(Vertex, Vertex)>,
}

impl Merger {
    pub fn new(vertices: usize) -> Self {
        let alone = |at| Member { parent: Vertex::at(at), first: END, ways: 0, signature: 0 };
        let members = (0..vertices).map(alone).collect();
        Self { members, ways: Vec::new(), hashed: HashMap::default(), pending: Vec::new() }
    }

    #[inline]
    pub fn leader(&mut self, mut vertex: Vertex) -> Vertex {
        loop {
            let parent = self.members[vertex.position()].parent;
            if parent == vertex {
                return vertex;
            }
            let above = self.members[parent.position()].parent;
            self.members[vertex.position()].parent = above;
            vertex = above;
        }
    }

    /// Adds a neutral edge.
    pub fn join(&mut self, one: Vertex, other: Vertex) {
        self.pending.push((one, other));
        self.settle();
    }

    /// Adds an edge that opens a bracket.
    #[inline]
    pub fn open(&mut self, outer: Vertex, bracket: Bracket, inner: Vertex) {
        let class = self.leader(inner);
        self.ways.push(Way { bracket, outer, next: END });
        if !self.file(class, narrow(self.ways.len() - 1)) {
            self.ways.pop();
            self.settle();
        }
    }

    /// Gives a class a way in. If it has one for that bracket, their vertices are to be joined
    /// instead, and the result is `false`.
    #[inline]
    fn file(&mut self, class: Vertex, way: u32) -> bool {
        let Way { bracket, outer, .. } = self.ways[way as usize];
        let Member { first, ways, signature, .. } = self.members[class.position()];
        let bit = 1 << (bracket.0.0.wrapping_add(bracket.1.index().map_or(0, |it| it.0)) % 32);
        let known = match ways {
            _ if signature & bit == 0 => None,
            ..HASHED_FROM => {
                list(&self.ways, first).find(|it| it.bracket == bracket).map(|it| it.outer)
            }
            _ => self.hashed.get(&(class, bracket)).copied(),
        };
        if let Some(other) = known {
            self.pending.push((outer, other));
            return false;
        }
        self.ways[way as usize].next = first;
        self.members[class.position()] =
            Member { parent: class, first: way, ways: ways + 1, signature: signature | bit };
        if ways >= HASHED_FROM {
            self.hashed.insert((class, bracket), outer);
        } else if ways + 1 == HASHED_FROM {
            self.hashed.extend(list(&self.ways, way).map(|it| ((class, it.bracket), it.outer)));
        }
        true
    }

    fn settle(&mut self) {
        while let Some((one, other)) = self.pending.pop() {
            let (mut small, mut large) = (self.leader(one), self.leader(other));
            if small == large {
                continue;
            }
            if self.members[small.position()].ways > self.members[large.position()].ways {
                std::mem::swap(&mut small, &mut large);
            }
            self.members[small.position()].parent = large;
            let mut way = self.members[small.position()].first;
            while way != END {
                let next = self.ways[way as usize].next;
                self.file(large, way);
                way = next;
            }
        }
    }
}

#[inline]
fn list(ways: &[Way], first: u32) -> impl Iterator<Item = &Way> {
    std::iter::successors(ways.get(first as usize), |way| ways.get(way.next as usize))
}
