//! The engine's own ids. Each indexes a vector directly.

use certreach_model::{Index, narrow};

macro_rules! table_ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        #[allow(dead_code, reason = "not every id needs every conversion")]
        impl $name {
            /// Marks the absence of an id, in tables too large to spend an `Option` on.
            pub const NONE: Self = Self(u32::MAX);

            #[inline(always)]
            pub fn at(position: usize) -> Self {
                Self(narrow(position))
            }

            #[inline(always)]
            pub fn position(self) -> usize {
                self.0 as usize
            }

            /// The ids of a table of `count` entries.
            #[inline(always)]
            pub fn below(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
                (0..narrow(count)).map(Self)
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.position()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for Vec<T> {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.position()]
            }
        }
    )*};
}

table_ids! {
    /// An automaton that stands for a nonterminal or for part of a body.
    MachineId;
    /// A state of the automaton.
    StateId;
    /// A node of the product of automaton and graph.
    NodeId;
    /// Nodes that have the same row. A class is numbered after its children.
    Class;
    /// A call that saturation keeps up to date.
    CallId;
    /// A calling state with its index. Calls of one kind go on alike once they return.
    Kind;
    /// The columns at which a filter has a step under some index.
    Mask;
}

/// The index that a walk carries through a rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Binding(pub u32);

impl Binding {
    /// No index is chosen yet: the next indexed edge chooses it.
    pub const FREE: Self = Self(u32::MAX);
    /// An index that no edge has.
    pub const FRESH: Self = Self(u32::MAX - 1);

    #[inline(always)]
    pub fn of(index: Option<Index>) -> Self {
        index.map_or(Self::FREE, |index| Self(index.0))
    }

    /// The index, if it is one that edges have.
    pub fn index(self) -> Option<Index> {
        (self < Self::FRESH).then_some(Index(self.0))
    }

    /// This binding if it is kept, and otherwise none.
    #[inline(always)]
    pub fn kept(self, keeps: bool) -> Self {
        if keeps { self } else { Self::FREE }
    }
}
