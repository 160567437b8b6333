//! Grammar files, with arrows or without, and the built-in grammars.

mod arrowless;
mod arrows;
mod builtin;
mod jflap;
mod svf;
mod tokens;

use std::collections::BTreeMap;

use certreach_model::{Grammar, PlainGrammar, Word};
use foldhash::HashMap;

pub(crate) use arrows::{read_expression, respell};
pub use builtin::{BUILTIN_GRAMMARS, builtin_grammar};
pub(crate) use tokens::{OPERATORS, Token, tokens_of};

use crate::{Diagnostic, Skipped, Source, closest, excerpt, limits, plain};

/// A grammar, and where its file says what.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GrammarFile {
    /// The grammar. Set its `start` to override the file's start symbol.
    pub grammar: Grammar,
    /// The name of the file or of the built-in grammar.
    pub name: String,
    /// How the rules are written.
    pub style: GrammarStyle,
    /// The lines that became no rule.
    pub skipped: Vec<Skipped>,
    /// The rules of an export. `grammar` then has only their start symbol.
    pub(crate) plain: Option<PlainGrammar>,
    /// The line and column at which each symbol first occurs in a body.
    places: HashMap<String, (u32, usize)>,
    /// The line and column of the first `(` that opens a group.
    pub(crate) first_group: Option<(u32, usize)>,
    /// The comments after rules, and the operators that stand where a symbol could, each with its
    /// first line and column. The graph may show that they are terminals.
    pub(crate) signs: BTreeMap<String, (u32, usize)>,
    /// The start symbol that the file declares, and the line that does.
    pub(crate) declared_start: Option<(String, u32)>,
}

/// The ways to write rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GrammarStyle {
    /// `S -> a S b | eps`.
    Arrows,
    /// `Head X Y`, as POCR, FastMatrixCFPQ and Graspan have it.
    Arrowless,
    /// JFLAP's XML.
    Jflap,
    /// The `grammar.tsv` of an export.
    Plain,
}

/// The spellings of the empty word.
pub(crate) const EMPTY_WORDS: [&str; 4] = ["eps", "epsilon", "ε", "ϵ"];

/// The head that a file of one regular expression is given.
pub(crate) const EXPRESSION: &str = "<expression>";

/// A line's number and its text, which is neither blank nor a comment.
type Line<'a> = (u32, &'a str);

/// Reads a grammar in any style.
pub fn read_grammar(source: &Source) -> Result<GrammarFile, Diagnostic> {
    let mut reader = source.open_text()?;
    let mut file = GrammarFile::from(Grammar::default());
    source.name().clone_into(&mut file.name);
    if plain::names_itself(reader.sample()?) {
        let plain = plain::read_grammar(reader)?;
        file.grammar.start = Some(plain.symbol(plain.start()).name.clone());
        return Ok(GrammarFile { plain: Some(plain), style: GrammarStyle::Plain, ..file });
    }
    let text = reader.into_string(limits::GRAMMAR_BYTES)?;
    let read = if jflap::is_xml(&text) { jflap::read } else { read_lines };
    let read = read(&text, &mut file, source);
    read.map_err(|error| error.in_file(source.name()))?;
    if file.grammar.rules.is_empty() {
        let error = source.error("the grammar has no rules");
        return Err(error.with_help("a rule looks like `S -> a S b | eps`"));
    }
    file.skipped = source.take_skipped();
    Ok(file)
}

