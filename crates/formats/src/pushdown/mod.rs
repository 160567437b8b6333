//! Pushdown systems, sets of configurations, and their certificates.
//!
//! A system is PDAAAL's JSON or text in Moped's plain style. A set of configurations is PDAAAL's
//! P-automaton or a pattern such as `q<b .*>`. The content decides which, and never the file's name.
//!
//! A typo would yield a valid proof of "unreachable", so these get a warning: a state or target
//! symbol that the system never mentions, an empty set, and a symbol that no rule reads if it is
//! spelt `eps` or is an initial one in the wrong case.

mod moped;
mod pattern;
mod pdaaal;
#[cfg(test)]
mod tests;
mod tokens;

use std::path::Path;

use certreach_model::Lists;
use certreach_model::pushdown::{Automaton, Instance, System};

pub use crate::certificate::pushdown::{read_certificate, write_certificate};
use crate::{Diagnostic, Source, closest, excerpt};

/// A question as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InstanceFile {
    /// The question.
    pub instance: Instance,
    /// Whether the rules had weights. They have no bearing on reachability.
    pub weighted: bool,
    /// From [`read_weighted_instance`]: what each rule weighs. If none says, each weighs 1.
    pub weights: Vec<u64>,
}

/// What a system's file holds.
#[derive(Default)]
struct SystemFile {
    system: System,
    /// The number of control states, if the file numbers them.
    numbered: Option<u32>,
    weighted: bool,
    /// If they are wanted: those of the rules up to the last that has one.
    weights: Option<Vec<u64>>,
    /// The names in JSON automata that are no control states.
    inner_nodes: Vec<String>,
    initial: Option<Automaton>,
    target: Option<Automaton>,
}

/// Which set of configurations is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Initial,
    Target,
}

/// Reads a system. `from` and `to` supply its sets of configurations, or replace the file's own.
///
/// Warnings stay with the source that they are about.
pub fn read_instance(
    system: &Source,
    from: Option<&Source>,
    to: Option<&Source>,
) -> Result<InstanceFile, Diagnostic> {
    read(system, from, to, false)
}

/// As [`read_instance`], and keeps the weights. Each must be a whole number that is not negative.
pub fn read_weighted_instance(
    system: &Source,
    from: Option<&Source>,
    to: Option<&Source>,
) -> Result<InstanceFile, Diagnostic> {
    read(system, from, to, true)
}

fn read(
    system: &Source,
    from: Option<&Source>,
    to: Option<&Source>,
    weighs: bool,
) -> Result<InstanceFile, Diagnostic> {
    let text = system.read_text()?;
    let read = if is_json(&text) {
        pdaaal::read_system(system, &text, weighs)
    } else {
        moped::read_system(system, &text)
    };
    let mut file = read.map_err(|error| hint_at_json(error, &text))?;
    drop(text);
    if let Some(source) = from {
        file.initial = Some(read_configurations(source, &mut file, Side::Initial)?);
    }
    if let Some(source) = to {
        file.target = Some(read_configurations(source, &mut file, Side::Target)?);
    }
    // A stored certificate may list these among the control states. No configuration is in one.
    file.inner_nodes.iter().for_each(|name| _ = file.system.add_state(name));
    let missing = |what: &str, example: &str| {
        let help = format!("pass {example}, or a P-automaton file in its place");
        system.error(format!("the file gives no {what} configurations")).with_help(help)
    };
    let initial = file.initial.ok_or_else(|| missing("initial", "--from 'state<symbol>'"))?;
    let target = file.target.ok_or_else(|| missing("target", "--to 'state<.*>'"))?;
    for (automaton, source, side) in [(&initial, from, "initial"), (&target, to, "target")] {
        if is_empty(automaton) {
            let warning = Diagnostic::warning(format!("the {side} set holds no configuration"));
            let help = "no edges lead from a control state to an accepting state; \
                where states have names, a number is no control state";
            source.unwrap_or(system).warn(warning.with_help(help));
        }
    }
    let mut weights = file.weights.unwrap_or_default();
    weights.resize(if weighs { file.system.rules().len() } else { 0 }, weights.is_empty().into());
    Ok(InstanceFile {
        weights,
        instance: Instance::new(file.system, initial, target),
        weighted: file.weighted,
    })
}

