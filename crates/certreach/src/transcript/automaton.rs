//! The run, the word or the invariant of a certificate about a machine.

use std::io;

use certreach_automata::automaton::Run;
use certreach_model::automaton::{Cell, Invariant, MachineCertificate, Point, Proof, Subject};
use serde_json::json;

use super::page::{Page, members};
use crate::output::terminal_field;

pub(super) fn write(certificate: &MachineCertificate, mut page: Page) -> io::Result<()> {
    let complete = match &certificate.proof {
        Proof::Invariant(invariant) => write_invariant(certificate, invariant, &mut page),
        _ => write_run(certificate, &mut page),
    }?;
    page.finish(complete, "… there is more; raise --max-steps")
}

/// Says whether that was all of it.
fn write_run(certificate: &MachineCertificate, page: &mut Page) -> io::Result<bool> {
    let run = Run::new(certificate).expect("it has been verified");
    let answer = certificate.outcome().to_string();
    let mut heading = format!("{answer}: a run of {}", counted(run.moves(), "move"));
    let mut fields = json!({ "answer": answer, "moves": run.moves().map(|it| it.to_string()) });
    if certificate.subject == Subject::Language {
        let word: String = run.word().take(page.most_steps).collect();
        let length = run.word_length();
        heading += &match length.is_some_and(|length| length <= page.most_steps as u128) {
            true => format!(" accepts {word:?}"),
            false => {
                format!(" accepts a word of {} that starts {word:?}", counted(length, "letter"))
            }
        };
        fields["word"] = word.into();
        fields["word_length"] = length.map(|length| length.to_string()).into();
    }
    page.start(&(heading + "\nmove\tstate\thead\tletter\tstack"), &fields, "configurations")?;
    let (mut now, mut position) = (run.start(), 0_u64);
    for step in 0..=page.most_steps {
        position = match now.cell() {
            Cell::At(at) => at.into(),
            cell => position + u64::from(cell == Cell::Unread),
        };
        let (state, letter, height) = (now.state(), now.letter(), now.stack().len());
        let stack: Vec<&str> = now.stack().take(page.most_height).collect();
        let line = || {
            let mut symbols = stack.join(" ");
            if let hidden @ 1.. = height - stack.len() {
                symbols += &format!(" … {hidden} more");
            }
            let [state, symbols] = [state, &symbols].map(terminal_field);
            format!("{step}\t{state}\t{position}\t{letter}\t{symbols}")
        };
        let object = || {
            json!({
                "state": state, "position": position, "letter": letter.to_string(),
                "stack": stack, "height": height,
            })
        };
        page.entry(line, object)?;
        if !now.advance() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Says whether that was all of it.
fn write_invariant(
    certificate: &MachineCertificate,
    invariant: &Invariant,
    page: &mut Page,
) -> io::Result<bool> {
    let MachineCertificate { states, symbols, .. } = certificate;
    let answer = certificate.outcome().to_string();
    let count = counted(Some(invariant.rows.len() as u128), "surface configuration");
    let heading = format!("{answer}: no run accepts, or goes on outside {count}");
    page.start(&(heading + "\nstate\thead\ttop\texits"), &json!({ "answer": answer }), "rows")?;
    let mut rows = invariant.rows.clone();
    rows.sort_unstable_by_key(|(surface, _)| (surface.point.cell, *surface));
    for &(surface, set) in rows.iter().take(page.most_steps) {
        let members = members(&invariant.sets, set, page.most_height.saturating_add(1));
        let is_cut = members.len() > page.most_height;
        let spell = |Point { state, cell }| (states.name(state.0), head(cell));
        let exits = members.iter().take(page.most_height);
        let exits: Vec<_> = exits.map(|member| spell(invariant.exits[member.position()])).collect();
        let ((state, cell), top) = (spell(surface.point), symbols.name(surface.top.0));
        let line = || {
            let exits = exits.iter().map(|(state, cell)| format!("{state}@{cell}"));
            let exits: Vec<_> = exits.chain(is_cut.then(|| "…".to_owned())).collect();
            let exits = if exits.is_empty() { "none".to_owned() } else { exits.join(" ") };
            [state, &cell, top, &exits].map(terminal_field).join("\t")
        };
        let object = || json!({ "state": state, "head": cell, "top": top, "exits": exits, "complete": !is_cut });
        page.entry(line, object)?;
    }
    Ok(rows.len() <= page.most_steps)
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
