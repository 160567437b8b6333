//! The edges of the call nodes, which grow as saturation finds them.

use certreach_model::narrow;

use crate::ids::NodeId;

/// When a summary was found. It follows from summaries of earlier times alone.
pub(crate) type Time = u32;

/// What an edge from a call node means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Summary {
    /// The callee can return at the vertex of the edge's end.
    Return,
    /// The edge's end is a call of the same kind, whose returns are all returns of this one.
    Share,
}

/// Where the edges of one call are. There is room for the next power of two. Where no history is
/// kept, a lone edge stands in place of the start.
#[derive(Clone, Copy, Default)]
pub(super) struct List {
    start: NodeId,
    len: u32,
}

impl List {
    #[inline]
    fn range(self) -> std::ops::Range<usize> {
        self.start.position()..self.start.position() + self.len as usize
    }
}

/// The lists of all calls in one table. Most are very short.
pub(super) struct Summaries {
    targets: Vec<NodeId>,
    /// One for each target, if walks are wanted.
    history: Option<Vec<(Time, Summary)>>,
    /// For each power of two, the starts of the rooms of that size that lists have outgrown.
    vacant: [Vec<u32>; 33],
}

impl Summaries {
    pub fn new(keeps_history: bool) -> Self {
        let vacant = std::array::from_fn(|_| Vec::new());
        Self { targets: Vec::new(), history: keeps_history.then(Vec::new), vacant }
    }

    #[inline]
    pub fn push(&mut self, list: &mut List, target: NodeId, time: Time, kind: Summary) {
        if list.len == 0 && self.history.is_none() {
            *list = List { start: target, len: 1 };
            return;
        }
        if list.len & list.len.wrapping_sub(1) == 0 {
            self.grow(list);
        }
        let at = list.range().end;
        list.len += 1;
        self.targets[at] = target;
        if let Some(history) = &mut self.history {
            history[at] = (time, kind);
        }
    }

    fn grow(&mut self, list: &mut List) {
        let room = (2 * list.len as usize).max(1);
        let start = self.vacant[room.ilog2() as usize].pop().unwrap_or_else(|| {
            self.targets.resize(self.targets.len() + room, NodeId::NONE);
            narrow(self.targets.len() - room)
        });
        if self.is_lone(list) {
            self.targets[start as usize] = std::mem::replace(&mut list.start, NodeId(start));
            return;
        }
        self.targets.copy_within(list.range(), start as usize);
        if let Some(history) = &mut self.history {
            history.resize(self.targets.len(), (0, Summary::Return));
            history.copy_within(list.range(), start as usize);
        }
        if let Some(size) = list.len.checked_ilog2() {
            self.vacant[size as usize].push(list.start.0);
        }
        list.start = NodeId(start);
    }

    #[inline(always)]
    fn is_lone(&self, list: &List) -> bool {
        list.len == 1 && self.history.is_none()
    }

    #[inline(always)]
    pub fn targets<'a>(&'a self, list: &'a List) -> &'a [NodeId] {
        if self.is_lone(list) {
            std::slice::from_ref(&list.start)
        } else {
            &self.targets[list.range()]
        }
    }

    #[inline]
    pub fn history(&self, list: List) -> Option<&[(Time, Summary)]> {
        Some(&self.history.as_ref()?[list.range()])
    }
}
