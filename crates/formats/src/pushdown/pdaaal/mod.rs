//! PDAAAL's JSON: `{"instance": [header, system, initial, final]}`, `{"pda": system}` and
//! `{"P-automaton": automaton}`.
//!
//! Rules go from the text straight into the system, with no tree in between.

mod automaton;
mod builder;
mod listed;
mod states;
mod values;

use std::fmt;

use certreach_model::pushdown::Automaton;
use serde::Deserialize;
use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::{Known, Side, SystemFile};
use crate::{Diagnostic, Source};
use automaton::Configurations;
use states::{Reader, States};
use values::{Any, Keyed, next_key};

pub(super) fn read_system(
    source: &Source,
    text: &str,
    weighs: bool,
) -> Result<SystemFile, Diagnostic> {
    let mut file = SystemFile { weights: weighs.then(Vec::new), ..SystemFile::default() };
    let mut read = |bound| {
        let mut reader = Reader { source, file: &mut file, bound, named: None, overshoots: false };
        parse(source, text, Any(SystemDocument(&mut reader)))
            .map_err(|error| (error, reader.overshoots.then_some(reader.file.numbered).flatten()))
    };
    match read(None) {
        Ok(()) => Ok(file),
        // Only now is the number of states known. A second reading stops at the rule at fault.
        Err((error, Some(count))) => Err(read(Some(count)).err().map_or(error, |again| again.0)),
        Err((error, None)) => Err(error),
    }
}

pub(super) fn read_automaton(
    source: &Source,
    text: &str,
    file: &mut SystemFile,
) -> Result<Automaton, Diagnostic> {
    let value = Configurations(source, file);
    parse(source, text, Any(Keyed { source, key: "P-automaton", value }))
}

fn parse<'de, S: DeserializeSeed<'de>>(
    source: &Source,
    text: &'de str,
    seed: S,
) -> Result<S::Value, Diagnostic> {
    let mut parser = serde_json::Deserializer::from_str(text);
    let value = seed.deserialize(&mut parser).and_then(|value| parser.end().map(|()| value));
    value.map_err(|error| {
        let message = error.to_string();
        let place = format!(" at line {} column {}", error.line(), error.column());
        let cause = match message.strip_suffix(&place).unwrap_or(&message) {
            _ if error.is_eof() => "the JSON is cut off".to_owned(),
            cause if error.is_syntax() => format!("the JSON is malformed: {cause}"),
            cause => cause.chars().take(400).collect(),
        };
        let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        source.error(cause).at_offset(text, offset)
    })
}

struct SystemDocument<'a, 'b>(&'a mut Reader<'b>);

impl<'de> Visitor<'de> for SystemDocument<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object with the key `instance` or `pda`")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<(), M::Error> {
        let (source, keys) = (self.0.source, ["instance", "pda", "P-automaton"]);
        match next_key(source, &mut map, &keys)? {
            Some("instance") => map.next_value_seed(Any(InstanceParts(self.0)))?,
            Some("pda") => map.next_value_seed(system(self.0))?,
            Some(_) => return Err(M::Error::custom("this is a P-automaton, and not a system")),
            None => return Err(M::Error::custom("the key `instance` or `pda` is missing")),
        }
        next_key(source, &mut map, &keys[..2])?.map_or(Ok(()), |key| {
            Err(M::Error::custom(format!("the key `{key}` gives a second system")))
        })
    }
}

fn system<'a, 'b>(reader: &'a mut Reader<'b>) -> Any<Keyed<'b, Any<States<'a, 'b>>>> {
    Any(Keyed { source: reader.source, key: "states", value: Any(States(reader)) })
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[serde(expecting = "a header with `state-names` and `weight-type`")]
struct Header {
    state_names: Option<bool>,
    weight_type: Option<serde_json::Value>,
}

struct InstanceParts<'a, 'b>(&'a mut Reader<'b>);

impl<'de> Visitor<'de> for InstanceParts<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array of a header, a system, an initial and a final automaton")
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut parts: S) -> Result<(), S::Error> {
        let reader = self.0;
        let lacks = |part: &str| S::Error::custom(format!("the instance lacks its {part}"));
        let header: Header = parts.next_element()?.ok_or_else(|| lacks("header"))?;
        reader.named = header.state_names;
        reader.file.weighted = header.weight_type.is_some_and(|kind| kind != "none");
        parts.next_element_seed(system(reader))?.ok_or_else(|| lacks("system"))?;
        let mut read = |side, part| {
            let known = Known::new(&reader.file.system);
            let automaton = parts.next_element_seed(Configurations(reader.source, reader.file))?;
            known.warn_of_others(reader.source, &reader.file.system, side);
            automaton.ok_or_else(|| lacks(part))
        };
        let initial = read(Side::Initial, "initial automaton")?;
        let target = read(Side::Target, "final automaton")?;
        (reader.file.initial, reader.file.target) = (Some(initial), Some(target));
        match parts.next_element()? {
            Some(IgnoredAny) => Err(S::Error::custom("the instance has more than four parts")),
            None => Ok(()),
        }
    }
}
