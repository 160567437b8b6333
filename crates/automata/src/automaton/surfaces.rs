//! The graph of a machine's surface configurations, explored from the start.
//!
//! A vertex is a point with the stack symbols that are still to be popped: one for a surface
//! configuration, none for an exit, and more in the middle of a long push. Under [`grammar`], a
//! walk from a vertex ends at each exit that pops those symbols.
//!
//! After a pop, each top is allowed that an explored move has put under the popped symbol. So more
//! may be explored than runs reach.

use certreach_model::automaton::{Point, Question, StackSymbol, Surface};
use certreach_model::{Body, Budget, Edge, Grammar, Graph, Label, Limit, Vertex, WrittenRule};
use foldhash::{HashMap, HashSet};

use super::suffixes::{Suffix, Suffixes};
use crate::unnamed::add_vertex;

/// The one nonterminal.
pub(super) const EXITS: &str = "X";
/// Where an `exit` edge leads from each accepting configuration.
pub(super) const ACCEPT: Vertex = Vertex(0);
/// Beyond this many, the engine's tables would outgrow their ids.
const MOST_EDGES: usize = 1 << 29;

/// `X -> exit | step X | push_i X resume_i X`, the index being the symbols under the new top.
pub(super) fn grammar() -> Grammar {
    let bodies: [&[&str]; 3] = [&["exit"], &["step", EXITS], &["push_i", EXITS, "resume_i", EXITS]];
    let rule = |body: &[&str]| WrittenRule {
        head: EXITS.to_owned(),
        body: Body::Sequence(body.iter().map(|symbol| Body::symbol(symbol)).collect()),
        line: 0,
    };
    Grammar { rules: bodies.map(rule).into(), start: None }
}

/// What the vertices stand for.
pub(super) struct Surfaces {
    /// Vertex `k + 1`, as [`ACCEPT`] stands for no point.
    nodes: Vec<(Point, Suffix)>,
    words: Suffixes<StackSymbol>,
    pub(super) start: Vertex,
}

impl Surfaces {
    /// Follows every move from the start. After a pop, the top may be any symbol that some
    /// explored move has put directly under the popped one. Stuck configurations are left out.
    pub(super) fn explore(
        question: &Question<'_>,
        budget: &Budget,
    ) -> Result<(Self, Graph), Limit> {
        let mut explorer = Explorer::new(question);
        let Surface { point, top } = question.start();
        let bottom = explorer.singles[top.0 as usize];
        explorer.surfaces.start = explorer.add_vertex(point, bottom);
        let mut visited = 0;
        loop {
            budget.check()?;
            if explorer.graph.edges().len() > MOST_EDGES {
                return Err(Limit::Size);
            } else if let Some((symbol, rest)) = explorer.newly_under.pop() {
                explorer.put_under(symbol, rest);
            } else if let Some(&(point, word)) = explorer.surfaces.nodes.get(visited) {
                visited += 1;
                explorer.visit(Vertex::at(visited), point, word);
            } else {
                return Ok((explorer.surfaces, explorer.graph));
            }
        }
    }

    /// The point of any vertex but [`ACCEPT`].
    pub(super) fn point(&self, vertex: Vertex) -> Point {
        self.nodes[vertex.position() - 1].0
    }

    /// The surface configuration that `vertex` is, if it is one.
    pub(super) fn surface(&self, vertex: Vertex) -> Option<Surface> {
        let (point, word) = self.nodes[vertex.position().checked_sub(1)?];
        let (top, rest) = self.words.split_first(word)?;
        (rest == Suffix::EMPTY).then_some(Surface { point, top })
    }

    /// Every surface configuration.
    pub(super) fn iter(&self) -> impl Iterator<Item = Surface> {
        (1..=self.nodes.len()).filter_map(|vertex| self.surface(Vertex::at(vertex)))
    }
}

/// What the explored moves do with one stack symbol.
#[derive(Clone, Default)]
struct Uses {
    /// The words that have been pushed directly under it.
    under: Vec<Suffix>,
    /// The symbols that have taken its place, and so lie on the same words.
    heirs: Vec<StackSymbol>,
    /// Where it has been popped.
    exits: Vec<Vertex>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    Under(StackSymbol, Suffix),
    Heir(StackSymbol, StackSymbol),
    Popped(StackSymbol, Vertex),
    Resumed(Vertex, Suffix),
}

struct Explorer<'a> {
    question: &'a Question<'a>,
    surfaces: Surfaces,
    graph: Graph,
    vertices: HashMap<(Point, Suffix), Vertex>,
    /// Each stack symbol as a word.
    singles: Vec<Suffix>,
    /// The word that each transition pushes, and whether it has fired.
    pushed: Vec<(Suffix, bool)>,
    uses: Vec<Uses>,
    known: HashSet<Fact>,
    newly_under: Vec<(StackSymbol, Suffix)>,
    exit: Label,
    step: Label,
    /// `push_i` and `resume_i`, for each word that has been pushed under something.
    brackets: Vec<Option<(Label, Label)>>,
}

