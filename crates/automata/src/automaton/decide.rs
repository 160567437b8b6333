//! Acceptance and emptiness on the engine, with its certificates put into the machine's terms.

use certreach_model::automaton::{
    Invariant, MachineCertificate, Move, Outcome, Proof, Question, RunScheme, Segment,
};
use certreach_model::{
    Certificate, CompactSeparator, Instance, Limit, ProductionId, Query, Separator, SetId, Symbol,
    Vertex, WalkScheme,
};
use certreach_solve::{Options, Solver};

use super::surfaces::{ACCEPT, EXITS, Surfaces, grammar};
use crate::unnamed::vertices_of;

/// The answer to `question`, without a proof.
pub fn answer(question: &Question<'_>, options: &Options) -> Result<Outcome, Limit> {
    let (_, instance, query) = pose(question, options)?;
    let reachable = Solver::new(&instance, options).answer(&[query])?;
    Ok(Outcome::of(question.subject(), reachable[0]))
}

/// The answer to `question`, as a certificate.
pub fn certify(question: &Question<'_>, options: &Options) -> Result<MachineCertificate, Limit> {
    let (surfaces, instance, query) = pose(question, options)?;
    let (reachable, certificate) =
        Solver::new(&instance, options).with_least_rows().certify_answers(&[query])?;
    let vertices = vertices_of(&certificate, instance.graph());
    let Certificate { symbols, scheme, separator, .. } = certificate;
    drop(instance);
    let nonterminal = Symbol(symbols.find(EXITS).expect("the solver names the start symbol"));
    let translator = Translator { question, surfaces, vertices, nonterminal };
    let proof = match separator {
        _ if reachable[0] => Proof::Run(translator.run_scheme(&scheme)),
        Some(Separator::Compact(separator)) => Proof::Invariant(translator.invariant(&separator)),
        _ => unreachable!("the solver proves \"unreachable\" with a compact separator"),
    };
    let machine = question.machine();
    let (states, symbols) = (machine.states().clone(), machine.symbols().clone());
    Ok(MachineCertificate { states, symbols, subject: question.subject(), proof })
}

fn pose(question: &Question<'_>, options: &Options) -> Result<(Surfaces, Instance, Query), Limit> {
    let (surfaces, graph) = Surfaces::explore(question, &options.budget)?;
    let query = Query { source: surfaces.start, target: ACCEPT };
    Ok((surfaces, Instance::new(graph, &grammar()).expect("the grammar is sound"), query))
}

struct Translator<'a> {
    question: &'a Question<'a>,
    surfaces: Surfaces,
    /// The graph's vertex for each vertex of the certificate.
    vertices: Vec<Vertex>,
    nonterminal: Symbol,
}

impl Translator<'_> {
    fn vertex(&self, vertex: Vertex) -> Vertex {
        self.vertices[vertex.position()]
    }

    /// One segment for each production of the nonterminal from a surface configuration.
    fn run_scheme(&self, walks: &WalkScheme) -> RunScheme {
        let mut scheme = RunScheme::default();
        let mut segments: Vec<Option<ProductionId>> = vec![None; walks.productions().len()];
        let mut parts = Vec::new();
        for (position, (production, body)) in walks.iter().enumerate() {
            let source = self.vertex(production.source);
            let start = self.surfaces.surface(source);
            let Some(start) = start.filter(|_| production.symbol == self.nonterminal) else {
                continue;
            };
            // A long push is a chain `X -> push X resume X`, whose later links have no segment.
            let mut link = body;
            while let Some(inner) = link.get(1) {
                parts.extend(segments[inner.position()]);
                link = match link.get(3).map(|&rest| (rest, segments[rest.position()])) {
                    Some((rest, None)) => walks.parts(rest),
                    last => {
                        parts.extend(last.and_then(|(_, segment)| segment));
                        &[]
                    }
                };
            }
            let after = self.vertex(walks.productions()[body[0].position()].target);
            let first = (after != ACCEPT).then(|| {
                let next = self.surfaces.point(after);
                let tops = parts.iter().map(|part| scheme.segments()[part.position()].start.top);
                let found = self.question.moves(start).find(|&(_, transition, point)| {
                    point == next && tops.clone().eq(transition.push.iter().copied())
                });
                Move { letter: found.expect("each edge is some move").1.letter, next }
            });
            segments[position] = Some(scheme.push(Segment { start, first }, parts.drain(..)));
            if source == self.surfaces.start {
                break;
            }
        }
        scheme
    }

    /// The rows of the surface configurations, and the sets that they need.
    fn invariant(&self, separator: &CompactSeparator) -> Invariant {
        let matrices = separator.matrices.iter();
        let rows = matrices.filter(|matrix| matrix.symbol == self.nonterminal);
        let rows = rows.flat_map(|matrix| &matrix.rows).filter_map(|row| {
            self.surfaces.surface(self.vertex(row.source)).map(|surface| (surface, row.set))
        });
        let mut invariant = Invariant { rows: rows.collect(), ..Invariant::default() };

        let sets = &separator.sets;
        let mut needed = vec![false; sets.len()];
        invariant.rows.iter().for_each(|(_, set)| needed[set.position()] = true);
        let mut is_exit = vec![false; self.vertices.len()];
        for (set, position) in (0..sets.len()).rev().map(|at| (SetId::at(at), at)) {
            if needed[position] {
                sets.children(set).iter().for_each(|child| needed[child.position()] = true);
                sets.members(set).iter().for_each(|member| is_exit[member.position()] = true);
            }
        }
        let exits = (0..is_exit.len()).filter(|&vertex| is_exit[vertex]);
        let mut exits: Vec<_> =
            exits.map(|vertex| (self.surfaces.point(self.vertices[vertex]), vertex)).collect();
        exits.sort_unstable();
        let mut exit_ids = vec![Vertex::default(); self.vertices.len()];
        for (point, vertex) in exits {
            exit_ids[vertex] = Vertex::at(invariant.exits.len());
            invariant.exits.push(point);
        }

        let empty = invariant.sets.push([], []);
        let mut set_ids = vec![empty; sets.len()];
        let mut children = Vec::new();
        for (position, (members, old_children)) in sets.iter().enumerate() {
            if !needed[position] {
                continue;
            }
            children.clear();
            let renamed = old_children.iter().map(|child| set_ids[child.position()]);
            children.extend(renamed.filter(|&child| child != empty));
            children.sort_unstable();
            children.dedup();
            set_ids[position] = match (members, children.as_slice()) {
                ([], []) => empty,
                ([], &[only]) => only,
                _ => {
                    let members = members.iter().map(|member| exit_ids[member.position()]);
                    invariant.sets.push(members, children.iter().copied())
                }
            };
        }
        invariant.rows.iter_mut().for_each(|(_, set)| *set = set_ids[set.position()]);
        invariant
    }
}
