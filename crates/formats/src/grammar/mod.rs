//! Grammar files, with arrows or without, and the built-in grammars.

mod arrowless;
mod arrows;
mod builtin;
mod file;
mod jflap;
mod svf;
mod tokens;

use certreach_model::Grammar;

pub(crate) use arrows::{NEGATION, read_expression, respell};
pub use builtin::{BUILTIN_GRAMMARS, builtin_grammar, builtin_grammars};
use file::Line;
pub(crate) use file::{EMPTY_WORDS, EXPRESSION};
pub use file::{GrammarFile, GrammarStyle};
pub(crate) use tokens::{OPERATORS, Token, tokens_of};

use crate::{Diagnostic, Source, closest, limits, plain};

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
/// Where there are both, a warning says which is read: the file, unless the name is one of
/// [`BUILTIN_GRAMMARS`].
pub fn grammar_source(name: impl AsRef<std::path::Path>) -> Result<Source, Diagnostic> {
    let path = name.as_ref();
    let name = path.to_string_lossy();
    if builtin_grammar(&name).is_some() && path.is_file() && !BUILTIN_GRAMMARS.contains(&&*name) {
        let (source, help) = (Source::path(path), format!("write `./{name}`, or rename the file"));
        let message = format!("`{name}` is the file, not the built-in grammar of that name");
        source.warn(Diagnostic::warning(message).with_help(help));
        return Ok(source);
    } else if let Some(text) = builtin_grammar(&name) {
        let source = Source::memory(&*name, text);
        if path.is_file() {
            let message = format!("`{name}` is the built-in grammar, not the file of that name");
            source.warn(Diagnostic::warning(message).with_help(format!("the file is `./{name}`")));
        }
        return Ok(source);
    }
    let source = Source::path(path);
    if source.as_path().is_some_and(|path| matches!(path.try_exists(), Ok(false))) {
        let help = match closest(&name, builtin_grammars()) {
            Some(builtin) => format!("did you mean the built-in grammar `{builtin}`?"),
            None => format!(
                "the built-in grammars are {}",
                Vec::from_iter(builtin_grammars()).join(", ")
            ),
        };
        return Err(source.unreadable(&std::io::ErrorKind::NotFound.into()).with_help(help));
    }
    Ok(source)
}
