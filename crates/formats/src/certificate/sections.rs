//! Writing a graph certificate as its sections arrive.

use std::io::{self, Write};

use certreach_model::{Section, narrow};

use super::codec::Binary;
use super::container::{self, CertificateFormat};
use super::graph::encode_head;
use super::graph_file::{KIND, write};

/// Writes the certificate, of format version 1, whose sections `produce` gives to its argument.
/// That returns whether it has given them all, and it runs to its end even if the output fails. JSON
/// is put together in memory first.
pub fn write_sections(
    format: CertificateFormat,
    output: &mut dyn Write,
    produce: impl FnOnce(&mut dyn FnMut(Section)) -> bool,
) -> io::Result<()> {
    if format == CertificateFormat::Json {
        let mut whole = None;
        let is_whole = produce(&mut |section| section.add_to(&mut whole));
        return whole.filter(|_| is_whole).map_or(Ok(()), |it| write(&it, format, output));
    }
    // If sections are missing, the counts before them show that to a reader.
    container::write_binary(output, (KIND, 1), |encoder| {
        let (mut position, mut all_sets, mut all_matrices) = (0, 0, 0);
        let (mut member, mut source, mut set, mut has_indexes) = (0, 0, 0, false);
        produce(&mut |section| match section {
            Section::Head { certificate, sets, matrices } => {
                encode_head(certificate, encoder);
                encoder.tag(1).count(sets);
                (all_sets, all_matrices) = (sets, matrices);
            }
            Section::Set(members, children) => {
                encoder.deltas(&mut member, members.iter().map(|member| member.0));
                encoder.deltas(&mut narrow(position), children.iter().map(|child| child.0));
                position += 1;
                if position == all_sets {
                    encoder.count(all_matrices);
                }
            }
            Section::Matrix { symbol, rows, indexed } => {
                symbol.encode(encoder);
                indexed.encode(encoder);
                encoder.count(rows);
                (source, set, has_indexes) = (0, 0, indexed);
            }
            Section::Row(row) => {
                if has_indexes {
                    row.index.encode(encoder);
                }
                encoder.delta(&mut source, row.source.0);
                encoder.delta(&mut set, row.set.0);
            }
        });
    })
}
