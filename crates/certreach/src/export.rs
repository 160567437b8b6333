//! An instance as two files in the plain format.

use std::io;
use std::path::Path;

use certreach_formats::plain::{write_grammar, write_graph};
use certreach_model::Instance;

use crate::output::{OutputError, OutputFile};

/// Drafts `graph.tsv` and `grammar.tsv` in `folder`, which is made if need be and is none of
/// `inputs`. The files appear when they are committed.
pub fn draft(
    instance: &Instance,
    folder: &Path,
    inputs: &[&Path],
) -> Result<[OutputFile; 2], OutputError> {
    let fail = |cause| OutputError { path: folder.to_owned(), cause };
    std::fs::create_dir_all(folder).map_err(fail)?;
    let place = folder.canonicalize().map_err(fail)?;
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == place)) {
        return Err(fail(io::Error::other("it is also an input")));
    }
    let mut graph = OutputFile::create(folder.join("graph.tsv"), inputs)?;
    let mut grammar = OutputFile::create(folder.join("grammar.tsv"), inputs)?;
    graph.fill(|output| write_graph(instance, output))?;
    grammar.fill(|output| write_grammar(instance, output))?;
    Ok([graph, grammar])
}
