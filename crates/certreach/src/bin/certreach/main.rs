//! The `certreach` command.

#![forbid(unsafe_code)]

mod commands;
mod console;
mod flags;
mod hosts;
mod instance;
mod listing;
mod outcome;
mod selection;
mod separator;
mod session;
mod signals;
mod stats;
mod watchdog;

use certreach::output;
use clap::Parser;

use crate::commands::Command;
use crate::flags::GlobalFlags;
use crate::outcome::Failure;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  certreach reach graph.txt -g value-flow --from input --to query --cert proof
  certreach check graph.txt -g value-flow proof
  certreach pairs graph.txt -g grammar.txt --count

Exit codes:
  0  answered, or verified
  1  rejected, --expect not met, or audit found a difference
  2  bad usage or bad input
  3  a limit was reached
  4  internal error";

/// Context-free reachability, with a checked certificate for every answer
#[derive(Parser)]
#[command(name = "certreach", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    flags: GlobalFlags,
}

fn main() {
    std::panic::set_hook(Box::new(|panic| watchdog::abandon(&Failure::internal(panic))));
    let arguments: Vec<_> = std::env::args_os().collect();
    flags::outputs(&arguments).for_each(output::promise_pipe);
    let Cli { command, flags } = Cli::try_parse_from(&arguments).unwrap_or_else(|error| {
        watchdog::end(error.exit_code(), || console::usage(&error, &arguments))
    });
    let session = Session::start(flags).unwrap_or_else(|failure| watchdog::abandon(&failure));
    let outcome = command.run(&session);
    session.exit(outcome)
}
