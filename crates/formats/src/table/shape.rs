//! What a caller expects of a table.

use certreach_model::Graph;

use super::{Columns, Layout, Quotes, Separator};

pub(crate) struct Shape<'a> {
    /// The layout where neither a header nor `columns` gives another.
    pub(crate) default: Layout,
    pub(crate) columns: Option<&'a Columns>,
    /// Whether the first row is a header, where the user has said.
    pub(crate) header: Option<bool>,
    /// The separator, where the user has said.
    pub(crate) separator: Option<Separator>,
    /// The separators that win where several would do.
    pub(crate) preferred: &'a [Separator],
    pub(crate) quotes: Quotes,
    /// The graph whose vertices the rows name, where that is known already.
    pub(crate) graph: Option<&'a Graph>,
}

impl Shape<'_> {
    pub(crate) fn new(default: Layout) -> Self {
        let (columns, header, separator, preferred, graph) = Default::default();
        Self { default, columns, header, separator, preferred, quotes: Quotes::Double, graph }
    }

    /// The layout of the table if it has no header.
    pub(crate) fn headless_layout(&self) -> Layout {
        let given = self.columns.and_then(Columns::layout);
        given.map_or(self.default, |given| given.with_index_as_in(self.default))
    }
}
