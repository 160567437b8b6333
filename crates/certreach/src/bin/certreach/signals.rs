//! Ctrl-C and its like, held back until the outputs are tidied up.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Once};

use signal_hook::{consts, flag, low_level};

#[cfg(unix)]
const ENDING: [c_int; 3] = [consts::SIGHUP, consts::SIGINT, consts::SIGTERM];
#[cfg(not(unix))]
const ENDING: [c_int; 2] = [consts::SIGINT, consts::SIGTERM];

/// The signal that is held back, or 0.
static HELD: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static RELEASED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From here on, a signal that would end the process waits for [`release`].
pub fn hold() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let ignored = ignored();
        for signal in ENDING.into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0) {
            // Without a handler the signal ends the process at once, which spoils no file.
            let _ = flag::register_conditional_default(signal, RELEASED.clone())
                .and_then(|_| flag::register_usize(signal, HELD.clone(), signal as usize));
        }
    });
}

pub fn one_is_held() -> bool {
    HELD.load(Ordering::SeqCst) != 0
}

/// Lets signals end the process again, first the one that is held.
pub fn release() {
    RELEASED.store(true, Ordering::SeqCst);
    if let Ok(signal @ 1..) = HELD.load(Ordering::SeqCst).try_into() {
        let _ = low_level::emulate_default_handler(signal);
    }
}

/// A bit for each signal that the parent chose to ignore. Where the system does not tell, that is
/// taken to be the first, SIGHUP, as under `nohup`.
fn ignored() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(1)
}
