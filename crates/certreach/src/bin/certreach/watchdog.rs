//! The thread that enforces the limits, acts on signals and shows progress.
//!
//! It ends the process itself, so a limit also holds in code that polls nothing, such as a read
//! that blocks. That loses nothing, because no output has its name before [`settle`].

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use certreach::memory::{self, MemoryLimit};
use certreach::output;
use certreach_model::Limit;

use crate::outcome::Failure;
use crate::{console, signals};

const TICK: Duration = MemoryLimit::PERIOD;
/// How long a command that has failed waits for the reader of a named pipe to arrive.
const PATIENCE: Duration = Duration::from_secs(2);
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

static STATE: Mutex<State> = Mutex::new(State { limits: None, phase: None });

struct State {
    /// `None` once the result is settled.
    limits: Option<Limits>,
    /// What the progress line says, or `None` for no line.
    phase: Option<&'static str>,
}

#[derive(Clone, Copy)]
struct Limits {
    started: Instant,
    time: Option<Duration>,
    memory: Option<MemoryLimit>,
    memory_is_default: bool,
}

impl Limits {
    fn check(&self) -> Result<(), Failure> {
        if let Some(time) = self.time.filter(|&time| self.started.elapsed() >= time) {
            let seconds = time.as_secs_f64();
            return Err(Failure::limit(format!("the time limit of {seconds} s was reached")));
        }
        if let Some(most) = self.memory.filter(|most| most.check().is_err()) {
            let help = match self.memory_is_default {
                true => "\n  = help: that is what is available here; --memory-limit overrides it",
                false => "",
            };
            return Err(Failure::limit(format!("the memory limit of {most} was reached{help}")));
        }
        Ok(())
    }
}

/// Starts watching. Without a memory limit, the limit is what the machine or container has.
pub fn start(time: Option<Duration>, memory: Option<MemoryLimit>) -> std::io::Result<()> {
    let started = Instant::now();
    state().limits = Some(Limits { started, time, memory, memory_is_default: memory.is_none() });
    // Rust reports a refused allocation or an exhausted stack, and aborts: a limit as well.
    let always = Arc::new(AtomicBool::new(true));
    signal_hook::flag::register_conditional_shutdown(signal_hook::consts::SIGABRT, 3, always)?;
    // With a handler, outgrowing `ulimit -f` is a failed write and not a silent death.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    std::thread::Builder::new().name("watchdog".into()).spawn(move || watch(started)).map(drop)
}

/// Sets what the progress line says, or takes the line away.
pub fn show(phase: Option<&'static str>) {
    state().phase = phase;
    drop(console::erase_progress());
}

/// Fails if a limit has been reached.
pub fn check() -> Result<(), Failure> {
    heed_signal();
    state().limits.as_ref().map_or(Ok(()), Limits::check)
}

/// Lifts the limits, unless one has been reached. What follows is then not cut short.
pub fn settle() -> Result<(), Failure> {
    show(None);
    heed_signal();
    state().limits.take().as_ref().map_or(Ok(()), Limits::check)
}

/// Ends the process from any thread, with no result.
pub fn abandon(failure: &Failure) -> ! {
    end(failure.code(), || console::error(failure.message()))
}

/// The one way to end the process. It leaves no draft behind, and no reader waiting for a pipe.
pub fn end(code: i32, last_words: impl FnOnce()) -> ! {
    static ENDING: AtomicBool = AtomicBool::new(false);
    while ENDING.swap(true, Ordering::SeqCst) {
        std::thread::park();
    }
    output::remove_drafts();
    if signals::one_is_held() {
        output::hang_up_pipes(Duration::ZERO);
    }
    signals::release();
    last_words();
    output::hang_up_pipes(PATIENCE);
    std::process::exit(code)
}

/// Ctrl-C also ends whatever writes the input, so no result may follow it.
fn heed_signal() {
    if signals::one_is_held() {
        abandon(&Limit::Interrupted.into());
    }
}

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn watch(started: Instant) {
    std::thread::sleep(TICK);
    let available = MemoryLimit::available();
    let mut next_progress = PROGRESS_DELAY;
    loop {
        heed_signal();
        let mut state = state();
        if let Some(limits) = &mut state.limits {
            limits.memory = limits.memory.or(available);
            limits.check().unwrap_or_else(|failure| abandon(&failure));
        }
        let elapsed = started.elapsed();
        if let Some(phase) = state.phase.filter(|_| elapsed >= next_progress) {
            let memory = memory::resident().map(|bytes| format!(", {}", memory::spell(bytes)));
            let (seconds, memory) = (elapsed.as_secs_f64(), memory.unwrap_or_default());
            console::progress(&format!("{phase}: {seconds:.1} s{memory}"));
            next_progress = elapsed + PROGRESS_PERIOD;
        }
        drop(state);
        std::thread::sleep(TICK);
    }
}
