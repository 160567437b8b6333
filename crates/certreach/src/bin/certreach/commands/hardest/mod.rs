//! `certreach hardest`.

use std::path::PathBuf;

use certreach::automaton::hardest::{Ends, Homomorphism, decode};
use certreach::automaton::read_word;
use certreach_formats::{Diagnostic, Source};

use super::pda::inputs::WordArgs;
use super::reduce::{Destination, Product};
use crate::outcome::Outcome;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  certreach hardest encode anbncn.pda abc -o word.txt
  certreach pda accepts hardest --word-file word.txt
  certreach hardest decode --word-file word.txt -o graph.txt
  certreach reach graph.txt -g dyck2 --from s --to t";

/// Words of the hardest 2NPDA language
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Write h(WORD), which `hardest` accepts exactly when MACHINE accepts a nonempty WORD
    #[command(after_help = EXAMPLES)]
    Encode {
        #[command(flatten)]
        question: WordArgs,
        /// Write h(WORD$), a word for `hardest-dollar`; WORD may then be empty
        #[arg(long)]
        dollar: bool,
        #[command(flatten)]
        destination: Destination,
    },
    /// Write the graph that a word stands for, to ask `reach -g dyck2 --from s --to t`
    #[command(after_help = EXAMPLES)]
    Decode {
        /// The word
        #[arg(required_unless_present = "word_file")]
        word: Option<String>,
        /// Read the word from FILE, but for a last line end
        #[arg(long, value_name = "FILE", conflicts_with = "word")]
        word_file: Option<PathBuf>,
        /// The word is for `hardest-dollar`
        #[arg(long)]
        dollar: bool,
        #[command(flatten)]
        destination: Destination,
    },
}

pub fn run(args: Args, session: &Session) -> Outcome {
    let ends = |dollar| if dollar { Ends::Wrap } else { Ends::Reflect };
    match args.command {
        Command::Encode { question, dollar, destination } => {
            let file = destination.create(session, &question.inputs()?)?;
            let (machine, word) = question.read(session)?;
            if word.is_empty() && !dollar {
                session.doubt([certreach::Diagnostic::warning(
                    "h of the empty word is empty, and `hardest` rejects that whatever the machine \
                     does; --dollar keeps the answer",
                )])?;
            }
            if dollar {
                session.note("the word is for the machine `hardest-dollar`, and not for `hardest`");
            }
            let homomorphism = Homomorphism::new(machine, ends(dollar));
            Product::Word(&homomorphism.encode(&word)).deliver(session, file)
        }
        Command::Decode { word, word_file, dollar, destination } => {
            let file = destination.create(session, word_file.as_deref().as_slice())?;
            let source = match word_file {
                Some(path) => Source::path(path),
                None => Source::memory("WORD", word.unwrap_or_default()),
            };
            let graph = decode(&read_word(&source)?, ends(dollar)).map_err(|error| {
                let place = Diagnostic::error(error.to_string()).in_file(source.name());
                place.at_line(1).at_column(error.position())
            })?;
            Product::Graph(&graph).deliver(session, file)
        }
    }
}
