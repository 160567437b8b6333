//! The questions that the engine answers, and the choice of a method for each.

use std::cell::OnceCell;
use std::sync::OnceLock;

use certreach_model::{Certificate, Instance, Limit, Query, Selection, TerminalEdge, Vertex};

use crate::certify::{self, Bound, Deriver, Finished, Walks, Writer};
use crate::cut::Cut;
use crate::options::Options;
use crate::pairs::{Pairs, Selected};
use crate::product::Edges;
use crate::rewrite::{Purpose, Rewritten};
use crate::run::{Condensed, Run};
use crate::sets::{Sets, SourceRow};
use crate::short::Weights;
use crate::slice::Outside;
use crate::symmetric;

/// Answers questions about one instance, on the current rayon pool.
///
/// Every method panics if it is given a vertex that the instance's graph does not have.
pub struct Solver<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) options: Options,
    least_rows: bool,
    /// What each edge weighs, if walks must be the shortest.
    pub(crate) shortest: Option<Weights>,
    /// Each of these is built when a question first needs it.
    rewritten: [OnceLock<Rewritten>; 4],
    edges: OnceLock<Edges>,
    reversed_edges: OnceLock<Edges>,
    pub(crate) outside: OnceLock<Outside>,
}

/// What a run must find out.
#[derive(Clone)]
pub(crate) struct Question<'a> {
    /// Sorted and distinct, as are the targets.
    pub sources: Vec<Vertex>,
    pub targets: Option<Vec<Vertex>>,
    /// The pairs that matter, unless all do.
    pub queries: Option<&'a [Query]>,
}

impl<'a> Solver<'a> {
    /// A solver for `instance`.
    pub fn new(instance: &'a Instance, options: &Options) -> Self {
        Self {
            instance,
            options: options.clone(),
            least_rows: false,
            shortest: None,
            outside: OnceLock::new(),
            rewritten: Default::default(),
            edges: OnceLock::new(),
            reversed_edges: OnceLock::new(),
        }
    }

    /// Makes each row of a separator hold its facts and no more. Otherwise a row may also hold
    /// vertices that have no path to a target.
    #[doc(hidden)]
    pub fn with_least_rows(self) -> Self {
        Self { least_rows: true, ..self }
    }

    /// Whether each query is reachable.
    pub fn answer(&self, queries: &[Query]) -> Result<Vec<bool>, Limit> {
        let question = Question::of_queries(queries);
        if let Some(selected) = self.by_shortcut(&question)? {
            return selected.look_up(queries);
        }
        self.forwards(Purpose::Answers, &question, &OnceCell::new())?.0.answers(queries)
    }

    /// Whether each query is reachable, and one certificate that claims those answers in order.
    pub fn certify_answers(&self, queries: &[Query]) -> Result<(Vec<bool>, Certificate), Limit> {
        let (grammar, options) = (self.instance.grammar(), &self.options);
        let rewritten = self.rewritten(Purpose::Certificates);
        let mut writer = Writer::new(self.instance, &options.stats);
        let mut deriver = Deriver::new(grammar, rewritten);
        let mut roots = vec![None; queries.len()];
        self.short_walks(queries, &mut deriver, &mut roots, false)?;
        let mut reachable = vec![true; queries.len()];
        if roots.contains(&None) {
            let cut = OnceCell::new();
            let (mut run, cut) =
                self.forwards(Purpose::Certificates, &Question::of_queries(queries), &cut)?;
            reachable = run.answers(queries)?;
            let answers = || queries.iter().zip(&reachable);
            if reachable.contains(&false) {
                let sources = answers().filter(|it| !it.1).map(|it| (grammar.start(), it.0.source));
                let rows = certify::demand(grammar, rewritten, &mut run.saturation, sources)?;
                let nodes = rows.iter().map(|row| row.node);
                let (sets, set_of) = Sets::of(&run.saturation.product, nodes, options)?;
                writer.separator(&sets, certify::bounds(&rows, &set_of), cut);
            }
            let open = answers().zip(&roots).filter(|(it, root)| *it.1 && root.is_none());
            let open: Vec<Query> = open.map(|(it, _)| *it.0).collect();
            if self.shortest.is_some() {
                drop(run);
                let mut more = vec![None; open.len()];
                self.short_walks(&open, &mut deriver, &mut more, true)?;
                roots.extend(more);
            } else if !open.is_empty() {
                let goals = Vec::from_iter(open.iter().map(|it| (run.root(it.source), it.target)));
                let product = run.saturation.into_product();
                roots.extend(
                    Walks::new(&mut deriver, &product, options)
                        .prove(&goals)?
                        .into_iter()
                        .map(Some),
                );
            }
        }
        writer.scheme(&deriver.productions.scheme, &Vec::from_iter(roots.into_iter().flatten()));
        let certificate = writer.claim_answers(queries, &reachable);
        Ok((reachable, certificate))
    }

