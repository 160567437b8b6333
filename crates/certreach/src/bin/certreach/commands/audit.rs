//! `certreach audit`.

use std::path::PathBuf;

use certreach::Difference;
use certreach::pipeline::Plan;
use certreach_formats::certificate::CertificateFormat;
use certreach_formats::{escape_controls, quote_field};
use certreach_model::Query;
use serde_json::{Value, json};

use crate::flags;
use crate::instance::{InstanceArgs, SelectionFlags};
use crate::outcome::{Failure, Outcome, Status};
use crate::session::{Session, keep};

const EXAMPLES: &str = "\
Every difference that is shown has been verified by the checker. With --from or --to, the list is
compared with the pairs from those sources to those targets, and its other pairs are ignored.

Examples:
  certreach audit flow.txt -g value-flow their-pairs.txt
  certreach audit flow.txt -g value-flow their-pairs.txt.gz --cert-dir proofs";

/// Compare another solver's list of pairs with the right one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    /// The list: a line `U V` for each pair, in any order
    pairs: PathBuf,
    #[command(flatten)]
    selection: SelectionFlags,
    /// How many missing pairs to show, and how many spurious ones
    #[arg(long, value_name = "N", default_value_t = 10)]
    first: usize,
    /// Keep a certificate for each pair shown, as DIR/missing-1.cert and so on
    #[arg(long, value_name = "DIR")]
    cert_dir: Option<PathBuf>,
    /// How to store certificates; `check` reads both
    #[arg(long, value_name = "FORMAT", default_value = "binary", value_parser = flags::format())]
    cert_format: CertificateFormat,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    let inputs = args.instance.inputs([&args.pairs])?;
    if let Some(folder) = &args.cert_dir {
        std::fs::create_dir_all(folder).map_err(|cause| Failure::file("create", folder, cause))?;
        allow_many_open_files();
    }
    let instance = args.instance.read(session)?;
    let graph = instance.graph();
    let selection = args.selection.find(graph)?;
    let job = keep(session.pipeline().job(instance));
    let format = args.cert_format;
    let extension = if format == CertificateFormat::Json { "json" } else { "cert" };
    let path = |reachable, before: usize| {
        let name = format!("{}-{}.{extension}", name(reachable), before + 1);
        args.cert_dir.as_ref().map(|folder| folder.join(name))
    };
    let mut files = Vec::new();
    let prove = |pairs: &[Query], reachable| -> Result<(), Failure> {
        let Some(next) = path(reachable, pairs.len()) else {
            return Ok(job.confirm(pairs, reachable, Plan::default())?);
        };
        for (&pair, path) in pairs.iter().zip((0..).map_while(|before| path(reachable, before))) {
            let mut file = session.create(&path, &inputs)?;
            job.confirm(
                &[pair],
                reachable,
                Plan { file: Some(&mut file), format, ..Plan::default() },
            )?;
            files.push(file);
        }
        if next.exists() {
            session.warn(format_args!("{} is left from an earlier run", next.display()));
        }
        Ok(())
    };
    let list = args.instance.graph.list(session, &args.pairs, graph);
    let audit = job.audit(&list, &selection, args.first, prove)?;

    let certreach::Audit { listed, reachable, missing, spurious, .. } = &audit;
    let mut object = json!({ "agrees": audit.agrees(), "listed": listed, "reachable": reachable });
    let mut lines = Vec::new();
    for (Difference { count, loops, first, .. }, side) in [(missing, true), (spurious, false)] {
        let mut entries = Vec::new();
        for (position, pair) in first.iter().enumerate() {
            let (source, target) = (graph.name(pair.source), graph.name(pair.target));
            let line = [name(side), &quote_field(source), &quote_field(target)].join(" ");
            lines.push(escape_controls(&line).into_owned());
            let path: Value = path(side, position).map(|path| path.display().to_string()).into();
            entries.push(json!({ "source": source, "target": target, "certificate": path }));
        }
        object[name(side)] = json!({ "count": count, "loops": loops, "first": entries });
    }
    lines.push(match audit.agrees() {
        true => format!("agrees: the list has exactly the reachable pairs, {reachable} in all"),
        false => format!(
            "differs: {} missing, {} spurious; {listed} listed, {reachable} reachable",
            missing.count, spurious.count
        ),
    });
    session.commit(files)?;
    session.report(lines.join("\n"), object)?;
    if !audit.agrees() && [missing, spurious].iter().all(|side| side.loops == side.count) {
        session.note(explain_loops(missing, spurious));
    }
    Ok(if audit.agrees() { Status::Done } else { Status::Unmet })
}

/// What a pair is called on which the list is wrong.
fn name(reachable: bool) -> &'static str {
    if reachable { "missing" } else { "spurious" }
}

/// A draft needs no name, which a kill would leave behind, for as long as it can stay open.
fn allow_many_open_files() {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let maximum = getrlimit(Resource::Nofile).maximum;
        let _ = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum });
    }
}

fn explain_loops(missing: &Difference, spurious: &Difference) -> String {
    let cause = match (missing.count, spurious.count) {
        (_, 0) => "many solvers leave these out, or count only the vertices of some edges",
        (0, _) => "the other solver may count it whatever the grammar, or use another start symbol",
        _ => "the other solver may treat the empty walk differently",
    };
    format!(
        "the lists differ only in pairs (v, v)\n  = help: the empty walk counts at every vertex, \
         exactly when the start symbol derives the empty word; {cause}"
    )
}
