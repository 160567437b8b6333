//! The calls whose summaries are kept up to date.

use certreach_model::narrow;
use foldhash::HashMap;

use super::classes::{Classes, Renaming};
use super::columns::Columns;
use super::keys::Keys;
use super::trie::Chunk;
use crate::block::Block;
use crate::dag::EMPTY;
use crate::ids::{Binding, CallId, Class, Kind, Mask, NodeId, StateId};

/// What the calls of one kind have in common.
pub(super) struct KindInfo {
    pub state: StateId,
    pub index: Binding,
    /// `NONE` admits every column.
    pub mask: Mask,
    /// The next kind with the same mask.
    next: Kind,
    /// Its first call. Most kinds have no other, and only the others are hashed.
    first_call: CallId,
    has_others: bool,
}

pub(super) struct LiveCall {
    pub node: NodeId,
    pub callee: NodeId,
    pub kind: Kind,
    /// One more than the position in `shared` of its latest share, or 0.
    last_shared: u32,
    /// The next call of the same class.
    next: CallId,
    /// Whether it has yet to see the row of `callee`, and not only what that row gains.
    pub fresh: bool,
    pub retired: bool,
}

/// A class has at most one live call of each kind. Any twin gets an edge to it, and retires.
#[derive(Default)]
pub(super) struct Calls {
    pub all: Vec<LiveCall>,
    pub kinds: Vec<KindInfo>,
    pub fresh: Vec<CallId>,
    keys: Keys,
    /// By the node that names the class.
    by_class: HashMap<(NodeId, Kind), CallId>,
    /// The first kind that has no mask, and then the first with each mask.
    by_mask: Vec<Kind>,
    /// The callee of a call that another shares, and that other's entry before.
    shared: Vec<(NodeId, u32)>,
}

impl Calls {
    /// The kind of a calling state and its index. `mask` is asked only if the kind is new.
    #[inline]
    pub fn kind(&mut self, state: StateId, index: Binding, mask: impl FnOnce() -> Mask) -> Kind {
        let kind = Kind::at(self.keys.number(state, index));
        if kind.position() == self.kinds.len() {
            let mask = mask();
            let at = mask.0.wrapping_add(1) as usize;
            if at >= self.by_mask.len() {
                self.by_mask.resize(at + 1, Kind::NONE);
            }
            let next = std::mem::replace(&mut self.by_mask[at], kind);
            let (first_call, has_others) = (CallId::NONE, false);
            self.kinds.push(KindInfo { state, index, mask, next, first_call, has_others });
        }
        kind
    }

    #[inline]
    pub fn find(&self, classes: &Classes, class: Class, kind: Kind) -> Option<CallId> {
        classes.has_calls(class).then(|| self.other_than(CallId::NONE, classes, class, kind))?
    }

    #[inline]
    fn other_than(
        &self,
        id: CallId,
        classes: &Classes,
        class: Class,
        kind: Kind,
    ) -> Option<CallId> {
        let KindInfo { first_call, has_others, .. } = self.kinds[kind];
        let first = &self.all[first_call];
        if first_call != id && !first.retired && classes.of(first.callee) == class {
            return Some(first_call);
        }
        has_others.then(|| self.by_class.get(&(classes.info[class].node, kind)).copied())?
    }

    /// Adds a call, or returns the node of its twin.
    #[inline]
    pub fn add(
        &mut self,
        classes: &mut Classes,
        node: NodeId,
        callee: NodeId,
        kind: Kind,
    ) -> Option<NodeId> {
        let (id, next) = (CallId::at(self.all.len()), CallId::NONE);
        if self.kinds[kind].first_call == CallId::NONE {
            self.kinds[kind].first_call = id;
        }
        self.all.push(LiveCall {
            node,
            callee,
            kind,
            last_shared: 0,
            next,
            fresh: false,
            retired: false,
        });
        let twin = self.file(classes, id);
        if twin.is_some() {
            self.all.pop();
        }
        twin
    }

