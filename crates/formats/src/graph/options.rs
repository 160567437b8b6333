//! How a graph file is to be read.

use certreach_model::Part;

use super::GraphFormat;
use crate::table::{Layout, Shape};
use crate::{Columns, Separator};

/// The options that change what graph a file means, and how much doubt is borne.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GraphOptions {
    /// The format, where it is not to be detected.
    pub format: Option<GraphFormat>,
    /// The order of a table's columns.
    pub columns: Option<Columns>,
    /// Whether to turn every edge round first.
    pub flip: bool,
    /// The suffix with which to add each edge's reverse, such as `_r`.
    pub add_reverse: Option<String>,
    /// Whether a table's first row is a header, where that is not to be guessed.
    pub header: Option<bool>,
    /// What separates a table's fields, where that is not to be guessed.
    pub delimiter: Option<Separator>,
    /// Whether a warning, or a label that the grammar never uses, is an error.
    pub strict: bool,
    /// The labels that are meant to be unused. `call_i` stands for every index of `call`.
    pub ignore_labels: Vec<String>,
    /// Keep only the edges that have an end in this part. No checker takes such a graph.
    #[doc(hidden)]
    pub part: Option<Part>,
}

impl GraphOptions {
    pub(super) fn shape(&self, default: Layout) -> Shape<'_> {
        let (columns, header, separator) = (self.columns.as_ref(), self.header, self.delimiter);
        Shape { columns, header, separator, ..Shape::new(default) }
    }
}