impl<'a> Explorer<'a> {
    fn new(question: &'a Question<'a>) -> Self {
        let machine = question.machine();
        let mut words = Suffixes::new();
        let mut word = |symbols: &[StackSymbol]| words.prepend(symbols, Suffix::EMPTY);
        let symbols = (0..).map(StackSymbol).take(machine.symbols().len());
        let singles: Vec<Suffix> = symbols.map(|symbol| word(&[symbol])).collect();
        let pushed = machine.transitions().iter().map(|t| (word(&t.push), false)).collect();
        let mut graph = Graph::default();
        add_vertex(&mut graph);
        Self {
            question,
            vertices: HashMap::default(),
            uses: vec![Uses::default(); singles.len()],
            singles,
            pushed,
            known: HashSet::default(),
            newly_under: Vec::new(),
            exit: graph.add_label("exit", None),
            step: graph.add_label("step", None),
            brackets: vec![None; words.len()],
            surfaces: Surfaces { nodes: Vec::new(), words, start: ACCEPT },
            graph,
        }
    }

    fn visit(&mut self, vertex: Vertex, point: Point, word: Suffix) {
        let Some((top, rest)) = self.surfaces.words.split_first(word) else { return };
        if rest != Suffix::EMPTY {
            return self.descend(vertex, point, top, rest);
        }
        let (question, surface) = (self.question, Surface { point, top });
        if question.is_accepting(surface) {
            self.connect(vertex, self.exit, ACCEPT);
        }
        for (position, transition, next) in question.moves(surface) {
            let (word, fired) = self.pushed[position];
            if let (false, Some(&heir)) = (fired, transition.push.last()) {
                self.pushed[position].1 = true;
                self.inherit(top, heir);
            }
            match self.surfaces.words.split_first(word) {
                Some((new_top, rest)) => self.descend(vertex, next, new_top, rest),
                None => self.pop(vertex, top, next),
            }
        }
    }

    /// Continues from `source` at `point`, with `top` on `rest` still to be popped.
    fn descend(&mut self, source: Vertex, point: Point, top: StackSymbol, rest: Suffix) {
        let Some(target) = self.enter(point, self.singles[top.0 as usize]) else { return };
        if rest == Suffix::EMPTY {
            return self.connect(source, self.step, target);
        }
        self.put_under(top, rest);
        let (push, _) = self.brackets(rest);
        self.connect(source, push, target);
    }

    fn pop(&mut self, source: Vertex, top: StackSymbol, point: Point) {
        let exit = self.enter(point, Suffix::EMPTY).expect("an exit is never stuck");
        self.connect(source, self.exit, exit);
        if self.known.insert(Fact::Popped(top, exit)) {
            let top = top.0 as usize;
            self.uses[top].exits.push(exit);
            for position in 0..self.uses[top].under.len() {
                self.resume(exit, self.uses[top].under[position]);
            }
        }
    }

    fn inherit(&mut self, symbol: StackSymbol, heir: StackSymbol) {
        if self.known.insert(Fact::Heir(symbol, heir)) {
            let uses = &mut self.uses[symbol.0 as usize];
            uses.heirs.push(heir);
            self.newly_under.extend(uses.under.iter().map(|&rest| (heir, rest)));
        }
    }

    fn put_under(&mut self, symbol: StackSymbol, rest: Suffix) {
        if self.known.insert(Fact::Under(symbol, rest)) {
            let symbol = symbol.0 as usize;
            self.uses[symbol].under.push(rest);
            self.newly_under.extend(self.uses[symbol].heirs.iter().map(|&heir| (heir, rest)));
            for position in 0..self.uses[symbol].exits.len() {
                self.resume(self.uses[symbol].exits[position], rest);
            }
        }
    }

    fn resume(&mut self, exit: Vertex, rest: Suffix) {
        if let Some(target) = self.enter(self.surfaces.point(exit), rest)
            && self.known.insert(Fact::Resumed(exit, rest))
        {
            let (_, resume) = self.brackets(rest);
            self.connect(exit, resume, target);
        }
    }

    /// The vertex of `point` with `word` to be popped, unless the machine is stuck there.
    fn enter(&mut self, point: Point, word: Suffix) -> Option<Vertex> {
        if let Some(&vertex) = self.vertices.get(&(point, word)) {
            return Some(vertex);
        }
        let top = self.surfaces.words.split_first(word);
        let stuck = top.is_some_and(|(top, _)| self.question.is_stuck(Surface { point, top }));
        (!stuck).then(|| self.add_vertex(point, word))
    }

    fn add_vertex(&mut self, point: Point, word: Suffix) -> Vertex {
        self.surfaces.nodes.push((point, word));
        let vertex = add_vertex(&mut self.graph);
        self.vertices.insert((point, word), vertex);
        vertex
    }

    fn brackets(&mut self, rest: Suffix) -> (Label, Label) {
        *self.brackets[rest.0 as usize].get_or_insert_with(|| {
            let index = rest.0.to_string();
            let mut label = |text| self.graph.add_label(text, Some(&index));
            (label("push_i"), label("resume_i"))
        })
    }

    fn connect(&mut self, source: Vertex, label: Label, target: Vertex) {
        self.graph.push_edge(Edge { source, target, label });
    }
}
