//! XML, as RDF/XML and GraphML share it: a whole document within the limits, with elements and text
//! and nothing else.

mod doctype;
mod element;

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::escape::escape;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::document::{Document, Tally};
use crate::limits::{XML_ATTRIBUTES, XML_NESTING};
use crate::{Diagnostic, excerpt};
use doctype::Doctype;
pub(super) use element::{Element, local};

/// In text and in attributes, character references and the five predefined entities are still
/// as written.
pub(super) enum Item<'a> {
    Open(Element<'a>),
    /// An end tag, or the `/>` of an empty element.
    Close(&'a str),
    Text(Cow<'a, str>),
}

pub(super) struct Xml<'a> {
    pub(super) document: &'a Document<'a>,
    pub(super) skipped: Tally,
    /// Where the last item starts, and where it ends.
    pub(super) offset: usize,
    pub(super) end: usize,
    /// It reads the text from the offset `base` on.
    reader: Reader<&'a [u8]>,
    base: usize,
    doctype: Doctype<'a>,
    /// For each open element, how many namespace declarations are in force in it.
    open: Vec<usize>,
    in_empty: bool,
    has_root: bool,
}

impl<'a> Xml<'a> {
    pub(super) fn new(document: &'a Document<'a>) -> Self {
        let (reader, doctype) =
            (Reader::from_str(&document.text), Doctype::new(document.text.len()));
        let (skipped, offset, end, base, open, in_empty, has_root) = Default::default();
        Self { document, skipped, offset, end, reader, base, doctype, open, in_empty, has_root }
    }

    /// An error at the last item.
    pub(super) fn error(&self, message: &str) -> Diagnostic {
        self.document.error(message, self.offset)
    }

    /// The next child of the open element, or `None` as that closes.
    pub(super) fn child(&mut self) -> Result<Option<Element<'a>>, Diagnostic> {
        loop {
            match self.next()? {
                Some(Item::Open(element)) => return Ok(Some(element)),
                Some(Item::Text(text)) if text.trim_ascii().is_empty() => {}
                Some(Item::Text(_)) => return Err(self.error("text stands where an element must")),
                _ => return Ok(None),
            }
        }
    }

    /// The next item, or `None` at the end of a whole document.
    pub(super) fn next(&mut self) -> Result<Option<Item<'a>>, Diagnostic> {
        self.item().map_err(|message| self.error(&message))
    }

    fn item(&mut self) -> Result<Option<Item<'a>>, String> {
        if std::mem::take(&mut self.in_empty) {
            self.open.pop();
            return Ok(Some(Item::Close("/>")));
        }
        let (text, malformed) = (self.document.text.as_str(), "the XML is malformed");
        loop {
            self.offset = self.end;
            // The XML parser ends a DOCTYPE at a `>` within quotes or a comment, so it sees none.
            let opening = text.get(self.end..self.end + 9).filter(|_| !self.has_root);
            if opening.is_some_and(|it| it.eq_ignore_ascii_case("<!DOCTYPE")) {
                let rest = self.doctype.read(&text[self.end + 9..])?;
                (self.reader, self.base) = (Reader::from_str(rest), text.len() - rest.len());
                self.end = self.base;
                continue;
            }
            let event = self.reader.read_event().map_err(|error| error.to_string())?;
            self.end = self.base + usize::try_from(self.reader.buffer_position()).unwrap_or(0);
            let raw = text.get(self.offset..self.end).ok_or(malformed)?;
            return Ok(Some(match &event {
                Event::Start(tag) | Event::Empty(tag) => {
                    self.in_empty = matches!(event, Event::Empty(_));
                    let inside = raw.strip_prefix('<').and_then(|it| it.get(..tag.len()));
                    Item::Open(self.element(inside.ok_or(malformed)?, tag.name().as_ref().len())?)
                }
                Event::End(_) => {
                    self.open.pop();
                    Item::Close(raw)
                }
                Event::Text(_) => Item::Text(self.doctype.expanded(raw)?),
                Event::CData(data) => {
                    Item::Text(escape(String::from_utf8_lossy(data).into_owned()))
                }
                Event::Comment(_) => {
                    self.skipped.add("comment", self.offset, 1);
                    continue;
                }
                Event::Decl(_) | Event::PI(_) => continue,
                Event::DocType(_) => {
                    return Err("a DOCTYPE must come before the root element".into());
                }
                Event::Eof if self.has_root && self.open.is_empty() => return Ok(None),
                Event::Eof => return Err("the file ends before its root element does".into()),
            }));
        }
    }

    fn element(&mut self, tag: &'a str, name_length: usize) -> Result<Element<'a>, String> {
        let name = &tag[..name_length];
        let mut element = Element { name, attributes: Vec::new(), is_empty: self.in_empty };
        let text = |bytes| str::from_utf8(bytes).map_err(|error| error.to_string());
        for attribute in
            Attributes::new(tag, name_length).with_checks(false).take(XML_ATTRIBUTES + 1)
        {
            let attribute = attribute.map_err(|error| error.to_string())?;
            let Cow::Borrowed(value) = attribute.value else { unreachable!("it is a slice") };
            let key = text(attribute.key.0)?;
            if element.attribute(key).is_some() {
                return Err(format!("the attribute {} is given twice", excerpt(key)));
            }
            element.attributes.push((key, self.doctype.expanded(text(value)?)?));
        }
        self.doctype.complete(&mut element)?;
        for (_, value) in &mut element.attributes {
            if memchr::memchr2(b'\n', b'\t', value.as_bytes()).is_some() {
                *value = value.replace(['\n', '\t'], " ").into();
            }
        }
        let declared = element.attributes.iter().filter(|it| it.0.starts_with("xmlns")).count();
        let in_force = declared + self.open.last().unwrap_or(&0);
        if self.open.is_empty() && self.has_root {
            return Err("the document has a second root element".to_owned());
        } else if self.open.len() == XML_NESTING {
            return Err(format!("elements nest deeper than the limit of {XML_NESTING} levels"));
        } else if element.attributes.len().max(in_force) > XML_ATTRIBUTES {
            return Err(format!("the element is over the limit of {XML_ATTRIBUTES} attributes"));
        }
        self.has_root = true;
        self.open.push(in_force);
        Ok(element)
    }
}
