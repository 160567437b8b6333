//! Which process owns which vertex.

use std::ops::Range;

use certreach_model::{Budget, Limit, Lists, Part, Stats, Team, Vertex};

use crate::ids::{Binding, StateId};
use crate::options::Options;
use crate::product::Node;

/// One process's vertices, and its link to the others.
///
/// The engine sees *local* ids, in which its own vertices come first, so that one comparison
/// tells them from the rest. Letters have the graph's own *global* ids.
pub(crate) struct Territory {
    part: Part,
    team: Team,
    budget: Budget,
    stats: Stats,
    /// By local id. Each list is a process's, from this one round.
    global: Lists<Vertex>,
    local: Vec<Vertex>,
}

impl Territory {
    pub fn new(vertices: usize, Options { team, budget, stats, .. }: &Options) -> Self {
        let part @ Part { process, processes } =
            Part { process: team.process(), processes: team.processes() };
        let turn = |vertex| ((part.owner(vertex) + processes - process) % processes, vertex);
        let global = Lists::grouped(processes, (0..vertices).map(Vertex::at).map(turn));
        let mut local = vec![Vertex(0); vertices];
        (0..).zip(global.items()).for_each(|(id, it)| local[it.position()] = Vertex(id));
        Self {
            part,
            team: team.clone(),
            budget: budget.clone(),
            stats: stats.clone(),
            global,
            local,
        }
    }

    pub fn process(&self) -> usize {
        self.part.process
    }

    pub fn processes(&self) -> usize {
        self.part.processes
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// The number of this process's vertices.
    #[inline]
    pub fn own(&self) -> usize {
        self.global.get(0).len()
    }

    /// The local ids of a process's vertices.
    pub fn vertices_of(&self, process: usize) -> Range<usize> {
        let turn = (process + self.processes() - self.process()) % self.processes();
        let start: usize = self.global.iter().take(turn).map(<[_]>::len).sum();
        start..start + self.global.get(turn).len()
    }

    #[inline]
    pub fn local(&self, global: Vertex) -> Vertex {
        self.local[global.position()]
    }

    #[inline]
    pub fn global(&self, local: Vertex) -> Vertex {
        self.global.items()[local.position()]
    }

    #[inline]
    pub fn owner(&self, local: Vertex) -> usize {
        self.part.owner(self.global(local))
    }

    /// Reserves address space for a table that will grow, if the territory is large.
    ///
    /// A part's tables tend to end just below the size from which glibc's allocator always maps a
    /// block by itself. Below it, each doubling leaves a hole in the heap, and those come to a fifth
    /// of the memory. Pages that are reserved and never written cost none.
    pub fn make_room<T>(&self, table: &mut Vec<T>) {
        if self.own() >= 1 << 14 {
            // Without the room it only grows as usual.
            let _ = table.try_reserve((33 << 20) / size_of::<T>());
        }
    }

    /// A node as a letter has it.
    #[inline]
    pub fn spell(&self, Node { state, vertex, index }: Node) -> [u32; 3] {
        [state.0, self.global(vertex).0, index.0]
    }

    #[inline]
    pub fn node(&self, [state, vertex, index]: [u32; 3]) -> Node {
        Node { state: StateId(state), vertex: self.local(Vertex(vertex)), index: Binding(index) }
    }

    /// Sends each process its parcel, and returns what each has sent here.
    pub fn swap(&self, parcels: Vec<Vec<u32>>) -> Result<Vec<Vec<u32>>, Limit> {
        let mut phase = self.stats.start("swap parcels");
        phase.count("swaps", 1);
        self.budget.check()?;
        self.team.swap(parcels)
    }

    /// The `words` of every process.
    pub fn broadcast(&self, words: Vec<u32>) -> Result<Vec<Vec<u32>>, Limit> {
        self.swap(vec![words; self.processes()])
    }

    /// Adds up each of some numbers over all processes.
    pub fn sum(&self, numbers: impl IntoIterator<Item = u64>) -> Result<Vec<u64>, Limit> {
        let halves = |number: u64| [(number >> 32) as u32, (number & 0xffff_ffff) as u32];
        let words: Vec<u32> = numbers.into_iter().flat_map(halves).collect();
        let mut sums = vec![0; words.len() / 2];
        for words in self.broadcast(words)? {
            for (sum, &[high, low]) in sums.iter_mut().zip(words.as_chunks().0) {
                *sum += u64::from(high) << 32 | u64::from(low);
            }
        }
        Ok(sums)
    }
}
