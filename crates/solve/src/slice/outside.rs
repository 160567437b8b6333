//! Whether an edge can be completed to a whole walk, as one more question for the engine.
//!
//! `X°` holds from `u` to `v` if a word of `X` between them would complete a walk from a source to a
//! target. On the reversed graph, a rule `A -> α X β` gives `X° -> α A° β`, with `α` and `β` read
//! backwards. The start symbol's `S°` leads from the sources through a new vertex to the targets. Each
//! edge in question starts at a new vertex too, from which its terminal is picked.

use certreach_model::{
    Body, Grammar, Graph, Instance, Limit, PlainGrammar, Query, Symbol, TerminalEdge, Vertex,
    WrittenRule,
};

use super::inside::{Ends, Use};
use crate::options::Options;
use crate::product::Edges;
use crate::rewrite::{Purpose, Rewritten, left_deep};
use crate::run::Run;

/// Longer bodies are cut into parts, since each position of a body has a rule of its length.
const LONGEST_BODY: usize = 6;

pub(crate) struct Outside {
    rewritten: Rewritten,
    /// For each terminal: itself, walked backwards, and the one that picks it.
    terminals: Vec<Option<[Symbol; 2]>>,
    /// Into and out of the vertex between the sources and the targets.
    across: [Symbol; 2],
}

impl Outside {
    pub fn new(grammar: &PlainGrammar, options: &Options) -> Self {
        let same_words = left_deep(grammar);
        let grammar = same_words.as_ref().unwrap_or(grammar);
        let (rules, indexed) = short_rules(grammar);
        let name =
            |role: char, at: usize| format!("{role}{at}{}", if indexed[at] { "_i" } else { "" });
        let mut written = Vec::new();
        let mut add = |head, body| written.push(WrittenRule { head, body, line: 0 });
        let sequence =
            |names: Vec<String>| Body::Sequence(names.iter().map(|it| Body::symbol(it)).collect());
        let backwards = |part: &[usize]| Vec::from_iter(part.iter().rev().map(|&it| name('r', it)));
        for (symbol, info) in grammar.symbols() {
            let at = symbol.position();
            add(name('o', at), Body::Choice(Vec::new()));
            match info.is_terminal() {
                true => add("S".to_owned(), sequence(vec![name('p', at), name('o', at)])),
                false => add(name('r', at), Body::Choice(Vec::new())),
            }
        }
        for (head, body) in &rules {
            add(name('r', *head), sequence(backwards(body)));
            for (at, &symbol) in body.iter().enumerate() {
                let around =
                    [backwards(&body[..at]), vec![name('o', *head)], backwards(&body[at + 1..])];
                add(name('o', symbol), sequence(around.concat()));
            }
        }
        add(name('o', grammar.start().position()), sequence(vec!["in".into(), "out".into()]));
        let written = Grammar { rules: written, start: Some("S".to_owned()) };
        let instance = Instance::new(Graph::default(), &written).expect("an edge has a terminal");
        let plain = instance.grammar();
        let terminal = |at| Some([plain.find(&name('r', at))?, plain.find(&name('p', at))?]);
        Self {
            rewritten: Rewritten::new(plain, Purpose::Answers, &options.stats),
            terminals: (0..grammar.symbols().len()).map(terminal).collect(),
            across: ["in", "out"].map(|name| plain.find(name).expect("a rule has it")),
        }
    }

    /// Decides each of the sorted `edges` that is perhaps used. No walk takes any other.
    pub(super) fn decide(
        &self,
        edges: &mut [(TerminalEdge, Use)],
        vertices: usize,
        ends: &Ends,
        options: &Options,
    ) -> Result<(), Limit> {
        let middle = Vertex::at(vertices);
        let across = |at: usize, source, target| TerminalEdge {
            terminal: self.across[at],
            index: None,
            source,
            target,
        };
        let mut all: Vec<_> = ends.sources.iter().map(|&it| across(0, it, middle)).collect();
        all.extend(ends.targets.iter().map(|&it| across(1, middle, it)));
        let (mut picks, mut queries) = (Vec::new(), Vec::new());
        for alike in edges.chunk_by(|(a, _), (b, _)| TerminalEdge { target: b.target, ..*a } == *b)
        {
            let (first, source) = (alike[0].0, Vertex::at(vertices + 1 + picks.len()));
            let [terminal, pick] =
                self.terminals[first.terminal.position()].expect("a rule has it");
            all.extend(alike.iter().map(|(it, _)| TerminalEdge {
                terminal,
                source: it.target,
                target: it.source,
                ..*it
            }));
            let (open, asked) = (alike.iter().filter(|it| it.1 == Use::Perhaps), queries.len());
            queries.extend(open.map(|(edge, _)| Query { source, target: edge.target }));
            if queries.len() > asked {
                all.push(TerminalEdge { terminal: pick, source, target: first.source, ..first });
                picks.push(source);
            }
        }
        let graph = Edges::new(vertices + 1 + picks.len(), all.iter().copied(), options);
        drop(all);
        let mut run = Run::new(&self.rewritten, &graph, &picks, false, options);
        run.advance(Some(&queries), usize::MAX)?;
        let open = edges.iter_mut().filter(|it| it.1 == Use::Perhaps);
        open.zip(run.answers(&queries)?)
            .for_each(|(edge, used)| edge.1 = if used { Use::Yes } else { Use::No });
        Ok(())
    }
}

/// The rules, with new symbols for the ends of long bodies; and whether each symbol is indexed.
fn short_rules(grammar: &PlainGrammar) -> (Vec<(usize, Vec<usize>)>, Vec<bool>) {
    let (mut rules, mut indexed) =
        (Vec::new(), Vec::from_iter(grammar.symbols().map(|it| it.1.indexed)));
    for rule in grammar.rules() {
        let mut body = Vec::from_iter(rule.body.iter().map(|it| it.position()));
        while body.len() > LONGEST_BODY {
            let end = body.split_off(body.len() - LONGEST_BODY);
            body.push(indexed.len());
            indexed.push(end.iter().any(|&it| indexed[it]));
            rules.push((indexed.len() - 1, end));
        }
        rules.push((rule.head.position(), body));
    }
    (rules, indexed)
}
