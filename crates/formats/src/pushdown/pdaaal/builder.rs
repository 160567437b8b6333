//! A P-automaton that is being read, in either of its forms.

use certreach_model::Names;
use certreach_model::pushdown::{Automaton, Node, Pop};
use serde::de::SeqAccess;

use super::values::{Any, Reference, ReferenceVisitor};
use crate::pushdown::{Known, SystemFile};
use crate::{Diagnostic, Source, excerpt};

pub(super) struct Builder<'a> {
    pub(super) source: &'a Source,
    pub file: &'a mut SystemFile,
    pub automaton: Automaton,
    /// The names that the file declares to be control states. The system's own need no declaration.
    pub initial: Names,
}

impl Builder<'_> {
    pub(super) fn next_node<'de, S: SeqAccess<'de>>(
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
    pub(super) fn finish(mut self) -> Automaton {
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
