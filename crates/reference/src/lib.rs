//! Naive solvers and random instances, for tests.
//!
//! ```
//! let instance = certreach_reference::random::instance(7, 20);
//! let facts = certreach_reference::Facts::of(&instance);
//! assert!(facts.pairs().into_iter().all(|pair| facts.reachable(pair)));
//! ```

#![forbid(unsafe_code)]

pub mod automaton;
pub mod matrices;
pub mod pushdown;
pub mod random;
pub mod walks;

mod facts;
mod notation;
mod team;

pub use certreach_corpus_test::corpus_test;
pub use facts::Facts;
pub use notation::{describe, grammar, graph, instance};
pub use team::as_team;

/// The folder that `CERTREACH_CORPUS` names, for a [`macro@corpus_test`].
pub fn corpus() -> std::path::PathBuf {
    let folder = std::env::var_os("CERTREACH_CORPUS").expect("CERTREACH_CORPUS is set");
    std::fs::canonicalize(folder).expect("CERTREACH_CORPUS names a folder")
}
