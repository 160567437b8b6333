//! The states and transitions of a JFLAP file, as it gives them.

use foldhash::HashMap;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::{Diagnostic, Source, excerpt};

pub(super) struct Drawing {
    pub(super) states: Vec<DrawnState>,
    pub(super) start: usize,
    pub(super) transitions: Vec<DrawnTransition>,
}

pub(super) struct DrawnState {
    pub(super) name: String,
    pub(super) is_final: bool,
}

pub(super) struct DrawnTransition {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) read: String,
    pub(super) pop: String,
    pub(super) push: String,
    pub(super) line: u64,
}

/// A `type`, `state`, `transition` or `production`, with the text of each child.
pub(crate) struct Element {
    pub(crate) tag: String,
    pub(crate) line: u64,
    id: Option<String>,
    name: Option<String>,
    pub(crate) text: String,
    pub(crate) children: Vec<(String, String)>,
}

pub(super) fn parse(source: &Source, text: &str) -> Result<Drawing, Diagnostic> {
    let elements = elements(source, text)?;
    let tagged = |tag| elements.iter().filter(move |element| element.tag == tag);
    let error = |element: &Element, message: String| source.error(message).at_line(element.line);
    let kind = tagged("type").next();
    let kind = kind.ok_or_else(|| {
        let typed =
            |at: &usize| text[*at..].split('>').next().is_some_and(|it| it.contains("type"));
        match text.find("<structure").filter(typed) {
            Some(at) => (source.error("the file is from JFLAP 8, whose format is not read"))
                .at_offset(text, at)
                .with_help("draw the machine in JFLAP 7, or write it as a machine file"),
            None => source.error("this is no JFLAP file: it has no `<type>`"),
        }
    })?;
    if kind.text.trim() != "pda" {
        let found = excerpt(kind.text.trim());
        return Err(error(kind, format!("the JFLAP file is of the type {found}, and not `pda`")));
    }
    let child = |element: &Element, tag: &str| {
        let mut texts = element.children.iter().filter(|(child, _)| child == tag);
        match (texts.next(), texts.next()) {
            (only, None) => Ok(only.map(|(_, text)| text.clone())),
            _ => Err(error(element, format!("the {} has `<{tag}>` twice", element.tag))),
        }
    };

    let (mut states, mut positions, mut start) = (Vec::new(), HashMap::default(), None);
    for state in tagged("state") {
        let id = state.id.as_deref().map(str::trim);
        let id = id.ok_or_else(|| error(state, "the state has no id".to_owned()))?;
        if positions.insert(id, states.len()).is_some() {
            return Err(error(state, format!("two states have the id {}", excerpt(id))));
        }
        if child(state, "initial")?.is_some() && start.replace(states.len()).is_some() {
            return Err(error(state, "the machine has a second initial state".to_owned()));
        }
        let name = state.name.clone().unwrap_or_else(|| format!("q{id}"));
        states.push(DrawnState { name, is_final: child(state, "final")?.is_some() });
    }
    let start = start.ok_or_else(|| {
        let line = tagged("state").next().map_or(kind.line, |state| state.line);
        let error = source.error("the machine has no initial state").at_line(line);
        error.with_help("mark one in JFLAP, or put `<initial/>` inside its `<state>`")
    })?;

    let transition = |element: &Element| {
        let end = |tag| {
            let missing = || error(element, format!("the transition has no `<{tag}>`"));
            let id = child(element, tag)?.ok_or_else(missing)?;
            let unknown = || error(element, format!("no state has the id {}", excerpt(id.trim())));
            positions.get(id.trim()).copied().ok_or_else(unknown)
        };
        // A space may be a letter, but a line end is only the layout of the XML.
        let word = |tag| {
            let text = child(element, tag)?.unwrap_or_default();
            Ok::<_, Diagnostic>(if text.contains('\n') { text.trim().to_owned() } else { text })
        };
        let (read, pop, push) = (word("read")?, word("pop")?, word("push")?);
        Ok(DrawnTransition {
            from: end("from")?,
            to: end("to")?,
            read,
            pop,
            push,
            line: element.line,
        })
    };
    let transitions = tagged("transition").map(transition).collect::<Result<_, Diagnostic>>()?;
    Ok(Drawing { states, start, transitions })
}

pub(crate) fn elements(source: &Source, text: &str) -> Result<Vec<Element>, Diagnostic> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut elements: Vec<Element> = Vec::new();
    // How many tags are open in all, and how many within the last element, itself included.
    let (mut depth, mut inside) = (0_usize, 0_usize);
    let (mut line, mut counted) = (1, 0);
    loop {
        let offset = usize::try_from(reader.buffer_position()).unwrap_or(text.len());
        let passed = text.as_bytes().get(counted..offset).unwrap_or_default();
        line += memchr::memchr_iter(b'\n', passed).count() as u64;
        counted = offset;
        let malformed = |cause: &dyn std::fmt::Display| {
            source.error(format!("the XML is malformed: {cause}")).at_line(line)
        };
        let content = match reader.read_event().map_err(|cause| malformed(&cause))? {
            Event::Start(start) => {
                let tag = String::from_utf8_lossy(start.name().as_ref()).into_owned();
                depth += 1;
                if inside > 0 {
                    inside += 1;
                    if let (2, Some(element)) = (inside, elements.last_mut()) {
                        element.children.push((tag, String::new()));
                    }
                } else if matches!(&*tag, "type" | "state" | "transition" | "production") {
                    inside = 1;
                    let id = attribute(&start, "id").map_err(|cause| malformed(&cause))?;
                    let name = attribute(&start, "name").map_err(|cause| malformed(&cause))?;
                    let (text, children) = Default::default();
                    elements.push(Element { tag, line, id, name, text, children });
                }
                continue;
            }
            Event::End(_) => {
                (depth, inside) = (depth.saturating_sub(1), inside.saturating_sub(1));
                continue;
            }
            Event::Text(content) => content.unescape().map_err(|cause| malformed(&cause))?,
            Event::CData(content) => String::from_utf8_lossy(&content).into_owned().into(),
            Event::Eof if depth == 0 => return Ok(elements),
            Event::Eof => return Err(malformed(&"the file ends inside an element")),
            _ => continue,
        };
        match (inside, elements.last_mut()) {
            (1, Some(element)) => element.text.push_str(&content),
            (2, Some(Element { children, .. })) => {
                children.last_mut().into_iter().for_each(|(_, text)| text.push_str(&content));
            }
            _ => {}
        }
    }
}

fn attribute(start: &BytesStart<'_>, name: &str) -> quick_xml::Result<Option<String>> {
    let found = start.try_get_attribute(name)?;
    found.map(|attribute| Ok(attribute.unescape_value()?.into_owned())).transpose()
}
