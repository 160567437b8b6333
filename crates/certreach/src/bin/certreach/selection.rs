//! The flags that choose sources and targets.

use std::path::PathBuf;

use certreach_formats::escape_controls;
use certreach_model::{Selection, Vertex};

use crate::instance::{InstanceArgs, Subject};
use crate::outcome::Failure;
use crate::session::Session;

#[derive(clap::Args)]
pub struct SelectionFlags {
    /// A source; repeat it for several
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    pub from: Vec<String>,
    /// A target; repeat it for several
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    pub to: Vec<String>,
    /// The sources in FILE, one a line
    #[arg(long, value_name = "FILE")]
    pub from_file: Vec<PathBuf>,
    /// The targets in FILE, one a line
    #[arg(long, value_name = "FILE")]
    pub to_file: Vec<PathBuf>,
}

/// The sources and targets, without those that are avoided.
pub struct Chosen {
    pub selection: Selection,
    pub some_are_avoided: bool,
}

impl SelectionFlags {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.from_file.iter().chain(&self.to_file)
    }

    /// The vertices that were named, each once. A side with no name is every vertex.
    pub fn find(
        &self,
        session: &Session,
        args: &InstanceArgs,
        subject: &Subject,
    ) -> Result<Chosen, Failure> {
        let mut some_are_avoided = false;
        let mut side = |names, files, noun| {
            let named = args.vertices(session, subject.named, names, files, true)?;
            let kept: Vec<Vertex> = named.iter().filter_map(|&it| subject.kept(it)).collect();
            if let Some(&first) = named.iter().find(|&&it| subject.kept(it).is_none()) {
                let (name, count) = (subject.named.name(first), named.len() - kept.len());
                let others =
                    if count > 1 { format!(", and {} more", count - 1) } else { String::new() };
                session.note(format_args!(
                    "no walk touches the {noun} `{}`, which is avoided{others}",
                    escape_controls(name)
                ));
                some_are_avoided = true;
            }
            Ok::<_, Failure>((!named.is_empty()).then_some(kept))
        };
        let sources = side(("--from", &self.from), &self.from_file, "source")?;
        let targets = side(("--to", &self.to), &self.to_file, "target")?;
        Ok(Chosen { selection: Selection { sources, targets }, some_are_avoided })
    }
}
