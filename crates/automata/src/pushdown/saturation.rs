//! The saturated automaton that the engine's separator holds.

use certreach_model::pushdown::{Pop, Saturation, Transitions};
use certreach_model::{Separator, SetDag, SetId};

use super::encoding::{Encoding, KEPT, SUMMARY, Solved};

/// Takes the rows of `X` at the heads and the rows of `K`, with the sets that they need.
pub(super) fn translate(encoding: &Encoding, solved: &Solved) -> Saturation {
    let proof = &solved.certificate;
    let Some(Separator::Compact(separator)) = &proof.separator else {
        unreachable!("the engine proves \"unreachable\" with a compact separator")
    };
    let vertex = |vertex| solved.vertex(vertex);
    let mut rows = Vec::new();
    for matrix in &separator.matrices {
        let name = proof.symbols.name(matrix.symbol.0);
        let head = |source| match name {
            SUMMARY => encoding.head(vertex(source)),
            KEPT => Some((vertex(source), Pop::Nothing)),
            _ => None,
        };
        rows.extend(matrix.rows.iter().filter_map(|row| {
            head(row.source).map(|(source, pop)| Transitions { source, pop, targets: row.set })
        }));
    }

    let mut needed = vec![false; separator.sets.len()];
    rows.iter().for_each(|row| needed[row.targets.position()] = true);
    for set in (0..needed.len()).rev() {
        if needed[set] {
            let children = separator.sets.children(SetId::at(set));
            children.iter().for_each(|child| needed[child.position()] = true);
        }
    }
    let mut sets = SetDag::default();
    let mut renumbered = vec![SetId::default(); needed.len()];
    for (set, (members, children)) in separator.sets.iter().enumerate() {
        if needed[set] {
            let children = children.iter().map(|child| renumbered[child.position()]);
            renumbered[set] = sets.push(members.iter().copied().map(vertex), children);
        }
    }
    rows.iter_mut().for_each(|row| row.targets = renumbered[row.targets.position()]);
    Saturation { sets, rows }
}
