//! From two files to their instance.

use certreach_model::Instance;

use super::build_instance;
use crate::{
    Diagnostic, GrammarFile, GraphFile, GraphOptions, Source, builtin_grammar, read_grammar,
    read_graph,
};

/// Reads a graph and a grammar, and matches them. The warnings are left with the sources.
///
/// `start` overrides the grammar's start symbol, and `inspect` sees each file as it was read.
#[doc(hidden)]
pub fn read_instance(
    graph: &Source,
    grammar: &Source,
    start: Option<&str>,
    options: &GraphOptions,
    inspect: impl FnOnce(&GraphFile, &GrammarFile),
) -> Result<Instance, Diagnostic> {
    let read = || {
        // The grammar is small, so its faults are found before a long read of the graph.
        let mut rules = read_grammar(grammar)?;
        rules.grammar.start = start.map(str::to_owned).or(rules.grammar.start);
        if options.strict {
            Diagnostic::refuse_any(grammar.take_warnings())?;
        }
        let edges = read_graph(graph, options)?;
        inspect(&edges, &rules);
        build_instance(edges, &rules)
    };
    let outcome = read();
    // Most edge lists also pass for rules without arrows, whose heads are then numbers.
    let is_sound = outcome.as_ref().is_ok_and(|(instance, _)| {
        let start = &instance.grammar().symbol(instance.grammar().start()).name;
        matches_an_edge(instance) && start.parse::<u64>().is_err()
    });
    let swapped = (!is_sound && fit_when_swapped(graph, grammar, options)).then(|| {
        format!(
            "`{}` reads as a grammar and `{}` as its graph: swap them",
            graph.name(),
            grammar.name()
        )
    });
    let (instance, warnings) = match (outcome, swapped) {
        (Err(error), Some(help)) => return Err(error.with_help(help)),
        (outcome, help) => {
            let warning =
                |help| Diagnostic::warning("the files seem to be swapped").with_help(help);
            help.into_iter().for_each(|help| graph.warn(warning(help)));
            outcome?
        }
    };
    warnings.into_iter().for_each(|warning| graph.warn(warning));
    Ok(instance)
}

fn matches_an_edge(instance: &Instance) -> bool {
    instance.graph().labels().any(|(label, ..)| !instance.readings(label).is_empty())
}

/// Whether the `graph` is a grammar, and the `grammar` a graph that it matches.
fn fit_when_swapped(graph: &Source, grammar: &Source, options: &GraphOptions) -> bool {
    let builtin = builtin_grammar(graph.name()).map(|text| Source::memory(graph.name(), text));
    let read = || {
        let rules = read_grammar(&builtin.or_else(|| graph.again())?).ok()?;
        let options = GraphOptions { strict: false, ..options.clone() };
        build_instance(read_graph(&grammar.again()?, &options).ok()?, &rules).ok()
    };
    read().is_some_and(|(instance, _)| matches_an_edge(&instance))
}
