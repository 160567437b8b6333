//! The least Boolean matrices, written out from the engine's sets.

use std::collections::BTreeMap;

use certreach_model::dense::{BitMatrix, BitRows, DenseMatrix, DenseSeparator, MOST_VERTICES};
use certreach_model::{
    Budget, Certificate, Index, Instance, Limit, Lists, Names, PlainGrammar, Separator, Symbol,
    TerminalEdge, Vertex,
};

use crate::certify::{Bound, bounds, demand};
use crate::ids::Class;
use crate::options::Options;
use crate::product::Edges;
use crate::rewrite::{Purpose, Rewritten};
use crate::run::{Condensed, Run};
use crate::sets::Sets;

/// The most words that the sets may take while some of their columns are written out.
const SLAB_WORDS: usize = 1 << 23;

/// Replaces the separator of a certificate about `instance` by the least dense one, in which
/// `M_X[u, v]` is one exactly if a walk from `u` to `v` spells a word of `X`.
///
/// A certificate that needs no separator is given back as it is.
pub fn expand(
    instance: &Instance,
    mut certificate: Certificate,
    options: &Options,
) -> Result<Certificate, Limit> {
    if certificate.separator.take().is_none() {
        return Ok(certificate);
    }
    let intern =
        |table: &mut Names, names: &Names| names.iter().map(|it| table.intern(it)).collect();
    let vertices: Vec<u32> = intern(&mut certificate.vertices, instance.graph().vertices());
    let indexes: Vec<u32> = intern(&mut certificate.indexes, instance.indexes());
    let size = certificate.vertices.len();
    if size > MOST_VERTICES {
        return Err(Limit::Size);
    }
    let grammar = instance.grammar();
    if certificate.indexes.is_empty() && grammar.symbols().any(|(_, info)| info.indexed) {
        certificate.indexes.intern("");
    }

    // The engine works in the certificate's numbers, so that a member of a set is its column.
    let edges = instance.terminal_edges().map(|edge| TerminalEdge {
        index: edge.index.map(|index| Index(indexes[index.position()])),
        source: Vertex(vertices[edge.source.position()]),
        target: Vertex(vertices[edge.target.position()]),
        ..edge
    });
    let edges = Edges::new(size, edges, options);
    let (rows, sets) = all_rows(grammar, &edges, options)?;
    let inhabited = inhabited(&sets);
    let rows =
        rows.iter().filter(|row| inhabited[row.set]).map(|&row| (row.symbol.position(), row));
    let rows = Lists::grouped(grammar.symbols().len(), rows);

    let mut plans = Vec::new();
    for (symbol, info) in grammar.symbols() {
        let named = Symbol(certificate.symbols.intern(&info.name));
        if info.is_terminal() {
            continue;
        }
        let mut shared = Plan::new();
        let mut own = vec![Plan::new(); certificate.indexes.len() * usize::from(info.indexed)];
        for &Bound { index, source, set, .. } in rows.get(symbol.position()) {
            index.map_or(&mut shared, |index| &mut own[index.position()]).insert(source, vec![set]);
        }
        if info.indexed {
            for (layer, mut plan) in own.into_iter().enumerate() {
                options.budget.check()?;
                shared.iter().for_each(|(&row, sets)| plan.entry(row).or_default().extend(sets));
                plans.extend((!plan.is_empty()).then_some((named, Some(Index::at(layer)), plan)));
            }
        } else {
            (0..size).for_each(|row| _ = shared.entry(Vertex::at(row)).or_default());
            plans.push((named, None, shared));
        }
    }

    let mut phase = options.stats.start("write out matrices");
    phase.count("matrices", plans.len());
    let rows: Vec<&Plan> = plans.iter().map(|(_, _, plan)| plan).collect();
    let bits = write_out(&sets, size, &rows, SLAB_WORDS, &options.budget)?;
    let matrices = plans.into_iter().zip(bits).map(|((symbol, index, plan), bits)| DenseMatrix {
        symbol,
        index,
        rows: BitRows { sources: plan.into_keys().collect(), bits },
    });
    certificate.separator = Some(Separator::Dense(DenseSeparator { matrices: matrices.collect() }));
    Ok(certificate)
}

/// For each row of a matrix, the sets whose union it is.
type Plan = BTreeMap<Vertex, Vec<Class>>;

/// Every row of every nonterminal, and the sets that they name.
fn all_rows(
    grammar: &PlainGrammar,
    edges: &Edges,
    options: &Options,
) -> Result<(Vec<Bound>, Sets), Limit> {
    let rewritten = Rewritten::new(grammar, Purpose::Certificates, &options.stats);
    let nonterminals = grammar.symbols().filter(|(_, info)| !info.is_terminal());
    let vertices = (0..edges.vertex_count()).map(Vertex::at);
    let wanted = nonterminals.flat_map(|(symbol, _)| vertices.clone().map(move |at| (symbol, at)));
    let mut run = Run::new(&rewritten, edges, &[], false, options);
    let rows = demand(grammar, &rewritten, &mut run.saturation, wanted)?;
    let Condensed { sets, set_of, .. } = run.into_sets(rows.iter().map(|row| row.node))?;
    Ok((bounds(&rows, &set_of).collect(), sets))
}