    /// Enters a call under its callee's class, or returns the node of its twin there.
    #[inline]
    fn file(&mut self, classes: &mut Classes, id: CallId) -> Option<NodeId> {
        let (class, kind) = (classes.of(self.all[id].callee), self.all[id].kind);
        if let Some(twin) = self.other_than(id, classes, class, kind) {
            return Some(self.all[twin].node);
        }
        let info = &mut classes.info[class];
        if self.kinds[kind].first_call != id {
            self.kinds[kind].has_others = true;
            self.by_class.insert((info.node, kind), id);
        }
        info.calls += 1;
        self.all[id].next = std::mem::replace(&mut info.first_call, id);
        if !std::mem::replace(&mut self.all[id].fresh, true) {
            self.fresh.push(id);
        }
        None
    }

    /// Moves the calls of merged classes to their leaders. Returns each call that this retires,
    /// with its twin.
    pub fn rename(&mut self, classes: &mut Classes, renaming: &Renaming) -> Vec<(NodeId, NodeId)> {
        let mut twins = Vec::new();
        for old in Class::below(renaming.old.len()) {
            let new = renaming.new[old];
            let mut next = renaming.old[old].first_call;
            while next != CallId::NONE && renaming.leaders[new] != old {
                let id = next;
                next = self.all[id].next;
                if self.kinds[self.all[id].kind].first_call != id {
                    self.by_class.remove(&(renaming.old[old].node, self.all[id].kind));
                }
                let twin = if new == EMPTY { None } else { self.file(classes, id) };
                self.all[id].retired = new == EMPTY || twin.is_some();
                twins.extend(twin.map(|twin| (self.all[id].node, twin)));
            }
        }
        twins
    }

    /// Notes that a call has an edge to a call of `callee`, and need not repeat its returns.
    pub fn note_share(&mut self, id: CallId, callee: NodeId) {
        self.shared.push((callee, self.all[id].last_shared));
        self.all[id].last_shared = narrow(self.shared.len());
    }

    /// The callees of the calls that one shares. Each is in a lower class, or it has joined the
    /// class of the call's own callee and counts no more.
    #[inline(always)]
    pub fn shared_by(&self, id: CallId) -> impl Iterator<Item = NodeId> {
        let entry = |link: u32| self.shared.get((link as usize).wrapping_sub(1));
        std::iter::successors(entry(self.all[id].last_shared), move |it| entry(it.1)).map(|it| it.0)
    }

    /// The nodes of the calls that may get more summaries.
    pub fn open_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.all.iter().filter(|call| !call.retired).map(|call| call.node)
    }

    /// The kinds that can return at one of the `gained` columns, if finding them takes at most
    /// `steps`. A class may have a call for each of 10⁵ indexes, and gain one column a round.
    pub fn kinds_at(
        &self,
        columns: &Columns,
        gained: &[Chunk],
        mut steps: usize,
    ) -> Option<Vec<Kind>> {
        let mut masks = vec![Mask::NONE];
        for chunk in gained {
            // Every call shares a hub.
            (chunk.slot != 0).then_some(())?;
            for bit in chunk.bits.ones() {
                let admitting = columns.masks_of(chunk.slot * Block::BITS + bit);
                steps = steps.checked_sub(admitting.len())?;
                masks.extend(admitting);
            }
        }
        masks.sort_unstable();
        masks.dedup();
        let mut kinds = Vec::new();
        for &first in masks.iter().filter_map(|it| self.by_mask.get(it.0.wrapping_add(1) as usize))
        {
            let mut kind = first;
            while kind != Kind::NONE {
                steps = steps.checked_sub(1)?;
                kinds.push(kind);
                kind = self.kinds[kind].next;
            }
        }
        Some(kinds)
    }

    pub fn of_class(&self, classes: &Classes, class: Class) -> impl Iterator<Item = CallId> {
        let present = |id: CallId| (id != CallId::NONE).then_some(id);
        std::iter::successors(present(classes.info[class].first_call), move |&id| {
            present(self.all[id].next)
        })
    }
}
