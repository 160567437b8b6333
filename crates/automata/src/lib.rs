//! Questions about pushdown systems and automata, on the reachability engine.

#![forbid(unsafe_code)]

pub mod automaton;
pub mod pushdown;

mod unnamed;
