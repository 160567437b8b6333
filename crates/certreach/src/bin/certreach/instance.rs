//! The arguments that say which graph and which grammar a command is about.

use std::path::{Path, PathBuf};

use certreach::pipeline::{GrammarInput, GraphInput};
use certreach_formats::{
    Columns, Diagnostic, GrammarFile, GraphFile, GraphFormat, GraphOptions, Separator, Source,
    find_vertex, grammar_source, read_graph, read_pairs,
};
use certreach_model::{Graph, Instance, Query, Selection, Vertex};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::outcome::Failure;
use crate::session::{Session, keep};

const HEADING: &str = "Options that change the question";

#[derive(clap::Args)]
pub struct GraphArgs {
    /// The graph: a file, a folder with one file a label, or - for standard input
    #[arg(value_name = "GRAPH")]
    pub graph: PathBuf,
    /// Add the edge `v u x_r` for each edge `u v x`; SUFFIX replaces `_r`
    #[arg(long, value_name = "SUFFIX", help_heading = HEADING)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "_r")]
    add_reverse: Option<String>,
    /// Turn every edge round first
    #[arg(long, help_heading = HEADING)]
    flip: bool,
    /// The graph's format [default: detected]
    #[arg(long, value_name = "FORMAT", help_heading = HEADING)]
    #[arg(value_parser = |text: &str| text.parse::<GraphFormat>().map_err(one_line))]
    graph_format: Option<GraphFormat>,
    /// The order of an edge list's columns, such as u,label,v
    #[arg(long, value_name = "ORDER", help_heading = HEADING)]
    #[arg(value_parser = |text: &str| text.parse::<Columns>().map_err(one_line))]
    columns: Option<Columns>,
    /// Whether an edge list's first row is a header [default: detected]
    #[arg(long, value_name = "yes|no", help_heading = HEADING, hide_possible_values = true)]
    #[arg(value_parser = PossibleValuesParser::new(["yes", "no"]).map(|word| word == "yes"))]
    header: Option<bool>,
    /// What separates an edge list's fields: tab, comma, semicolon or space [default: detected]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    #[arg(value_parser = |text: &str| text.parse::<Separator>().map_err(one_line))]
    delimiter: Option<Separator>,
    /// Edges labelled L are meant to be unused; repeat it for several. It changes no answer
    #[arg(long, value_name = "L", allow_hyphen_values = true)]
    ignore_label: Vec<String>,
    /// The encoding of the text files, such as windows-1251 [default: detected]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    encoding: Option<String>,
}

#[derive(clap::Args)]
pub struct InstanceArgs {
    #[command(flatten)]
    pub graph: GraphArgs,
    /// The grammar: a file, or a built-in name that `certreach grammar` lists
    #[arg(long, short)]
    grammar: PathBuf,
    /// The start symbol [default: the declared one, else S, else the first head]
    #[arg(long, value_name = "SYMBOL", help_heading = HEADING)]
    start: Option<String>,
}

#[derive(clap::Args)]
pub struct SelectionFlags {
    /// A source; repeat it for several
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    from: Vec<String>,
    /// A target; repeat it for several
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    to: Vec<String>,
}

impl GraphArgs {
    pub fn read(&self, session: &Session) -> Result<GraphFile, Failure> {
        let options = self.options(session);
        let _phase = session.reading("reading the graph");
        Ok(self.read_source(session, Source::path(&self.graph), |it| read_graph(it, &options))?)
    }

