//! One file a label: CSV, MatrixMarket or Soufflé facts.

mod matrix_market;

use std::path::Path;

use certreach_model::{Edge, Graph};

use super::doubts::When;
use super::edge_list::{is_wordy, unknown_header};
use super::rows::Rows;
use super::{GraphFile, GraphFormat, GraphOptions};
use crate::table::{
    Layout, Quotes, Role, Separator, Shape, Table, is_reserved, lists_nodes, read_vertex_list,
    respelt_number,
};
use crate::{Diagnostic, Source, TextReader, excerpt};

const ENDINGS: &str = "`.csv`, `.tsv`, `.mtx` or `.facts`";

pub(super) fn read_folder(
    source: &Source,
    folder: &Path,
    options: &GraphOptions,
    file: &mut GraphFile,
) -> Result<(), Diagnostic> {
    let listing = folder.read_dir().and_then(|entries| entries.map(|it| Ok(it?.path())).collect());
    let mut paths: Vec<_> = listing.map_err(|error| source.unreadable(&error))?;
    paths.sort();
    let (mut labels, mut vertex_lists, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for member in paths.into_iter().map(|path| source.member(path)) {
        let (stem, extension) = member.stem_and_extension();
        let is_table = matches!(extension.as_deref(), Some("csv" | "tsv" | "facts"));
        match &*stem.to_lowercase() {
            // The lock files of spreadsheet programs are hidden too.
            stem if stem.is_empty() || stem.starts_with('.') || stem.starts_with("~$") => {
                member.skip("hidden file", 0, 1);
            }
            "nodes" | "vertices" if is_table => vertex_lists.push(member),
            _ if is_table || extension.as_deref() == Some("mtx") => labels.push(member),
            "readme" | "license" => member.skip("file of documentation", 0, 1),
            _ => others.push(member),
        }
    }
    if labels.is_empty() {
        let error = source.error("the folder has no file of edges");
        return Err(error.with_help(format!("name each after its label, and end it in {ENDINGS}")));
    }
    let help = format!("the files that are read end in {ENDINGS}");
    for other in &others {
        other.skip("file of another kind", 0, 1);
        let error = other.error("the file is named after a terminal, but is not read");
        file.doubt(other.stem_and_extension().0, When::Missed, error.with_help(&help));
    }
    others.retain(|it| !options.ignore_labels.iter().any(|name| name == it.stem_and_extension().0));
    if let Some(other) = others.first() {
        let message =
            format!("files of other kinds are left out: {}, from this one on", others.len());
        let help = format!(
            "{help}; --ignore-label NAME says that a file `NAME.*` is meant to be left out"
        );
        other.warn(Diagnostic::warning(message).with_help(help));
    }
    file.details.push(("files", (labels.len() + vertex_lists.len()).to_string()));
    let among_facts = labels.iter().any(|it| quotes_of(it) == Quotes::Verbatim);
    for member in labels {
        let mut reader = member.open_text()?;
        if quotes_of(&member) != Quotes::Verbatim && lists_nodes(reader.sample()?) {
            vertex_lists.push(member.clone());
        } else {
            read_file(reader, options, among_facts, file)?;
        }
    }
    for member in &vertex_lists {
        read_vertex_list(member.open_text()?, quotes_of(member), &mut file.graph)?;
    }
    respelt_number(file.graph.vertices(), "vertices")
        .into_iter()
        .for_each(|warning| source.warn(warning));
    file.format = GraphFormat::PerLabel;
    // A line alone does not say which file.
    file.label_lines.clear();
    Ok(())
}

fn quotes_of(source: &Source) -> Quotes {
    if source.extension().as_deref() == Some("facts") { Quotes::Verbatim } else { Quotes::Double }
}

/// Adds the edges of a file that is named after their label.
pub(super) fn read_file(
    mut reader: TextReader,
    options: &GraphOptions,
    among_facts: bool,
    file: &mut GraphFile,
) -> Result<(), Diagnostic> {
    let source = reader.source();
    let (name, extension) = source.stem_and_extension();
    if extension.is_none() || name.is_empty() {
        let error = source.error("the label is taken from the file's name, and there is none");
        return Err(error.with_help("name the file after its label, as in `call.mtx`"));
    }
    let quotes = quotes_of(source);
    let has_banner = quotes != Quotes::Verbatim && reader.sample()?.starts_with("%%");
    if extension.as_deref() == Some("mtx") || has_banner {
        return matrix_market::read(reader, name, options, file);
    }
    let preferred = &Separator::ALL[..3];
    let shape = Shape { preferred, quotes, ..options.shape(Layout::UNLABELLED) };
    let mut table = Table::open(reader, &shape)?;
    let mut label = Some(name);
    if let Some(column) = table.layout.position(Role::Label) {
        // Graph editors and databases export a `nodes.csv` and an `edges.csv`.
        let header = table.opening.header.as_ref();
        let reserved = header.is_some_and(|header| is_reserved(header.fields.get(column)));
        if name.eq_ignore_ascii_case("edges") || reserved || options.columns.is_some() {
            label = None;
        } else {
            let message = format!("the label column is ignored: the label is {}", excerpt(name));
            let help = "to take the labels from that column, name the file `edges.csv`";
            let line = table.opening.first_line;
            source.warn(Diagnostic::warning(message).at_line(line).with_help(help));
        }
    }
    // Soufflé's folders hold every relation of a program, of any arity, and its results as `.csv`.
    let may_be_foreign = among_facts && (quotes == Quotes::Verbatim || label.is_some());
    let earlier = file.graph.edges().len();
    Rows { file, label, may_be_foreign }.read(&mut table, &shape)?;
    let guessed = options.columns.is_none() && options.header.is_none();
    if table.opening.header.is_none()
        && (guessed && quotes != Quotes::Verbatim)
        && starts_with_header(&file.graph, earlier)
    {
        let edge = file.graph.edges()[earlier];
        return Err(unknown_header(
            &[edge.source, edge.target].map(|it| file.graph.name(it)),
            &table,
        ));
    }
    Ok(())
}

/// Whether the edges from `first` on are two words above numbers, or one of them a header's name.
fn starts_with_header(graph: &Graph, first: usize) -> bool {
    let ends = |edge: &Edge| [graph.name(edge.source), graph.name(edge.target)];
    let [first, others @ ..] = &graph.edges()[first..] else { return false };
    let names = ends(first);
    let mut below = others.iter().flat_map(ends);
    !others.is_empty()
        && names.into_iter().all(is_wordy)
        && if names.iter().any(|name| Role::named(name).is_some()) {
            below.all(|name| !names.contains(&name))
        } else {
            below.all(|name| name.parse::<u64>().is_ok())
        }
}
