//! Standard error: warnings, errors and the progress line. Colour follows `NO_COLOR`.

use std::borrow::Cow;
use std::ffi::OsString;
use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};

use certreach_formats::escape_controls;
use clap::builder::styling::{AnsiColor, Style};

/// Whether a progress line is on the screen. Its holder alone writes to standard error.
static PROGRESS_SHOWN: Mutex<bool> = Mutex::new(false);

const ERASE_LINE: &str = "\r\x1b[K";

pub fn error(message: &str) {
    labelled("error", AnsiColor::Red.on_default().bold(), message);
}

pub fn warning(message: &str) {
    labelled("warning", AnsiColor::Yellow.on_default().bold(), message);
}

pub fn note(message: &str) {
    labelled("note", AnsiColor::Cyan.on_default().bold(), message);
}

/// Prints the help that was asked for, or what is wrong with `arguments`, which it may repeat.
pub fn usage(report: &clap::Error, arguments: &[OsString]) {
    let is_plain =
        |it: &OsString| matches!(escape_controls(&it.to_string_lossy()), Cow::Borrowed(_));
    if report.use_stderr() && !arguments.iter().all(is_plain) {
        error(&report.to_string());
    } else {
        let _ = report.print();
    }
}

/// Replaces the progress line.
pub fn progress(line: &str) {
    let mut shown = PROGRESS_SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let _ = write!(std::io::stderr(), "{ERASE_LINE}{line}");
    *shown = true;
}

/// Takes the progress line off the screen, and keeps it off while the guard lives.
pub fn erase_progress() -> MutexGuard<'static, bool> {
    let mut shown = PROGRESS_SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if std::mem::take(&mut *shown) {
        let _ = write!(std::io::stderr(), "{ERASE_LINE}");
    }
    shown
}

fn labelled(label: &str, style: Style, message: &str) {
    let message = message.strip_prefix(&format!("{label}: ")).unwrap_or(message);
    let lines: Vec<_> = message.trim_end().split('\n').map(escape_controls).collect();
    let text = format!("{style}{label}{style:#}: {}\n", lines.join("\n"));
    let _screen = erase_progress();
    // Nowhere is left to report a failure to report.
    let _ = anstream::stderr().write_all(text.as_bytes());
}
