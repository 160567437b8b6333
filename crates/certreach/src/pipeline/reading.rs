//! From a graph and a grammar, each in a file or in memory, to their instance.

use certreach_formats::{
    Diagnostic, GrammarFile, GraphFile, GraphOptions, Source, build_instance, builtin_grammar,
    escape_controls, read_grammar, read_graph,
};
use certreach_model::{Grammar, Graph, Instance};

use super::Pipeline;

/// A graph to be read.
pub enum GraphInput {
    /// A file or a folder.
    File(Source),
    /// One in memory, which no option has changed yet.
    Memory(Box<Graph>),
}

/// A grammar to be read.
pub enum GrammarInput {
    /// A file, or text.
    File(Source),
    /// One in memory.
    Memory(Grammar),
}

impl Pipeline {
    /// Matches a graph and a grammar. Every warning goes to `warnings`, also where this fails.
    ///
    /// `start` overrides the grammar's start symbol, and `inspect` sees the two as they were read.
    pub fn read(
        &self,
        (graph, grammar): (GraphInput, GrammarInput),
        start: Option<&str>,
        options: &GraphOptions,
        warnings: &mut Vec<Diagnostic>,
        inspect: impl FnOnce(&GraphFile, &GrammarFile),
    ) -> Result<Instance, Diagnostic> {
        self.announce("reading the graph");
        let sources = match (&graph, &grammar) {
            (GraphInput::File(graph), GrammarInput::File(rules)) => {
                Some([graph.clone(), rules.clone()])
            }
            _ => None,
        };
        let read = || {
            let mut phase = self.options.stats.start("read");
            // The grammar is small, so its faults are found before a long read of the graph.
            let mut grammar = match grammar {
                GrammarInput::File(source) => self.read_file(source, warnings, read_grammar)?,
                GrammarInput::Memory(grammar) => grammar.into(),
            };
            grammar.grammar.start = start.map(str::to_owned).or(grammar.grammar.start);
            if options.strict {
                Diagnostic::refuse_any(warnings.drain(..))?;
            }
            let graph = match graph {
                GraphInput::File(source) => {
                    self.read_file(source, warnings, |it| read_graph(it, options))?
                }
                GraphInput::Memory(graph) => GraphFile::from(*graph).under(options),
            };
            phase.count("vertices", graph.graph.vertices().len());
            phase.count("edges", graph.graph.edges().len());
            drop(phase);
            inspect(&graph, &grammar);
            let mut phase = self.options.stats.start("match labels");
            let (instance, more) = build_instance(graph, &grammar)?;
            phase.count("labels", instance.graph().labels().len());
            phase.count("rules", instance.grammar().rules().len());
            phase.count("indexes", instance.indexes().len());
            warnings.extend(more);
            Ok(instance)
        };
        let outcome: Result<_, Diagnostic> = read();
        let suspects = sources.filter(|_| !outcome.as_ref().is_ok_and(is_plausible));
        let Some(help) = suspects.and_then(|[graph, grammar]| swap_hint(&graph, &grammar, options))
        else {
            return outcome;
        };
        match outcome {
            Ok(_) => {
                warnings.push(Diagnostic::warning("the files seem to be swapped").with_help(help))
            }
            Err(error) => return Err(error.with_help(help)),
        }
        outcome
    }

    /// Matches one more grammar to a graph that has been read.
    pub fn read_also(
        &self,
        graph: &GraphFile,
        grammar: Source,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Instance, Diagnostic> {
        let _phase = self.options.stats.start("match labels");
        let (instance, more) =
            build_instance(graph.clone(), &self.read_file(grammar, warnings, read_grammar)?)?;
        warnings.extend(more);
        Ok(instance)
    }

    fn read_file<T>(
        &self,
        source: Source,
        warnings: &mut Vec<Diagnostic>,
        read: impl FnOnce(&Source) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let source = source.with_budget(self.options.budget.clone());
        let read = read(&source);
        warnings.extend(source.take_warnings());
        read
    }
}

/// The warning for one of several grammars, if it matches no edge of a graph that has some.
pub fn foreign_grammar(instance: &Instance, name: &str) -> Option<Diagnostic> {
    let graph = instance.graph();
    let (label, column) = graph.label(graph.edges().first()?.label);
    instance.terminal_edges().next().is_none().then(|| {
        let example = escape_controls(&[label, column.unwrap_or_default()].join(" ")).trim().to_owned();
        Diagnostic::warning("the grammar matches none of the graph's labels, so it has no walk but the empty one")
            .in_file(name)
            .with_help(format!("the graph has labels such as `{example}`; `certreach grammar` lists the built-in grammars"))
    })
}

/// Most edge lists also pass for rules without arrows, whose heads are then numbers.
fn is_plausible(instance: &Instance) -> bool {
    let start = &instance.grammar().symbol(instance.grammar().start()).name;
    start.parse::<u64>().is_err()
        && instance.graph().labels().any(|(label, ..)| !instance.readings(label).is_empty())
}

/// What to say if the `graph` is a grammar, and the `grammar` a graph that it matches.
fn swap_hint(graph: &Source, grammar: &Source, options: &GraphOptions) -> Option<String> {
    let (first, second) = (graph.name(), grammar.name());
    let builtin = builtin_grammar(first).map(|text| Source::memory(first, text));
    let rules = read_grammar(&builtin.or_else(|| graph.again())?).ok()?;
    let mut options = options.clone();
    options.strict = false;
    let (instance, _) =
        build_instance(read_graph(&grammar.again()?, &options).ok()?, &rules).ok()?;
    is_plausible(&instance)
        .then(|| format!("`{first}` reads as a grammar and `{second}` as its graph: swap them"))
}