/// [`read_instance`] on texts, without the warnings.
pub fn parse_instance(
    system: &str,
    from: Option<&str>,
    to: Option<&str>,
) -> Result<Instance, Diagnostic> {
    let from = from.map(|text| Source::memory("<from>", text));
    let to = to.map(|text| Source::memory("<to>", text));
    Ok(read_instance(&Source::memory("<system>", system), from.as_ref(), to.as_ref())?.instance)
}

/// What a command's argument for a set of configurations stands for: the file of that name if
/// there is one, and otherwise a pattern, which messages call `flag`.
pub fn configurations_source(flag: &str, argument: &Path) -> Result<Source, Diagnostic> {
    match argument.to_str() {
        Some(text) if text != "-" && !argument.exists() => {
            if text.contains('<') {
                return Ok(Source::memory(flag, text));
            }
            let message = format!("{} is neither a file nor `state<regex>`", excerpt(text));
            let help = "`q<>` is the state q with the empty stack, and `q<.*>` is q with any stack";
            Err(Diagnostic::error(message).in_file(flag).with_help(help))
        }
        _ => Ok(Source::path(argument)),
    }
}

/// A name as a pattern or a text file would have to spell it.
pub fn quote_name(name: &str) -> std::borrow::Cow<'_, str> {
    tokens::quote(name)
}

/// An empty set makes "unreachable" true of any system, and so is a likely mistake.
fn is_empty(automaton: &Automaton) -> bool {
    let edges = automaton.edges.iter().map(|edge| (edge.from.0 as usize, edge.to.0));
    let successors = Lists::grouped(automaton.nodes.len(), edges);
    let mut reached = vec![false; automaton.nodes.len()];
    let mut pending: Vec<u32> = automaton.starts.iter().map(|(_, node)| node.0).collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reached[node as usize], true) {
            pending.extend(successors.get(node as usize));
        }
    }
    !automaton.accepting.iter().any(|node| reached[node.0 as usize])
}

fn is_json(text: &str) -> bool {
    text.trim_start().starts_with(['{', '['])
}

/// JSON under a title or a comment is taken for text, and then fails for an obscure reason.
fn hint_at_json(error: Diagnostic, text: &str) -> Diagnostic {
    if is_json(text) || !text.lines().take(10).any(|line| line.starts_with('{')) {
        return error;
    }
    error.with_help("the file is read as text; for JSON, nothing may stand before the `{`")
}

fn read_configurations(
    source: &Source,
    file: &mut SystemFile,
    side: Side,
) -> Result<Automaton, Diagnostic> {
    let text = source.read_text()?;
    let known = Known::new(&file.system);
    let automaton = if is_json(&text) {
        pdaaal::read_automaton(source, &text, file)?
    } else {
        pattern::read_patterns(source, &text, &mut file.system)?
    };
    known.warn_of_others(source, &file.system, side);
    Ok(automaton)
}

/// The names that a system had before a set of configurations was read.
///
/// A set may bring names of its own. But a typo does so too, and then yields a valid proof of
/// "unreachable".
struct Known {
    states: usize,
    symbols: usize,
}

impl Known {
    const MOST_WARNINGS: usize = 5;

    fn new(system: &System) -> Self {
        Self { states: system.states().len(), symbols: system.symbols().len() }
    }

    fn warn_of_others(&self, source: &Source, system: &System, side: Side) {
        // An initial stack commonly ends in a symbol that no rule mentions.
        let tables = [
            ("control state", system.states(), self.states, true),
            ("stack symbol", system.symbols(), self.symbols, side == Side::Target),
        ];
        for (kind, names, known, suspect) in tables {
            for name in names.iter().skip(known).take(Self::MOST_WARNINGS) {
                let warning =
                    Diagnostic::warning(format!("the system has no {kind} {}", excerpt(name)));
                match closest(name, names.iter().take(known)) {
                    Some(other) => {
                        source.warn(warning.with_help(format!("did you mean {}?", excerpt(other))));
                    }
                    None if suspect => source.warn(warning),
                    None => {}
                }
            }
        }
    }
}