    /// The reachable pairs of a selection.
    pub fn pairs(&self, selection: &Selection) -> Result<Pairs, Limit> {
        let question = Question::of_selection(selection, self.vertex_count());
        if let Some(selected) = self.by_shortcut(&question)? {
            return Ok(Pairs(selected));
        }
        let cut = OnceCell::new();
        let (run, _) = self.forwards(Purpose::Answers, &question, &cut)?;
        let Condensed { sets, rows, .. } = run.into_sets(std::iter::empty())?;
        self.select(sets, rows, &question).map(Pairs)
    }

    /// The reachable pairs of a selection, and a certificate that none is missing.
    pub fn certify_pairs(&self, selection: &Selection) -> Result<(Pairs, Certificate), Limit> {
        let grammar = self.instance.grammar();
        let question = Question::of_selection(selection, self.vertex_count());
        let mut writer = Writer::new(self.instance, &self.options.stats);
        // Classes are the start symbol's rows, and so a whole separator if no other symbol needs any.
        if selection.sources.is_none()
            && grammar.rules().iter().all(|rule| rule.head == grammar.start())
            && let Some((sets, rows)) = self.by_union_find(&question)?
        {
            let bound =
                |&(source, set)| Bound { symbol: grammar.start(), index: None, source, set };
            writer.separator(&sets, rows.iter().map(bound), None);
            let pairs = Pairs(self.select(sets, rows, &question)?);
            return Ok((pairs, writer.claim_no_pair_missing(selection)));
        }
        let (sets, rows) = self.separate(self.edges(), &question, &mut writer)?;
        let pairs = Pairs(self.select(sets, rows, &question)?);
        Ok((pairs, writer.claim_no_pair_missing(selection)))
    }

    /// Writes a separator that has the rows of the sources, and gives those.
    pub(crate) fn separate(
        &self,
        edges: &Edges,
        question: &Question,
        writer: &mut Writer,
    ) -> Result<(Sets, Vec<SourceRow>), Limit> {
        let (grammar, cut) = (self.instance.grammar(), OnceCell::new());
        let (mut run, cut) = self.solve(Purpose::Certificates, edges, question, &cut)?;
        let rewritten = self.rewritten(Purpose::Certificates);
        let sources = question.sources.iter().map(|&source| (grammar.start(), source));
        let demanded = certify::demand(grammar, rewritten, &mut run.saturation, sources)?;
        let Condensed { sets, rows, set_of } =
            run.into_sets(demanded.iter().map(|row| row.node))?;
        writer.separator(&sets, certify::bounds(&demanded, &set_of), cut);
        Ok((sets, rows))
    }

    /// The reachable pairs of a selection, and a certificate that they are exactly those.
    pub fn certify_exact(&self, selection: &Selection) -> Result<(Pairs, Certificate), Limit> {
        let (grammar, options) = (self.instance.grammar(), &self.options);
        let question = Question::of_selection(selection, self.vertex_count());
        let (rewritten, cut) = (self.rewritten(Purpose::Exact), OnceCell::new());
        let (mut run, cut) = self.forwards(Purpose::Exact, &question, &cut)?;
        let sources = question.sources.iter().map(|&source| (grammar.start(), source));
        let demanded = certify::demand(grammar, rewritten, &mut run.saturation, sources)?;
        let (product, roots) = (run.saturation.into_product(), run.roots);
        let nodes = roots.iter().map(|root| root.1).chain(demanded.iter().map(|row| row.node));
        let (sets, set_of) = Sets::of(&product, nodes, options)?;
        let mut writer = Writer::new(self.instance, &options.stats);
        writer.separator(&sets, certify::bounds(&demanded, &set_of), cut);
        let finished = Finished { rewritten, product: &product, set_of: &set_of, roots: &roots };
        let certificate = writer.claim_exact(selection, finished, &options.budget)?;
        let rows = roots.iter().map(|&(source, node)| (source, set_of[node])).collect();
        Ok((Pairs(self.select(sets, rows, &question)?), certificate))
    }

    /// The sets and the sources' rows, if the instance is symmetric.
    fn by_union_find(&self, question: &Question) -> Result<Option<(Sets, Vec<SourceRow>)>, Limit> {
        let classes =
            symmetric::classes(self.instance, self.rewritten(Purpose::Answers), &self.options)?;
        Ok(classes.map(|(sets, set_of)| {
            (sets, question.sources.iter().map(|&it| (it, set_of[it.position()])).collect())
        }))
    }

