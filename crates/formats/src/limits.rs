//! The sizes past which an input is refused. They are well above real use.
//!
//! Other limits stand beside their readers: 256 hosts in a list, and 2²⁴ transitions and pushed
//! symbols that a JFLAP file expands to. Turtle may have [`DOCUMENT_BYTES`] between two triples, and
//! the groups of a pattern of configurations nest as a grammar's do.

/// Bytes in one line, or in one quoted field that spans lines.
pub const LINE_BYTES: usize = 16 << 20;
/// Bytes of a text that is parsed whole, such as a DOT or JSON file.
pub const DOCUMENT_BYTES: usize = large(30);
/// Bytes that a compressed file may grow to, whatever its size.
pub const FREELY_DECOMPRESSED_BYTES: u64 = 256 << 20;
/// Beyond those, how many times its own size a compressed file may grow to.
pub const COMPRESSION_RATIO: u64 = 500;
/// Bytes of earlier text that a zstd frame may refer to, all of which are held in memory.
pub const ZSTD_WINDOW_BYTES: u64 = 256 << 20;
/// Vertices in a graph.
pub const VERTICES: usize = large(28);
/// Edges in a graph file, repeated ones too.
pub const EDGES: usize = large(29);
/// Columns in a table.
pub const COLUMNS: usize = 1 << 15;
/// Queries in a list.
pub const QUERIES: usize = large(26);
/// Levels of groups and repetitions in a grammar, of subgraphs in DOT and GraphML, and of XML entities.
pub const NESTING: usize = 100;
/// Bytes in a grammar file.
pub const GRAMMAR_BYTES: usize = 16 << 20;
/// Bytes in the names of a grammar's groups and repetitions, each named by its own text.
pub const GRAMMAR_EXPANSION_BYTES: usize = 64 << 20;
/// Levels of XML elements.
pub const XML_NESTING: usize = 10_000;
/// Attributes on one XML element, and namespace declarations in force at once.
pub const XML_ATTRIBUTES: usize = 2_000;
/// Bytes that XML entities or RDF prefixes may expand to, whatever the file's size.
pub const FREELY_EXPANDED_BYTES: usize = 16 << 20;
/// Beyond those, how many times the file's size its XML entities may expand to.
pub const ENTITY_RATIO: usize = 20;
/// Beyond those, how many times the file's size its triples may fill when written out.
pub const RDF_EXPANSION_RATIO: usize = 500;

/// A power of two that takes gigabytes to reach. The unit tests get a lower one, and reach that.
const fn large(power: u32) -> usize {
    1 << if cfg!(test) { power - 11 } else { power }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{GraphOptions, Source, parse_graph, read_graph, read_queries};

    fn refusal(name: &str, text: &str) -> String {
        let outcome = read_graph(&Source::memory(name, text), &GraphOptions::default());
        outcome.map(|file| file.graph.edges().len()).unwrap_err().message().to_owned()
    }

    #[test]
    fn every_streamed_format_counts_vertices_and_edges() {
        let banner = "%%MatrixMarket matrix coordinate pattern general\n9999999 9999999 1\n";
        let formats = [
            ("g", "", "U V a\n"),
            ("g", "label,to,from\n", "a,U,V\n"),
            ("a.facts", "", "U\tV\n"),
            ("a.mtx", banner, "U V\n"),
            ("g.nt", "", "<U> <a> <V> .\n"),
        ];
        for (name, header, row) in formats {
            let text = |rows: usize, ends: fn(usize) -> [usize; 2]| {
                let row = |[u, v]: [usize; 2]| {
                    row.replace('U', &u.to_string()).replace('V', &v.to_string())
                };
                header.to_owned() + &(0..rows).map(ends).map(row).collect::<String>()
            };
            let apart = text(VERTICES / 2 + 1, |at| [2 * at, 2 * at + 1]);
            assert!(refusal(name, &apart).ends_with(&format!("limit of {VERTICES} vertices")));
            let close = text(EDGES + 1, |at| [at / 1000, at % 1000]);
            assert!(refusal(name, &close).ends_with(&format!("limit of {EDGES} edges")));
        }
        assert_eq!(parse_graph(&"0 1 a\n".repeat(EDGES)).unwrap().edges().len(), EDGES);
    }

    #[test]
    fn a_document_has_a_size() {
        let blanks = " ".repeat(2 * DOCUMENT_BYTES);
        let limit = format!("limit of {DOCUMENT_BYTES} bytes");
        for (name, start) in [("g", "digraph {"), ("g", "<rdf:RDF>"), ("g.ttl", "<a> <p>")] {
            assert!(refusal(name, &format!("{start}\n{blanks}")).ends_with(&limit));
        }
    }

    #[test]
    fn a_list_of_queries_has_a_length() {
        let graph = parse_graph("0 1 a").unwrap();
        let read = |count| read_queries(&Source::memory("q", "0 1\n".repeat(count)), &graph);
        assert_eq!(read(QUERIES).unwrap().len(), QUERIES);
        assert!(read(QUERIES + 1).unwrap_err().message().ends_with("queries"));
    }
}
