//! Reading the plain format.

use std::borrow::Cow;

use certreach_model::{Edge, PlainGrammar, Rule, SymbolKind};

use super::syntax::{ESCAPES, GRAMMAR, GRAPH, VERSION};
use crate::graph::check_size;
use crate::{Diagnostic, GraphFile, TextReader, excerpt};

/// Whether `text` opens as one of the two files does, or did before its tabs were damaged.
pub(crate) fn names_itself(text: &str) -> bool {
    let mut words = text.lines().next().unwrap_or_default().split([' ', '\t', ',', ';']);
    matches!(words.next(), Some(GRAPH | GRAMMAR)) && words.filter(|it| !it.is_empty()).count() == 1
}

pub(crate) fn read_graph(reader: TextReader, file: &mut GraphFile) -> Result<(), Diagnostic> {
    let source = reader.source();
    records(reader, GRAPH, |line, keyword, fields| {
        let graph = &mut file.graph;
        let vertex = |name| graph.vertex(name).ok_or_else(|| undeclared(name));
        match (keyword, fields) {
            ("vertex", [name]) if graph.vertex(name).is_some() => return Err(twice(name)),
            ("vertex", [name]) => _ = graph.add_vertex(name),
            ("edge", [u, v, terminal, index @ ..]) if index.len() <= 1 => {
                let (source, target) = (vertex(u)?, vertex(v)?);
                let label = graph.add_label(terminal, index.first().map(|index| &**index));
                graph.push_edge(Edge { source, target, label });
            }
            ("unused", [_, _, _] | [_, _, _, _]) => source.skip("unused edge", line, 1),
            _ => return Err(malformed(keyword, fields)),
        }
        file.place_new_label(line);
        file.thin_out();
        check_size(&file.graph)
    })
}

pub(crate) fn read_grammar(reader: TextReader) -> Result<PlainGrammar, Diagnostic> {
    let source = reader.source();
    let (mut grammar, mut has_start) = (PlainGrammar::default(), false);
    records(reader, GRAMMAR, |line, keyword, fields| {
        let symbol = |name: &Cow<str>| grammar.find(name).ok_or_else(|| undeclared(name));
        match (keyword, fields) {
            ("terminal" | "nonterminal" | "helper", [name, index])
                if matches!(&**index, "plain" | "indexed") =>
            {
                let kind = match keyword {
                    "terminal" => SymbolKind::Terminal { text: name.to_string(), reversed: false },
                    "helper" => SymbolKind::Helper,
                    _ => SymbolKind::Nonterminal,
                };
                grammar.declare(name, index == "indexed", kind).ok_or_else(|| twice(name))?;
            }
            ("rule", [head, body @ ..]) => {
                let (head, body) =
                    (symbol(head)?, body.iter().map(symbol).collect::<Result<_, _>>()?);
                grammar.add_rule(Rule { head, body, line: line.try_into().unwrap_or(0) })?;
            }
            ("start", [_]) if has_start => return Err(twice(keyword)),
            ("start", [name]) => {
                let started = std::mem::take(&mut grammar).starting_at(name);
                let unfit = || format!("{} is not declared as a plain nonterminal", excerpt(name));
                (grammar, has_start) = (started.ok_or_else(unfit)?, true);
            }
            _ => return Err(malformed(keyword, fields)),
        }
        Ok(())
    })?;
    has_start.then_some(grammar).ok_or_else(|| source.error("the grammar has no `start`"))
}

/// Gives `take` the number, the keyword and the fields of each line between the first and `end`.
fn records(
    mut reader: TextReader,
    kind: &str,
    mut take: impl FnMut(u64, &str, &[Cow<str>]) -> Result<(), String>,
) -> Result<(), Diagnostic> {
    let source = reader.source();
    let error = |line, message: String| {
        let help = "`certreach export` writes this file, and docs/plain.md says what it holds";
        source.error(message).at_line(line).with_help(help)
    };
    if reader.next_line()? != Some((1, &format!("{kind}\t{VERSION}"))) {
        return Err(error(1, format!("the first line is not `{kind}`, a tab and `{VERSION}`")));
    }
    while let Some((line, text)) = reader.next_line()? {
        if text == "end" {
            return match reader.next_line()?.map(|(line, _)| line) {
                Some(line) => Err(error(line, "a line follows `end`".to_owned())),
                None if reader.encoding() == "UTF-8" => Ok(()),
                None => {
                    Err(error(0, format!("the file is read as {}, not UTF-8", reader.encoding())))
                }
            };
        }
        let mut fields = text.split('\t');
        let keyword = fields.next().unwrap_or_default();
        let fields = fields.map(unescaped).collect::<Result<Vec<_>, _>>();
        fields.and_then(|fields| take(line, keyword, &fields)).map_err(|it| error(line, it))?;
    }
    Err(error(reader.line(), "the file is cut off: its last line is not `end`".to_owned()))
}

fn unescaped(field: &str) -> Result<Cow<'_, str>, String> {
    if !field.contains('\\') {
        return Ok(field.into());
    }
    let (mut characters, mut text) = (field.chars(), String::new());
    while let Some(c) = characters.next() {
        let letter = (c == '\\').then(|| characters.next());
        let raw = |letter| ESCAPES.iter().find(|it| Some(it.1) == letter).map(|it| it.0);
        let unknown = || format!("{} has an unknown escape", excerpt(field));
        text.push(letter.map_or(Some(c), raw).ok_or_else(unknown)?);
    }
    Ok(text.into())
}

fn malformed(keyword: &str, fields: &[Cow<str>]) -> String {
    format!("no line of this file is {} with these {} fields", excerpt(keyword), fields.len())
}

fn undeclared(name: &str) -> String {
    format!("{} is not declared above", excerpt(name))
}

fn twice(name: &str) -> String {
    format!("{} is declared twice", excerpt(name))
}
