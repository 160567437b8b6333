//! A P-automaton: `{"accepting": [state, …], "edges": [[from, symbol, to], …]}`.
//!
//! Where the file names a control state `p`, the automaton gets a node `p'` of its own, in which
//! `p` starts. An edge into `p` enters `p'`, so the system's rules never apply after it. Any other name
//! is a node in which nothing starts.

use std::fmt;

use certreach_model::pushdown::{Automaton, Edge};
use serde::Deserializer;
use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::SystemFile;
use super::builder::Builder;
use super::listed::ListedStates;
use super::values::{Any, Reference, Text, next_key};
use crate::Source;

/// An automaton over the system of this file, which gains the names that it lacks.
pub(super) struct Configurations<'a>(pub &'a Source, pub &'a mut SystemFile);

impl<'de> DeserializeSeed<'de> for Configurations<'_> {
    type Value = Automaton;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Automaton, D::Error> {
        let (Self(source, file), (automaton, initial)) = (self, Default::default());
        parser.deserialize_any(Builder { source, file, automaton, initial })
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