fn read_lines(text: &str, file: &mut GrammarFile, source: &Source) -> Result<(), Diagnostic> {
    let mut lines: Vec<Line> = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        match text.trim_start().chars().next() {
            None => source.skip("blank line", line.into(), 1),
            Some('#') => source.skip("comment", line.into(), 1),
            Some(_) => lines.push((line, text)),
        }
    }
    // A number alone on the first line counts the rules, unless they use it as a symbol.
    let count = lines.split_first().and_then(|(&(line, text), rest)| {
        let word = text.split('#').next()?.trim();
        let count: usize = word.parse().ok()?;
        let is_it = |it: &Line| it.1.split_whitespace().any(|other| other == word);
        let is_head = |it: &Line| it.1.split_whitespace().next() == Some(word);
        let counts = count == rest.len() && !rest.iter().any(is_head) || !rest.iter().any(is_it);
        counts.then_some((line, count))
    });
    let lines = &lines[usize::from(count.is_some())..];
    if !lines.iter().any(|(_, text)| tokens::has_arrow(text)) {
        arrowless::read(lines, file, source)?;
    } else if lines.iter().any(|(_, text)| svf::rules_after_heading(text).is_some()) {
        svf::read(lines, file, source)?;
    } else {
        arrows::read(lines, file)?;
    }
    if let Some((line, count)) = count {
        source.skip("count of rules", line.into(), 1);
        let found = file.grammar.rules.len();
        if count != found {
            let message = format!("the file announces {count} rules, and has {found}");
            let warning = Diagnostic::warning(message).at_line(line.into());
            source.warn(warning.with_help("if no rule is lost, correct or delete this line"));
        }
    }
    Ok(())
}

/// The grammar that `text` spells.
pub fn parse_grammar(text: &str) -> Result<Grammar, Diagnostic> {
    let source = Source::memory("<grammar>", text);
    match read_grammar(&source)? {
        GrammarFile { plain: None, grammar, .. } => Ok(grammar),
        _ => Err(source.error("the grammar is an export, which is read only with its graph")),
    }
}

/// The built-in grammar called `name`, or else the file at that path.
///
/// A file never hides a built-in name, so a command means the same in every folder.
pub fn grammar_source(name: impl AsRef<std::path::Path>) -> Result<Source, Diagnostic> {
    let path = name.as_ref();
    let name = path.to_string_lossy();
    if let Some(text) = builtin_grammar(&name) {
        let source = Source::memory(&*name, text);
        if path.is_file() {
            let message = format!("`{name}` is the built-in grammar, not the file of that name");
            source.warn(Diagnostic::warning(message).with_help(format!("the file is `./{name}`")));
        }
        return Ok(source);
    }
    let source = Source::path(path);
    if source.as_path().is_some_and(|path| matches!(path.try_exists(), Ok(false))) {
        let help = match closest(&name, BUILTIN_GRAMMARS) {
            Some(builtin) => format!("did you mean the built-in grammar `{builtin}`?"),
            None => format!("the built-in grammars are {}", BUILTIN_GRAMMARS.join(", ")),
        };
        return Err(source.unreadable(&std::io::ErrorKind::NotFound.into()).with_help(help));
    }
    Ok(source)
}

impl From<Grammar> for GrammarFile {
    fn from(grammar: Grammar) -> Self {
        let (name, style) = ("<grammar>".to_owned(), GrammarStyle::Arrows);
        Self {
            grammar,
            name,
            style,
            skipped: Vec::new(),
            plain: None,
            places: HashMap::default(),
            first_group: None,
            signs: BTreeMap::new(),
            declared_start: None,
        }
    }
}

impl GrammarFile {
    /// Points `diagnostic` at the first use of `symbol` in a body.
    pub(crate) fn at_symbol(&self, diagnostic: Diagnostic, symbol: &str) -> Diagnostic {
        let (line, column) = self.places.get(symbol).copied().unwrap_or_default();
        diagnostic.in_file(&self.name).at_line(line.into()).at_column(column)
    }

    fn note(&mut self, word: &Word, line: u32, column: usize) {
        if !self.places.contains_key(&word.text) {
            self.places.insert(word.text.clone(), (line, column));
        }
    }

    fn note_sign(&mut self, text: &str, line: u32, column: usize) {
        if !text.is_empty() {
            self.signs.entry(text.to_owned()).or_insert((line, column));
        }
    }

    fn declare_start(&mut self, symbol: &str, line: u32) -> Result<(), Diagnostic> {
        self.declared_start = Some((symbol.to_owned(), line));
        match self.grammar.start.replace(symbol.to_owned()) {
            Some(earlier) if earlier != symbol => Err(Diagnostic::error(format!(
                "the start symbol is declared twice, as {} and as {}",
                excerpt(&earlier),
                excerpt(symbol)
            ))),
            _ => Ok(()),
        }
    }
}
