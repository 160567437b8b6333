//! A P-automaton: `{"accepting": [state, …], "edges": [[from, symbol, to], …]}`.
//!
//! Where the file names a control state `p`, the automaton gets a node `p'` of its own, in which
//! `p` starts. An edge into `p` enters `p'`, so the system's rules never apply after it. Any other name
//! is a node in which nothing starts.

use std::fmt;

use certreach_model::Names;
use certreach_model::pushdown::{Automaton, Edge, Node, Pop};
use serde::Deserializer;
use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::SystemFile;
use super::listed::ListedStates;
use super::values::{Any, Reference, ReferenceVisitor, Text, next_key};
use crate::pushdown::Known;
use crate::{Diagnostic, Source, excerpt};

/// An automaton over the system of this file, which gains the names that it lacks.
pub(super) struct Configurations<'a>(pub &'a Source, pub &'a mut SystemFile);

impl<'de> DeserializeSeed<'de> for Configurations<'_> {
    type Value = Automaton;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Automaton, D::Error> {
        let (Self(source, file), (automaton, initial)) = (self, Default::default());
        parser.deserialize_any(Builder { source, file, automaton, initial })
    }
}

pub(super) struct Builder<'a> {
    source: &'a Source,
    pub file: &'a mut SystemFile,
    pub automaton: Automaton,
    /// The names that the file declares to be control states. The system's own need no declaration.
    pub initial: Names,
}

impl Builder<'_> {
    fn next_node<'de, S: SeqAccess<'de>>(
        &mut self,
        list: &mut S,
    ) -> Result<Option<Node>, S::Error> {
        let visitor = ReferenceVisitor { names: self.file.numbered.is_none() };
        Ok(list.next_element_seed(Any(visitor))?.map(|reference| self.node(&reference)))
    }

    pub(super) fn node(&mut self, reference: &Reference) -> Node {
        let controls = u64::from(self.file.numbered.unwrap_or(0));
        self.automaton.add_node(&match reference {
            Reference::Name(name) => format!("{name}'"),
            Reference::Number(number) if *number < controls => format!("{number}'"),
            Reference::Number(number) => number.to_string(),
        })
    }

    pub(super) fn pop(&mut self, symbol: &str) -> Pop {
        if symbol.is_empty() {
            Pop::Nothing
        } else {
            Pop::Symbol(self.file.system.add_symbol(symbol))
        }
    }

    /// Starts each control state in its node.
    fn finish(mut self) -> Automaton {
        let mut entered = vec![false; self.automaton.nodes.len()];
        for edge in self.automaton.edges.iter().filter(|edge| edge.from != edge.to) {
            entered[edge.to.0 as usize] = true;
        }
        let mut stranded = Vec::new();
        for (node, name) in (0..).zip(self.automaton.nodes.iter()) {
            let Some(name) = name.strip_suffix('\'') else { continue };
            if self.file.system.states().find(name).or(self.initial.find(name)).is_some() {
                self.automaton.starts.push((self.file.system.add_state(name), Node(node)));
            } else {
                self.file.inner_nodes.push(name.to_owned());
                stranded.extend((!entered[node as usize]).then_some(name));
            }
        }
        for name in stranded.into_iter().take(Known::MOST_WARNINGS) {
            let message =
                format!("the system has no control state {}, and no edge enters it", excerpt(name));
            self.source.warn(
                Diagnostic::warning(message)
                    .with_help("correct the name, or list it under `initial`"),
            );
        }
        self.automaton
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Automaton;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an automaton: an object with `accepting` and `edges`, or with `states`")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut fields: M) -> Result<Automaton, M::Error> {
        let keys = ["accepting", "edges", "states", "initial"];
        let mut missing = keys[..2].to_vec();
        while let Some(key) = next_key(self.source, &mut fields, &keys)? {
            match key {
                "initial" => {
                    for state in fields.next_value::<Vec<Reference>>()? {
                        if let Reference::Name(name) = state {
                            self.initial.intern(&name);
                        }
                    }
                }
                "states" if missing.len() == 2 => {
                    fields.next_value_seed(Any(ListedStates(&mut self)))?;
                    missing.clear();
                }
                _ if missing.contains(&key) => {
                    let list = if key == "edges" { List::Edges } else { List::Accepting };
                    fields.next_value_seed(Any(ListOf(&mut self, list)))?;
                    missing.retain(|&other| other != key);
                }
                _ => return Err(M::Error::duplicate_field(key)),
            }
        }
        missing.first().map_or_else(|| Ok(self.finish()), |name| Err(M::Error::missing_field(name)))
    }
}

enum List {
    Accepting,
    Edges,
    Edge,
}

struct ListOf<'a, 'b>(&'a mut Builder<'b>, List);

impl<'de> Visitor<'de> for ListOf<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self.1 {
            List::Accepting => "a list of states",
            List::Edges => "a list of edges",
            List::Edge => "an edge: [from, symbol, to]",
        })
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut list: S) -> Result<(), S::Error> {
        let Self(builder, kind) = self;
        match kind {
            List::Accepting => {
                while let Some(node) = builder.next_node(&mut list)? {
                    builder.automaton.accepting.push(node);
                }
            }
            List::Edges => {
                while list.next_element_seed(Any(ListOf(builder, List::Edge)))?.is_some() {}
            }
            List::Edge => {
                let not_three = || S::Error::custom("an edge must be [from, symbol, to]");
                let from = builder.next_node(&mut list)?.ok_or_else(not_three)?;
                let pop = builder.pop(&list.next_element::<Text>()?.ok_or_else(not_three)?.0);
                let to = builder.next_node(&mut list)?.ok_or_else(not_three)?;
                if let Some(IgnoredAny) = list.next_element()? {
                    return Err(not_three());
                }
                builder.automaton.edges.push(Edge { from, pop, to });
            }
        }
        Ok(())
    }
}
