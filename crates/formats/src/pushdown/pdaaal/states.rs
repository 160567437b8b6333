//! The `states` of a system: each maps a top symbol to a rule or to a list of rules.

use std::fmt;

use certreach_model::pushdown::{Pop, Rule, State};
use certreach_model::{Symbol, narrow};
use serde::Deserialize;
use serde::de::{Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::values::{Any, Reference, Text};
use crate::pushdown::SystemFile;
use crate::{Source, excerpt};

const WILDCARD: &str = "*";

pub(super) struct Reader<'a> {
    pub(super) source: &'a Source,
    pub(super) file: &'a mut SystemFile,
    /// What the header says of `states`, if there is a header.
    pub(super) named: Option<bool>,
    /// The number of numbered states, if it is known beforehand.
    pub(super) bound: Option<u32>,
    /// Whether reading failed because a rule leads past the last numbered state.
    pub(super) overshoots: bool,
}

/// An object of named states, or an array of numbered ones.
pub(super) struct States<'a, 'b>(pub &'a mut Reader<'b>);

impl<'de> Visitor<'de> for States<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object of named states or an array of numbered ones")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut states: M) -> Result<(), M::Error> {
        if self.0.named == Some(false) {
            return Err(M::Error::custom("`state-names` is false, so `states` must be an array"));
        }
        while let Some(Text(name)) = states.next_key()? {
            let from = self.0.file.system.add_state(&name);
            states.next_value_seed(Any(Tops { reader: self.0, from, highest: None }))?;
        }
        Ok(())
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut states: S) -> Result<(), S::Error> {
        let reader = self.0;
        if reader.named == Some(true) {
            return Err(S::Error::custom("`state-names` is true, so `states` must be an object"));
        }
        let (mut count, mut highest) = (0, 0);
        while let Some(()) = states.next_element_seed(Any(Tops {
            reader,
            from: State(narrow(count)),
            highest: Some(&mut highest),
        }))? {
            reader.file.system.add_state(&count.to_string());
            count += 1;
        }
        reader.file.numbered = Some(narrow(count));
        reader.overshoots = count > 0 && highest >= count as u64;
        if reader.overshoots {
            return Err(no_such_state(highest, narrow(count)));
        }
        Ok(())
    }
}

fn no_such_state<E: Error>(state: u64, count: u32) -> E {
    E::custom(format!("the rule leads to state {state}, but the last state is {}", count - 1))
}

fn weight<E: Error>(value: &serde_json::Value) -> Result<u64, E> {
    let is_negative = value.as_f64().is_some_and(|it| it < 0.0);
    let fault = if is_negative {
        "is negative, so no run need be the lightest"
    } else {
        "is no whole number below 2^64"
    };
    value
        .as_u64()
        .ok_or_else(|| E::custom(format!("the weight {} {fault}", excerpt(&value.to_string()))))
}

/// One state.
struct Tops<'a, 'b> {
    reader: &'a mut Reader<'b>,
    from: State,
    /// If states are numbered, the highest that a rule has led to.
    highest: Option<&'a mut u64>,
}

impl<'de> Visitor<'de> for Tops<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a state: an object that maps top symbols to rules")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut tops: M) -> Result<(), M::Error> {
        while let Some(Text(name)) = tops.next_key()? {
            let top = if name == WILDCARD { None } else { Some(self.symbol(&name)?) };
            tops.next_value_seed(Any(Rules { state: &mut self, top, listed: false }))?;
        }
        Ok(())
    }
}

impl Tops<'_, '_> {
    #[inline]
    fn symbol<E: Error>(&mut self, name: &str) -> Result<Symbol, E> {
        if name.is_empty() {
            return Err(E::custom("a stack symbol cannot be the empty string, which stands for ε"));
        }
        Ok(self.reader.file.system.add_symbol(name))
    }

