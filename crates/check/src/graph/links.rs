//! The nodes of a row scheme, and what makes a link between two of them true.

use certreach_model::exact::{Link, Node, RowScheme};
use certreach_model::{Budget, Index, Lists, Symbol, Vertex, narrow};

use super::dictionary::Dictionary;
use super::lemmas::check_lemmas;
use crate::naming::defined;
use crate::verdict::Failure;

/// A row scheme that meets E1 to E4.
pub(super) struct Links<'a> {
    names: &'a Dictionary<'a>,
    pub scheme: &'a RowScheme,
    /// What the first nodes stand for.
    pub vertices: Vec<Vertex>,
    indexed: Vec<bool>,
    /// By source, in order.
    edges: Lists<(Symbol, Option<Index>, Vertex)>,
}

impl<'a> Links<'a> {
    pub fn new(names: &'a Dictionary<'a>, budget: &Budget) -> Result<Self, Failure> {
        let (scheme, indexed) = (&names.certificate.scheme.rows, check_lemmas(names, budget)?);
        let vertices = 0..narrow(names.certificate.vertices.len());
        let vertices: Vec<Vertex> =
            vertices.map(|id| names.vertices.require(id)).collect::<Result<_, _>>()?;
        let index = |index: Option<Index>| index.map(|it| names.indexes.find(it.0)).transpose();
        for (earlier, node) in (vertices.len()..).zip(&scheme.nodes) {
            defined("earlier node", node.base, earlier)?;
            defined("symbol", node.symbol.0, indexed.len())?;
            index(node.index)?;
        }
        for link in scheme.steps.items() {
            defined("node", link.from.max(link.to), vertices.len() + scheme.nodes.len())?;
            link.lemma().map(|id| defined("lemma", id, scheme.lemmas.len())).transpose()?;
            index(link.index())?;
        }
        let edges = names.instance.terminal_edges();
        let edges = edges.map(|it| (it.source.position(), (it.terminal, it.index, it.target)));
        let mut edges = Lists::grouped(names.instance.graph().vertices().len(), edges);
        (0..edges.len()).for_each(|source| edges.get_mut(source).sort_unstable());
        Ok(Self { names, scheme, vertices, indexed, edges })
    }

    /// A node, unless it is a vertex.
    #[inline]
    pub fn node(&self, id: u32) -> Option<Node> {
        self.scheme.nodes.get((id as usize).checked_sub(self.vertices.len())?).copied()
    }

    /// The base of a node, if that has `symbol` under `index`.
    #[inline]
    fn base(&self, id: u32, symbol: Symbol, index: Option<Index>) -> Option<u32> {
        let node = self.node(id).filter(|node| node.symbol == symbol)?;
        (node.index == index || !self.indexed[symbol.position()]).then_some(node.base)
    }

    /// E5: by `Y₁ … Yₙ ⊆ X`, `b·X` includes `b·Y₁ … Yₙ`; or `v·Y₂ … Yₙ`, for an edge `Y₁` from `b`
    /// to `v`.
    #[inline]
    pub fn by_lemma(&self, link: Link, lemma: u32) -> Option<()> {
        let (lemma, index) = (&self.scheme.lemmas[lemma as usize], link.index());
        let [symbol] = lemma.within[..] else { return None };
        let start = self.base(link.from, symbol, index)?;
        let first =
            lemma.word.first().and_then(|it| *self.names.symbols.found().get(it.position())?);
        let terminal = first.filter(|&it| self.names.instance.grammar().symbol(it).is_terminal());
        let rest = &lemma.word[usize::from(terminal.is_some())..];
        let end = rest.iter().try_rfold(link.to, |node, &symbol| self.base(node, symbol, index))?;
        let Some(terminal) = terminal else { return (end == start).then_some(()) };

        let [source, target] = [start, end].map(|id| self.vertices.get(id as usize));
        let index = match self.indexed[lemma.word[0].position()] {
            true => Some(self.names.indexes.found()[index?.position()]?),
            false => None,
        };
        let edges = self.edges.get(source?.position());
        edges.binary_search(&(terminal, index, *target?)).ok().map(drop)
    }

    /// For E6: `b` and `c`, if the link is from `b·X` to `c·X`.
    #[inline]
    pub fn bases(&self, link: Link) -> Option<(u32, u32)> {
        let symbol = self.node(link.from)?.symbol;
        self.base(link.from, symbol, link.index()).zip(self.base(link.to, symbol, link.index()))
    }
}
