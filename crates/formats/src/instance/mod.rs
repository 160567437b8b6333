//! A graph file and a grammar file together.

mod column_order;
mod damage;
mod hints;
mod predicates;
mod settle;
mod warnings;

use certreach_model::{GrammarError, Instance};

use crate::{
    Diagnostic, GrammarFile, GraphFile, Source, closest, excerpt, parse_graph, read_grammar,
};

/// Matches a grammar to a graph. Also returns warnings of what is probably a mistake.
pub fn build_instance(
    graph: GraphFile,
    grammar: &GrammarFile,
) -> Result<(Instance, Vec<Diagnostic>), Diagnostic> {
    let (grammar, mut warnings) = settle::settle(&graph.graph, grammar)?;
    let grammar = &grammar;
    let resolved = predicates::resolve(&graph, grammar)?;
    let instance = Instance::new(graph.graph, &resolved).map_err(|it| explain(&it, grammar))?;
    if graph.assumed_columns && column_order::labels_are_second(&instance, &resolved, graph.flipped)
    {
        let error = Diagnostic::error("the grammar's terminals are in the second column");
        return Err(error.in_file(graph.name).with_help(
            "for lines `u label v`, pass --columns u,label,v; \
             if they are `u v label` after all, pass --columns u,v,label",
        ));
    }
    warnings.extend(warnings::collect(&instance, &graph.name, grammar));
    Ok((instance, warnings))
}

/// The instance that the text of a graph and the text of a grammar spell.
pub fn parse_instance(graph: &str, grammar: &str) -> Result<Instance, Diagnostic> {
    let graph = parse_graph(graph)?.into();
    let built = build_instance(graph, &read_grammar(&Source::memory("<grammar>", grammar))?);
    built.map(|(instance, _)| instance)
}

fn explain(error: &GrammarError, file: &GrammarFile) -> Diagnostic {
    let diagnostic = Diagnostic::error(error.to_string()).in_file(&file.name);
    match error {
        GrammarError::UnknownStart(start) => {
            let mut heads: Vec<&str> = file.grammar.rules.iter().map(|rule| &*rule.head).collect();
            heads.sort_unstable();
            heads.dedup();
            let declared = file.declared_start.as_ref().filter(|(symbol, _)| symbol == start);
            let diagnostic = diagnostic.at_line(declared.map_or(0, |&(_, line)| line.into()));
            diagnostic.with_help(match closest(start, heads.iter().copied()) {
                Some(head) => format!("did you mean {}?", excerpt(head)),
                None => format!("the heads are {}", excerpt(&heads.join(" "))),
            })
        }
        GrammarError::ReversedNonterminal { line, .. } => diagnostic
            .at_line((*line).into())
            .with_help("give the reversed relation rules of its own, with `^` on the terminals"),
        _ => diagnostic,
    }
}
