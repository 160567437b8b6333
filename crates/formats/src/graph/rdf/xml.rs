//! RDF/XML.
//!
//! The RDF parser puts no bound on entities, takes a cut-off document for a whole one, keeps only
//! the last piece of a text that a comment interrupts, and misreads some attributes. So it is given
//! a plain document, which is written anew from the file's elements and text.

use oxiri::Iri;
use oxrdfxml::RdfXmlParser;
use quick_xml::escape::{escape, unescape};

use super::iris;
use super::triples::{Triples, check_expansion};
use crate::Diagnostic;
use crate::graph::GraphFile;
use crate::graph::xml::{Element, Item, Xml, local};

pub(crate) fn read<'a>(
    mut xml: Xml<'a>,
    root: Element<'a>,
    file: &mut GraphFile,
) -> Result<(), Diagnostic> {
    let (document, mut plain) = (xml.document, PlainDocument::default());
    let mut next = Some(Item::Open(root));
    let mut after_close = false;
    while let Some(item) = next {
        // Outside a literal, blanks after an end tag are only layout, and cost the parser time.
        let is_blank = matches!(&item, Item::Text(text) if text.trim_ascii().is_empty());
        if is_blank && after_close && plain.literal.is_none() {
            next = xml.next()?;
            continue;
        }
        after_close = matches!(item, Item::Close(_));
        plain.write(item);
        check_expansion(plain.text.len(), document.text.len()).map_err(|it| xml.error(&it))?;
        let (here, there) = plain.origins.last().copied().unwrap_or_default();
        if plain.text.len() - here != xml.end - there {
            plain.origins.push((plain.text.len(), xml.end));
        }
        next = xml.next()?;
    }
    let mut triples = Triples::new(&mut file.graph);
    triples.read_bytes = document.text.len();
    let mut parser = RdfXmlParser::new().lenient().for_slice(&plain.text);
    while let Some(triple) = parser.next() {
        let added = triple.map_err(|fault| fault.to_string()).and_then(|it| triples.add(it));
        let offset = || plain.origin(usize::try_from(parser.buffer_position()).unwrap_or(0));
        if !added.map_err(|message| document.error(&message, offset()))? {
            xml.skipped.add("repeated triple", offset(), 1);
        }
    }
    document.report(xml.skipped, "");
    file.predicates = triples.finish();
    Ok(())
}

#[derive(Default)]
struct PlainDocument {
    text: String,
    /// Pairs of an offset here and the offset in the file, wherever their difference changes.
    origins: Vec<(usize, usize)>,
    depth: usize,
    /// Each `xml:base` in force, after the depth of its element.
    bases: Vec<(usize, Iri<String>)>,
    /// The depth of the element whose content is an XML literal, and stays as it is.
    literal: Option<usize>,
}

impl PlainDocument {
    fn write(&mut self, item: Item) {
        match item {
            Item::Open(mut element) => {
                self.depth += 1;
                self.text.extend(["<", element.name]);
                if self.literal.is_none() {
                    self.respell(&mut element);
                }
                for (key, value) in &element.attributes {
                    let quote = if value.contains('"') { "'" } else { "\"" };
                    self.text.extend([" ", key, "=", quote, value, quote]);
                }
                self.text.push_str(if element.is_empty { "" } else { ">" });
            }
            Item::Close(tag) => {
                self.text.push_str(tag);
                self.bases.pop_if(|(depth, _)| *depth == self.depth);
                self.literal.take_if(|depth| *depth == self.depth);
                self.depth -= 1;
            }
            Item::Text(text) => self.text.push_str(&text),
        }
    }

    /// Gives an element's attributes the forms that the parser reads as RDF/XML's grammar does.
    fn respell(&mut self, element: &mut Element) {
        const BARE: [&str; 5] =
            ["RDF.:about", "RDF.:ID", "RDF.:resource", "RDF.:parseType", "RDF.:type"];
        let (mut declares, mut typed, mut named) = (false, false, false);
        for position in 0..element.attributes.len() {
            let key = element.attributes[position].0;
            let bare = BARE.into_iter().find(|it| it[5..] == *key);
            // Beside its `rdf:` form, a bare attribute stays so, and is refused.
            let bare = bare.filter(|_| element.attribute(&format!("rdf:{key}")).is_none());
            let (key, value) = &mut element.attributes[position];
            (*key, declares) = (bare.unwrap_or(key), declares || bare.is_some());
            match (*key, local(key)) {
                // The parser resolves no base against the enclosing one.
                ("xml:base", _) => {
                    let outer = self.bases.last().map_or(&*iris::UNPLACED, |(_, base)| base);
                    let base = outer.resolve_unchecked(unescape(value).as_deref().unwrap_or(value));
                    *value = escape(base.to_string());
                    self.bases.push((self.depth, base));
                }
                (_, "parseType") if !matches!(&**value, "Resource" | "Collection") => {
                    self.literal = Some(self.depth);
                    // It drops the triple of an unknown type, which is a literal too.
                    if matches!(*key, "rdf:parseType" | "RDF.:parseType") {
                        *value = "Literal".into();
                    }
                }
                ("rdf:type", _) => typed = true,
                (_, "about" | "ID" | "resource" | "nodeID" | "parseType") => named = true,
                _ => {}
            }
        }
        if declares {
            self.text.push_str(" xmlns:RDF.='http://www.w3.org/1999/02/22-rdf-syntax-ns#'");
        }
        // It takes a property with only a type for an empty literal, and not for an anonymous node.
        if typed && !named {
            element.attributes.push(("rdf:nodeID", format!("a{:032x}", self.text.len()).into()));
        }
    }

    /// The offset in the file of the byte before `offset`.
    fn origin(&self, offset: usize) -> usize {
        let later = self.origins.partition_point(|&(here, _)| here <= offset);
        let (here, there) = later.checked_sub(1).map_or((0, 0), |last| self.origins[last]);
        (there + offset - here).saturating_sub(1)
    }
}
