//! The `certreach` command, run as a user runs it.

mod audit;
mod corpus;
mod exact;
mod graphs;
mod hosts;
mod inputs;
mod joint;
mod limits;
mod machines;
#[cfg(unix)]
mod outputs;
mod pushdown;
mod questions;
mod reading;
mod released_names;
mod sandbox;
mod show;
