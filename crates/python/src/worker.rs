//! Long work, kept off the interpreter's thread so that Ctrl-C and the limits can end the wait.

use std::cell::LazyCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use certreach::memory::MemoryLimit;
use certreach::pipeline::Pipeline;
use certreach_formats::Source;
use certreach_model::{Budget, Limit, Stats};
use pyo3::prelude::*;

use crate::fault::Fault;
use crate::input::Input;

/// How often the waiting thread looks for a signal.
const POLL: Duration = Duration::from_millis(20);
/// How long work that has outgrown its limit gets to give the memory back.
const GRACE: Duration = Duration::from_secs(1);
/// What the command has on its main thread.
const STACK_BYTES: usize = 8 << 20;

/// How to run each piece of long work.
#[pyclass(frozen, module = "certreach._native")]
#[derive(Clone, Default)]
pub struct Worker {
    threads: Option<usize>,
    seconds: Option<f64>,
    /// `None` for what is available.
    memory: Option<MemoryLimit>,
    stats: Stats,
}

/// A phase's name, its seconds, and its sizes.
type Phase = (&'static str, f64, Vec<(&'static str, u64)>);

/// `input`, to be read only for as long as the work goes on.
pub fn source(pipeline: &Pipeline, input: &Input) -> Source {
    input.0.clone().with_budget(pipeline.options.budget.clone())
}

#[pymethods]
impl Worker {
    #[new]
    fn new(
        threads: Option<i64>,
        time_limit: Option<f64>,
        memory_limit: Option<Bound<'_, PyAny>>,
    ) -> Result<Self, Fault> {
        if threads.is_some_and(|threads| !(1..=1024).contains(&threads)) {
            return Err(Fault::input("threads must be from 1 to 1024"));
        }
        if time_limit.is_some_and(|seconds| seconds.is_nan() || seconds <= 0.0) {
            return Err(Fault::input("time_limit must be a positive number of seconds"));
        }
        let memory =
            memory_limit.map(|size| size.to_string().parse()).transpose().map_err(|_| {
                Fault::input("memory_limit must be a number of bytes, or a size such as \"512M\"")
            })?;
        let threads = threads.and_then(|it| it.try_into().ok());
        Ok(Self { threads, seconds: time_limit, memory, stats: Stats::default() })
    }

    /// This worker, recording its phases.
    fn with_stats(&self) -> Self {
        Self { stats: Stats::recording(), ..self.clone() }
    }

    fn phases(&self) -> Vec<Phase> {
        let phases = self.stats.phases().into_iter();
        phases.map(|phase| (phase.name, phase.time.as_secs_f64(), phase.sizes)).collect()
    }
}

impl Worker {
    /// For work that takes no memory to speak of, and may be what rescues a result.
    pub fn unlimited() -> Self {
        Self { threads: Some(1), memory: Some(MemoryLimit::new(u64::MAX)), ..Self::default() }
    }

    /// Waits for `work` without the GIL. Once the wait is given up, the work's budget is exhausted
    /// and nobody waits for it to notice, which is why it must own its data.
    ///
    /// Each call has a pool of its own: a lasting one would have no threads after a `fork`.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Pipeline) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        let (budget, started) = (Budget::default(), Instant::now());
        let mut pipeline = Pipeline::within(budget.clone());
        pipeline.options.stats = self.stats.clone();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.unwrap_or(0))
            .stack_size(STACK_BYTES)
            .build()
            .map_err(|cause| Fault::Limit(format!("cannot start threads: {cause}")))?;
        let (sender, receiver) = mpsc::channel();
        pool.spawn(move || {
            // After a panic the sender is dropped unused. A send fails only if nobody waits.
            if let Ok(result) = catch_unwind(AssertUnwindSafe(|| work(&pipeline))) {
                let _ = sender.send(result);
            }
        });
        py.detach(move || {
            let result = self.wait(&receiver, &budget, started);
            if result.is_err() {
                budget.exhaust(Limit::Interrupted);
            }
            result
        })
    }

    fn wait<T>(
        &self,
        receiver: &Receiver<Result<T, Fault>>,
        budget: &Budget,
        started: Instant,
    ) -> PyResult<T> {
        // A call that is over before the first look does not pay for finding the default.
        let memory = LazyCell::new(|| self.memory.or_else(MemoryLimit::available));
        let mut polled = started;
        loop {
            match receiver.recv_timeout(MemoryLimit::PERIOD) {
                Ok(result) => {
                    self.check_memory(self.memory)?;
                    return Ok(result?);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Fault::Internal("a thread panicked: see stderr".to_owned()).into());
                }
            }
            if let Err(fault) = self.check_memory(*memory) {
                budget.exhaust(Limit::Memory);
                let _ = receiver.recv_timeout(GRACE);
                return Err(fault.into());
            }
            if polled.elapsed() >= POLL {
                Python::attach(|py| py.check_signals())?;
                polled = Instant::now();
            }
            if self.seconds.is_some_and(|limit| started.elapsed().as_secs_f64() > limit) {
                return Err(Fault::from(Limit::Time).into());
            }
        }
    }

    fn check_memory(&self, limit: Option<MemoryLimit>) -> Result<(), Fault> {
        let Some(limit) = limit.filter(|limit| limit.check().is_err()) else { return Ok(()) };
        let help = match self.memory {
            Some(_) => "it counts all that this process holds",
            None => "that is what is available here; memory_limit overrides it",
        };
        Err(Fault::Limit(format!("the memory limit of {limit} was reached\n  = help: {help}")))
    }
}