    /// Reads the graph with a grammar. `inspect` sees the two files before they are matched.
    pub fn read_with(
        &self,
        session: &Session,
        (grammar, start): (&Path, Option<&str>),
        inspect: impl FnOnce(&GraphFile, &GrammarFile),
    ) -> Result<&'static Instance, Failure> {
        one_standard_input(&[&self.graph, grammar])?;
        let grammar = GrammarInput::File(self.decoded(grammar_source(grammar)?)?);
        let inputs = (GraphInput::File(self.decoded(Source::path(&self.graph))?), grammar);
        let (options, mut warnings) = (self.options(session), Vec::new());
        let read = session.pipeline().read(inputs, start, &options, &mut warnings, inspect);
        let doubted = session.doubt(warnings);
        Ok(keep(read.and_then(|instance| doubted.map(|()| instance))?))
    }

    /// Gives each pair in the file at `path` to its argument.
    pub fn list(
        &self,
        session: &Session,
        path: &Path,
        graph: &Graph,
    ) -> impl Fn(&mut dyn FnMut(Query)) -> Result<(), Diagnostic> {
        move |take| {
            self.read_source(session, Source::path(path), |file| {
                let mut pairs = read_pairs(file, graph)?;
                pairs.try_for_each(|pair| {
                    pair.map(|(source, target)| take(Query { source, target }))
                })
            })
        }
    }

    /// Reads a text input in the chosen encoding.
    pub fn read_source<T>(
        &self,
        session: &Session,
        source: Source,
        read: impl FnOnce(&Source) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let source = self.decoded(source)?;
        session.finish_reading([&source], read(&source))
    }

    fn decoded(&self, source: Source) -> Result<Source, Diagnostic> {
        self.encoding.iter().try_fold(source, |source, encoding| source.with_encoding(encoding))
    }

    fn options(&self, session: &Session) -> GraphOptions {
        let mut options = GraphOptions::default();
        options.format = self.graph_format;
        options.columns.clone_from(&self.columns);
        options.header = self.header;
        options.delimiter = self.delimiter;
        options.flip = self.flip;
        options.add_reverse.clone_from(&self.add_reverse);
        options.strict = session.strict();
        options.ignore_labels.clone_from(&self.ignore_label);
        options
    }
}

impl InstanceArgs {
    /// The graph's path and the grammar's.
    pub fn paths(&self) -> [&Path; 2] {
        [&self.graph.graph, &self.grammar]
    }

    /// Every input of a command that also reads `others`.
    pub fn inputs<'a>(
        &'a self,
        others: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Vec<&'a Path>, Failure> {
        let others = others.into_iter().map(PathBuf::as_path);
        let inputs: Vec<&Path> = self.paths().into_iter().chain(others).collect();
        one_standard_input(&inputs)?;
        Ok(inputs)
    }

    pub fn read(&self, session: &Session) -> Result<&'static Instance, Failure> {
        self.graph.read_with(session, (&self.grammar, self.start.as_deref()), |_, _| {})
    }
}

impl SelectionFlags {
    /// The vertices that were named, each once. A side with no name is every vertex.
    pub fn find(&self, graph: &Graph) -> Result<Selection, Failure> {
        let side = |flag: &str, names: &[String]| {
            let found = names.iter().map(|name| vertex(graph, flag, name));
            let mut vertices = found.collect::<Result<Vec<_>, _>>()?;
            vertices.sort_unstable();
            vertices.dedup();
            Ok::<_, Failure>((!vertices.is_empty()).then_some(vertices))
        };
        Ok(Selection { sources: side("--from", &self.from)?, targets: side("--to", &self.to)? })
    }
}

/// The vertex that `flag` names.
pub fn vertex(graph: &Graph, flag: &str, name: &str) -> Result<Vertex, Failure> {
    Ok(find_vertex(graph, name).map_err(|error| error.in_file(flag))?)
}

/// Fails if `-` stands for more than one input.
pub fn one_standard_input(inputs: &[&Path]) -> Result<(), Failure> {
    if inputs.iter().filter(|&&input| input == Path::new("-")).count() > 1 {
        return Err(Failure::input("only one input can be `-`, the standard input"));
    }
    Ok(())
}

fn one_line(error: Diagnostic) -> String {
    let help = error.help().map(|help| format!("; {help}"));
    format!("{}{}", error.message(), help.unwrap_or_default())
}
