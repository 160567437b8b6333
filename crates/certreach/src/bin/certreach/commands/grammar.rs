//! `certreach grammar`.

use certreach_formats::{builtin_grammar, builtin_grammars};
use serde_json::json;

use crate::outcome::{Outcome, Status};
use crate::session::Session;

/// Print a built-in grammar, or list them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  certreach grammar value-flow > my-flow.cfg")]
pub struct Args {
    /// The grammar to print
    #[arg(value_parser = Vec::from_iter(builtin_grammars()))]
    name: Option<String>,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    match args.name.as_deref().and_then(builtin_grammar) {
        Some(text) => session.report(text.trim_end(), json!({ "name": args.name, "text": text })),
        None => {
            let names = Vec::from_iter(builtin_grammars());
            session.report(names.join("\n"), json!({ "names": names }))
        }
    }?;
    Ok(Status::Done)
}
