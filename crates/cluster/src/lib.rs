//! Several processes on one job, linked by timely dataflow.
//!
//! The engine and the checker divide their work among a [`Team`], and need only one operation of
//! it: a round in which each process sends a parcel to each. A [`Cluster`] provides that, and makes
//! sure that the processes have the same inputs. The link is neither authenticated nor encrypted.
//!
//! [`Team`]: certreach_model::Team

#![forbid(unsafe_code)]

mod cluster;
mod dataflow;
mod digest;
mod error;
mod sockets;

pub use cluster::Cluster;
pub use digest::Digest;
pub use error::Error;
