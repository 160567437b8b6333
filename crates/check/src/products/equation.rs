//! One equation `L · R = P`, of which `R` is at hand, and `L` and then `P` pass row by row.

use std::borrow::Cow;

use certreach_model::dense::{BitRows, IntegerMatrix};
use certreach_model::{Budget, Limit, Vertex};

use super::freivalds::{Method, bits_times, random_vectors, row_times};
use super::integer_product::integer_product;

/// A matrix under each index: one layer that serves them all, or one layer for each.
pub(crate) type Layers<'a> = Vec<Cow<'a, BitRows>>;

/// The layer of the index at position `layer`.
pub(crate) fn under<T>(layers: &[T], layer: usize) -> &T {
    &layers[if layers.len() == 1 { 0 } else { layer }]
}

/// The left side of an equation, layer by layer.
pub(crate) struct Equation {
    /// The rows of `L` that meet a row of `R`. The other rows of `L · R` are zero.
    sources: Vec<Vec<Vertex>>,
    values: Values,
    /// Room for the entries of one row of `L` that meet a row of `R`.
    met: Vec<u32>,
}

enum Values {
    /// The entries of `L` that meet a row of `R`, and after [`Equation::evaluate`] `L · R`, for
    /// each layer of `R`, with the row at which each layer of `L` starts there.
    Exact { left: Vec<Vec<u32>>, starts: Vec<usize>, product: Vec<IntegerMatrix> },
    /// The vectors `x`, each `R · x`, and for each row its entry of each `L · R · x`.
    Images { vectors: Vec<Vec<u64>>, right: Vec<Vec<Vec<u64>>>, product: Vec<Vec<u64>> },
}

/// A row of `P` that is not that of `L · R`, with a wrong column where one is known.
pub(crate) struct WrongRow(pub Option<usize>);

impl Equation {
    pub fn new(right: &Layers, layers: usize, method: Method) -> Result<Self, Limit> {
        let values = if method == Method::Deterministic {
            Values::Exact {
                left: vec![Vec::new(); layers],
                starts: Vec::new(),
                product: Vec::new(),
            }
        } else {
            let vectors = random_vectors(method, right[0].bits.columns())?;
            let images = |bits| vectors.iter().map(|x| bits_times(bits, x)).collect();
            let right = right.iter().map(|rows| images(&rows.bits)).collect();
            Values::Images { vectors, right, product: vec![Vec::new(); layers] }
        };
        Ok(Self { sources: vec![Vec::new(); layers], values, met: Vec::new() })
    }

    /// Adds a row of `L`, which has `left_layers` layers. The rows of a layer come in order.
    pub fn add_left(
        &mut self,
        right: &Layers,
        (layer, left_layers): (usize, usize),
        source: Vertex,
        entries: &[u32],
    ) {
        for layer in if left_layers == 1 { 0..self.sources.len() } else { layer..layer + 1 } {
            let middles = &under(right, layer).sources;
            let met = if middles.len() == entries.len() {
                entries
            } else {
                self.met.clear();
                self.met.extend(middles.iter().map(|middle| entries[middle.position()]));
                &self.met
            };
            if met.iter().all(|&entry| entry == 0) {
                continue;
            }
            self.sources[layer].push(source);
            match &mut self.values {
                Values::Exact { left, .. } => left[layer].extend_from_slice(met),
                Values::Images { right, product, .. } => {
                    product[layer].extend(under(right, layer).iter().map(|y| row_times(met, y)));
                }
            }
        }
    }

    /// Ends `L`, and gives the layer and source of each row in which `L · R` may be nonzero.
    pub fn evaluate(
        &mut self,
        right: &Layers,
        budget: &Budget,
    ) -> Result<Vec<(usize, Vertex)>, Limit> {
        if let Values::Exact { left, starts, product } = &mut self.values {
            // The layers of `L` that share their `R` are stacked, and make one product.
            let sharing = left.len() / right.len();
            let stacks = left.chunks_mut(sharing).zip(self.sources.chunks(sharing));
            for ((layers, sources), right) in stacks.zip(right) {
                let mut rows = 0;
                for sources in sources {
                    starts.push(rows);
                    rows += sources.len();
                }
                let mut entries = std::mem::take(&mut layers[0]);
                layers.iter_mut().for_each(|layer| entries.extend(std::mem::take(layer)));
                let left = IntegerMatrix::from_entries(rows, right.bits.rows(), entries);
                let left = left.expect("each row has an entry for each row of the right factor");
                product.push(integer_product(&left, &(&right.bits).into(), budget)?);
            }
        }
        let layers = self.sources.iter().enumerate();
        Ok(layers.flat_map(|(layer, sources)| sources.iter().map(move |&it| (layer, it))).collect())
    }

    /// Compares a row of `P` with that of `L · R`.
    pub fn compare(&self, layer: usize, source: Vertex, claimed: &[u32]) -> Result<(), WrongRow> {
        let row = self.sources[layer].binary_search(&source).ok();
        let column = match (row, &self.values) {
            (None, _) => claimed.iter().position(|&entry| entry != 0),
            (Some(row), Values::Exact { starts, product, .. }) => {
                match under(product, layer).row(starts[layer] + row) {
                    right if right == claimed => None,
                    right => right.iter().zip(claimed).position(|(right, given)| right != given),
                }
            }
            (Some(row), Values::Images { vectors, product, .. }) => {
                let mut images = vectors.iter().zip(&product[layer][row * vectors.len()..]);
                let agree = images.all(|(x, &image)| row_times(claimed, x) == image);
                return if agree { Ok(()) } else { Err(WrongRow(None)) };
            }
        };
        column.map_or(Ok(()), |column| Err(WrongRow(Some(column))))
    }
}
