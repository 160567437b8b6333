//! The questions that the engine answers.

use certreach_model::{Certificate, Instance, Limit, Query, Selection, Vertex};

use crate::certify::{self, DemandedRow, Walks, Writer};
use crate::ids::{Binding, Class, NodeId};
use crate::marks::Marks;
use crate::options::Options;
use crate::pairs::{Pairs, Selected};
use crate::product::{Edges, Node, Product};
use crate::rewrite::{Rewritten, Role};
use crate::saturate::Saturation;
use crate::sets::Sets;
use crate::simd::Kernels;

/// Up to this many sources, queries are answered by a search from each, and stop once all hold.
const FEW_SOURCES: usize = 8;

/// Answers questions about one instance, on the current rayon pool.
///
/// Every method panics if it is given a vertex that the instance's graph does not have.
pub struct Solver<'a> {
    instance: &'a Instance,
    rewritten: Rewritten,
    edges: Edges,
    kernels: Kernels,
    options: Options,
}

impl<'a> Solver<'a> {
    /// A solver for `instance`.
    pub fn new(instance: &'a Instance, options: &Options) -> Self {
        let mut phase = options.stats.start("sort edges");
        let edges = Edges::new(instance.graph().vertices().len(), instance.terminal_edges());
        phase.count("vertices", edges.vertex_count());
        phase.count("edges", edges.len());
        drop(phase);
        Self::over(instance, edges, options)
    }

    /// A solver for the grammar of `instance` on other edges.
    pub(crate) fn over(instance: &'a Instance, edges: Edges, options: &Options) -> Self {
        let grammar = instance.grammar();
        let mut phase = options.stats.start("rewrite the grammar");
        let rewritten = Rewritten::new(grammar, &certify::roles(grammar));
        phase.count("rules", grammar.rules().len());
        phase.count("states", rewritten.automaton.states.len());
        let kernels = Kernels::up_to(options.simd);
        Self { instance, rewritten, edges, kernels, options: options.clone() }
    }

    /// Whether each query is reachable.
    pub fn answer(&self, queries: &[Query]) -> Result<Vec<bool>, Limit> {
        self.decide(&mut self.saturation(false), queries)
    }

    /// Whether each query is reachable, and one certificate that claims those answers in order.
    pub fn certify_answers(&self, queries: &[Query]) -> Result<(Vec<bool>, Certificate), Limit> {
        let grammar = self.instance.grammar();
        let mut saturation = self.saturation(true);
        let reachable = self.decide(&mut saturation, queries)?;
        let answered = |answer: bool| {
            queries.iter().zip(&reachable).filter(move |&(_, &it)| it == answer).map(|(it, _)| it)
        };
        let mut writer = Writer::new(self.instance, &self.options.stats);
        if reachable.contains(&false) {
            let sources = answered(false).map(|query| (grammar.start(), query.source));
            let rows = certify::demand(grammar, &self.rewritten, &mut saturation, sources)?;
            let roots = rows.iter().map(|row| row.node);
            let (sets, set_of) = Sets::of(&saturation.product, roots, &self.options)?;
            writer.separator(&sets, &set_of, &rows);
        }
        if reachable.contains(&true) {
            let mut phase = self.options.stats.start("find walks");
            let product = &saturation.product;
            let machine = self.rewritten.machine(&self.start());
            let mut walks = Walks::new(grammar, &self.rewritten.machines, product);
            let roots = answered(true).map(|query| {
                let start = product.find(self.root(query.source));
                walks.prove(machine, start, query.target, &self.options.budget)
            });
            let roots = roots.collect::<Result<Vec<_>, _>>()?;
            phase.count("productions", walks.scheme().productions().len());
            drop(phase);
            writer.scheme(walks.scheme(), &roots);
        }
        let certificate = writer.claim_answers(queries, &reachable);
        Ok((reachable, certificate))
    }

    /// The reachable pairs of a selection.
    pub fn pairs(&self, selection: &Selection) -> Result<Pairs, Limit> {
        let mut saturation = self.saturation(false);
        let roots = self.add_roots(&mut saturation, selection.sources.clone());
        saturation.finish()?;
        self.pairs_from(&saturation.into_product(), &roots, selection.targets.as_deref())
    }

    /// The reachable pairs of a selection, and a certificate that none is missing.
    pub fn certify_pairs(&self, selection: &Selection) -> Result<(Pairs, Certificate), Limit> {
        let mut saturation = self.saturation(false);
        let roots = self.add_roots(&mut saturation, selection.sources.clone());
        saturation.finish()?;
        let sources = roots.iter().map(|&(source, _)| (self.instance.grammar().start(), source));
        let rows =
            certify::demand(self.instance.grammar(), &self.rewritten, &mut saturation, sources)?;
        let product = saturation.into_product();
        let nodes = roots.iter().map(|&(_, node)| node).chain(rows.iter().map(|row| row.node));
        let (sets, set_of) = Sets::of(&product, nodes, &self.options)?;
        let mut writer = Writer::new(self.instance, &self.options.stats);
        writer.separator(&sets, &set_of, &rows);
        let pairs = self.select(sets, &set_of, &roots, selection.targets.as_deref());
        Ok((pairs, writer.claim_no_pair_missing(selection)))
    }

