//! One thread's share of every row.
//!
//! Subset constraints treat each column on its own, so shards never talk to each other.

use std::ops::Range;

use certreach_model::{Budget, narrow};

use super::classes::{Classes, Renaming};
use super::row::{Chunk, insert_missing, seek};
use crate::block::Block;
use crate::dag::Queue;
use crate::ids::Class;

/// Bits on their way to a class.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    /// The whole row of a class.
    Row(Class),
    /// An entry of `news`.
    News(u32),
    /// The column of a hub.
    Hub(u16),
}

/// Bits that some class gained. They often pass unchanged through many classes, which then share
/// the entry, and a class that gets it from several children reads it once.
#[derive(Clone, Copy)]
struct News {
    start: u32,
    end: u32,
    /// The number of bits, or 0 if they were not counted.
    count: u32,
}

impl News {
    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Default)]
pub(super) struct Shard {
    /// Whether the slot of the hubs' columns is this shard's.
    has_hubs: bool,
    rows: Vec<Vec<Chunk>>,
    /// The number of bits in each row.
    sizes: Vec<u32>,

    /// For each class, one more than the position of its latest message, or 0.
    inboxes: Vec<u32>,
    /// A source, and the message before it in the same inbox.
    messages: Vec<(Source, u32)>,
    queue: Queue,
    news: Vec<News>,
    chunks: Vec<Chunk>,

    /// Edges that point up, along which the last sweep could not pass what it found.
    pub late: Vec<(Class, Class)>,
    /// What each class that has calls gained in the last sweep, lowest class first.
    gains: Vec<(Class, u32)>,
    /// The number of blocks that changed in the last sweep.
    pub work: usize,

    sources: Vec<Source>,
    /// The union of the sources, by slot, and the slots at which it is not empty.
    union: Vec<Block>,
    in_union: Vec<bool>,
    slots: Vec<u32>,
}

impl Shard {
    /// The first shard of every process has the hubs' columns.
    pub fn new(number: usize) -> Self {
        Self { has_hubs: number == 0, ..Self::default() }
    }

    #[inline(always)]
    pub fn row(&self, class: Class) -> &[Chunk] {
        &self.rows[class]
    }

    #[inline(always)]
    pub fn size(&self, class: Class) -> u32 {
        self.sizes[class]
    }

    pub fn gainers(&self) -> impl Iterator<Item = Class> {
        self.gains.iter().map(|&(class, _)| class)
    }

    /// What a class that has calls gained in the last sweep.
    #[inline(always)]
    pub fn gain(&self, class: Class) -> &[Chunk] {
        match self.gains.binary_search_by_key(&class, |&(class, _)| class) {
            Ok(at) => &self.chunks[self.news[self.gains[at].1 as usize].range()],
            Err(_) => &[],
        }
    }

    /// Forgets the last sweep, and makes room for the next.
    pub fn prepare(&mut self, slots: usize) {
        self.messages.clear();
        self.news.clear();
        self.chunks.clear();
        self.gains.clear();
        self.work = 0;
        self.union.resize(slots, Block::EMPTY);
        self.in_union.resize(slots, false);
    }

    pub fn resize(&mut self, classes: usize) {
        self.rows.resize_with(classes, Vec::new);
        self.sizes.resize(classes, 0);
        self.inboxes.resize(classes, 0);
        self.queue.grow(classes);
    }

    /// A merged class keeps the row of its leader, and gets those of the others as news.
    pub fn rename(&mut self, renaming: &Renaming) {
        let mut rows = std::mem::take(&mut self.rows);
        let sizes = std::mem::take(&mut self.sizes);
        self.resize(renaming.leaders.len());
        for old in Class::below(rows.len()) {
            let (new, row) = (renaming.new[old], std::mem::take(&mut rows[old]));
            if renaming.leaders[new] == old {
                (self.rows[new], self.sizes[new]) = (row, sizes[old]);
            } else if !row.is_empty() {
                self.give(new, &row);
            }
        }
        for (parent, child) in &mut self.late {
            (*parent, *child) = (renaming.new[*parent], renaming.new[*child]);
        }
    }

    /// Adds `bits` to the row of `class` in the next sweep.
    pub fn give(&mut self, class: Class, bits: &[Chunk]) {
        let start = narrow(self.chunks.len());
        self.chunks.extend_from_slice(bits);
        self.news.push(News { start, end: narrow(self.chunks.len()), count: 0 });
        self.post(class, Source::News(narrow(self.news.len() - 1)));
    }

