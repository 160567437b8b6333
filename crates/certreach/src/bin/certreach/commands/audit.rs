//! `certreach audit`.

use std::path::{Path, PathBuf};

use certreach::output::OutputFile;
use certreach_formats::certificate::CertificateFormat;
use certreach_formats::{Source, escape_controls, quote_field, read_pairs};
use certreach_model::{Graph, Instance, Limit, Query, Selection, Vertex};
use certreach_solve::{Pairs, Solver};
use serde_json::{Value, json};

use crate::flags;
use crate::instance::{InstanceArgs, SelectionFlags};
use crate::outcome::{Failure, Outcome, Status};
use crate::proof::{self, Plan};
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

/// The pairs that one side has and the other lacks.
struct Difference {
    /// `missing` or `spurious`.
    name: &'static str,
    /// Whether its pairs are reachable.
    reachable: bool,
    count: u64,
    /// How many of them are pairs (v, v).
    loops: u64,
    /// The first few. Other pairs take the places of pairs (v, v), which say less.
    shown: Vec<Query>,
    shown_loops: Vec<Query>,
    room: usize,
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
    let listed = read_list(&args, session, graph, &selection)?;
    let listed_count: u64 = listed.iter().map(|targets| targets.len() as u64).sum();

    let solver = proof::solver(session, instance);
    let pairs = solver.pairs(&selection)?;
    session.phase("comparing");
    let differences = compare(keep(pairs), listed, args.first)?;
    let [missing, spurious] = &differences;
    let reachable = listed_count + missing.count - spurious.count;

    let mut object = json!({ "listed": listed_count, "reachable": reachable });
    let (mut lines, mut files) = (Vec::new(), Vec::new());
    for difference in &differences {
        let paths = prove(&args, session, instance, solver, &inputs, difference, &mut files)?;
        let mut first = Vec::new();
        for (position, pair) in difference.shown.iter().enumerate() {
            let (source, target) = (graph.name(pair.source), graph.name(pair.target));
            let line = [difference.name, &quote_field(source), &quote_field(target)].join(" ");
            lines.push(escape_controls(&line).into_owned());
            let path: Value = paths.get(position).map(|path| path.to_string_lossy()).into();
            first.push(json!({ "source": source, "target": target, "certificate": path }));
        }
        let Difference { name, count, loops, .. } = difference;
        object[name] = json!({ "count": count, "loops": loops, "first": first });
    }
    let agrees = missing.count + spurious.count == 0;
    object["agrees"] = agrees.into();
    lines.push(match agrees {
        true => format!("agrees: the list has exactly the reachable pairs, {reachable} in all"),
        false => format!(
            "differs: {} missing, {} spurious; {listed_count} listed, {reachable} reachable",
            missing.count, spurious.count
        ),
    });
    session.commit(files)?;
    session.report(lines.join("\n"), object)?;
    if !agrees && differences.iter().all(|difference| difference.loops == difference.count) {
        session.note(explain_loops(missing, spurious));
    }
    Ok(if agrees { Status::Done } else { Status::Unmet })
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

/// The distinct selected targets of each source, at four bytes a pair.
fn read_list(
    args: &Args,
    session: &Session,
    graph: &Graph,
    selection: &Selection,
) -> Result<Vec<Vec<Vertex>>, Failure> {
    session.phase("reading the list");
    let selected = |side: &Option<Vec<Vertex>>, vertex| {
        side.as_ref().is_none_or(|side| side.binary_search(&vertex).is_ok())
    };
    let mut rows = vec![Vec::new(); graph.vertices().len()];
    args.instance.graph.read_source(session, Source::path(&args.pairs), |file| {
        read_pairs(file, graph)?.try_for_each(|pair| {
            let (source, target) = pair?;
            if selected(&selection.sources, source) && selected(&selection.targets, target) {
                rows[source.position()].push(target);
            }
            Ok(())
        })
    })?;
    let mut last_source = vec![usize::MAX; rows.len()];
    for (source, row) in rows.iter_mut().enumerate() {
        row.retain(|target| {
            std::mem::replace(&mut last_source[target.position()], source) != source
        });
    }
    Ok(rows)
}

/// The missing pairs and the spurious ones.
fn compare(
    pairs: &Pairs,
    mut listed: Vec<Vec<Vertex>>,
    room: usize,
) -> Result<[Difference; 2], Limit> {
    let mut missing = Difference::new("missing", true, room);
    let mut spurious = Difference::new("spurious", false, room);
    // Between rows it is all false.
    let mut unmatched = vec![false; listed.len()];
    let mut rows = pairs.rows();
    while let Some((source, targets)) = rows.next_row()? {
        let row = &mut listed[source.position()];
        row.iter().for_each(|target| unmatched[target.position()] = true);
        for &target in targets {
            if !std::mem::take(&mut unmatched[target.position()]) {
                missing.add(Query { source, target });
            }
        }
        row.retain(|target| std::mem::take(&mut unmatched[target.position()]));
    }
    for (position, row) in listed.into_iter().enumerate() {
        let source = Vertex::at(position);
        row.into_iter().for_each(|target| spurious.add(Query { source, target }));
    }
    Ok([missing, spurious].map(Difference::finish))
}

impl Difference {
    fn new(name: &'static str, reachable: bool, room: usize) -> Self {
        let (shown, shown_loops) = (Vec::new(), Vec::new());
        Self { name, reachable, count: 0, loops: 0, shown, shown_loops, room }
    }

    fn add(&mut self, pair: Query) {
        let is_loop = pair.source == pair.target;
        self.count += 1;
        self.loops += u64::from(is_loop);
        let shown = if is_loop { &mut self.shown_loops } else { &mut self.shown };
        if shown.len() < self.room {
            shown.push(pair);
        }
    }

    fn finish(mut self) -> Self {
        self.shown.append(&mut self.shown_loops);
        self.shown.truncate(self.room);
        self
    }
}

/// Has the checker verify each pair shown. Returns the paths of the certificates that are kept.
fn prove(
    args: &Args,
    session: &Session,
    instance: &Instance,
    solver: &Solver,
    inputs: &[&Path],
    difference: &Difference,
    files: &mut Vec<OutputFile>,
) -> Result<Vec<PathBuf>, Failure> {
    let format = args.cert_format;
    let extension = if format == CertificateFormat::Json { "json" } else { "cert" };
    let per_certificate = if args.cert_dir.is_some() { 1 } else { usize::MAX };
    let name = |before: usize| format!("{}-{}.{extension}", difference.name, before + 1);
    let mut paths = Vec::new();
    for queries in difference.shown.chunks(per_certificate) {
        let path = args.cert_dir.as_ref().map(|folder| folder.join(name(paths.len())));
        let mut file = path.as_ref().map(|path| session.create(path, inputs)).transpose()?;
        let plan = Plan { verify: true, file: file.as_mut(), format, dense: None };
        let answers = proof::answer(session, instance, solver, queries, plan)?;
        if answers.iter().any(|answer| answer.reachable != difference.reachable) {
            return Err(Failure::internal(
                "the solver's list of pairs contradicts its certificate",
            ));
        }
        files.extend(file);
        paths.extend(path);
    }
    if let Some(folder) = &args.cert_dir
        && let Some(old) = Some(folder.join(name(paths.len()))).filter(|path| path.exists())
    {
        session.warn(format_args!("{} is left from an earlier run", old.display()));
    }
    Ok(paths)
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
