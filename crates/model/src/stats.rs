//! Where the time of a run goes.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A record of phases. Clones share it. The default is off: it keeps nothing and reads no clock.
///
/// ```
/// let stats = certreach_model::Stats::recording();
/// for lines in [3, 4] {
///     let mut reading = stats.start("read");
///     reading.count("lines", lines);
/// }
/// assert_eq!(stats.phases()[0].sizes, [("lines", 7)]);
/// assert!(certreach_model::Stats::default().phases().is_empty());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Stats(Option<Arc<Mutex<Vec<Phase>>>>);

/// All the work of one name. If it ran several times, its times and sizes are sums.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phase {
    /// What was done, such as `read`.
    pub name: &'static str,
    /// The time on the clock.
    pub time: Duration,
    /// The numbers that explain the time, each with what it counts.
    pub sizes: Vec<(&'static str, u64)>,
}

/// A phase that is running. It ends when this is dropped.
#[derive(Debug)]
#[must_use = "the phase ends when this is dropped"]
pub struct Stopwatch(Option<(Stats, Instant, Phase)>);

impl Stats {
    /// A record that is on.
    pub fn recording() -> Self {
        Self(Some(Arc::default()))
    }

    /// Whether it is on. Ask before working out a size that is costly.
    pub fn is_recording(&self) -> bool {
        self.0.is_some()
    }

    /// Starts a phase.
    #[inline]
    pub fn start(&self, name: &'static str) -> Stopwatch {
        let phase = Phase { name, time: Duration::ZERO, sizes: Vec::new() };
        Stopwatch(self.0.as_ref().map(|_| (self.clone(), Instant::now(), phase)))
    }

    /// The phases, in the order in which each first ended.
    pub fn phases(&self) -> Vec<Phase> {
        let Some(phases) = &self.0 else { return Vec::new() };
        phases.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn add(&self, run: Phase) {
        let Some(phases) = &self.0 else { return };
        let mut phases = phases.lock().unwrap_or_else(PoisonError::into_inner);
        match phases.iter_mut().find(|phase| phase.name == run.name) {
            Some(phase) => {
                phase.time += run.time;
                run.sizes.into_iter().for_each(|(name, size)| phase.count(name, size));
            }
            None => phases.push(run),
        }
    }
}

impl Phase {
    fn count(&mut self, name: &'static str, size: u64) {
        match self.sizes.iter_mut().find(|(known, _)| *known == name) {
            Some((_, sum)) => *sum += size,
            None => self.sizes.push((name, size)),
        }
    }
}

impl Stopwatch {
    /// Adds to one of the phase's sizes.
    #[inline]
    pub fn count(&mut self, name: &'static str, size: usize) {
        if let Some((_, _, phase)) = &mut self.0 {
            phase.count(name, size as u64);
        }
    }
}

impl Drop for Stopwatch {
    #[inline]
    fn drop(&mut self) {
        if let Some((stats, started, phase)) = self.0.take() {
            stats.add(Phase { time: started.elapsed(), ..phase });
        }
    }
}
