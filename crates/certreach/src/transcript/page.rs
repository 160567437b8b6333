//! A heading and a list of entries, each written as it is made, in JSON too.

use std::collections::BTreeSet;
use std::io::{self, Write};

use certreach_model::{SetDag, SetId, Vertex};
use serde_json::Value;

pub(super) struct Page<'a> {
    pub(super) output: &'a mut dyn Write,
    pub(super) json: bool,
    pub(super) most_steps: usize,
    pub(super) most_height: usize,
    pub(super) entries: usize,
}

impl Page<'_> {
    /// In JSON the heading is the object `fields`, whose last field is the `list`.
    pub(super) fn start(&mut self, heading: &str, fields: &Value, list: &str) -> io::Result<()> {
        if !self.json {
            return writeln!(self.output, "{heading}");
        }
        let object = fields.to_string();
        write!(self.output, r#"{},"{list}":["#, &object[..object.len() - "}".len()])
    }

    pub(super) fn entry(
        &mut self,
        line: impl FnOnce() -> String,
        object: impl FnOnce() -> Value,
    ) -> io::Result<()> {
        self.entries += 1;
        match self.json {
            true => write!(self.output, "{}{}", if self.entries > 1 { "," } else { "" }, object()),
            false => writeln!(self.output, "{}", line()),
        }
    }

    /// `more` is the last line of a text that is not `complete`.
    pub(super) fn finish(self, complete: bool, more: &str) -> io::Result<()> {
        match (self.json, complete) {
            (true, _) => writeln!(self.output, r#"],"complete":{complete}}}"#),
            (false, true) => Ok(()),
            (false, false) => writeln!(self.output, "{more}"),
        }
    }
}

/// The members of `set` or, if it has more, `most` of them.
pub(super) fn members(sets: &SetDag, set: SetId, most: usize) -> BTreeSet<Vertex> {
    let (mut members, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![set]);
    while let Some(set) = pending.pop() {
        for &member in sets.members(set) {
            if members.insert(member) && members.len() == most {
                return members;
            }
        }
        pending.extend(sets.children(set).iter().filter(|&&child| seen.insert(child)));
    }
    members
}
