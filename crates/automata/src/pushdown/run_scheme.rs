//! The engine's walk scheme as a program over triples (vertex, symbol, vertex).

use certreach_model::pushdown::{Pop, RunScheme};
use certreach_model::{
    Budget, Certificate, Limit, Production, ProductionId, Symbol, Vertex, WalkScheme,
};
use foldhash::HashMap;

use super::encoding::{Encoding, START, SUMMARY, Solved};

/// A sequence of triples, as the position of its last [`Link`]. Sequences share their beginnings,
/// so that a long stack costs its length and not the square of it.
type Word = Option<usize>;

struct Link {
    before: Word,
    triple: ProductionId,
}

struct Translator<'a> {
    encoding: &'a Encoding,
    solved: &'a Solved,
    proof: &'a Certificate,
    /// For each of the engine's productions of `X`, the triples that its body takes off the stack.
    bodies: Vec<Word>,
    links: Vec<Link>,
    triples: HashMap<Production, ProductionId>,
    scheme: WalkScheme,
}

/// One pass, children first: the scheme may be too deep for recursion.
pub(super) fn translate(
    encoding: &Encoding,
    solved: &Solved,
    budget: &Budget,
) -> Result<RunScheme, Limit> {
    let proof = &solved.certificate;
    let mut translator = Translator {
        encoding,
        solved,
        proof,
        bodies: Vec::new(),
        links: Vec::new(),
        triples: HashMap::default(),
        scheme: WalkScheme::default(),
    };
    let mut root = None;
    for (production, parts) in proof.scheme.iter() {
        budget.check()?;
        let name = proof.symbols.name(production.symbol.0);
        if name == START {
            root = Some(parts[0]);
        }
        let body = if name == SUMMARY { translator.body(parts) } else { None };
        translator.bodies.push(body);
    }
    let root = root.expect("the engine proves \"reachable\" with a production of the start symbol");
    let stack = translator.spell(translator.bodies[root.position()]);
    let start = match stack.first() {
        Some(top) => translator.scheme.productions()[top.position()].source,
        None => translator.ends(root).1,
    };
    Ok(pruned(RunScheme { start, stack, scheme: translator.scheme }))
}

impl Translator<'_> {
    fn body(&mut self, parts: &[ProductionId]) -> Word {
        match *parts {
            [_end] => None,
            [_step, next] => self.word(next),
            [push, upper, _pop, lowest] => {
                let (upper, kept) = self.split(upper);
                let index = self.proof.scheme.productions()[push.position()].index;
                let symbol = match (index, self.head(lowest)) {
                    (Some(index), _) => self.solved.symbol(index),
                    (None, Some(Pop::Symbol(symbol))) => symbol,
                    // Nothing ever looks at it, and the system has at least one symbol.
                    (None, _) => Symbol(0),
                };
                let word = self.word(upper);
                let triple = self.taking_off(symbol, kept, lowest);
                self.extend(word, triple)
            }
            _ => unreachable!("no other rule has the head `X`"),
        }
    }

    /// The triples that a production of `X` stands for in the body of another.
    fn word(&mut self, summary: ProductionId) -> Word {
        let Some(Pop::Symbol(symbol)) = self.head(summary) else {
            return self.bodies[summary.position()];
        };
        let triple = self.taking_off(symbol, None, summary);
        self.extend(None, triple)
    }

    /// The triple for the moves of `kept`, which leave `symbol` on the stack, and then the
    /// production `summary` of a head, which takes it off.
    fn taking_off(
        &mut self,
        symbol: Symbol,
        mut kept: Option<ProductionId>,
        summary: ProductionId,
    ) -> ProductionId {
        let (head, target) = self.ends(summary);
        let triple = |source| Production { symbol, index: None, source, target };
        let mut moves = Vec::new();
        let mut known = None;
        while let Some(production) = kept
            && let [_keep, rest] = *self.proof.scheme.parts(production)
        {
            let source = self.ends(production).0;
            known = self.triples.get(&triple(source)).copied();
            if known.is_some() {
                break;
            }
            let (pushed, later) = self.split(rest);
            moves.push((source, pushed));
            kept = later;
        }
        let mut rest = known.unwrap_or_else(|| {
            let (source, _) = self.encoding.head(head).expect("a pop leads to a head");
            self.define(triple(source), self.bodies[summary.position()])
        });
        for (source, pushed) in moves.into_iter().rev() {
            let word = self.word(pushed);
            let word = self.extend(word, rest);
            rest = self.define(triple(source), word);
        }
        rest
    }

    /// The productions of `X` and `K` that make one of `Y`. Without wildcards `Y` is `X`.
    fn split(&self, production: ProductionId) -> (ProductionId, Option<ProductionId>) {
        let symbol = self.proof.scheme.productions()[production.position()].symbol;
        match *self.proof.scheme.parts(production) {
            [summary, kept] if self.proof.symbols.name(symbol.0) != SUMMARY => {
                (summary, Some(kept))
            }
            _ => (production, None),
        }
    }

    fn ends(&self, production: ProductionId) -> (Vertex, Vertex) {
        let Production { source, target, .. } =
            self.proof.scheme.productions()[production.position()];
        (self.solved.vertex(source), self.solved.vertex(target))
    }

    fn head(&self, production: ProductionId) -> Option<Pop> {
        self.encoding.head(self.ends(production).0).map(|(_, pop)| pop)
    }

    /// The first production of a triple stands, so each has one and none depends on itself.
    fn define(&mut self, triple: Production, body: Word) -> ProductionId {
        self.triples.get(&triple).copied().unwrap_or_else(|| {
            let id = self.scheme.push(triple, self.spell(body));
            self.triples.insert(triple, id);
            id
        })
    }

    fn extend(&mut self, before: Word, triple: ProductionId) -> Word {
        self.links.push(Link { before, triple });
        Some(self.links.len() - 1)
    }

    fn spell(&self, word: Word) -> Vec<ProductionId> {
        let links = std::iter::successors(word, |&link| self.links[link].before);
        let mut triples: Vec<_> = links.map(|link| self.links[link].triple).collect();
        triples.reverse();
        triples
    }
}

/// Drops the productions that only a second derivation of some triple used.
fn pruned(run: RunScheme) -> RunScheme {
    let mut used = vec![false; run.scheme.productions().len()];
    let mut pending = run.stack.clone();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut used[id.position()], true) {
            pending.extend(run.scheme.parts(id));
        }
    }
    let mut scheme = WalkScheme::default();
    let mut new_ids = vec![ProductionId::default(); used.len()];
    for (id, (production, parts)) in run.scheme.iter().enumerate().filter(|(id, _)| used[*id]) {
        new_ids[id] = scheme.push(production, parts.iter().map(|part| new_ids[part.position()]));
    }
    let stack = run.stack.iter().map(|id| new_ids[id.position()]).collect();
    RunScheme { start: run.start, stack, scheme }
}
