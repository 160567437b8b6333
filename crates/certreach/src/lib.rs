//! Context-free reachability, with a checked certificate for every answer.
//!
//! A vertex reaches another if the labels of some walk between them spell a word of a grammar. A
//! [`Problem`] is a graph with a grammar, and answers such questions. Each "yes" comes with a walk
//! scheme and each "no" with a separator, which an independent checker has verified.
//!
//! ```
//! use certreach::{Graph, Problem, certificate};
//!
//! // Two call sites share the procedure `f`.
//! let mut graph = Graph::default();
//! graph.add_edge("input", "f", "call_1", None);
//! graph.add_edge("secret", "f", "call_2", None);
//! graph.add_edge("f", "log", "ret_1", None);
//! graph.add_edge("f", "vault", "ret_2", None);
//! let problem = Problem::new(graph, "S -> call_i S? ret_i")?;
//!
//! // Ask one question, and keep the proof.
//! let answer = problem.reach("secret", "log")?;
//! assert!(!answer.reachable);
//! let mut file = Vec::new();
//! certificate::write(&answer.certificate, Default::default(), &mut file)?;
//!
//! // Check the proof later, without solving.
//! let proof = certificate::read(file.as_slice())?;
//! assert_eq!(problem.check(&proof)?.to_string(), "log is unreachable from secret");
//! assert!(problem.check_answer(&proof, "input", "log", false).is_err());
//!
//! // Solve once, and ask many questions.
//! let solution = problem.solve()?;
//! assert_eq!(solution.count()?, 2);
//! assert!(solution.contains("input", "log")?);
//! let mut pairs = solution.pairs().collect::<Result<Vec<_>, _>>()?;
//! pairs.sort();
//! assert_eq!(pairs, [("input", "log"), ("secret", "vault")]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Joint`] asks for one walk under several grammars. [`pushdown`] and [`automaton`] ask the same of pushdown systems and automata.
//!
//! To verify certificates without the solver, depend on `certreach-check` and `certreach-formats`
//! alone. To leave out the `certreach` command, turn off this crate's default feature `cli`.

#![forbid(unsafe_code)]

pub mod automaton;
pub mod dense;
#[doc(hidden)]
pub mod export;
pub mod memory;
pub mod output;
#[doc(hidden)]
pub mod pipeline;
pub mod pushdown;

mod audit;
mod error;
mod explanation;
mod joint;
mod problem;
mod questions;
mod solution;
mod transcript;

pub use audit::{Audit, Difference};
pub use certreach_check::{Expectation, Failure, Options as CheckOptions, Rejection, Verified};
pub use certreach_formats::{
    Columns, Description, Descriptions, Diagnostic, GraphFormat, GraphOptions,
    Separator as Delimiter, Severity, Source, certificate,
};
pub use certreach_model::{
    Budget, Certificate, Claim, Graph, Instance, Limit, Phase, Query, Selection, Vertex,
};
pub use certreach_solve::{Options as SolveOptions, Refine};
pub use error::Error;
#[doc(hidden)]
pub use explanation::sarif;
pub use explanation::{Explanation, Walk};
pub use joint::{Joint, JointPair};
pub use problem::{Answer, Answers, Problem};
pub use questions::Slice;
pub use solution::Solution;
pub use transcript::Transcript;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct LibraryManual;
