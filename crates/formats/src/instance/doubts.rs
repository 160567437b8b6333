//! Putting the doubts that a graph's reader has left to the grammar.

use certreach_model::{Grammar, Graph, Instance};
use foldhash::HashSet;

use super::warnings::SHOWN;
use crate::graph::When;
use crate::{Diagnostic, GraphFile, Severity};

/// Fails with a doubt of the graph's that matters to the grammar, or returns those that only warn.
pub(super) fn raise(
    file: &GraphFile,
    instance: &Instance,
    grammar: &Grammar,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    if file.doubts.is_empty() {
        return Ok(Vec::new());
    }
    let mut probe = Graph::default();
    file.doubts.iter().for_each(|it| probe.add_edge("u", "v", &it.label, it.index.as_deref()));
    file.options.add_reverse.iter().for_each(|suffix| probe.add_reverse(suffix));
    let Ok(probe) = Instance::new(probe, grammar) else {
        return Err(file.doubts[0].diagnostic.clone().into_error());
    };
    let name = |instance: &Instance, terminal| instance.grammar().symbol(terminal).name.clone();
    let readings = instance.graph().labels().flat_map(|(label, ..)| instance.readings(label));
    let matched: HashSet<_> = readings.map(|reading| reading.terminal).collect();
    let matched: HashSet<String> = matched.into_iter().map(|it| name(instance, it)).collect();
    let mut warnings = Vec::new();
    for (position, doubt) in file.doubts.iter().enumerate() {
        // The doubt's edge, and its reversal if there is one.
        let edges = probe.graph().edges().iter().skip(position).step_by(file.doubts.len());
        let matters =
            edges.flat_map(|edge| probe.readings(edge.label)).any(|it| match doubt.when {
                When::Used => true,
                When::Indexed => it.index.is_some(),
                When::Missed => !matched.contains(&name(&probe, it.terminal)),
            });
        if matters && doubt.diagnostic.severity() == Severity::Error {
            return Err(doubt.diagnostic.clone());
        } else if matters && warnings.len() < SHOWN {
            warnings.push(doubt.diagnostic.clone());
        }
    }
    Ok(warnings)
}
