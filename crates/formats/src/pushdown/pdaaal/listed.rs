//! PDAAAL's earlier form of a P-automaton, whose `states` each list their own edges.

use std::fmt;

use certreach_model::pushdown::Edge;
use serde::Deserialize;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};

use super::builder::Builder;
use super::values::{Reference, Text};
use crate::excerpt;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[serde(expecting = "a state: an object with `edges`, and perhaps `initial` and `accepting`")]
struct ListedState<'a> {
    initial: Option<bool>,
    accepting: bool,
    #[serde(borrow)]
    edges: Vec<ListedEdge<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an edge: an object with `label` and `to`")]
struct ListedEdge<'a> {
    #[serde(borrow)]
    label: Text<'a>,
    to: Reference<'a>,
}

/// An object of named states, or an array of numbered ones.
pub(super) struct ListedStates<'a, 'b>(pub &'a mut Builder<'b>);

impl ListedStates<'_, '_> {
    /// A state is known by its text, since a key cannot be a number where a `to` can.
    fn add<E: Error>(&mut self, name: &str, state: ListedState) -> Result<(), E> {
        let builder = &mut *self.0;
        let is_control = builder.file.system.states().find(name).is_some();
        if state.initial.is_some_and(|initial| initial != is_control) {
            let name = excerpt(name);
            return Err(E::custom(format!(
                "`initial` must be {is_control} for {name}: just the system's control states are initial"
            )));
        }
        let from = builder.node(&Reference::Name(name.into()));
        builder.automaton.accepting.extend(state.accepting.then_some(from));
        for ListedEdge { label, to } in state.edges {
            let to = builder.node(&match to {
                Reference::Number(number) => Reference::Name(number.to_string().into()),
                name => name,
            });
            let pop = builder.pop(&label.0);
            builder.automaton.edges.push(Edge { from, pop, to });
        }
        Ok(())
    }
}

impl<'de> Visitor<'de> for ListedStates<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object of named states or an array of numbered ones")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut states: M) -> Result<(), M::Error> {
        while let Some((Text(name), state)) = states.next_entry()? {
            self.add(&name, state)?;
        }
        Ok(())
    }

    fn visit_seq<S: SeqAccess<'de>>(mut self, mut states: S) -> Result<(), S::Error> {
        for number in 0_u64.. {
            let Some(state) = states.next_element()? else { break };
            self.add(&number.to_string(), state)?;
        }
        Ok(())
    }
}
