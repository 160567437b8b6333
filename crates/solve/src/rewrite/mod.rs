//! From the user's grammar to a recursive automaton.
//!
//! Taken literally, `A -> A A` costs a constraint for each pair. But left and right recursion are
//! regular, so only recursion in the middle of a body needs a call. The steps:
//!
//! 1. `bodies` gives each nonterminal a machine, and marks where an index must be remembered;
//! 2. `loops` turns left and right recursion into loops, and `eliminate` inlines machines;
//! 3. `minimise` joins all machines into one small [`Automaton`], which the engine runs.
//!
//! Where no certificate is wanted, `associate` first turns more recursion into left recursion.
//!
//! The machines of step 2 carry [`Action`]s that rebuild a derivation in the user's own rules from
//! any word that they accept, so step 3 is free to forget where its states came from. They also
//! carry [`Reason`]s, from which a row scheme proves that they accept no other word.

mod associate;
mod automaton;
mod bodies;
mod eliminate;
mod loops;
mod machine;
mod minimise;

use certreach_model::{PlainGrammar, Stats};
use foldhash::HashMap;

pub(crate) use associate::left_deep;
pub(crate) use automaton::{Automaton, Call, State, Step};
pub(crate) use bodies::Role;
pub(crate) use machine::{Action, Effect, Input, Letter, Machine, Reason, Rewrite};

use self::machine::Move;
use crate::ids::{MachineId, StateId};

/// What a grammar is rewritten for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The start symbol's words.
    Answers,
    /// The same words, each from its end.
    Backwards,
    /// The words of every nonterminal, since a separator has rows for each.
    Certificates,
    /// The same, and a product from which a row scheme can be read.
    Exact,
}

impl Purpose {
    pub fn certifies(self) -> bool {
        matches!(self, Self::Certificates | Self::Exact)
    }
}

/// A grammar as machines, and those machines as one automaton.
pub(crate) struct Rewritten {
    pub purpose: Purpose,
    pub machines: Vec<Machine>,
    pub automaton: Automaton,
    /// The start symbol's machine.
    pub start: MachineId,
    ids: HashMap<Role, MachineId>,
}

impl Rewritten {
    pub fn new(grammar: &PlainGrammar, purpose: Purpose, stats: &Stats) -> Self {
        let mut phase = stats.start("rewrite the grammar");
        let same_words = (!purpose.certifies()).then(|| left_deep(grammar)).flatten();
        let grammar = same_words.as_ref().unwrap_or(grammar);
        let start = Role::Nonterminal(grammar.start());
        let roles = match purpose {
            Purpose::Certificates | Purpose::Exact => Role::all(grammar),
            Purpose::Answers | Purpose::Backwards => vec![start.clone()],
        };
        let (mut written, ids) = bodies::machines(grammar, &roles, purpose == Purpose::Backwards);
        let roots: Vec<MachineId> = roles.iter().map(|role| ids[role]).collect();
        let calls = written.iter().flat_map(|it| &it.moves).filter_map(Move::callee).count();
        eliminate::dissolve_wrappers(&mut written);
        MachineId::below(written.len()).for_each(|id| loops::close_own(&mut written[id], id));
        let most_letters =
            |all: &[Machine]| 256 + 4 * all.iter().map(Machine::letters).sum::<usize>();

        // Where recursion is tangled, inlining multiplies the calls instead of removing them. So
        // each attempt is more timid than the one before.
        let joined = loops::close_mutual(&written).map(|joined| (most_letters(&joined), joined));
        let less = |&letters: &usize| (letters > 0).then(|| letters.min(1 << 10) / 4);
        let timid = std::iter::successors(Some(most_letters(&written)), less);
        let mut attempts =
            joined.into_iter().chain(timid.map(|letters| (letters, written.clone())));
        loop {
            let (max_letters, machines) = attempts.next().expect("the last attempt is accepted");
            let machines = eliminate::eliminate(machines, &roots, max_letters);
            let automaton =
                Automaton::new(grammar, &machines, minimise::minimise(&machines, &roots));
            let left = automaton.states.iter().filter(|state| state.call.is_some()).count();
            if left <= 8 + calls + calls / 2 || max_letters == 0 {
                phase.count("rules", grammar.rules().len());
                phase.count("states", automaton.states.len());
                phase.count("calling states", left);
                return Self { purpose, machines, automaton, start: ids[&start], ids };
            }
        }
    }

    /// Where the machine of a role starts. Only a purpose that certifies has them all.
    pub fn entry(&self, role: &Role) -> StateId {
        self.automaton.entries[self.ids[role]]
    }
}
