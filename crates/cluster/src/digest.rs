//! Fingerprints by which processes compare their inputs.

use certreach_model::{Graph, Instance, Names, PlainGrammar};
use sha2::{Digest as _, Sha256};

/// A SHA-256 digest. Those of a graph and a grammar cover their numbering too, since processes
/// speak to each other in numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digest(pub(crate) [u64; 4]);

impl Digest {
    /// Of some bytes.
    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self::finish(Sha256::new_with_prefix(bytes))
    }

    /// Of a graph as it was read.
    pub fn of_graph(graph: &Graph) -> Self {
        let mut hash = Sha256::new();
        add_names(&mut hash, graph.vertices());
        add_text(&mut hash, graph.reverse_suffix());
        hash.update((graph.labels().len() as u64).to_le_bytes());
        for (_, text, column) in graph.labels() {
            add_text(&mut hash, Some(text));
            add_text(&mut hash, column);
        }
        if let Some(checksum) = graph.checksum_of_whole() {
            return Self::finish(hash.chain_update(checksum.to_le_bytes()));
        }
        for edge in graph.edges() {
            hash.update(
                [edge.source.0, edge.target.0, edge.label.0].map(u32::to_le_bytes).as_flattened(),
            );
        }
        Self::finish(hash)
    }

    /// Of the terminals and indexes that the labels stand for. The edges can bear on that, and a
    /// process may have only some of them.
    pub fn of_readings(instance: &Instance) -> Self {
        let mut hash = Sha256::new();
        add_names(&mut hash, instance.indexes());
        for (label, ..) in instance.graph().labels() {
            for reading in instance.readings(label) {
                let words =
                    [label.0, reading.terminal.0, reading.index.map_or(u32::MAX, |it| it.0)];
                hash.update(words.map(u32::to_le_bytes).as_flattened());
            }
        }
        Self::finish(hash)
    }

    /// Of a grammar's rules and its start symbol.
    pub fn of_grammar(grammar: &PlainGrammar) -> Self {
        let mut hash = Sha256::new_with_prefix(grammar.start().0.to_le_bytes());
        // Names do not say what a symbol is, and two rules can be spelt alike.
        grammar.symbols().for_each(|(_, it)| add_text(&mut hash, Some(&format!("{it:?}"))));
        add_text(&mut hash, None);
        for rule in grammar.rules() {
            add_text(&mut hash, Some(&format!("{:?}", (rule.head, &rule.body))));
        }
        Self::finish(hash)
    }

    fn finish(hash: Sha256) -> Self {
        let bytes: [u8; 32] = hash.finalize().into();
        let (words, _) = bytes.as_chunks();
        Self(std::array::from_fn(|at| u64::from_le_bytes(words[at])))
    }
}

fn add_names(hash: &mut Sha256, names: &Names) {
    names.iter().for_each(|name| add_text(hash, Some(name)));
    add_text(hash, None);
}

/// UTF-8 has no byte above 0xf4, so these end a text and stand for none.
fn add_text(hash: &mut Sha256, text: Option<&str>) {
    hash.update(text.map_or(&[0xfe][..], str::as_bytes));
    hash.update([0xff]);
}
