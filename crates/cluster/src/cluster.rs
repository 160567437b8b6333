//! Joining, agreeing on the job, and leaving.
//!
//! Inputs are compared by SHA-256. A busy process is not a silent one: it sends a heartbeat every
//! 200 ms. In a check, a slab of rows that its process does not report closed is checked again by
//! every other.

use std::fmt;
use std::panic::PanicHookInfo;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use certreach_model::{Exchange, Limit};

use crate::dataflow::Dataflow;
use crate::{Digest, Error, sockets};

/// This process's link to the others.
///
/// Timely reports a failed connection by a panic on one of its own threads. Every call here then
/// fails, and [`Cluster::explain`] turns the panic into a message.
pub struct Cluster {
    process: usize,
    processes: usize,
    /// `None` after leaving.
    dataflow: Mutex<Option<Dataflow>>,
    bytes_sent: AtomicU64,
}

impl Cluster {
    /// How long a process that has lost another should stay before it ends. The rest then notice
    /// that loss first, and do not blame this process.
    pub const LINGER: Duration = Duration::from_millis(500);

    /// Listens on `hosts[process]` alone, and connects to the other hosts. A process that does not
    /// join within `patience`, or is later silent for so long, is taken for dead.
    ///
    /// # Panics
    /// If `process` is not below the number of hosts.
    pub fn join(hosts: &[String], process: usize, patience: Duration) -> Result<Self, Error> {
        let dataflow = Dataflow::start(sockets::connect(hosts, process, patience)?, process)?;
        let dataflow = Mutex::new(Some(dataflow));
        Ok(Self { process, processes: hosts.len(), dataflow, bytes_sent: AtomicU64::new(0) })
    }

    /// Fails unless every process has the same digests. Each comes with what it is a digest of,
    /// such as `their graphs`.
    pub fn agree(&self, digests: &[(&str, Digest)]) -> Result<(), Error> {
        let words: Vec<u64> = digests.iter().flat_map(|(_, digest)| digest.0).collect();
        for (process, words) in self.broadcast(&words)?.iter().enumerate() {
            let mut theirs = words.chunks(4);
            if let Some((what, _)) = digests.iter().find(|(_, it)| theirs.next() != Some(&it.0)) {
                // Every process finds a difference, but only once it has heard from this one.
                self.leave(false)?;
                return Err(Error::Differs { process, what: (*what).to_owned() });
            }
        }
        Ok(())
    }

    /// Waits until every process has got this far, and closes the link. Later calls do nothing.
    ///
    /// Fails if another process `rejects` the certificate and this one does not.
    pub fn leave(&self, rejects: bool) -> Result<(), Error> {
        if self.dataflow().is_none() {
            return Ok(());
        }
        let verdicts = self.broadcast(&[rejects.into()])?;
        self.dataflow().take().map_or(Ok(()), Dataflow::finish)?;
        match verdicts.iter().position(|words| *words != [0]) {
            Some(process) if !rejects => Err(Error::Rejects(process)),
            _ => Ok(()),
        }
    }

    /// The bytes that this process has sent to the others, without timely's own framing.
    pub fn bytes_sent(&self) -> u64 {
        self.bytes_sent.load(Ordering::Relaxed)
    }

    /// For a panic hook: what a panic on one of timely's threads says about the `hosts`.
    pub fn explain(panic: &PanicHookInfo, hosts: &[String]) -> Option<Error> {
        let thread = std::thread::current();
        let (_, process) = thread.name()?.strip_prefix("timely:")?.split_once('-')?;
        let message = panic.payload().downcast_ref::<String>()?;
        let cause = message.strip_prefix("timely communication error: ")?;
        let timed_out =
            ["temporarily unavailable", "timed out"].iter().any(|it| cause.contains(it));
        let fate = if timed_out { "has fallen silent" } else { "has stopped" }.to_owned();
        let process: usize = process.parse().ok()?;
        Some(Error::Lost { process, address: hosts.get(process)?.clone(), fate })
    }

    fn exchange(&self, parcels: Vec<Vec<u32>>) -> Result<Vec<Vec<u32>>, Error> {
        let words = parcels.iter().map(Vec::len).sum::<usize>() - parcels[self.process].len();
        self.bytes_sent.fetch_add((words * size_of::<u32>()) as u64, Ordering::Relaxed);
        self.dataflow().as_ref().ok_or(Error::Broken)?.swap(parcels)
    }

    fn broadcast(&self, words: &[u64]) -> Result<Vec<Vec<u64>>, Error> {
        let split = |&word: &u64| [(word >> 32) as u32, (word & 0xffff_ffff) as u32];
        let join = |&[high, low]: &[u32; 2]| u64::from(high) << 32 | u64::from(low);
        let all = self.exchange(vec![words.iter().flat_map(split).collect(); self.processes])?;
        Ok(all.iter().map(|halves| halves.as_chunks().0.iter().map(join).collect()).collect())
    }

    fn dataflow(&self) -> MutexGuard<'_, Option<Dataflow>> {
        self.dataflow.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Exchange for Cluster {
    fn process(&self) -> usize {
        self.process
    }

    fn processes(&self) -> usize {
        self.processes
    }

    fn gather(&self, words: Vec<u64>) -> Result<Vec<Vec<u64>>, Limit> {
        self.broadcast(&words).map_err(|_| Limit::Team)
    }

    fn swap(&self, parcels: Vec<Vec<u32>>) -> Result<Vec<Vec<u32>>, Limit> {
        self.exchange(parcels).map_err(|_| Limit::Team)
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "process {} of {}", self.process, self.processes)
    }
}