    /// Every row of every nonterminal, and the set of each row's node.
    pub(crate) fn all_rows(&self) -> Result<(Vec<DemandedRow>, Sets, Vec<Class>), Limit> {
        let grammar = self.instance.grammar();
        let nonterminals = grammar.symbols().filter(|(_, info)| !info.is_terminal());
        let vertices = (0..self.edges.vertex_count()).map(Vertex::at);
        let wanted =
            nonterminals.flat_map(|(symbol, _)| vertices.clone().map(move |at| (symbol, at)));
        let mut saturation = self.saturation(false);
        let rows = certify::demand(grammar, &self.rewritten, &mut saturation, wanted)?;
        let nodes = rows.iter().map(|row| row.node);
        let (sets, set_of) = Sets::of(&saturation.into_product(), nodes, &self.options)?;
        Ok((rows, sets, set_of))
    }

    fn start(&self) -> Role {
        Role::Nonterminal(self.instance.grammar().start())
    }

    fn root(&self, vertex: Vertex) -> Node {
        Node { state: self.rewritten.entry(&self.start()), vertex, index: Binding::FREE }
    }

    fn saturation(&self, for_walks: bool) -> Saturation<'_> {
        let product = Product::new(&self.rewritten.automaton, &self.edges, for_walks);
        Saturation::new(product, self.kernels, &self.options)
    }

    /// The distinct sources in order, each with its node.
    fn add_roots(
        &self,
        saturation: &mut Saturation,
        sources: Option<Vec<Vertex>>,
    ) -> Vec<(Vertex, NodeId)> {
        let all = || (0..self.edges.vertex_count()).map(Vertex::at).collect();
        let mut sources = sources.unwrap_or_else(all);
        sources.sort_unstable();
        sources.dedup();
        let root = self.root(Vertex(0));
        let add = |vertex| (vertex, saturation.product.add(Node { vertex, ..root }));
        sources.into_iter().map(add).collect()
    }

    fn pairs_from(
        &self,
        product: &Product,
        roots: &[(Vertex, NodeId)],
        targets: Option<&[Vertex]>,
    ) -> Result<Pairs, Limit> {
        let (sets, set_of) = Sets::of(product, roots.iter().map(|&(_, node)| node), &self.options)?;
        Ok(self.select(sets, &set_of, roots, targets))
    }

    fn select(
        &self,
        sets: Sets,
        set_of: &[Class],
        roots: &[(Vertex, NodeId)],
        selected: Option<&[Vertex]>,
    ) -> Pairs {
        let mut targets = vec![selected.is_none(); self.edges.vertex_count()];
        selected.into_iter().flatten().for_each(|target| targets[target.position()] = true);
        let sources =
            roots.iter().map(|&(source, node)| (source, set_of[node.position()])).collect();
        Pairs(Selected {
            sets,
            sources,
            targets,
            kernels: self.kernels,
            options: self.options.clone(),
        })
    }

    /// Leaves the product saturated unless every answer is "reachable".
    fn decide(&self, saturation: &mut Saturation, queries: &[Query]) -> Result<Vec<bool>, Limit> {
        let roots = self.add_roots(saturation, Some(queries.iter().map(|it| it.source).collect()));
        let root_of = |query: &Query| roots.partition_point(|&(source, _)| source < query.source);
        if roots.len() <= FEW_SOURCES {
            let answers = |product: &Product| -> Vec<bool> {
                let rows: Vec<Marks> = roots.iter().map(|&(_, node)| row(product, node)).collect();
                queries.iter().map(|it| rows[root_of(it)].contains(it.target.position())).collect()
            };
            saturation.run_until(|product| !answers(product).contains(&false))?;
            return Ok(answers(&saturation.product));
        }
        saturation.finish()?;
        let targets: Vec<Vertex> = queries.iter().map(|query| query.target).collect();
        let pairs = self.pairs_from(&saturation.product, &roots, Some(&targets))?;
        let mut order: Vec<usize> = (0..queries.len()).collect();
        order.sort_unstable_by_key(|&at| queries[at].source);
        let mut reachable = vec![false; queries.len()];
        let mut rows = pairs.rows();
        while let Some((source, targets)) = rows.next_row()? {
            let asked = &order[order.partition_point(|&at| queries[at].source < source)..];
            for &at in asked.iter().take_while(|&&at| queries[at].source == source) {
                reachable[at] = targets.binary_search(&queries[at].target).is_ok();
            }
        }
        Ok(reachable)
    }
}

/// The part of a node's row that the summaries so far give it.
fn row(product: &Product, root: NodeId) -> Marks {
    let (mut seen, mut row) = (Marks::default(), Marks::default());
    let mut stack = vec![root];
    while let Some(node) = stack.pop() {
        if seen.insert(node.position()) {
            product.exit(node).map(|vertex| row.insert(vertex.position()));
            stack.extend_from_slice(product.successors(node));
        }
    }
    row
}
