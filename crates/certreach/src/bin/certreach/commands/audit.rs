//! `certreach audit`.

use std::path::PathBuf;

use certreach::Difference;
use certreach::pipeline::Plan;
use certreach_formats::certificate::CertificateFormat;
use certreach_formats::{escape_controls, quote_field};
use certreach_model::Query;
use serde_json::{Value, json};

use crate::flags::{self, CertificateFlags};
use crate::instance::InstanceArgs;
use crate::outcome::{Failure, Outcome, Status};
use crate::selection::SelectionFlags;
use crate::session::{Session, keep};

const EXAMPLES: &str = "\
Every difference that is shown has been verified by the checker, and with --exact the whole
comparison. With --from or --to, the list is compared with the pairs from those sources to those
targets, and its other pairs are ignored.

Examples:
  certreach audit flow.txt -g value-flow their-pairs.txt
  certreach audit flow.txt -g value-flow their-pairs.txt.gz --cert-dir proofs
  certreach audit flow.txt -g value-flow their-pairs.txt --exact --cert proof";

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
    /// Judge the whole list with one certificate, of exactly which pairs are reachable
    #[arg(long)]
    exact: bool,
    /// Keep a certificate for each pair shown, as DIR/missing-1.cert and so on; or with --exact,
    /// DIR/exact.cert
    #[arg(long, value_name = "DIR")]
    cert_dir: Option<PathBuf>,
    /// Keep the certificate of --exact in FILE
    #[arg(long, value_name = "FILE", requires = "exact", conflicts_with = "cert_dir")]
    cert: Option<PathBuf>,
    /// How to store certificates; `check` reads both, and --cert FILE.json is JSON [default: binary]
    #[arg(long, value_name = "FORMAT", value_parser = flags::format())]
    cert_format: Option<CertificateFormat>,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    let inputs = args.instance.inputs(args.selection.files().chain([&args.pairs]))?;
    if let Some(folder) = &args.cert_dir {
        std::fs::create_dir_all(folder).map_err(|cause| Failure::file("create", folder, cause))?;
        allow_many_open_files();
    }
    let mut whole = CertificateFlags { cert: args.cert, cert_format: args.cert_format };
    let format = whole.format();
    let extension = if format == CertificateFormat::Json { "json" } else { "cert" };
    let in_folder = |stem: &str| Some(args.cert_dir.as_ref()?.join(format!("{stem}.{extension}")));
    whole.cert = whole.cert.or_else(|| in_folder("exact").filter(|_| args.exact));
    let path = |reachable, before: usize| match args.exact {
        true => whole.cert.clone(),
        false => in_folder(&format!("{}-{}", name(reachable), before + 1)),
    };
    let mut file = session.create_certificate(&whole, &inputs)?;
    let subject = args.instance.read(session)?;
    let (instance, graph) = (subject.instance, subject.instance.graph());
    let selection = args.selection.find(session, &args.instance, &subject)?.selection;
    let job = keep(session.pipeline().job(instance));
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
    let list = args.instance.graph.list(session, &args.pairs, &subject);
    let plan = Plan { file: file.as_mut(), format, ..Plan::default() };
    let audit = keep(match args.exact {
        true => job.audit_exact(&list, &selection, args.first, plan)?,
        false => job.audit(&list, &selection, args.first, prove)?,
    });
    files.extend(file);

    let certreach::Audit { listed, reachable, missing, spurious, .. } = audit;
    let mut object = json!({ "agrees": audit.agrees(), "listed": listed, "reachable": reachable });
    if args.exact {
        object["verified"] = true.into();
    }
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
    if args.exact {
        session.note(format_args!("verified: exactly {reachable} pairs are reachable"));
    }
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
