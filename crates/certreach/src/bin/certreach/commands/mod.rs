//! One module for each command. Each has its `Args`, whose comments are its help, and a `run`.

mod audit;
mod check;
mod export;
mod generate;
mod grammar;
mod hardest;
mod info;
mod joint;
mod manual;
mod pairs;
mod pda;
mod pds;
mod reach;
mod reduce;
mod show;
mod slice;

use crate::outcome::Outcome;
use crate::session::Session;

#[derive(clap::Subcommand)]
pub enum Command {
    Reach(reach::Args),
    Pairs(pairs::Args),
    Slice(slice::Args),
    Check(check::Args),
    Show(show::Args),
    Audit(audit::Args),
    Info(info::Args),
    Export(export::Args),
    Grammar(grammar::Args),
    Pds(pds::Args),
    Pda(pda::Args),
    Reduce(reduce::Args),
    Hardest(hardest::Args),
    Generate(generate::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

impl Command {
    pub fn run(self, session: &Session) -> Outcome {
        match self {
            Self::Reach(args) => reach::run(args, session),
            Self::Pairs(args) => pairs::run(args, session),
            Self::Slice(args) => slice::run(args, session),
            Self::Check(args) => check::run(args, session),
            Self::Show(args) => show::run(args, session),
            Self::Audit(args) => audit::run(args, session),
            Self::Info(args) => info::run(args, session),
            Self::Export(args) => export::run(args, session),
            Self::Grammar(args) => grammar::run(args, session),
            Self::Pds(args) => pds::run(args, session),
            Self::Pda(args) => pda::run(args, session),
            Self::Reduce(args) => reduce::run(args, session),
            Self::Hardest(args) => hardest::run(args, session),
            Self::Generate(args) => generate::run(args, session),
            Self::Completions(args) => manual::completions(args, session),
            Self::Man(args) => manual::man(args, session),
        }
    }
}
