//! The entities and default attributes that an XML document declares. Nothing is ever fetched.

use std::borrow::Cow;

use foldhash::HashMap;

use super::Element;
use crate::excerpt;
use crate::limits::{ENTITY_RATIO, FREELY_EXPANDED_BYTES, NESTING, XML_ATTRIBUTES};

const MALFORMED: &str = "the DOCTYPE has a malformed declaration";

/// The first declaration of a name stands.
pub(super) struct Doctype<'a> {
    /// By the mark that refers to it, `&` or `%`, and by name. An external entity has no value.
    entities: HashMap<(char, &'a str), Option<&'a str>>,
    /// For each element, its declared attributes with their defaults.
    attributes: HashMap<&'a str, Vec<(&'a str, Option<&'a str>)>>,
    /// How many more bytes may be expanded.
    budget: usize,
}

impl<'a> Doctype<'a> {
    pub(super) fn new(document_bytes: usize) -> Self {
        let budget = document_bytes.saturating_mul(ENTITY_RATIO).max(FREELY_EXPANDED_BYTES);
        Self { entities: HashMap::default(), attributes: HashMap::default(), budget }
    }

    /// Reads what follows `<!DOCTYPE`, and returns the text after its `>`.
    pub(super) fn read(&mut self, mut text: &'a str) -> Result<&'a str, String> {
        loop {
            match token(&mut text).ok_or(MALFORMED)? {
                "[" => self.declarations(&mut text, 0)?,
                ">" => return Ok(text),
                _ => {}
            }
        }
    }

    fn declarations(&mut self, text: &mut &'a str, depth: usize) -> Result<(), String> {
        while let Some(first) = token(text).filter(|&it| it != "]") {
            if let Some(name) = first.strip_prefix('%').and_then(|it| it.strip_suffix(';')) {
                if let Some(mut value) = self.entities.get(&('%', name)).copied().flatten() {
                    self.spend(name, value.len(), depth)?;
                    self.declarations(&mut value, depth + 1)?;
                }
                continue;
            }
            let words: Vec<&str> =
                std::iter::from_fn(|| token(text)).take_while(|&it| it != ">").collect();
            match (first, &words[..]) {
                ("<!ENTITY", ["%", name, value, ..]) => {
                    _ = self.entities.entry(('%', name)).or_insert(unquoted(value))
                }
                ("<!ENTITY", [name, value, ..]) => {
                    _ = self.entities.entry(('&', name)).or_insert(unquoted(value))
                }
                ("<!ATTLIST", [element, rest @ ..]) => {
                    let ends = |it: &&str| {
                        unquoted(it).is_some() || matches!(*it, "#REQUIRED" | "#IMPLIED")
                    };
                    let known = self.attributes.entry(element).or_default();
                    for words in rest.split_inclusive(ends) {
                        if known.len() > XML_ATTRIBUTES {
                            return Err(format!(
                                "the DOCTYPE passes the limit of {XML_ATTRIBUTES} attributes"
                            ));
                        } else if known.iter().all(|it| it.0 != words[0]) {
                            known.push((words[0], unquoted(words[words.len() - 1])));
                        }
                    }
                }
                ("<!ELEMENT" | "<!NOTATION", _) => {}
                _ => return Err(MALFORMED.to_owned()),
            }
        }
        Ok(())
    }

    /// Gives an element the default attributes that it lacks.
    pub(super) fn complete(&mut self, element: &mut Element<'a>) -> Result<(), String> {
        for (key, default) in self.attributes.get(element.name).cloned().unwrap_or_default() {
            self.spend(key, key.len() + default.map_or(0, str::len), 0)?;
            if let Some(default) = default.filter(|_| element.attribute(key).is_none()) {
                element.attributes.push((key, self.expanded(default)?));
            }
        }
        Ok(())
    }

    /// `text` with its declared entities replaced. The predefined ones stay.
    pub(super) fn expanded(&mut self, text: &'a str) -> Result<Cow<'a, str>, String> {
        if !text.contains('&') {
            return Ok(text.into());
        }
        let mut out = String::new();
        self.expand(text, 0, &mut out).map(|()| out.into())
    }

    fn expand(&mut self, text: &'a str, depth: usize, out: &mut String) -> Result<(), String> {
        let mut pieces = text.split('&');
        push(out, pieces.next().unwrap_or_default(), depth);
        for piece in pieces {
            let (name, rest) = piece.split_once(';').ok_or("`&` must be written `&amp;`")?;
            if name.starts_with('#') || matches!(name, "amp" | "lt" | "gt" | "quot" | "apos") {
                out.extend(["&", name, ";"]);
            } else {
                let value = self
                    .value(name)
                    .map_err(|fault| format!("the entity {} {fault}", excerpt(name)))?;
                self.spend(name, value.len(), depth)?;
                self.expand(value, depth + 1, out)?;
            }
            push(out, rest, depth);
        }
        Ok(())
    }

    fn value(&self, name: &'a str) -> Result<&'a str, &'static str> {
        match self.entities.get(&('&', name)) {
            None => Err("is not declared"),
            Some(None) => Err("is external, and other files are never read"),
            Some(Some(value)) if value.contains('<') => Err("holds markup, which is not read"),
            Some(Some(value)) => Ok(value),
        }
    }

    fn spend(&mut self, name: &str, bytes: usize, depth: usize) -> Result<(), String> {
        let fault = if depth == NESTING {
            format!("nests past the limit of {NESTING} levels")
        } else if bytes > self.budget {
            format!("expands past the limit of {ENTITY_RATIO} times the file's size")
        } else {
            self.budget -= bytes;
            return Ok(());
        };
        Err(format!("the DOCTYPE's {} {fault}", excerpt(name)))
    }
}

/// Takes the next word, quoted string or bracket. Comments and processing instructions are none.
fn token<'a>(text: &mut &'a str) -> Option<&'a str> {
    loop {
        let rest = text.trim_start();
        let mut asides = [("<!--", "-->"), ("<?", "?>")].into_iter();
        if let Some((inside, end)) =
            asides.find_map(|(start, end)| Some((rest.strip_prefix(start)?, end)))
        {
            *text = inside.split_once(end)?.1;
            continue;
        }
        let length = match rest.chars().next()? {
            quote @ ('"' | '\'') => rest[1..].find(quote)? + 2,
            '[' | ']' | '>' => 1,
            '%' if !rest[1..].starts_with(char::is_whitespace) => rest.find(';')? + 1,
            _ => rest.find(|c: char| c.is_whitespace() || "\"'[]>".contains(c))?,
        };
        *text = &rest[length..];
        return Some(&rest[..length]);
    }
}

fn unquoted(token: &str) -> Option<&str> {
    token.starts_with(['"', '\'']).then(|| &token[1..token.len() - 1])
}

/// A quote inside an entity's value must not end the attribute that uses the entity.
fn push(out: &mut String, text: &str, depth: usize) {
    if depth > 0 && text.contains(['"', '\'']) {
        out.push_str(&text.replace('"', "&quot;").replace('\'', "&apos;"));
    } else {
        out.push_str(text);
    }
}
