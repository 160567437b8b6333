//! The arguments that say which graph and which grammar a command is about.

use std::path::{Path, PathBuf};

use certreach::pipeline::{GrammarInput, GraphInput, foreign_grammar};
use certreach_formats::{
    Columns, Diagnostic, GrammarFile, GraphFile, GraphFormat, GraphOptions, Separator, Source,
    find_vertex, grammar_source, read_graph, read_pairs, read_vertices,
};
use certreach_model::{Graph, Instance, Part, Query, Vertex};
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
    /// No walk may touch this vertex, as for a sanitizer; repeat it for several
    #[arg(long, value_name = "V", allow_hyphen_values = true, help_heading = HEADING)]
    avoid: Vec<String>,
    /// The same for each vertex in FILE, one a line
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    avoid_file: Vec<PathBuf>,
}

#[derive(clap::Args, Default)]
pub struct AlsoFlags {
    /// The walk must also spell a word of this grammar; repeat it for several
    #[arg(long, value_name = "GRAMMAR", help_heading = HEADING)]
    pub also: Vec<PathBuf>,
}

/// What a command has read.
pub struct Subject<'a> {
    /// The graph with the vertices that are avoided, in which names are looked up.
    pub named: &'a Graph,
    pub instance: &'a Instance,
    /// The same graph under each `--also`, and under the witness grammar.
    pub others: Vec<&'a Instance>,
    pub witness: Option<&'a Instance>,
}

impl Subject<'_> {
    /// A vertex of `named` as one of the instance, unless it is avoided.
    pub fn kept(&self, vertex: Vertex) -> Option<Vertex> {
        let graph = self.instance.graph();
        if std::ptr::eq(graph, self.named) {
            Some(vertex)
        } else {
            graph.vertex(self.named.name(vertex))
        }
    }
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
        grammar: (&Path, Option<&str>),
        inspect: impl FnOnce(&GraphFile, &GrammarFile),
    ) -> Result<&'static Instance, Failure> {
        self.read_owned(session, grammar, self.options(session), inspect).map(keep)
    }

    fn read_owned(
        &self,
        session: &Session,
        (grammar, start): (&Path, Option<&str>),
        options: GraphOptions,
        inspect: impl FnOnce(&GraphFile, &GrammarFile),
    ) -> Result<Instance, Failure> {
        one_standard_input(&[&self.graph, grammar])?;
        let grammar = GrammarInput::File(self.decoded(grammar_source(grammar)?)?);
        let inputs = (GraphInput::File(self.decoded(Source::path(&self.graph))?), grammar);
        let mut warnings = Vec::new();
        let read = session.pipeline().read(inputs, start, &options, &mut warnings, inspect);
        let doubted = session.doubt(warnings);
        Ok(read.and_then(|instance| doubted.map(|()| instance))?)
    }

    /// Gives each pair in the file at `path` to its argument.
    pub fn list(
        &self,
        session: &Session,
        path: &Path,
        subject: &Subject,
    ) -> impl Fn(&mut dyn FnMut(Query)) -> Result<(), Diagnostic> {
        move |take| {
            self.read_source(session, Source::path(path), |file| {
                let mut pairs = read_pairs(file, subject.named)?;
                while let Some((source, target)) = pairs.next().transpose()? {
                    let avoided = || {
                        file.error("the pair has a vertex that is avoided").at_line(pairs.line())
                    };
                    let (source, target) =
                        subject.kept(source).zip(subject.kept(target)).ok_or_else(avoided)?;
                    take(Query { source, target });
                }
                Ok(())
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
    /// The files that say what the instance is.
    pub fn paths(&self) -> Vec<&Path> {
        [&self.graph.graph, &self.grammar]
            .into_iter()
            .chain(&self.avoid_file)
            .map(PathBuf::as_path)
            .collect()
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

    pub fn read(&self, session: &Session) -> Result<Subject<'static>, Failure> {
        self.read_also(session, &AlsoFlags::default(), None)
    }

    /// Reads an instance that has at least the edges of `part`, and what `find` looks up in it.
    pub fn read_part<T>(
        &self,
        session: &Session,
        part: Part,
        find: impl FnOnce(&Subject) -> Result<T, Failure>,
    ) -> Result<(Instance, T), Failure> {
        let mut options = self.graph.options(session);
        // To avoid vertices renumbers the rest, and so changes their owners.
        options.part = (self.avoid.is_empty() && self.avoid_file.is_empty()).then_some(part);
        let grammar = (&*self.grammar, self.start.as_deref());
        let read = self.graph.read_owned(session, grammar, options, |_, _| ())?;
        let avoided = self.avoided(session, read.graph())?;
        let rest = (!avoided.is_empty()).then(|| read.avoiding(&avoided));
        let instance = rest.as_ref().unwrap_or(&read);
        let found =
            find(&Subject { named: read.graph(), instance, others: Vec::new(), witness: None })?;
        Ok((rest.unwrap_or(read), found))
    }

    fn avoided(&self, session: &Session, graph: &Graph) -> Result<Vec<Vertex>, Failure> {
        self.vertices(session, graph, ("--avoid", &self.avoid), &self.avoid_file, false)
    }

    /// Reads the graph once, and matches each grammar to it.
    pub fn read_also(
        &self,
        session: &Session,
        AlsoFlags { also }: &AlsoFlags,
        witness: Option<&PathBuf>,
    ) -> Result<Subject<'static>, Failure> {
        one_standard_input(&self.paths())?;
        let mut file = None;
        let keep_file = |it: &GraphFile, _: &_| file = (!also.is_empty()).then(|| it.clone());
        let mut all = vec![self.graph.read_with(
            session,
            (&self.grammar, self.start.as_deref()),
            keep_file,
        )?];
        if let Some(file) = file {
            for path in also.iter().chain(witness) {
                let (grammar, mut warnings) =
                    (self.graph.decoded(grammar_source(path)?)?, Vec::new());
                let read = session.pipeline().read_also(&file, grammar, &mut warnings);
                let doubted = session.doubt(warnings);
                all.push(keep(read.and_then(|instance| doubted.map(|()| instance))?));
            }
            let paths = [&self.grammar].into_iter().chain(also).chain(witness);
            session.doubt(
                all.iter()
                    .zip(paths)
                    .filter_map(|(it, path)| foreign_grammar(it, &path.to_string_lossy())),
            )?;
        }
        let named = all[0].graph();
        let avoided = self.avoided(session, named)?;
        if !avoided.is_empty() {
            all = all.into_iter().map(|instance| keep(instance.avoiding(&avoided))).collect();
        }
        let witness = witness.and_then(|_| all.pop());
        Ok(Subject { named, instance: all.remove(0), others: all, witness })
    }

    /// The vertices that a flag names and those that some `files` list, sorted and each once.
    pub fn vertices(
        &self,
        session: &Session,
        graph: &Graph,
        (flag, names): (&str, &[String]),
        files: &[PathBuf],
        needs_some: bool,
    ) -> Result<Vec<Vertex>, Failure> {
        let mut all =
            names.iter().map(|name| vertex(graph, flag, name)).collect::<Result<Vec<_>, _>>()?;
        for path in files {
            all.extend(self.graph.read_source(session, Source::path(path), |source| {
                let listed = read_vertices(source, graph)?;
                if listed.is_empty() && needs_some {
                    return Err(source
                        .error("the list has no vertex")
                        .with_help("write one a line"));
                }
                Ok(listed)
            })?);
        }
        all.sort_unstable();
        all.dedup();
        Ok(all)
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
