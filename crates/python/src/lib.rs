//! `certreach._native`, the compiled part of the Python package.
//!
//! It knows a vertex by its position. The Python source beside it turns positions into the
//! caller's objects, and `_native.pyi` there gives the types of everything here.

#![forbid(unsafe_code)]

mod automaton;
mod certificate;
mod fault;
mod graph;
mod input;
mod joint;
mod pairs;
mod problem;
mod proof;
mod pushdown;
mod stream;
mod worker;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        automaton::MachineProof, certificate::certificate_json, certificate::save_certificate,
        fault::escape_controls, graph::Graph, graph::Reading, input::Input, joint::Joint,
        pairs::Pairs, problem::Problem, proof::Proof, proof::Walk, pushdown::SystemProof,
        stream::Stream, worker::Worker,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
