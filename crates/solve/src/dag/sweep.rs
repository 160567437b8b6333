//! Pushing one slab of bits through a DAG.

use certreach_model::{Lists, narrow};

use super::queue::Queue;
use crate::block::Block;
use crate::ids::Class;

/// Carries `WIDTH` blocks for each class. It touches only the classes that get a bit, and holds
/// only the bits of those that wait for their turn, so they tend to stay in the cache.
pub(crate) struct Sweep<const WIDTH: usize> {
    /// Where in `pool` the bits of each waiting class are, or 0.
    held: Vec<u32>,
    pool: Vec<Slab<WIDTH>>,
    free: Vec<u32>,
    queue: Queue,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Slab<const WIDTH: usize>([Block; WIDTH]);

impl<const WIDTH: usize> Sweep<WIDTH> {
    pub const BITS: usize = WIDTH * Block::BITS as usize;
    const NOTHING: Slab<WIDTH> = Slab([Block::EMPTY; WIDTH]);

    pub fn new(classes: usize) -> Self {
        let mut queue = Queue::default();
        queue.grow(classes);
        Self { held: vec![0; classes], pool: vec![Self::NOTHING], free: Vec::new(), queue }
    }

    /// Whether what a visit is shown has the bit `bit`.
    pub fn has(blocks: &[Block; WIDTH], bit: u32) -> bool {
        blocks[(bit / Block::BITS) as usize].contains(bit % Block::BITS)
    }

    /// Gives `class` the bit `bit`.
    #[inline(always)]
    pub fn seed(&mut self, class: Class, bit: u32) {
        if self.held[class] == 0 {
            self.start(class, &Self::NOTHING);
        }
        let blocks = &mut self.pool[self.held[class] as usize].0;
        blocks[(bit / Block::BITS) as usize].insert(bit % Block::BITS);
    }

    #[inline(always)]
    fn start(&mut self, class: Class, bits: &Slab<WIDTH>) {
        let entry = self.free.pop().unwrap_or_else(|| {
            self.pool.push(Self::NOTHING);
            narrow(self.pool.len() - 1)
        });
        self.pool[entry as usize] = *bits;
        self.held[class] = entry;
        self.queue.insert(class.position());
    }

    /// Passes the seeds on along `next`, whose edges all go up, and visits each class that gets a
    /// bit once, with all its bits.
    #[inline(always)]
    pub fn run(&mut self, next: &Lists<Class>, mut visit: impl FnMut(Class, &[Block; WIDTH])) {
        while let Some(class) = self.queue.pop().map(Class::at) {
            let entry = std::mem::take(&mut self.held[class]);
            let bits = self.pool[entry as usize];
            self.free.push(entry);
            visit(class, &bits.0);
            for &higher in next.get(class.position()) {
                match self.held[higher] {
                    0 => self.start(higher, &bits),
                    entry => {
                        let blocks = &mut self.pool[entry as usize].0;
                        (0..WIDTH).for_each(|at| blocks[at] |= bits.0[at]);
                    }
                }
            }
        }
    }
}
