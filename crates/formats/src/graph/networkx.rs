//! NetworkX's edge lists, in which a Python dictionary follows the two ends: `0 1 {'label': 'a'}`.

use certreach_model::Edge;

use super::doubts::{DOUBTED, When};
use super::{GraphFile, GraphOptions, add_label, check_size};
use crate::table::{Role, simplified};
use crate::text::is_blank_or_comment;
use crate::{Diagnostic, TextReader, excerpt};

const HELP: &str = "name the attributes with --columns u=u,v=v,label=NAME[,index=NAME]";

type Attributes = Vec<(String, String)>;

/// Whether the first line is of this kind, not counting those that end in `{}`.
pub(super) fn recognises(sample: &str) -> bool {
    sample.lines().map_while(split).any(|(_, attributes)| !attributes.is_empty())
}

pub(super) fn read(
    mut reader: TextReader,
    options: &GraphOptions,
    file: &mut GraphFile,
) -> Result<(), Diagnostic> {
    let source = reader.source();
    let chosen = |role| options.columns.as_ref().and_then(|it| it.name_of(role));
    let is_moved = |&role: &Role| chosen(role).is_some_and(|it| role.rank(it).is_none());
    if options.header == Some(true) || Role::ALL[..2].iter().any(is_moved) {
        let error = source.error("NetworkX's lists have no header, and each line starts `u v`");
        return Err(error.with_help("leave out --header; --flip turns the edges round"));
    }
    let mut doubted = foldhash::HashSet::default();
    let marked = reader.take_marked();
    let mut read_line = |line: u64, text: &str| {
        let error = |message: String| source.error(message).at_line(line);
        let Some((ends, attributes)) = split(text).filter(|_| !text.starts_with("# ")) else {
            if !is_blank_or_comment(text) {
                return Err(error(format!("expected `u v {{…}}`, but found {}", excerpt(text))));
            }
            source.skip(if text.trim().is_empty() { "blank line" } else { "comment" }, line, 1);
            return Ok(());
        };
        if ends[0].starts_with('#') {
            let error =
                error("the line may be a comment, or an edge from a vertex with `#`".into());
            return Err(error.with_help("put a space after the `#`, or rename the vertex"));
        }
        let value = |role: Role| match chosen(role) {
            Some(name) => attributes.iter().find(|(key, _)| simplified(key) == name),
            None => attributes
                .iter()
                .filter(|(key, value)| {
                    role.rank(key).is_some() && (role == Role::Label || !value.is_empty())
                })
                .min_by_key(|(key, _)| role.rank(key)),
        };
        let sole = attributes.first().filter(|(key, _)| {
            attributes.len() == 1 && key != "weight" && chosen(Role::Label).is_none()
        });
        let Some((_, label)) = value(Role::Label).or(sole).filter(|(_, label)| !label.is_empty())
        else {
            return Err(error("the edge has no attribute `label`".to_owned()).with_help(HELP));
        };
        let index = value(Role::Index).map(|(_, index)| &**index).filter(|it| !it.is_empty());
        for (key, other) in attributes.iter().filter(|_| options.columns.is_none()) {
            let (doubtful, when, what) = match Role::named(key) {
                Some(Role::Label) if other != label => {
                    (other, When::Missed, "is a terminal, in an attribute that is not read")
                }
                Some(Role::Index) if !other.is_empty() && Some(&**other) != index => {
                    (label, When::Indexed, "has different indexes in two attributes")
                }
                _ => continue,
            };
            if doubted.len() < DOUBTED && doubted.insert((doubtful.clone(), what)) {
                let message = format!("{} {what}", excerpt(doubtful));
                file.doubt(doubtful, when, error(message).with_help(HELP));
            }
        }
        let [source, target] = ends.map(|end| file.graph.add_vertex(end));
        let label = add_label(&mut file.graph, label, index);
        file.graph.push_edge(Edge { source, target, label });
        file.place_new_label(line);
        check_size(&file.graph).map_err(error)
    };
    marked.iter().try_for_each(|(line, text)| read_line(*line, text))?;
    while let Some((line, text)) = reader.next_line()? {
        read_line(line, text)?;
    }
    Ok(())
}

/// The two ends of a line, and its attributes.
fn split(line: &str) -> Option<([&str; 2], Attributes)> {
    let open = ["{'", "{\"", "{}"].into_iter().filter_map(|start| line.find(start)).min()?;
    let (ends, dictionary) = (&line[..open], line[open + 1..].trim_end().strip_suffix('}')?);
    // The last character before the dictionary is the delimiter.
    let delimiter = ends.chars().next_back().filter(|c| " \t,;|".contains(*c))?;
    let ends = outer_pieces(ends, delimiter, false).filter(|end| !end.is_empty());
    let entries = outer_pieces(dictionary, ',', true).filter(|entry| !entry.is_empty());
    let attribute = |entry| {
        let mut parts = outer_pieces(entry, ':', true);
        Some((literal(parts.next()?)?, literal(parts.next()?)?))
    };
    Some((
        ends.collect::<Vec<_>>().try_into().ok()?,
        entries.map(attribute).collect::<Option<_>>()?,
    ))
}

/// The pieces of `text` between each `separator` that is outside brackets, and outside `quotes`.
fn outer_pieces(text: &str, separator: char, quotes: bool) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote, mut escaped) = (0_usize, None, false);
    let is_outer = move |c: char| {
        match (quote, c) {
            _ if std::mem::take(&mut escaped) => {}
            (Some(_), '\\') => escaped = true,
            (Some(open), _) => quote = quote.filter(|_| c != open),
            (None, '\'' | '"') if quotes => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            _ => return c == separator && depth == 0,
        }
        false
    };
    text.split(is_outer).map(str::trim)
}

/// The text of a Python value. `None` is empty, and NumPy's `np.str_('a')` is what it holds.
fn literal(text: &str) -> Option<String> {
    let wrapped = text.strip_prefix("np.").and_then(|it| it.split_once('(')?.1.strip_suffix(')'));
    let text = wrapped.unwrap_or(text);
    let Some(quote) = text.chars().next().filter(|c| matches!(c, '\'' | '"')) else {
        return Some(if matches!(text, "None" | "nan") { "" } else { text }.to_owned());
    };
    let (mut characters, mut value) = (text[1..].strip_suffix(quote)?.chars(), String::new());
    while let Some(c) = characters.next() {
        let escape = if c == '\\' { Some(characters.next()?) } else { None };
        let mut code = |digits| {
            let digits: String = characters.by_ref().take(digits).collect();
            char::from_u32(u32::from_str_radix(&digits, 16).ok()?)
        };
        value.push(match escape {
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('x') => code(2)?,
            Some('u') => code(4)?,
            Some('U') => code(8)?,
            other => other.unwrap_or(c),
        });
    }
    Some(value)
}
