//! The row of each class, and passing what they gain up to their parents.

use certreach_model::{Budget, Limit, narrow};

use super::classes::{Classes, Renaming};
use super::trie::{Trie, Tries};
use crate::dag::Queue;
use crate::ids::Class;
use crate::simd::Kernels;

/// A row on its way to a class, and an earlier state of that row which the class has once it has
/// read the messages before.
type Message = (Trie, Trie);

/// A row holds the rows of its class's children, but for the edges that are unapplied and the
/// messages that wait.
pub(super) struct Rows {
    pub tries: Tries,
    rows: Vec<Trie>,
    /// For each class, one more than the position of its latest message, or 0.
    inboxes: Vec<u32>,
    /// A message, and the one before it in the same inbox.
    messages: Vec<(Message, u32)>,
    inbox: Vec<Message>,
    queue: Queue,
    /// What the last sweep could not pass on, because the edge points up.
    late: Vec<(Class, Message)>,
    /// Each class that has calls and grew in the last sweep, lowest first, with its row before.
    pub grown: Vec<(Class, Trie)>,
    /// The number of the tries' nodes at which the unused ones are freed.
    free_at: usize,
}

impl Rows {
    pub fn new(kernels: Kernels) -> Self {
        Self {
            tries: Tries::new(kernels),
            rows: vec![Trie::EMPTY],
            inboxes: Vec::new(),
            messages: Vec::new(),
            inbox: Vec::new(),
            queue: Queue::default(),
            late: Vec::new(),
            grown: Vec::new(),
            free_at: 0,
        }
    }

    #[inline(always)]
    pub fn of(&self, class: Class) -> Trie {
        self.rows[class]
    }

    #[inline(always)]
    pub fn size(&self, class: Class) -> u32 {
        self.tries.count(self.rows[class])
    }

    pub fn has_late(&self) -> bool {
        !self.late.is_empty()
    }

    /// Adds the row of a new class.
    #[inline]
    pub fn push(&mut self, classes: &Classes, children: &[Class], columns: &[u32]) {
        let below = children.iter().map(|&child| passed_up(&self.rows, classes, child));
        let parts = below.chain(columns.iter().copied().map(Trie::single));
        let row = self.tries.union(Trie::EMPTY, parts.map(|part| (part, Trie::EMPTY)));
        self.rows.push(row);
    }

    /// A merged class keeps the row of its leader, and gets those of the others in the next sweep.
    pub fn rename(&mut self, renaming: &Renaming) {
        self.late.iter_mut().for_each(|(class, _)| *class = renaming.new[*class]);
        for (&new, &row) in renaming.new.iter().zip(&self.rows) {
            if row != Trie::EMPTY && row != self.rows[renaming.leaders[new]] {
                self.late.push((new, (row, Trie::EMPTY)));
            }
        }
        self.rows = renaming.leaders.iter().map(|&leader| self.rows[leader]).collect();
    }

    /// Frees the nodes that no row and none of `masks` has, if enough were made to pay for it.
    pub fn free_unused(&mut self, masks: &mut [Trie], spare: usize) {
        if self.tries.len() < self.free_at + (self.rows.len() + masks.len()) / 8 + spare {
            return;
        }
        self.tries.keep_only(|visit| {
            let late = self.late.iter_mut().flat_map(|(_, (row, known))| [row, known]);
            self.rows.iter_mut().chain(late).chain(&mut *masks).for_each(visit);
        });
        self.free_at = self.tries.len() + self.tries.len() / 2;
    }

    #[inline(always)]
    fn post(&mut self, class: Class, message: Message) {
        if message.0 != Trie::EMPTY {
            self.messages.push((message, self.inboxes[class]));
            self.inboxes[class] = narrow(self.messages.len());
            self.queue.insert(class.position());
        }
    }

    /// Applies the unapplied edges, and passes the differences up, lowest class first. Returns the
    /// number of times that a row was passed on.
    pub fn sweep(&mut self, classes: &Classes, budget: &Budget) -> Result<usize, Limit> {
        self.inboxes.resize(classes.len(), 0);
        self.queue.grow(classes.len());
        self.messages.clear();
        self.grown.clear();
        for &(parent, child) in &classes.unapplied {
            self.post(parent, (passed_up(&self.rows, classes, child), Trie::EMPTY));
        }
        // Latest first, so the rows of merged classes come before the gains that build on them.
        while let Some((class, message)) = self.late.pop() {
            self.post(class, message);
        }
        while let Some(class) = self.queue.pop().map(Class::at) {
            budget.check()?;
            let mut next = std::mem::take(&mut self.inboxes[class]);
            while let Some(&(message, before)) = self.messages.get((next as usize).wrapping_sub(1))
            {
                self.inbox.push(message);
                next = before;
            }
            let before = self.rows[class];
            let row = self.tries.union(before, self.inbox.drain(..).rev());
            if row == before {
                continue;
            }
            self.rows[class] = row;
            if classes.has_calls(class) {
                self.grown.push((class, before));
            }
            if classes.hub(class).is_some() {
                continue;
            }
            for parent in classes.parents(class) {
                if parent > class {
                    self.post(parent, (row, before));
                } else {
                    self.late.push((parent, (row, before)));
                }
            }
        }
        Ok(self.messages.len())
    }
}

/// What a class gives to its parents.
#[inline(always)]
fn passed_up(rows: &[Trie], classes: &Classes, class: Class) -> Trie {
    classes.hub(class).map_or(rows[class.position()], |hub| Trie::single(hub.into()))
}
