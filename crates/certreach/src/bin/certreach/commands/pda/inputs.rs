//! The arguments that say which machine and which word a command is about.

use std::path::{Path, PathBuf};

use certreach::automaton::{
    Acceptance, BUILT_IN, Machine, Question, TwoWayError, built_in, read_machine, read_word,
};
use certreach_formats::{Diagnostic, Source, closest};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::instance::one_standard_input;
use crate::outcome::Failure;
use crate::session::{Session, keep};

#[derive(clap::Args)]
pub struct MachineArgs {
    /// A machine file, a JFLAP file, or one of hardest, hardest-dollar and dyck2-walker
    #[arg(value_name = "MACHINE")]
    pub machine: PathBuf,
    /// How a JFLAP machine accepts [default: final-state]
    #[arg(long, value_name = "MODE", value_parser = acceptance())]
    accept: Option<Acceptance>,
    /// The encoding of the text files, such as windows-1251 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

/// `MACHINE WORD`.
#[derive(clap::Args)]
pub struct WordArgs {
    #[command(flatten)]
    machine: MachineArgs,
    /// The word, each character a letter; '' is the empty word
    #[arg(required_unless_present = "word_file")]
    word: Option<String>,
    /// Read the word from FILE, but for a last line end
    #[arg(long, value_name = "FILE", conflicts_with = "word")]
    word_file: Option<PathBuf>,
}

/// Without either flag, the question is emptiness.
#[derive(clap::Args)]
pub struct WordFlags {
    /// The word that the certificate is about [default: it is about emptiness]
    #[arg(long, allow_hyphen_values = true)]
    word: Option<String>,
    /// Read the word from FILE, but for a last line end
    #[arg(long, value_name = "FILE", conflicts_with = "word")]
    pub word_file: Option<PathBuf>,
}

fn acceptance() -> impl TypedValueParser<Value = Acceptance> {
    PossibleValuesParser::new(["final-state", "empty-stack"]).map(|name| match &*name {
        "empty-stack" => Acceptance::EmptyStack,
        _ => Acceptance::FinalState,
    })
}

impl MachineArgs {
    /// A file never hides a built-in name, so a command means the same in every folder.
    pub fn read(&self, session: &Session) -> Result<&'static Machine, Failure> {
        let name = self.machine.to_string_lossy();
        if let Some(machine) = built_in(&name) {
            if self.accept.is_some() {
                return Err(Failure::input("--accept is for JFLAP files only"));
            }
            if self.machine.is_file() {
                let message = format!("`{name}` is the built-in machine; the file is `./{name}`");
                session.doubt([Diagnostic::warning(message)])?;
            }
            return Ok(keep(machine));
        }
        if let Some(meant) = closest(&name, BUILT_IN).filter(|_| !self.machine.exists()) {
            let error = Diagnostic::error("there is no such file").in_file(name);
            return Err(error.with_help(format!("did you mean the built-in `{meant}`?")).into());
        }
        let _phase = session.reading("reading the machine");
        let read = |source: &Source| read_machine(source, self.accept);
        self.read_file(session, &self.machine, read).map(keep)
    }

    /// The error for a machine that should have been one-way.
    pub fn two_way(&self, error: &TwoWayError) -> Failure {
        let error = Diagnostic::error(error.to_string()).in_file(self.machine.to_string_lossy());
        error
            .with_help("`pda accepts` decides one word, and `--word` checks its certificate")
            .into()
    }

    /// Every input of a command that also reads `others`.
    pub fn inputs<'a>(
        &'a self,
        others: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Vec<&'a Path>, Failure> {
        let file = built_in(&self.machine.to_string_lossy()).is_none().then_some(&self.machine);
        let inputs: Vec<&Path> = file.into_iter().chain(others).map(PathBuf::as_path).collect();
        one_standard_input(&inputs).map(|()| inputs)
    }

    fn read_word(
        &self,
        session: &Session,
        machine: &Machine,
        (word, file): (&Option<String>, &Option<PathBuf>),
    ) -> Result<Option<String>, Failure> {
        let word = match file {
            Some(path) => Some(self.read_file(session, path, read_word)?),
            None => word.clone(),
        };
        let alphabet = machine.alphabet();
        let mut letters = word.iter().flat_map(|word| word.chars()).zip(1_usize..);
        if let Some((letter, position)) = letters.find(|(c, _)| alphabet.binary_search(c).is_err())
        {
            let message =
                format!("no move reads {letter:?}, which is letter {position} of the word");
            session.doubt([Diagnostic::warning(message)])?;
        }
        Ok(word)
    }

    fn read_file<T>(
        &self,
        session: &Session,
        path: &Path,
        read: impl FnOnce(&Source) -> Result<T, Diagnostic>,
    ) -> Result<T, Failure> {
        let source = match &self.encoding {
            Some(encoding) => Source::path(path).with_encoding(encoding)?,
            None => Source::path(path),
        };
        Ok(session.finish_reading([&source], read(&source))?)
    }
}

impl WordArgs {
    pub fn inputs(&self) -> Result<Vec<&Path>, Failure> {
        self.machine.inputs(&self.word_file)
    }

    pub fn read(&self, session: &Session) -> Result<(&'static Machine, String), Failure> {
        let machine = self.machine.read(session)?;
        let word = self.machine.read_word(session, machine, (&self.word, &self.word_file))?;
        Ok((machine, word.expect("it is required without --word-file")))
    }
}

impl WordFlags {
    pub fn question(
        &self,
        session: &Session,
        args: &MachineArgs,
    ) -> Result<Question<'static>, Failure> {
        let machine = args.read(session)?;
        match args.read_word(session, machine, (&self.word, &self.word_file))? {
            Some(word) => Ok(Question::acceptance(machine, &word)),
            None => Question::emptiness(machine).map_err(|error| args.two_way(&error)),
        }
    }
}
