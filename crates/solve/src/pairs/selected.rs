//! What counting and listing read.

use certreach_model::Vertex;

use crate::ids::Class;
use crate::options::Options;
use crate::sets::Sets;
use crate::simd::Kernels;

/// The rows of some sources, cut to some targets.
pub(crate) struct Selected {
    pub sets: Sets,
    /// Each selected source, in order, with the set of all that it reaches.
    pub sources: Vec<(Vertex, Class)>,
    /// Whether each vertex is a selected target.
    pub targets: Vec<bool>,
    pub kernels: Kernels,
    pub options: Options,
}