    #[inline]
    fn state<E: Error>(&mut self, reference: Reference) -> Result<State, E> {
        match (reference, &mut self.highest) {
            (Reference::Name(name), None) => Ok(self.reader.file.system.add_state(&name)),
            (Reference::Number(number), Some(highest)) => {
                **highest = number.max(**highest);
                match self.reader.bound {
                    Some(count) if number >= count.into() => Err(no_such_state(number, count)),
                    // A number too large for this makes the whole array fail.
                    _ => Ok(State(u32::try_from(number).unwrap_or(u32::MAX))),
                }
            }
            (Reference::Name(name), Some(_)) => Err(E::custom(format!(
                "`to` is the name {}, but states are numbered",
                excerpt(&name)
            ))),
            (Reference::Number(number), None) => {
                Err(E::custom(format!("`to` is the number {number}, but states are named")))
            }
        }
    }
}

#[derive(Deserialize, Clone, Copy, PartialEq, Eq)]
#[serde(field_identifier, rename_all = "lowercase")]
enum Key {
    To,
    Pop,
    Swap,
    Push,
    Weight,
}

/// The rule or rules for one top symbol, or with `None` for the wildcard.
struct Rules<'s, 'a, 'b> {
    state: &'s mut Tops<'a, 'b>,
    top: Option<Symbol>,
    /// Whether this is already an entry of a list.
    listed: bool,
}

impl<'de> Visitor<'de> for Rules<'_, '_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(r#"a rule such as {"to": q, "swap": "B"}"#)?;
        f.write_str(if self.listed { "" } else { ", or a list of rules" })
    }

    #[inline]
    fn visit_seq<S: SeqAccess<'de>>(self, mut rules: S) -> Result<(), S::Error> {
        if self.listed {
            return Err(S::Error::invalid_type(serde::de::Unexpected::Seq, &self));
        }
        let Self { state, top, .. } = self;
        while rules.next_element_seed(Any(Rules { state, top, listed: true }))?.is_some() {}
        Ok(())
    }

    #[inline]
    fn visit_map<M: MapAccess<'de>>(self, mut fields: M) -> Result<(), M::Error> {
        let Self { state, top, .. } = self;
        let not_one = || M::Error::custom("a rule needs exactly one of `pop`, `swap` and `push`");
        let (mut to, mut action) = (None, None);
        while let Some(key) = fields.next_key()? {
            match key {
                Key::To if to.is_some() => return Err(M::Error::duplicate_field("to")),
                Key::To => to = Some(state.state(fields.next_value()?)?),
                Key::Weight => {
                    let SystemFile { system, weighted, weights, .. } = state.reader.file;
                    *weighted = true;
                    let Some(weights) = weights else {
                        fields.next_value::<IgnoredAny>()?;
                        continue;
                    };
                    if weights.len() > system.rules().len() {
                        return Err(M::Error::duplicate_field("weight"));
                    }
                    weights.resize(system.rules().len(), 0);
                    weights.push(weight(&fields.next_value()?)?);
                }
                _ if action.is_some() => return Err(not_one()),
                _ => action = Some((key, fields.next_value::<Text>()?.0)),
            }
        }
        let to = to.ok_or_else(|| M::Error::missing_field("to"))?;
        let (key, name) = action.ok_or_else(not_one)?;
        let pop = top.map_or(Pop::Any, Pop::Symbol);
        let (pop, push): (Pop, &[Symbol]) = match (key, top) {
            (Key::Pop, _) if name.is_empty() => (pop, &[]),
            (Key::Pop, _) => return Err(M::Error::custom(r#"the value of `pop` must be """#)),
            (Key::Swap, None) if name == WILDCARD => (Pop::Nothing, &[]),
            (Key::Swap, _) => (pop, &[state.symbol(&name)?]),
            (_, Some(top)) => (pop, &[state.symbol(&name)?, top]),
            (_, None) => (Pop::Nothing, &[state.symbol(&name)?]),
        };
        state.reader.file.system.add_rule(Rule { from: state.from, pop, to, push });
        Ok(())
    }
}
