//! Slices, and proofs under several grammars.

use certreach_model::joint::{Chain, JointWalk, Stage, Step};
use certreach_model::{Selection, TerminalEdge, Vertex};

use super::codec::Binary;
use super::decoder::Decoder;
use super::encoder::Encoder;
use super::error::Decoded;
use super::json::{Object, Of};

object!(TerminalEdge, (TerminalEdge { terminal, index, source, target }),
    "symbol" terminal, "index" index or None, "source" source, "target" target);
object!((Selection, Vec<TerminalEdge>), (Selection { sources, targets }, edges),
    "sources" sources, "targets" targets, "edges" edges);
record!(Chain, (Chain { slices, grammar, separator }),
    "slices" slices, "grammar" grammar, "separator" separator);
record!(Stage, (Stage { grammar, edges, separator }),
    "grammar" grammar, "edges" edges, "separator" separator);
record!(JointWalk, (JointWalk { source, steps, schemes }),
    "source" source, "steps" steps, "schemes" schemes);
object!(Step, (Step { to, label, column, reversed }),
    "to" to, "label" label, "column" column or None, "reversed" reversed or false);
sequence!(Step, (Step { to, label, column, reversed }), to, label, column, reversed);

impl Binary for Vec<TerminalEdge> {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.count(self.len());
        let mut source = 0;
        for edge in self {
            edge.terminal.encode(encoder);
            edge.index.encode(encoder);
            encoder.delta(&mut source, edge.source.0);
            encoder.delta(&mut { source }, edge.target.0);
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        let mut last = 0;
        decoder.list(|decoder| {
            let (terminal, index) = (Binary::decode(decoder)?, Binary::decode(decoder)?);
            let source = Vertex(decoder.delta(&mut last)?);
            Ok(TerminalEdge {
                terminal,
                index,
                source,
                target: Vertex(decoder.delta(&mut { last })?),
            })
        })
    }
}
