//! An explanation in words.

use certreach_formats::escape_controls;
use certreach_model::{Instance, Query, Vertex};

use super::frontier::{Frontier, Stuck};
use super::walk::{Line, Walk};
use super::words::counted;
use super::{Explanation, Story};

/// The most entries of a list of vertices or of edges.
const LISTED: usize = 20;
/// Nesting beyond this depth is not indented further.
const DEEPEST: usize = 40;

/// A sentence, and the entries that it introduces.
pub struct Paragraph {
    pub sentence: String,
    pub entries: Vec<String>,
}

pub fn render(explanation: &Explanation, most: usize) -> String {
    let mut lines = vec![explanation.verdict.clone()];
    for Paragraph { sentence, entries } in paragraphs(explanation) {
        lines.extend([String::new(), sentence]);
        lines.extend(entries.iter().map(|entry| format!("  {entry}")));
    }
    if let Story::Reachable(_, walk) = &explanation.story {
        lines.push(String::new());
        lines.extend(walk.outline(most).iter().map(|line| spell(explanation.instance, walk, line)));
    }
    lines.iter().map(|line| format!("{}\n", escape_controls(line))).collect()
}

/// Everything but the verdict and the walk itself.
pub fn paragraphs(explanation: &Explanation) -> Vec<Paragraph> {
    let name = |vertex| explanation.instance.graph().name(vertex);
    let sentence = match &explanation.story {
        Story::Reachable(Query { source, target }, walk) => {
            let edges = counted(walk.length(), "edge", "edges");
            format!("A walk of {edges} leads from {} to {}.", name(*source), name(*target))
        }
        Story::Unreachable(query, frontier) => {
            return stuck(explanation.instance, *query, frontier);
        }
        Story::Complete(bound) => format!(
            "The separator is closed under every rule, and rules out all but {}.",
            counted(bound, "pair", "pairs")
        ),
        Story::Exact { pairs, lemmas, steps } => {
            let sentences = [
                format!(
                    "No pair is missing: the separator is closed under every rule, and rules out all but {}.",
                    counted(pairs, "pair", "pairs")
                ),
                format!(
                    "No pair is spurious: {} about the grammar and {} on the graph show that each of those has a walk.",
                    counted(lemmas, "lemma", "lemmas"),
                    counted(steps, "step", "steps")
                ),
            ];
            return sentences.map(|sentence| Paragraph { sentence, entries: Vec::new() }).into();
        }
    };
    vec![Paragraph { sentence, entries: Vec::new() }]
}

fn stuck(instance: &Instance, query: Query, frontier: &Frontier) -> Vec<Paragraph> {
    let name = |&vertex: &Vertex| instance.graph().name(vertex).to_owned();
    let (source, target) = (name(&query.source), name(&query.target));
    let mut paragraphs = Vec::new();
    let mut add = |sentence, entries| paragraphs.push(Paragraph { sentence, entries });
    let vertices = |list: &[Vertex]| counted(list.len(), "vertex", "vertices");
    let names = |list: &[Vertex]| vec![first_few(list, name).join(", ")];

    let cause = if !frontier.has_path {
        format!("No path leads from {source} to {target}, whatever its labels.")
    } else if frontier.passed.contains(&query.target) {
        format!("Walks from {source} get to {target}, but only in the middle of a rule.")
    } else {
        format!("No walk from {source} to {target} spells a word of the grammar.")
    };
    add(cause, Vec::new());
    match &*frontier.reached {
        [] => add(format!("{source} reaches no vertex."), Vec::new()),
        list => add(format!("{source} reaches {}:", vertices(list)), names(list)),
    }
    if let list @ [_, ..] = &*frontier.passed {
        let sentence = "In the middle of a rule, such as inside an open call, its walks also pass";
        add(format!("{sentence} {}:", vertices(list)), names(list));
    }
    let edge = |Stuck { step, leads_to_target }: &Stuck| {
        let edge = arrow(&name(&step.source), &step.label(instance), &name(&step.target));
        match (step.is_in_grammar(), leads_to_target) {
            (true, false) => edge,
            (true, true) => format!("{edge}  (on a path to {target})"),
            (false, false) => format!("{edge}  (not in the grammar)"),
            (false, true) => format!("{edge}  (on a path to {target}; not in the grammar)"),
        }
    };
    if let list @ [_, ..] = &*frontier.stuck {
        let edges = counted(list.len(), "edge", "edges");
        add(
            format!("They get stuck at {edges} that no rule lets them take:"),
            first_few(list, edge),
        );
    }
    paragraphs
}

fn first_few<T>(list: &[T], spell: impl Fn(&T) -> String) -> Vec<String> {
    let more = (list.len() > LISTED).then(|| format!("and {} more", list.len() - LISTED));
    list.iter().take(LISTED).map(spell).chain(more).collect()
}

fn spell(instance: &Instance, walk: &Walk, line: &Line) -> String {
    let step = &walk.steps[line.step];
    let [source, target] = [step.source, step.target].map(|end| instance.graph().name(end));
    let (indent, label) = ("  ".repeat(line.depth.min(DEEPEST)), walk.labels.name(step.label));
    if step.is_edge {
        return indent + &arrow(source, label, target);
    }
    let edges = counted(step.length.short(), "edge", "edges");
    let folded = if line.folded { ", folded" } else { "" };
    format!("{indent}{label} from {source} to {target} ({edges}{folded})")
}

fn arrow(source: &str, label: &str, target: &str) -> String {
    format!("{source} --{label}--> {target}")
}
