//! The graph formats and their names.

use std::fmt;
use std::str::FromStr;

use crate::{Diagnostic, excerpt};

/// A format of graph files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphFormat {
    /// `u v label [index]`, with any separator.
    EdgeList,
    /// A table separated by commas or semicolons.
    Csv,
    /// A table separated by tabs.
    Tsv,
    /// Graphviz's language, or its bare edge statements.
    Dot,
    /// RDF/XML.
    RdfXml,
    /// Turtle.
    Turtle,
    /// N-Triples.
    NTriples,
    /// A folder with one file a label, or one such file.
    PerLabel,
    /// The `graph.tsv` of an export.
    Plain,
    /// GraphML.
    GraphMl,
}

impl GraphFormat {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::EdgeList,
        Self::Csv,
        Self::Tsv,
        Self::Dot,
        Self::RdfXml,
        Self::Turtle,
        Self::NTriples,
        Self::PerLabel,
        Self::Plain,
        Self::GraphMl,
    ];

    /// The name that `--graph-format` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::EdgeList => "edge-list",
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Dot => "dot",
            Self::GraphMl => "graphml",
            Self::RdfXml => "rdf-xml",
            Self::Turtle => "turtle",
            Self::NTriples => "n-triples",
            Self::PerLabel => "per-label",
            Self::Plain => "plain",
        }
    }
}

impl fmt::Display for GraphFormat {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl FromStr for GraphFormat {
    type Err = Diagnostic;

    fn from_str(name: &str) -> Result<Self, Diagnostic> {
        Ok(match &*name.to_lowercase().replace(['-', '_', '/'], "") {
            "edgelist" | "edges" | "graspan" => Self::EdgeList,
            "csv" => Self::Csv,
            "tsv" => Self::Tsv,
            "dot" | "gv" => Self::Dot,
            "graphml" => Self::GraphMl,
            "rdfxml" | "rdf" | "xml" | "owl" => Self::RdfXml,
            "turtle" | "ttl" => Self::Turtle,
            "ntriples" | "nt" => Self::NTriples,
            "perlabel" | "folder" | "mtx" | "facts" => Self::PerLabel,
            "plain" => Self::Plain,
            _ => {
                let names: Vec<&str> = Self::ALL.iter().map(|format| format.name()).collect();
                return Err(Diagnostic::error(format!("{} is not a graph format", excerpt(name)))
                    .with_help(format!("the formats are {}", names.join(", "))));
            }
        })
    }
}
