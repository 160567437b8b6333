//! `certreach pda show`.

use std::collections::BTreeSet;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use certreach::automaton::{Cell, MachineCertificate, Run};
use certreach_model::automaton::{Invariant, Point, Proof, Subject};
use certreach_model::{SetDag, SetId, Vertex};
use serde_json::{Value, json};

use super::ClaimArgs;
use crate::listing::terminal_field;
use crate::outcome::Outcome;
use crate::session::Session;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    claim: ClaimArgs,
    /// Stop after so many moves, letters of the word or rows of an invariant; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    max_steps: usize,
    /// Print only so many top symbols of a stack, or exits of a row; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = 200)]
    max_height: usize,
    /// Write the text to FILE, and print only the verdict
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args, session: &Session) -> Outcome {
    let inputs = args.claim.inputs()?;
    let file = session.create_page(args.output.as_deref(), &inputs)?;
    let json = session.json() && file.is_none();
    let (certificate, verified) = args.claim.verify(session)?;
    let [most_steps, most_height] =
        [args.max_steps, args.max_height].map(|most| if most == 0 { usize::MAX } else { most });
    let content = |output: &mut dyn Write| {
        let output = BufWriter::new(output);
        let mut page = Page { output, json, certificate, most_steps, most_height, entries: 0 };
        let complete = match &certificate.proof {
            Proof::Invariant(invariant) => page.invariant(invariant)?,
            _ => page.run(Run::new(certificate).expect("it has been verified"))?,
        };
        page.finish(complete)
    };
    session.show(file, content, verified)
}

/// A heading and a list of entries, each printed as it is made, in JSON too.
struct Page<'a, W> {
    output: W,
    json: bool,
    certificate: &'a MachineCertificate,
    most_steps: usize,
    most_height: usize,
    entries: usize,
}

impl<W: Write> Page<'_, W> {
    /// Prints the run, and says whether that was all of it.
    fn run(&mut self, run: Run<'_>) -> io::Result<bool> {
        let mut fields = json!({ "moves": run.moves().map(|moves| moves.to_string()) });
        let mut heading = format!("a run of {}", counted(run.moves(), "move"));
        if self.certificate.subject == Subject::Language {
            let (word, length) = (run.word().take(self.most_steps), run.word_length());
            let word: String = word.collect();
            heading += &match length.is_some_and(|length| length <= self.most_steps as u128) {
                true => format!(" accepts {word:?}"),
                false => {
                    format!(" accepts a word of {} that starts {word:?}", counted(length, "letter"))
                }
            };
            fields["word"] = word.into();
            fields["word_length"] = length.map(|length| length.to_string()).into();
        }
        self.start(&heading, "move\tstate\thead\tletter\tstack", fields, "configurations")?;
        let (mut now, mut position) = (run.start(), 0_u64);
        for step in 0..=self.most_steps {
            position = match now.cell() {
                Cell::At(at) => at.into(),
                cell => position + u64::from(cell == Cell::Unread),
            };
            let (state, letter, height) = (now.state(), now.letter(), now.stack().len());
            let stack: Vec<&str> = now.stack().take(self.most_height).collect();
            if self.json {
                self.entry(&json!({
                    "state": state, "position": position, "letter": letter.to_string(),
                    "stack": stack, "height": height,
                }))?;
            } else {
                let mut symbols = stack.join(" ");
                if let hidden @ 1.. = height - stack.len() {
                    symbols += &format!(" … {hidden} more");
                }
                let [state, symbols] = [state, &symbols].map(terminal_field);
                writeln!(self.output, "{step}\t{state}\t{position}\t{letter}\t{symbols}")?;
            }
            if !now.advance() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Prints the invariant, and says whether that was all of it.
    fn invariant(&mut self, invariant: &Invariant) -> io::Result<bool> {
        let MachineCertificate { states, symbols, .. } = self.certificate;
        let count = counted(Some(invariant.rows.len() as u128), "surface configuration");
        let heading = format!("no run accepts, or goes on outside {count}");
        self.start(&heading, "state\thead\ttop\texits", json!({}), "rows")?;
        let mut rows = invariant.rows.clone();
        rows.sort_unstable_by_key(|(surface, _)| (surface.point.cell, *surface));
        for &(surface, set) in rows.iter().take(self.most_steps) {
            let members = members(&invariant.sets, set, self.most_height.saturating_add(1));
            let is_cut = members.len() > self.most_height;
            let spell = |Point { state, cell }| (states.name(state.0), head(cell));
            let exits = members.iter().take(self.most_height);
            let exits = exits.map(|member| spell(invariant.exits[member.position()]));
            let ((state, cell), top) = (spell(surface.point), symbols.name(surface.top.0));
            if self.json {
                let exits: Vec<_> = exits.collect();
                self.entry(&json!({
                    "state": state, "head": cell, "top": top, "exits": exits, "complete": !is_cut,
                }))?;
            } else {
                let exits = exits.map(|(state, cell)| format!("{state}@{cell}"));
                let exits: Vec<_> = exits.chain(is_cut.then(|| "…".to_owned())).collect();
                let exits = if exits.is_empty() { "none".to_owned() } else { exits.join(" ") };
                let fields = [state, &cell, top, &exits].map(terminal_field);
                writeln!(self.output, "{}", fields.join("\t"))?;
            }
        }
        Ok(rows.len() <= self.most_steps)
    }

    fn start(
        &mut self,
        heading: &str,
        columns: &str,
        mut fields: Value,
        list: &str,
    ) -> io::Result<()> {
        let answer = self.certificate.outcome();
        if !self.json {
            return writeln!(self.output, "{answer}: {heading}\n{columns}");
        }
        fields["answer"] = answer.to_string().into();
        let object = fields.to_string();
        write!(self.output, r#"{},"{list}":["#, &object[..object.len() - "}".len()])
    }

    fn entry(&mut self, entry: &Value) -> io::Result<()> {
        self.entries += 1;
        write!(self.output, "{}{entry}", if self.entries > 1 { "," } else { "" })
    }

    fn finish(mut self, complete: bool) -> io::Result<()> {
        if self.json {
            writeln!(self.output, r#"],"complete":{complete}}}"#)?;
        } else if !complete {
            writeln!(self.output, "… there is more; raise --max-steps")?;
        }
        self.output.flush()
    }
}

fn counted(count: Option<u128>, noun: &str) -> String {
    match count {
        Some(1) => format!("1 {noun}"),
        Some(count) => format!("{count} {noun}s"),
        None => format!("more than 10^38 {noun}s"),
    }
}

fn head(cell: Cell) -> String {
    match cell {
        Cell::At(position) => position.to_string(),
        Cell::On(letter) => letter.to_string(),
        Cell::Unread => "unread".to_owned(),
    }
}

/// The members of `set` or, if it has more, `most` of them.
fn members(sets: &SetDag, set: SetId, most: usize) -> BTreeSet<Vertex> {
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
