//! The run or the saturated automaton of a certificate about a pushdown system.

use std::io;

use certreach_automata::pushdown::Run;
use certreach_formats::escape_controls;
use certreach_formats::pushdown::quote_name;
use certreach_model::pushdown::{Certificate, Pop, Proof, Transitions};
use certreach_model::{Symbol, Vertex};
use serde_json::json;

use super::page::{Page, members};

pub(super) fn write(certificate: &Certificate, mut page: Page) -> io::Result<()> {
    let complete = match Run::new(certificate) {
        Some(run) => write_run(run, &mut page),
        None => write_automaton(certificate, &mut page),
    }?;
    page.finish(complete, "… and more; --max-steps 0 prints all")
}

/// Says whether that was all of it.
fn write_run(mut run: Run, page: &mut Page) -> io::Result<bool> {
    let steps = run.steps().map(|steps| steps.to_string());
    let count = steps.as_deref().unwrap_or("at least 2^128");
    let heading =
        format!("reachable: a run of {count} step{}", if count == "1" { "" } else { "s" });
    page.start(&heading, &json!({ "answer": "reachable", "steps": steps }), "configurations")?;
    for _ in 0..=page.most_steps {
        let (state, height) = (run.state(), run.stack().len());
        let stack: Vec<&str> = run.stack().take(page.most_height).collect();
        let line = || {
            let mut words: Vec<_> = stack.iter().map(|symbol| quote_name(symbol)).collect();
            let hidden = height - words.len();
            words.extend((hidden > 0).then(|| format!("… {hidden} more").into()));
            escape_controls(&format!("{}<{}>", quote_name(state), words.join(" "))).into_owned()
        };
        page.entry(line, || json!({ "state": state, "stack": stack, "height": height }))?;
        if !run.advance() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Says whether that was all of it.
fn write_automaton(certificate: &Certificate, page: &mut Page) -> io::Result<bool> {
    let heading = "unreachable: a saturated automaton that accepts no initial configuration";
    page.start(heading, &json!({ "answer": "unreachable" }), "rows")?;
    let name = |vertex: &Vertex| match vertex.position().checked_sub(certificate.states.len()) {
        None => quote_name(certificate.states.name(vertex.0)).into_owned(),
        Some(node) => format!("[{}]", certificate.nodes.name(Vertex::at(node).0)),
    };
    let mut rows = rows(certificate);
    for (source, pop, targets) in rows.by_ref().take(page.most_steps) {
        let (source, targets) = (name(&source), targets.iter().map(name).collect::<Vec<_>>());
        let symbol = match pop {
            Pop::Symbol(symbol) => Some(certificate.symbols.name(symbol.0)),
            Pop::Any | Pop::Nothing => None,
        };
        let shares = pop == Pop::Nothing;
        let line = || {
            let (top, verb) =
                (symbol.map_or("*".into(), quote_name), if shares { "as" } else { "->" });
            escape_controls(&format!("{source}<{top}> {verb} {{{}}}", targets.join(", ")))
                .into_owned()
        };
        let object =
            || json!({ "source": source, "symbol": symbol, "shares": shares, "targets": targets });
        page.entry(line, object)?;
    }
    Ok(rows.next().is_none())
}

/// The rows of a verified no-certificate. The dense forms leave out those that are empty.
fn rows(certificate: &Certificate) -> Box<dyn Iterator<Item = (Vertex, Pop, Vec<Vertex>)> + '_> {
    match &certificate.proof {
        Proof::Compact(saturation) => {
            let mut rows = saturation.rows.clone();
            rows.sort_by_key(|row| (row.source, row.pop));
            Box::new(rows.into_iter().map(|Transitions { source, pop, targets }| {
                (source, pop, Vec::from_iter(members(&saturation.sets, targets, usize::MAX)))
            }))
        }
        Proof::Dense(saturation) => {
            let sources = 0..certificate.states.len() + certificate.nodes.len();
            let rows = sources.flat_map(|source| {
                saturation.matrices.iter().enumerate().map(move |(symbol, matrix)| {
                    let targets: Vec<_> = matrix.ones(source).map(Vertex::at).collect();
                    (Vertex::at(source), Pop::Symbol(Symbol::at(symbol)), targets)
                })
            });
            Box::new(rows.filter(|(_, _, targets)| !targets.is_empty()))
        }
        _ => Box::new(std::iter::empty()),
    }
}
