//! An explanation in words.

use certreach_formats::escape_controls;
use certreach_model::{Query, Vertex};

use super::cast::{Cast, Ends};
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
    for Paragraph { sentence, entries } in paragraphs(explanation, most) {
        lines.extend([String::new(), sentence]);
        lines.extend(entries.iter().map(|entry| format!("  {entry}")));
    }
    if let Story::Reachable(_, walk) = &explanation.story {
        lines.push(String::new());
        lines.extend(walk.outline(most).iter().map(|line| spell(explanation.cast(), walk, line)));
    }
    lines.iter().map(|line| format!("{}\n", escape_controls(line))).collect()
}

/// Everything but the verdict and the walk itself, with the `most` edges of a slice.
pub fn paragraphs(explanation: &Explanation, most: usize) -> Vec<Paragraph> {
    let cast = explanation.cast();
    let sentence = match &explanation.story {
        &Story::Reachable(Query { source, target }, ref walk) => {
            let edges = counted(walk.length(), "edge", "edges");
            let joint = match explanation.grammars {
                1 => String::new(),
                all => format!(" Each of the {all} grammars derives it, and the first as follows."),
            };
            format!(
                "A walk of {edges} leads from {} to {}.{joint}",
                cast.full(source),
                cast.full(target)
            )
        }
        Story::Unreachable(ends, frontier) => return stuck(explanation, ends, frontier),
        Story::Parts(parts) => return parts.paragraphs(cast, most),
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

fn stuck(explanation: &Explanation, ends: &Ends, frontier: &Frontier) -> Vec<Paragraph> {
    let (instance, cast) = (explanation.instance, explanation.cast());
    let [source, target] = ends.words(cast);
    let (reaches, its) = match ends.only()[0] {
        Some(_) => (format!("{source} reaches"), "its"),
        None => ("The sources reach".to_owned(), "their"),
    };
    let mut paragraphs = Vec::new();
    let mut add = |sentence, entries| paragraphs.push(Paragraph { sentence, entries });
    let vertices = |list: &[Vertex]| counted(list.len(), "vertex", "vertices");
    let names = |list: &[Vertex]| {
        let names = first_few(list, LISTED, |&it| cast.full(it));
        if cast.descriptions.is_some() { names } else { vec![names.join(", ")] }
    };

    let cause = if !frontier.has_path {
        format!("No path leads from {source} to {target}, whatever its labels.")
    } else if frontier.passed.iter().any(|it| ends.targets.binary_search(it).is_ok()) {
        format!("Walks from {source} get to {target}, but only in the middle of a rule.")
    } else {
        format!("No walk from {source} to {target} spells a word of the grammar.")
    };
    add(cause, Vec::new());
    match &*frontier.reached {
        [] => add(format!("{reaches} no vertex."), Vec::new()),
        list => add(format!("{reaches} {}:", vertices(list)), names(list)),
    }
    if let list @ [_, ..] = &*frontier.passed {
        let sentence = "In the middle of a rule, such as inside an open call,";
        add(format!("{sentence} {its} walks also pass {}:", vertices(list)), names(list));
    }
    let edge = |Stuck { step, leads_to_target }: &Stuck| {
        let edge = cast.arrow(step.source, &step.label(instance), step.target);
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
            first_few(list, LISTED, edge),
        );
    }
    paragraphs
}

pub fn first_few<T>(list: &[T], most: usize, spell: impl Fn(&T) -> String) -> Vec<String> {
    let more = (list.len() > most).then(|| format!("and {} more", list.len() - most));
    list.iter().take(most).map(spell).chain(more).collect()
}

fn spell(cast: Cast, walk: &Walk, line: &Line) -> String {
    let step = &walk.steps[line.step];
    let [source, target] = [step.source, step.target].map(|end| cast.name(end));
    let (indent, label) = ("  ".repeat(line.depth.min(DEEPEST)), walk.labels.name(step.label));
    if step.is_edge {
        return indent + &cast.arrow(step.source, label, step.target);
    }
    let edges = counted(step.length.short(), "edge", "edges");
    let folded = if line.folded { ", folded" } else { "" };
    format!("{indent}{label} from {source} to {target} ({edges}{folded})")
}