    /// The answer without a certificate, if some method is better than a run from the sources.
    fn by_shortcut(&self, question: &Question) -> Result<Option<Selected>, Limit> {
        if let Some((sets, rows)) = self.by_union_find(question)? {
            return self.select(sets, rows, question).map(Some);
        }
        let few = |targets: &&Vec<Vertex>| {
            targets.len() * self.options.tuning.backwards_from < question.sources.len()
        };
        let Some(targets) = question.targets.as_ref().filter(few) else { return Ok(None) };
        let edges = self.reversed_edges.get_or_init(|| {
            let turn =
                |it: TerminalEdge| TerminalEdge { source: it.target, target: it.source, ..it };
            Edges::new(self.vertex_count(), self.instance.terminal_edges().map(turn), &self.options)
        });
        let (sources, targets) = (targets.clone(), Some(question.sources.clone()));
        let turned = Question { sources, targets, queries: None };
        let cut = OnceCell::new();
        let (run, _) = self.solve(Purpose::Backwards, edges, &turned, &cut)?;
        let Condensed { sets, rows, .. } = run.into_sets(std::iter::empty())?;
        let (sets, rows) = sets.transposed(&rows, &question.sources, self.vertex_count());
        self.select(sets, rows, question).map(Some)
    }

    fn forwards<'s>(
        &'s self,
        purpose: Purpose,
        question: &Question,
        cut: &'s OnceCell<Cut>,
    ) -> Result<(Run<'s>, Option<&'s Cut>), Limit> {
        self.solve(purpose, self.edges(), question, cut)
    }

    pub(crate) fn edges(&self) -> &Edges {
        self.edges.get_or_init(|| {
            Edges::new(self.vertex_count(), self.instance.terminal_edges(), &self.options)
        })
    }

    /// A run that has reached its end. One that proves costly starts again on the cut graph, if
    /// that lacks a vertex that it has been to. Easy questions so never pay for the cut.
    pub(crate) fn solve<'s>(
        &'s self,
        purpose: Purpose,
        edges: &'s Edges,
        Question { sources, targets, queries }: &Question,
        cut: &'s OnceCell<Cut>,
    ) -> Result<(Run<'s>, Option<&'s Cut>), Limit> {
        let (certifies, rewritten) = (purpose.certifies(), self.rewritten(purpose));
        let for_walks = purpose == Purpose::Exact || certifies && queries.is_some();
        let start = |edges| Run::new(rewritten, edges, sources, for_walks, &self.options);
        let (mut run, mut used) = (start(edges), None);
        if let Some(targets) = targets.as_ref().filter(|_| !(certifies && self.least_rows)) {
            let size = edges.vertex_count() + edges.len() + 1000;
            if run.advance(*queries, self.options.tuning.cut_after * size)? {
                return Ok((run, None));
            }
            let cut = cut.get_or_init(|| Cut::new(edges, sources, targets, &self.options.stats));
            if cut.dead.iter().any(|&vertex| run.saturation.product.visits(vertex)) {
                drop(run);
                (run, used) = (start(&cut.edges), Some(cut));
            }
        }
        run.advance(*queries, usize::MAX)?;
        Ok((run, used))
    }

    pub(crate) fn rewritten(&self, purpose: Purpose) -> &Rewritten {
        let build = || Rewritten::new(self.instance.grammar(), purpose, &self.options.stats);
        self.rewritten[purpose as usize].get_or_init(build)
    }

    fn select(
        &self,
        sets: Sets,
        rows: Vec<SourceRow>,
        question: &Question,
    ) -> Result<Selected, Limit> {
        Selected::new(sets, rows, question.targets.as_deref(), self.vertex_count(), &self.options)
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.instance.graph().vertices().len()
    }
}

impl<'a> Question<'a> {
    pub(crate) fn of_queries(queries: &'a [Query]) -> Self {
        Self {
            sources: distinct(queries.iter().map(|query| query.source).collect()),
            targets: Some(distinct(queries.iter().map(|query| query.target).collect())),
            queries: Some(queries),
        }
    }

    pub(crate) fn of_selection(selection: &Selection, vertices: usize) -> Self {
        let all = || (0..vertices).map(Vertex::at).collect();
        Self {
            sources: selection.sources.clone().map_or_else(all, distinct),
            targets: selection.targets.clone().map(distinct),
            queries: None,
        }
    }
}

fn distinct(mut vertices: Vec<Vertex>) -> Vec<Vertex> {
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}
