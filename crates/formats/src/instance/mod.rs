//! A graph file and a grammar file together.

mod column_order;
mod doubts;
mod hints;
mod predicates;
mod settle;
mod unused;
mod warnings;
mod words;

use certreach_model::{GrammarError, Instance, PlainGrammar};

pub use unused::unused_labels;

use crate::{
    Diagnostic, GrammarFile, GraphFile, GraphFormat, Source, closest, excerpt, names, parse_graph,
    read_grammar,
};

/// Matches a grammar to a graph. Also returns warnings of what is probably a mistake.
pub fn build_instance(
    mut graph: GraphFile,
    grammar: &GrammarFile,
) -> Result<(Instance, Vec<Diagnostic>), Diagnostic> {
    let (instance, mut warnings) = match (graph.format == GraphFormat::Plain, &grammar.plain) {
        (false, None) => match_labels(&mut graph, grammar)?,
        (true, Some(plain)) => (match_names(&mut graph, plain, grammar)?, Vec::new()),
        (is_plain, _) => {
            let error = Diagnostic::error("only one of the graph and the grammar is an export");
            let error = error.in_file(if is_plain { &graph.name } else { &grammar.name });
            return Err(error.with_help("give `graph.tsv` and `grammar.tsv` together"));
        }
    };
    if graph.options.strict {
        Diagnostic::refuse_any(warnings.drain(..))?;
    }
    Ok((instance, warnings))
}

fn match_labels(
    graph: &mut GraphFile,
    grammar: &GrammarFile,
) -> Result<(Instance, Vec<Diagnostic>), Diagnostic> {
    let (grammar, mut warnings) = settle::settle(&graph.graph, grammar)?;
    let grammar = &grammar;
    let resolved = predicates::resolve(graph, grammar)?;
    let instance = Instance::new(std::mem::take(&mut graph.graph), &resolved);
    let instance = instance.map_err(|error| explain(&error, &graph.name, grammar))?;
    let flipped = graph.options.flip;
    if graph.assumed_columns && column_order::labels_are_second(&instance, &resolved, flipped) {
        let error = Diagnostic::error("the grammar's terminals are in the second column");
        return Err(error.in_file(&graph.name).with_help(
            "for lines `u label v`, pass --columns u,label,v; \
             if they are `u v label` after all, pass --columns u,v,label",
        ));
    }
    warnings.extend(doubts::raise(graph, &instance, &resolved)?);
    warnings.extend(warnings::collect(&instance, &graph.name, grammar));
    warnings.extend(unused::warnings(&instance, graph));
    warnings.extend(names::twins(instance.indexes(), "indexes").map(|it| it.in_file(&graph.name)));
    Ok((instance, warnings))
}

/// The instance of an export, whose edges name their terminals.
fn match_names(
    graph: &mut GraphFile,
    plain: &PlainGrammar,
    file: &GrammarFile,
) -> Result<Instance, Diagnostic> {
    let start = file.grammar.start.as_deref().unwrap_or_default();
    let plain = plain.clone().starting_at(start).ok_or_else(|| {
        let message = format!("{} is not a plain nonterminal", excerpt(start));
        Diagnostic::error(message).in_file(&file.name)
    })?;
    Instance::of_plain(std::mem::take(&mut graph.graph), plain).map_err(|(label, name)| {
        let message = format!(
            "{} is no terminal of the grammar, with that index or lack of one",
            excerpt(&name)
        );
        graph.at_label(Diagnostic::error(message).with_help("export both files together"), label)
    })
}

/// The instance that the text of a graph and the text of a grammar spell.
pub fn parse_instance(graph: &str, grammar: &str) -> Result<Instance, Diagnostic> {
    let graph = parse_graph(graph)?.into();
    let built = build_instance(graph, &read_grammar(&Source::memory("<grammar>", grammar))?);
    built.map(|(instance, _)| instance)
}

fn explain(error: &GrammarError, graph: &str, file: &GrammarFile) -> Diagnostic {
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
        GrammarError::NegatedNonterminal { line, .. } => diagnostic
            .at_line((*line).into())
            .with_help("negate labels, as in `!(a | b)`; quote one that has a nonterminal's name"),
        GrammarError::UndecidedLabel { .. } => diagnostic.in_file(graph).with_help(
            "give the indexes a column of their own, or write `^x_i` in place of reversed edges \
             and of --add-reverse",
        ),
        _ => diagnostic,
    }
}
