//! What `--stats` prints.

use certreach::{Phase, memory};

/// A line for each phase, and one for the peak memory.
pub fn lines(phases: &[Phase]) -> String {
    let width = phases.iter().map(|phase| phase.name.len()).max().unwrap_or(0);
    let line = |Phase { name, time, sizes, .. }: &Phase| {
        let sizes: Vec<String> =
            sizes.iter().map(|(what, size)| format!("{size} {what}")).collect();
        let line = format!("{name:width$} {:8.3} s  {}", time.as_secs_f64(), sizes.join(", "));
        format!("stats: {}\n", line.trim_end())
    };
    let peak = memory::peak().map(|bytes| format!("stats: peak memory {}\n", memory::spell(bytes)));
    phases.iter().map(line).chain(peak).collect()
}
