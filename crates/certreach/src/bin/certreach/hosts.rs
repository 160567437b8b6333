//! `--hosts` and `--process`: one command, run as several processes.

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::time::Duration;

use certreach_cluster::{Cluster, Digest, Error};
use certreach_formats::{Source, read_hosts};
use certreach_model::{Instance, Limit, Part};

use crate::outcome::Failure;
use crate::session::Session;
use crate::{console, watchdog};

#[derive(clap::Args)]
#[command(next_help_heading = "Several machines", next_display_order = 900)]
pub struct HostFlags {
    /// Share the work among the processes at the addresses in FILE, one host:port a line
    #[arg(long, value_name = "FILE", requires = "process")]
    pub hosts: Option<PathBuf>,
    /// Which line of the hosts file this process is, from 0; process 0 gives the result
    #[arg(long, value_name = "K", requires = "hosts")]
    process: Option<usize>,
    /// Give up on a process that has not joined, or has been silent, for so long [default: 30]
    #[arg(long, value_name = "SECONDS", requires = "hosts")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    host_timeout: Option<u32>,
}

impl HostFlags {
    /// Links the session to the other processes, if there are any. Do it before reading, so that
    /// they hear at once if that fails.
    pub fn join(&self, session: &Session) -> Result<(), Failure> {
        let (Some(path), Some(process)) = (&self.hosts, self.process) else { return Ok(()) };
        let source = Source::path(path);
        let hosts = read_hosts(&source)?;
        if process >= hosts.len() {
            let message =
                format!("--process is {process}, but the last host is {}", hosts.len() - 1);
            return Err(source.error(message).into());
        }
        let (named, otherwise) = (hosts.clone(), std::panic::take_hook());
        std::panic::set_hook(Box::new(move |panic| match Cluster::explain(panic, &named) {
            Some(error) => {
                let failure = Failure::from(error);
                watchdog::end(failure.code(), || {
                    console::error(failure.message());
                    std::thread::sleep(Cluster::LINGER);
                })
            }
            None => otherwise(panic),
        }));
        session.phase("waiting for the other processes");
        let patience = Duration::from_secs(self.host_timeout.unwrap_or(30).into());
        session.enter(Cluster::join(&hosts, process, patience)?);
        Ok(())
    }
}

/// The part of the graph that is this process's, if there are several.
pub fn part(session: &Session) -> Option<Part> {
    let team = &session.pipeline().options.team;
    (team.processes() > 1).then(|| Part { process: team.process(), processes: team.processes() })
}

/// Says that a divided job starts again on the whole graph, or fails if an input is used up.
pub fn start_again(session: &Session, inputs: &[&Path]) -> Result<(), Failure> {
    let is_stream = |path: &Path| {
        path == Path::new("-") || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
    };
    let why = Limit::Division;
    if inputs.iter().copied().any(is_stream) {
        return Err(Failure::limit(format!(
            "{why}, and a pipe cannot be read again: pass --whole-graph"
        )));
    }
    session.note(format_args!("note: {why}, so they start again as with --whole-graph"));
    Ok(())
}

/// Fails unless every process has the same instance and the same `task`: the
/// command, with each option that decides what is asked or which steps are taken.
pub fn agree(session: &Session, instance: &Instance, task: impl Debug) -> Result<(), Failure> {
    let Some(cluster) = session.cluster() else { return Ok(()) };
    let task_differs = "their commands or questions";
    Ok(cluster.agree(&[
        // A part of a graph has another digest than the whole.
        (task_differs, Digest::of_bytes(&[instance.graph().checksum_of_whole().is_some().into()])),
        ("their graphs", Digest::of_graph(instance.graph())),
        ("their grammars", Digest::of_grammar(instance.grammar())),
        ("how they read the labels", Digest::of_readings(instance)),
        (task_differs, Digest::of_bytes(format!("{task:?}").as_bytes())),
    ])?)
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Listen { .. } | Error::Differs { .. } | Error::Twice(_) => Self::input(error),
            Error::Rejects(_) => Self::rejected(error),
            _ => Self::limit(error),
        }
    }
}