/// Whether each set has a member.
fn inhabited(sets: &Sets) -> Vec<bool> {
    let mut inhabited: Vec<bool> = Vec::with_capacity(sets.len());
    for (members, children) in sets.members.iter().zip(sets.children.iter()) {
        inhabited.push(!members.is_empty() || children.iter().any(|it| inhabited[it.position()]));
    }
    inhabited
}

/// The bits of each plan.
fn write_out(
    sets: &Sets,
    size: usize,
    plans: &[&Plan],
    slab_words: usize,
    budget: &Budget,
) -> Result<Vec<BitMatrix>, Limit> {
    let width = size.div_ceil(64);
    let mut matrices: Vec<Vec<u64>> = plans.iter().map(|it| vec![0; it.len() * width]).collect();
    let step = (slab_words / sets.len().max(1)).max(1);
    for first in (0..width).step_by(step) {
        let step = step.min(width - first);
        let mut slab = vec![0_u64; sets.len() * step];
        let unite = |union: &mut [u64], slab: &[u64], parts: &[Class]| {
            for part in parts {
                let words = &slab[part.position() * step..][..step];
                union.iter_mut().zip(words).for_each(|(word, other)| *word |= other);
            }
        };
        for (set, (members, children)) in sets.members.iter().zip(sets.children.iter()).enumerate()
        {
            budget.check()?;
            let (earlier, later) = slab.split_at_mut(set * step);
            unite(later, earlier, children);
            for column in members.iter().map(|member| member.position()) {
                if (first..first + step).contains(&(column / 64)) {
                    later[column / 64 - first] |= 1 << (column % 64);
                }
            }
        }
        for (words, plan) in matrices.iter_mut().zip(plans) {
            for (row, parts) in words.chunks_mut(width).zip(plan.values()) {
                unite(&mut row[first..], &slab, parts);
            }
        }
    }
    let matrix = |(words, plan): (_, &&Plan)| {
        BitMatrix::from_words(plan.len(), size, words).expect("each member is a column")
    };
    Ok(matrices.into_iter().zip(plans).map(matrix).collect())
}

#[cfg(test)]
mod tests {
    use certreach_model::Selection;
    use certreach_reference::{Facts, random};

    use super::*;
    use crate::solver::Solver;

    #[test]
    fn the_matrices_hold_the_facts_and_no_more() {
        for (seed, vertices) in (0..200).zip((1..10).cycle()) {
            let (instance, options) = (random::instance(seed, vertices), Options::default());
            let solver = Solver::new(&instance, &options);
            let (_, compact) = solver.certify_pairs(&Selection::default()).unwrap();
            let dense = expand(&instance, compact, &options).unwrap();
            let Some(Separator::Dense(separator)) = &dense.separator else { panic!("not dense") };
            certreach_check::check(&instance, &dense, &Default::default(), &Default::default())
                .unwrap();
            let facts = Facts::of(&instance);
            let vertex =
                |at: usize| instance.graph().vertex(dense.vertices.name(Vertex::at(at).0)).unwrap();
            for DenseMatrix { symbol, index, rows } in &separator.matrices {
                let symbol = instance.grammar().find(dense.symbols.name(symbol.0)).unwrap();
                let index = index.and_then(|it| instance.indexes().find(dense.indexes.name(it.0)));
                for (at, source) in rows.sources.iter().enumerate() {
                    let mut row: Vec<Vertex> = rows.bits.ones(at).map(vertex).collect();
                    row.sort_unstable();
                    let mut expected =
                        facts.row(symbol, index.map(Index), vertex(source.position()));
                    expected.sort_unstable();
                    assert_eq!(row, expected, "seed {seed}");
                }
            }
        }
    }

    #[test]
    fn a_row_is_the_same_for_every_width_of_slab() {
        let members = [&[199, 135][..], &[0], &[69]].map(|set| set.iter().copied().map(Vertex));
        let sets = Sets {
            members: members.into_iter().collect(),
            children: [None, Some(Class(0)), None].into_iter().collect(),
        };
        let plan = Plan::from([(Vertex(0), vec![Class(1), Class(2)]), (Vertex(5), Vec::new())]);
        for slab_words in [1, 9, 1000] {
            let bits = write_out(&sets, 200, &[&plan], slab_words, &Budget::default());
            let bits = &bits.unwrap()[0];
            assert_eq!(bits.ones(0).collect::<Vec<_>>(), [0, 69, 135, 199]);
            assert_eq!(bits.ones(1).count(), 0);
        }
    }
}
