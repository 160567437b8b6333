//! Walk schemes: one pass, in which each production follows from earlier ones or is an edge.

use certreach_model::{
    Budget, Index, ProductionId, Query, Rule, Symbol, TerminalEdge, Vertex, WalkScheme, narrow,
};
use foldhash::{HashMap, HashSet};

use super::dictionary::Dictionary;
use crate::scheme::{self, earlier, join_to};
use crate::verdict::{Failure, Rejection};

/// It has the instance's symbol and vertices. It keeps the certificate's index, since two of those
/// are equal exactly when their names are.
type Fact = scheme::Fact<Vertex, (Symbol, Option<Index>)>;

/// The pairs that a valid walk scheme joins by the start symbol.
pub(super) struct Walks<'a> {
    names: &'a Dictionary<'a>,
    joined: HashSet<Query>,
}

struct Pass<'a> {
    names: &'a Dictionary<'a>,
    rules: HashSet<(Symbol, &'a [Symbol])>,
    facts: Vec<Fact>,
    body: Vec<Symbol>,
}

impl<'a> Walks<'a> {
    pub fn check(
        names: &'a Dictionary<'a>,
        scheme: &WalkScheme,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let grammar = names.instance.grammar();
        let rules = grammar.rules().iter().map(|rule| (rule.head, &*rule.body)).collect();
        let mut pass = Pass { names, rules, facts: Vec::new(), body: Vec::new() };
        let mut edges = HashMap::default();
        for (written, parts) in scheme.iter() {
            budget.check()?;
            // W1: the symbol and the vertices are the instance's.
            let symbol = names.symbols.require(written.symbol.0)?;
            let source = names.vertices.require(written.source.0)?;
            let target = names.vertices.require(written.target.0)?;
            // W2: only an indexed symbol has an index.
            let info = grammar.symbol(symbol);
            let index = written.index.map(|index| names.indexes.find(index.0)).transpose()?;
            if index.is_some() && !info.indexed {
                return Err(Rejection::NotIndexed(info.name.clone()).into());
            }
            let fact = Fact { symbol: (symbol, written.index), source, target };
            if info.is_terminal() && parts.is_empty() {
                // An indexed terminal's edges all have an index, so `None` matches none of them.
                let edge =
                    TerminalEdge { terminal: symbol, index: index.flatten(), source, target };
                edges.entry(edge).or_insert(narrow(pass.facts.len()));
            } else {
                pass.check_rule(fact, parts)?;
            }
            pass.facts.push(fact);
        }
        pass.check_edges(edges)?;
        let of_start = pass.facts.iter().filter(|fact| fact.symbol.0 == grammar.start());
        let joined = of_start.map(|it| Query { source: it.source, target: it.target }).collect();
        Ok(Self { names, joined })
    }

    /// W8: "reachable" has a production of the start symbol with the query's ends.
    pub fn require(&self, query: Query) -> Result<(), Rejection> {
        if !self.joined.contains(&query) {
            let [from, to] = [query.source, query.target].map(|it| self.names.vertex_name(it));
            return Err(Rejection::NoWalk { start: self.names.start_name(), from, to });
        }
        Ok(())
    }
}

impl Pass<'_> {
    fn check_rule(&mut self, fact: Fact, parts: &[ProductionId]) -> Result<(), Failure> {
        let (grammar, production) = (self.names.instance.grammar(), narrow(self.facts.len()));
        let ((head, index), parts) = (fact.symbol, earlier(&self.facts, parts)?);

        // W5: the parts' symbols are the body of a rule.
        self.body.clear();
        self.body.extend(parts.clone().map(|part| part.symbol.0));
        let rule = || grammar.spell(&Rule { head, body: self.body.clone(), line: 0 });
        if !self.rules.contains(&(head, &*self.body)) {
            return Err(Rejection::NoSuchRule { production, rule: rule() }.into());
        }

        // W6: an indexed head fixes the index. Under a plain head, any one index will do.
        let mut indexes = parts.clone().filter_map(|part| part.symbol.1);
        let shared = if grammar.symbol(head).indexed { index } else { indexes.next() };
        if indexes.any(|index| Some(index) != shared) {
            return Err(Rejection::IndexesDiffer { production, rule: rule() }.into());
        }

        join_to(fact.source, parts, fact.target).map_err(|gap| {
            let [reached, needed] = gap.map(|it| self.names.vertex_name(it));
            Rejection::NotJoined { production, rule: rule(), reached, needed }.into()
        })
    }

    /// W3: the graph has these edges, each given with the first production that says so.
    fn check_edges(&self, mut edges: HashMap<TerminalEdge, u32>) -> Result<(), Rejection> {
        for edge in self.names.edges() {
            if edges.is_empty() {
                break;
            }
            edges.remove(&edge);
        }
        let Some(&production) = edges.values().min() else { return Ok(()) };
        let Fact { symbol: (symbol, index), source, target } = self.facts[production as usize];
        let [source, target] = [source, target].map(|it| self.names.vertex_name(it));
        let index = index.map(|index| self.names.certificate.indexes.name(index.0).to_owned());
        let columns = [source, target, self.names.symbol_name(symbol)].into_iter().chain(index);
        Err(Rejection::NoSuchEdge { production, edge: columns.collect::<Vec<_>>().join(" ") })
    }
}