    #[inline(always)]
    fn post(&mut self, class: Class, source: Source) {
        self.messages.push((source, self.inboxes[class]));
        self.inboxes[class] = narrow(self.messages.len());
        self.queue.insert(class.position());
    }

    /// Applies `edges`, and passes the differences up, lowest class first. An exhausted budget
    /// leaves the work undone.
    #[inline(always)]
    pub fn sweep(&mut self, classes: &Classes, edges: &[(Class, Class)], budget: &Budget) {
        let mut late = std::mem::take(&mut self.late);
        for &(parent, child) in edges.iter().chain(&late) {
            match classes.hub(child) {
                _ if parent == child => {}
                Some(hub) if self.has_hubs => self.post(parent, Source::Hub(hub)),
                None if self.sizes[child] != 0 => self.post(parent, Source::Row(child)),
                _ => {}
            }
        }
        late.clear();
        while let Some(class) = self.queue.pop().map(Class::at).filter(|_| budget.check().is_ok()) {
            let whole = self.gather(class);
            let Some(news) = self.absorb(class, whole) else { continue };
            if classes.has_calls(class) {
                self.gains.push((class, news));
            }
            if classes.hub(class).is_some() {
                continue;
            }
            for parent in classes.parents(class) {
                if parent > class {
                    self.post(parent, Source::News(news));
                } else {
                    late.push((parent, class));
                }
            }
        }
        self.late = late;
    }

    /// Empties the inbox of `class` into `union`. Returns the largest news in it.
    #[inline(always)]
    fn gather(&mut self, class: Class) -> Option<u32> {
        self.sources.clear();
        let mut message = std::mem::take(&mut self.inboxes[class]);
        while message != 0 {
            let (source, before) = self.messages[message as usize - 1];
            self.sources.push(source);
            message = before;
        }
        self.sources.sort_unstable();
        self.sources.dedup();
        let (mut largest, mut most) = (None, 0);
        for &source in &self.sources {
            let single;
            let chunks = match source {
                Source::Hub(hub) => {
                    single = [Chunk::single(hub.into())];
                    &single[..]
                }
                Source::Row(child) => &self.rows[child][..],
                Source::News(at) => {
                    let news = self.news[at as usize];
                    if news.count > most {
                        (largest, most) = (Some(at), news.count);
                    }
                    &self.chunks[news.range()]
                }
            };
            for chunk in chunks {
                let slot = chunk.slot as usize;
                if std::mem::replace(&mut self.in_union[slot], true) {
                    self.union[slot] |= chunk.bits;
                } else {
                    self.union[slot] = chunk.bits;
                    self.slots.push(chunk.slot);
                }
            }
        }
        self.slots.sort_unstable();
        largest
    }

    /// Adds `union` to the row of `class`, and returns the news if there is any.
    #[inline(always)]
    fn absorb(&mut self, class: Class, largest: Option<u32>) -> Option<u32> {
        let row = &mut self.rows[class];
        let start = self.chunks.len();
        let (mut at, mut missing, mut count, mut all_new) = (0, 0, 0, true);
        for slot in self.slots.drain(..) {
            self.in_union[slot as usize] = false;
            let mut bits = self.union[slot as usize];
            at = seek(row, at, slot);
            match row.get_mut(at).filter(|chunk| chunk.slot == slot) {
                Some(chunk) => {
                    all_new &= (bits & chunk.bits).is_empty();
                    bits = bits.without(chunk.bits);
                    if bits.is_empty() {
                        continue;
                    }
                    chunk.bits |= bits;
                }
                None => missing += 1,
            }
            count += bits.count();
            self.chunks.push(Chunk { slot, bits });
        }
        if count == 0 {
            return None;
        }
        if missing > 0 {
            insert_missing(row, &self.chunks[start..], missing);
        }
        self.sizes[class] += count;
        self.work += self.chunks.len() - start;
        if all_new && largest.is_some_and(|at| self.news[at as usize].count == count) {
            self.chunks.truncate(start);
            return largest;
        }
        self.news.push(News { start: narrow(start), end: narrow(self.chunks.len()), count });
        Some(narrow(self.news.len() - 1))
    }
}
